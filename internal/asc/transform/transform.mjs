// The transform that the driver gives to asc.

/**
 * What to generate for a class. Every plan is made before any class changes.
 * @param {Class} declaration
 * @param {Scope} scope
 * @returns {(() => void) | undefined}
 */
function plan(declaration, scope) {
  const handWritten = declaration.members.find((member) => /^__(SERIALIZE|DESERIALIZE|INITIALIZE)/.test(member.name.text));
  if (handWritten) {
    throw new SourceFault(handWritten.name, `${handWritten.name.text} is internal to json-as; use @serializer and @deserializer.`);
  }
  const ancestors = scope.ancestors(declaration);
  const nearest = ancestors.findIndex(jsonDecorator);
  const generator = new Generator(declaration, nearest >= 0);
  if (!jsonDecorator(declaration)) {
    if (nearest < 0) return undefined;
    // It is written as the class that it extends. To parse it so would lose its own fields in silence.
    const own = membersOf(declaration);
    return () => {
      generator.addInit(own);
      if (own.some((member) => !member.hidden)) generator.add("__jsonUnreadable(): void {}");
    };
  }

  const serializer = customMethod(declaration, "serializer");
  const deserializer = customMethod(declaration, "deserializer");
  const plain = nearest < 0 ? ancestors : ancestors.slice(0, nearest);
  // The fields of a collection, of a Date or of a generic class without @json are not known here.
  const opaque =
    (declaration.extendsType && ancestors.length === 0) ||
    plain.some((base) => base.isGeneric || (base.range.source.isLibrary && /Array$|^Date$/.test(base.name.text)));
  if (opaque && !serializer && !deserializer) {
    const [name, base] = [declaration.name.text, declaration.extendsType.range.toString()];
    const message = `JSON cannot hold what ${name} inherits from ${base}; give ${name} a @serializer and a @deserializer.`;
    throw new SourceFault(declaration.extendsType, message);
  }
  const own = membersOf(declaration);
  const members = [...(opaque ? [] : plain.toReversed().flatMap(membersOf)), ...own];
  const shown = withoutRepeats(members, ancestors.slice(plain.length).flatMap(membersOf));
  const lazy = own.filter((member) => shown.includes(member) && isLazy(member, declaration, scope));
  return () => {
    for (const member of lazy) generator.makeLazy(member);
    generator.addInit(members);
    generator.addFieldReader(shown);
    generator.addFieldWriter(shown);
    if (serializer || !opaque) generator.addWrite(serializer);
    if (deserializer || !opaque) generator.addRead(deserializer);
    else generator.add("__jsonUnreadable(): void {}");
  };
}

/**
 * Returns the members that are in JSON, but for those that only declare an inherited field again.
 * @param {Member[]} members
 * @param {Member[]} inherited
 * @returns {Member[]}
 */
function withoutRepeats(members, inherited) {
  const names = new Map(inherited.filter((member) => !member.hidden).map(({ key, name }) => [key, name]));
  return members.filter(({ field, key, name, hidden }) => {
    const other = names.get(key);
    if (hidden || other === name) return false;
    if (other !== undefined) {
      throw new SourceFault(field.name, `The fields ${other} and ${name} both have the key ${JSON.stringify(key)}; change one with @alias.`);
    }
    names.set(key, name);
    return true;
  });
}

/**
 * @param {import("assemblyscript").Parser} parser
 * @param {import("assemblyscript").Source} source
 * @param {string} statement
 * @returns {void}
 */
function addImport(parser, source, statement) {
  parser.currentSource = new as.Source(source.sourceKind, source.normalizedPath, statement);
  source.statements.unshift(parser.parseTopLevelStatement(new as.Tokenizer(parser.currentSource, parser.diagnostics)));
}

/**
 * In an object literal, the compiler gives the nth setter the nth value, whichever member that
 * belongs to. A lazy field has a setter, so setters go first, where the two numbers agree.
 * @returns {void}
 */
function putSettersFirst() {
  const compile = as.Compiler.prototype.compileObjectLiteral;
  as.Compiler.prototype.compileObjectLiteral = function (literal, type) {
    const isSetter = (/** @type {number} */ i) => type.getClass()?.getMember(literal.names[i].text)?.isField === false;
    const order = [...literal.names.keys()].sort((a, b) => isSetter(b) - isSetter(a));
    const [names, values] = [literal.names, literal.values].map((list) => order.map((i) => list[i]));
    return compile.call(this, as.Node.createObjectLiteralExpression(names, values, literal.range), type);
  };
}

class JSONTransform {
  /** @param {import("assemblyscript").Parser} parser */
  afterParse(parser) {
    const scope = new Scope(parser.sources);
    for (const source of parser.sources.filter(({ isLibrary, internalPath }) => !isLibrary || internalPath.startsWith("~lib/davit/"))) {
      const classes = [...scope.bySource.get(source).values()].filter(({ kind }) => kind === as.NodeKind.ClassDeclaration);
      const plans = classes.map((declaration) => plan(declaration, scope)).filter(Boolean);
      if (plans.length === 0) continue;
      for (const carryOut of plans) carryOut();
      // As with json-as, a source that has a @json class need not import JSON.
      const names = source.statements.flatMap((node) => node.declarations ?? node).map((node) => (node.namespaceName ?? node.name)?.text);
      if (!names.includes("JSON")) addImport(parser, source, 'import { JSON } from "json-as";');
      addImport(parser, source, 'import * as __json from "json-as/fields";');
    }
  }
}
