// Explicit resource management: the symbols, the two stacks, SuppressedError,
// and the class with which package lower runs "using" declarations.
() => {
  /** @param {object} object @param {PropertyKey} key @param {unknown} value */
  const define = (object, key, value) => Object.defineProperty(object, key, { configurable: true, writable: true, value });

  // Code that esbuild has rewritten falls back on these registered names.
  const dispose = Symbol.for("Symbol.dispose");
  const asyncDispose = Symbol.for("Symbol.asyncDispose");
  Object.defineProperties(Symbol, { dispose: { value: dispose }, asyncDispose: { value: asyncDispose } });

  /** @param {unknown} error @param {unknown} suppressed @param {string=} message */
  function SuppressedError(error, suppressed, message) {
    const made = Reflect.construct(Error, [message], new.target ?? SuppressedError);
    return define(define(made, "error", error), "suppressed", suppressed);
  }
  Object.setPrototypeOf(SuppressedError, Error);
  define(define(Object.setPrototypeOf(SuppressedError.prototype, Error.prototype), "name", "SuppressedError"), "message", "");

  /** @param {unknown} value @param {string} what */
  const callable = (value, what) => {
    if (typeof value !== "function") throw new TypeError(`${what} is not a function`);
    return value;
  };

  class Resources {
    /** @type {{async: boolean, release?: () => unknown}[]} */
    #held = [];
    /** @type {unknown[]} the error so far, if there is one */
    #thrown = [];

    /** @param {any} value @param {boolean} async */
    use(value, async) {
      if (value == null) {
        if (async) this.#held.push({ async });
        return value;
      }
      if (Object(value) !== value) throw new TypeError("A resource must be an object, null or undefined");
      const method = async ? value[asyncDispose] : undefined;
      if (method != null) {
        callable(method, "The resource's [Symbol.asyncDispose]");
        this.defer(() => Reflect.apply(method, value, []), true);
      } else {
        const plain = callable(value[dispose], `The resource's [Symbol.${async ? "asyncDispose" : "dispose"}]`);
        this.defer(async ? async () => void Reflect.apply(plain, value, []) : () => Reflect.apply(plain, value, []), async);
      }
      return value;
    }
    /** @param {() => unknown} release @param {boolean} async */
    defer(release, async) {
      this.#held.push({ async, release });
    }
    /** @param {unknown} error */
    fail(error) {
      this.#thrown = [this.#thrown.length > 0 ? SuppressedError(error, this.#thrown[0], "An error was suppressed during disposal") : error];
    }
    rethrow() {
      if (this.#thrown.length > 0) throw this.#thrown[0];
    }
    dispose() {
      this.steps().next();
      this.rethrow();
    }
    // Releases the resources, last first, and yields what must be awaited between them.
    *steps() {
      let owesAwait = false;
      let hasAwaited = false;
      while (this.#held.length > 0) {
        const { async, release } = this.#held.pop();
        if (!async && owesAwait && !hasAwaited) {
          owesAwait = false;
          yield;
        }
        if (release === undefined) {
          owesAwait = true;
          continue;
        }
        let result;
        try {
          result = release();
        } catch (error) {
          this.fail(error);
          continue;
        }
        hasAwaited ||= async;
        if (async) yield result;
      }
      if (owesAwait && !hasAwaited) yield;
    }
  }

  /** @param {string} name @param {boolean} async */
  const defineStack = (name, async) => {
    class Stack {
      /** @type {Resources | undefined} */
      #resources = new Resources();

      #open() {
        if (this.#resources === undefined) throw new ReferenceError(`The ${name} is already disposed`);
        return this.#resources;
      }
      get disposed() {
        return this.#resources === undefined;
      }
      /** @param {unknown} value */
      use(value) {
        return this.#open().use(value, async);
      }
      /** @param {unknown} value @param {(value: unknown) => unknown} onDispose */
      adopt(value, onDispose) {
        this.#open().defer(callable(onDispose, "The second argument of adopt") && (() => onDispose(value)), async);
        return value;
      }
      /** @param {() => unknown} onDispose */
      defer(onDispose) {
        this.#open().defer(callable(onDispose, "The argument of defer"), async);
      }
      move() {
        const moved = new Stack();
        moved.#resources = this.#open();
        this.#resources = undefined;
        return moved;
      }
      dispose() {
        const resources = this.#resources;
        this.#resources = undefined;
        resources?.dispose();
      }
      async disposeAsync() {
        const resources = this.#resources;
        this.#resources = undefined;
        for (const pending of resources?.steps() ?? []) {
          try {
            await pending;
          } catch (error) {
            resources.fail(error);
          }
        }
        resources?.rethrow();
      }
    }
    const { prototype } = Stack;
    delete prototype[async ? "dispose" : "disposeAsync"];
    define(prototype, async ? asyncDispose : dispose, prototype.dispose ?? prototype.disposeAsync);
    define(prototype, Symbol.toStringTag, name);
    define(globalThis, name, Object.defineProperty(Stack, "name", { value: name }));
  };
  defineStack("DisposableStack", false);
  defineStack("AsyncDisposableStack", true);
  define(globalThis, "SuppressedError", SuppressedError);

  define(Iterator.prototype, dispose, /** @this {Iterator<unknown>} */ function () {
    this.return?.();
  });
  return Resources;
};
