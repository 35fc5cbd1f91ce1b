// Drives async generators. Package lower makes each body a plain generator that
// yields ["await", value], ["yield", value] or ["yield*", iterable].
// Every await here is one that the standard has, so jobs run in the same order as elsewhere.
() => {
  /** @typedef {"next" | "return" | "throw"} Method */
  const { apply } = Reflect;
  const withResolvers = Promise.withResolvers.bind(Promise);

  /** @param {any} result */
  const checked = (result) => {
    if (Object(result) !== result) throw new TypeError(`Iterator result ${String(result)} is not an object`);
    return result;
  };

  /** @param {any} iterator */
  const fromSync = (iterator) => {
    const { next } = iterator;
    /** @param {any} result @param {boolean} closes whether a rejection closes the iterator */
    const unwrap = (result, closes) => ({ done: Boolean(checked(result).done), value: result.value, closes });
    /** @param {(args: unknown[]) => ReturnType<typeof unwrap> | undefined} step */
    const method = (step) => async (/** @type {unknown[]} */ ...args) => {
      const result = step(args);
      if (result === undefined) return { value: args[0], done: true };
      try {
        return { value: await result.value, done: result.done };
      } catch (error) {
        try {
          if (result.closes && !result.done) iterator.return?.();
        } catch {} // the first error stands
        throw error;
      }
    };
    return {
      next: method((args) => unwrap(apply(next, iterator, args), true)),
      return: method((args) => (iterator.return == null ? undefined : unwrap(apply(iterator.return, iterator, args), false))),
      throw: method((args) => {
        if (iterator.throw != null) return unwrap(apply(iterator.throw, iterator, args), true);
        if (iterator.return != null) checked(iterator.return());
        throw new TypeError("The iterator does not provide a 'throw' method");
      }),
    };
  };

  // Loop is the state of a "for await" or a "yield*".
  class Loop {
    open = false;
    /** @param {any} iterable */
    constructor(iterable) {
      const async = iterable[Symbol.asyncIterator];
      const iterate = async ?? iterable[Symbol.iterator];
      if (typeof iterate !== "function") throw new TypeError("The value is not async iterable");
      const iterator = checked(apply(iterate, iterable, []));
      this.iterator = async == null ? fromSync(iterator) : iterator;
      this.nextMethod = this.iterator.next;
    }
    next() {
      this.open = false;
      return apply(this.nextMethod, this.iterator, []);
    }
    /** @param {any} result */
    accept(result) {
      if (checked(result).done) return false;
      this.value = result.value;
      return (this.open = true);
    }
    mustClose() {
      if (!this.open) return false;
      this.open = false;
      return (this.returnMethod = this.iterator.return) != null;
    }
    close() {
      return apply(this.returnMethod, this.iterator, []);
    }
    /** @param {any} result */
    check(result) {
      checked(result);
    }
  }

  class AsyncGenerator {
    #body;
    /** @type {Loop | undefined} */
    #delegate;
    /** @type {{method: Method, value: any, resolve: Function, reject: Function}[]} */
    #queue = [];

    /** @param {Generator<[string, any]>} body */
    constructor(body) {
      this.#body = body;
    }
    /** @param {unknown} value */
    next(value) {
      return AsyncGenerator.#enqueue(this, "next", value);
    }
    /** @param {unknown} value */
    return(value) {
      return AsyncGenerator.#enqueue(this, "return", value);
    }
    /** @param {unknown} value */
    throw(value) {
      return AsyncGenerator.#enqueue(this, "throw", value);
    }

    /** @param {AsyncGenerator} generator @param {Method} method @param {unknown} value */
    static #enqueue(generator, method, value) {
      const { promise, resolve, reject } = withResolvers();
      if (Object(generator) !== generator || !(#queue in generator)) {
        reject(new TypeError(`${method} was called on something that is not an async generator`));
      } else if (generator.#queue.push({ method, value, resolve, reject }) === 1) {
        generator.#serve();
      }
      return promise;
    }

    // Answers the requests in turn. A request stays in the queue until it has its answer.
    async #serve() {
      for (const queue = this.#queue; queue.length > 0; queue.shift()) {
        let { method, value, resolve, reject } = queue[0];
        if (method === "return") {
          try {
            value = await value;
          } catch (error) {
            method = "throw";
            value = error;
          }
        }
        for (;;) {
          const delegate = this.#delegate;
          if (delegate !== undefined) {
            this.#delegate = undefined;
            try {
              const forward = method === "next" ? delegate.nextMethod : delegate.iterator[method];
              if (forward != null || method === "next") {
                const result = checked(await apply(forward, delegate.iterator, [value]));
                const { done } = result;
                value = result.value;
                if (!done) {
                  this.#delegate = delegate;
                  resolve({ value, done: false });
                  break;
                }
                if (method === "throw") method = "next";
              } else if (method === "return") {
                value = await value;
              } else {
                delegate.open = true;
                if (delegate.mustClose()) checked(await delegate.close());
                throw new TypeError("The iterator does not provide a 'throw' method");
              }
            } catch (error) {
              method = "throw";
              value = error;
            }
          }

          let step;
          try {
            step = this.#body[method](value);
          } catch (error) {
            reject(error);
            break;
          }
          if (step.done) {
            resolve(step);
            break;
          }
          const { 0: kind, 1: operand } = step.value;
          method = "next";
          value = undefined;
          try {
            if (kind === "yield*") this.#delegate = new Loop(operand);
            else value = await operand;
          } catch (error) {
            method = "throw";
            value = error;
            continue;
          }
          if (kind === "yield") {
            resolve({ value, done: false });
            break;
          }
        }
      }
    }
  }

  /** @param {object} object @param {PropertyKey} key @param {unknown} value */
  const define = (object, key, value) => Object.defineProperty(object, key, { configurable: true, writable: true, value });
  const iteratorPrototype = define({}, Symbol.asyncIterator, /** @this {unknown} */ function () {
    return this;
  });
  define(iteratorPrototype, Symbol.for("Symbol.asyncDispose"), /** @this {AsyncIterator<unknown>} */ async function () {
    if (this.return != null) await this.return(undefined);
  });
  function AsyncGeneratorFunction() {
    throw new SyntaxError("An async generator cannot be made from text; write it in the module");
  }
  const functionPrototype = Object.setPrototypeOf(AsyncGeneratorFunction.prototype, Function.prototype);
  define(functionPrototype, "prototype", Object.setPrototypeOf(AsyncGenerator.prototype, iteratorPrototype));
  define(functionPrototype, Symbol.toStringTag, "AsyncGeneratorFunction");
  define(AsyncGenerator.prototype, Symbol.toStringTag, "AsyncGenerator");
  define(AsyncGenerator.prototype, "constructor", functionPrototype);

  return {
    Loop,
    /** @param {Function} body @param {unknown} receiver @param {IArguments} args */
    start: (body, receiver, args) => new AsyncGenerator(apply(body, receiver, args)),
    /** @param {Function} generator */
    mark(generator) {
      generator.prototype = Object.create(AsyncGenerator.prototype);
      return Object.setPrototypeOf(generator, functionPrototype);
    },
    /** @param {(key: PropertyKey) => unknown} get @param {(key: PropertyKey, value: unknown) => void} set */
    home: (get, set) => new Proxy({}, { get: (_, key) => get(key), set: (_, key, value) => (set(key, value), true) }),
  };
};
