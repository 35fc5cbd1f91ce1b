// Gives each @json class the methods by which library/json reads and writes it.

/** Builds syntax from text in which the source's own nodes stand, so that errors point at the source. */
class Template {
  /** @param {Node} origin Where errors in the text itself point. */
  constructor(origin) {
    this.origin = origin;
    /** @type {Map<string, Node>} */
    this.nodes = new Map();
  }

  /**
   * @param {Node} node A type, an expression or a block.
   * @returns {string} A name that stands for it.
   */
  use(node) {
    const name = `__node${this.nodes.size}`;
    this.nodes.set(name, node);
    return name;
  }

  /**
   * @param {string} text
   * @param {(parser: import("assemblyscript").Parser, tokens: import("assemblyscript").Tokenizer) => Node | null} rule
   * @returns {Node}
   */
  parse(text, rule) {
    const parser = new as.Parser();
    parser.currentSource = new as.Source(as.SourceKind.User, this.origin.range.source.normalizedPath, text);
    const node = rule(parser, new as.Tokenizer(parser.currentSource, parser.diagnostics));
    if (!node || parser.diagnostics.length > 0) throw new SourceFault(this.origin, parser.diagnostics[0]?.message ?? "Syntax error.");
    return this.fill(node);
  }

  /**
   * @param {any} node
   * @returns {any}
   */
  fill(node) {
    if (Array.isArray(node)) return node.map((item) => this.fill(item));
    if (!(node instanceof as.Node)) return node;
    const given = this.nodes.get(node.kind === as.NodeKind.NamedType ? node.name.identifier.text : node.text);
    if (given) return given;
    for (const key of Object.keys(node)) node[key] = key === "range" ? this.origin.range : this.fill(node[key]);
    return node;
  }
}

/** Adds members to one class. */
class Generator {
  /**
   * @param {Class} declaration
   * @param {boolean} inherits Whether a class that it extends has the methods too.
   */
  constructor(declaration, inherits) {
    this.declaration = declaration;
    this.inherits = inherits;
    this.template = new Template(declaration.name);
    /** @type {Set<Member>} */
    this.lazy = new Set();
  }

  /** @param {string} text */
  add(text) {
    this.declaration.members.push(this.template.parse(text, (parser, tokens) => parser.parseClassMember(tokens, this.declaration)));
  }

  /**
   * @param {string} call
   * @returns {string}
   */
  ofBase(call) {
    return this.inherits ? `super.${call};` : "";
  }

  /**
   * @param {Member} member
   * @returns {{ type: string, place: string, text: string }} Its type, the arguments that locate it, and its lazy text.
   */
  parts(member) {
    return {
      type: this.template.use(member.field.type),
      place: `this, offsetof<this>(${JSON.stringify(member.field.name.text)})`,
      text: `this.__${member.name}_text`,
    };
  }

  /**
   * A lazy field is checked at once like any other, but written as it came until the source touches it.
   * @param {Member} member
   */
  makeLazy(member) {
    const { field, name } = member;
    const { type, text } = this.parts(member);
    field.name = as.Node.createIdentifierExpression(`__${name}_value`, field.name.range);
    field.flags &= ~as.CommonFlags.Readonly;
    field.decorators = null;
    field.initializer ??= this.template.parse(`__json.empty<${type}>()`, (parser, tokens) => parser.parseExpression(tokens));
    this.add(`private __${name}_text: string | null = null;`);
    this.add(`get ${name}(): ${type} { ${text} = null; return this.__${name}_value; }`);
    this.add(`set ${name}(value: ${type}) { ${text} = null; this.__${name}_value = value; }`);
    this.lazy.add(member);
  }

  /** @param {Member[]} members */
  addInit(members) {
    const steps = members.map((member) => {
      const { field, hidden } = member;
      const { type, place, text } = this.parts(member);
      // No constructor runs, so a field may stay null. With this flag, reading it is then an error.
      field.flags |= as.CommonFlags.DefinitelyAssigned;
      if (hidden && !field.initializer) return "";
      const value = field.initializer ? this.template.use(field.initializer) : `__json.empty<${type}>()`;
      const step = `__json.setField<${type}>(${place}, ${value});`;
      return hidden ? `if (__fresh) ${step}` : step + (this.lazy.has(member) ? `${text} = null;` : "");
    });
    this.add(`__jsonInit(__fresh: bool): void { ${this.ofBase("__jsonInit(__fresh)")} ${steps.join("")} }`);
  }

  /** @param {Member[]} members */
  addFieldReader(members) {
    const cases = members.map((member) => {
      const { type, place, text } = this.parts(member);
      const read = this.lazy.has(member) ? `${text} = __json.readLazyField` : "__json.readField";
      return `if (__reader.keyIs(${JSON.stringify(member.key)})) { ${read}<${type}>(__reader, ${place}); return; }`;
    });
    const otherwise = this.ofBase("__jsonReadMember(__reader)") || "__reader.skip();";
    this.add(`__jsonReadMember(__reader: __json.Reader): void { ${cases.join("")} ${otherwise} }`);
  }

  /**
   * json-as writes first the fields that may be left out, so each class writes in two passes.
   * @param {Member[]} members
   */
  addFieldWriter(members) {
    const passes = { optional: "", always: "" };
    for (const member of members) {
      const { type, place, text } = this.parts(member);
      const key = JSON.stringify(`${JSON.stringify(member.key)}:`);
      const untouched = this.lazy.has(member) ? text : "null";
      const write = `__json.writeField<${type}>(__writer, ${key}, ${place}, ${untouched});`;
      const tests = [member.omitNull && `__json.isNullField(${place})`, member.omitIf && this.condition(member.omitIf)].filter(Boolean);
      if (tests.length > 0) passes.optional += `if (!(${tests.join(" || ")})) ${write}`;
      else passes.always += write;
    }
    this.add(`__jsonWriteMembers(__writer: __json.Writer, __optional: bool): void {
      ${this.ofBase("__jsonWriteMembers(__writer, __optional)")}
      if (__optional) { ${passes.optional} } else { ${passes.always} }
    }`);
  }

  /**
   * @param {Node} argument What @omitif was given: a function of the object, or an expression, perhaps in quotes.
   * @returns {string}
   */
  condition(argument) {
    if (argument.kind === as.NodeKind.Function) {
      const { parameters } = argument.declaration.signature;
      const call = `__json.passes<this>(${this.template.use(argument)}, this)`;
      // Whatever class the parameter names, such as the generic one without its arguments, it gets this one.
      if (parameters.length > 0) parameters[0].type = as.Node.createOmittedType(parameters[0].range);
      return call;
    }
    const quoted = stringValue(argument);
    const node = quoted === undefined ? argument : new Template(argument).parse(quoted, (parser, tokens) => parser.parseExpression(tokens));
    return `__json.holds(${this.template.use(node)}, this)`;
  }

  /** @param {Declaration | undefined} custom */
  addRead(custom) {
    if (!custom) {
      this.add(`__jsonRead(__reader: __json.Reader): Object {
        for (let more = __reader.firstMember(); more; more = __reader.nextMember()) this.__jsonReadMember(__reader);
        return this;
      }`);
      return;
    }
    this.add(`__jsonRead(__reader: __json.Reader): Object {
      return __json.endCustom<this>(this.${custom.name.text}(__json.beginCustom(__reader)));
    }`);
    const shape = stringValue(decorator(custom, "deserializer").args?.[0]) ?? "any";
    if (/any|null/.test(shape)) this.add("__jsonReadsNull(): void {}");
  }

  /** @param {Declaration | undefined} custom */
  addWrite(custom) {
    const body = custom
      ? `__writer.raw(this.${custom.name.text}(${custom.signature.parameters.length > 0 ? "this" : ""}));`
      : `__json.openObject(__writer);
         this.__jsonWriteMembers(__writer, true);
         this.__jsonWriteMembers(__writer, false);
         __json.closeObject(__writer);`;
    this.add(`__jsonWrite(__writer: __json.Writer): void { ${body} }`);
  }
}
