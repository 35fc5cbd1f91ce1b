// Reads what a source's classes and their decorators say about JSON.
// The files of this folder and driver.mjs run as one module, whose imports are in driver.mjs.

/**
 * @typedef {import("assemblyscript").Node} Node
 * @typedef {import("assemblyscript").ClassDeclaration} Class
 * @typedef {import("assemblyscript").FieldDeclaration} Field
 * @typedef {import("assemblyscript").DeclarationStatement} Declaration
 * @typedef {import("assemblyscript").DecoratorNode} Decorator
 */

/** A fault of the source, at a node. */
class SourceFault extends Error {
  /**
   * @param {Node} node
   * @param {string} message
   */
  constructor(node, message) {
    super(message);
    this.range = node.range;
  }
}

/**
 * @param {Declaration} declaration
 * @param {string} name
 * @returns {Decorator | undefined}
 */
function decorator(declaration, name) {
  return declaration.decorators?.find((found) => found.name.text?.toLowerCase() === name);
}

/**
 * @param {Class} declaration
 * @returns {Decorator | undefined}
 */
function jsonDecorator(declaration) {
  return decorator(declaration, "json") ?? decorator(declaration, "serializable");
}

/**
 * @param {Node | undefined} node
 * @returns {string | undefined} The text of a string literal.
 */
function stringValue(node) {
  return node?.isLiteralKind(as.LiteralKind.String) ? node.value : undefined;
}

/**
 * Lists classes and enums by their full names, such as "shapes.Point".
 * @param {Node[]} statements
 * @param {string} [prefix]
 * @returns {[string, Declaration][]}
 */
function declarationsIn(statements, prefix = "") {
  return statements.flatMap((statement) => {
    if (statement.kind === as.NodeKind.ExportDefault) return declarationsIn([statement.declaration]);
    if (statement.kind === as.NodeKind.NamespaceDeclaration) return declarationsIn(statement.members, `${prefix}${statement.name.text}.`);
    const wanted = statement.kind === as.NodeKind.ClassDeclaration || statement.kind === as.NodeKind.EnumDeclaration;
    return wanted ? [[prefix + statement.name.text, statement]] : [];
  });
}

/** Finds declarations by the names that types have for them. */
class Scope {
  /** @param {import("assemblyscript").Source[]} sources */
  constructor(sources) {
    /** @type {Map<Node, Map<string, Declaration>>} */
    this.bySource = new Map(sources.map((source) => [source, new Map(declarationsIn(source.statements))]));
    /** @type {Map<Declaration, string>} */
    this.names = new Map([...this.bySource.values()].flatMap((found) => [...found].map(([name, node]) => [node, name])));
  }

  /**
   * Looks in the namespaces around a class, from the inside, and then in the libraries.
   * @param {Node | null} type
   * @param {Class} within
   * @returns {Declaration | undefined}
   */
  find(type, within) {
    if (type?.kind !== as.NodeKind.NamedType) return undefined;
    const parts = [];
    for (let part = type.name; part; part = part.next) parts.push(part.identifier.text);
    const around = this.names.get(within)?.split(".") ?? [""];
    while (around.pop() !== undefined) {
      const found = this.bySource.get(within.range.source).get([...around, ...parts].join("."));
      if (found) return found;
    }
    const name = parts.join(".");
    return [...this.bySource].find(([source, found]) => source.isLibrary && found.has(name))?.[1].get(name);
  }

  /**
   * @param {Class} declaration
   * @returns {Class[]} The classes that it extends, nearest first.
   */
  ancestors(declaration) {
    const found = [];
    for (let at = declaration; (at = this.find(at.extendsType, at)) && at.members && !found.includes(at); ) found.push(at);
    return found;
  }
}

/**
 * What a field means for JSON.
 * @typedef {object} Member
 * @property {Field} field
 * @property {string} name
 * @property {string} key
 * @property {boolean} hidden It is neither read nor written.
 * @property {boolean} omitNull
 * @property {Node | undefined} omitIf
 */

/**
 * @param {Class} declaration
 * @returns {Member[]}
 */
function membersOf(declaration) {
  return declaration.members
    .filter((member) => member.kind === as.NodeKind.FieldDeclaration && member.type && !member.is(as.CommonFlags.Static))
    .map((field) => ({
      field,
      name: field.name.text,
      key: keyOf(field),
      hidden: field.isAny(as.CommonFlags.Private | as.CommonFlags.Protected) || !!decorator(field, "omit"),
      omitNull: omitsNull(field),
      omitIf: conditionOf(field),
    }));
}

/**
 * @param {Field} field
 * @returns {string}
 */
function keyOf(field) {
  const alias = decorator(field, "alias");
  if (!alias) return field.name.text;
  const [name] = alias.args ?? [];
  if (name?.isNumericLiteral) return name.range.toString();
  if (stringValue(name) === undefined) throw new SourceFault(alias, '@alias needs a name in quotes, as in @alias("first name").');
  return name.value;
}

/**
 * @param {Field} field
 * @returns {boolean}
 */
function omitsNull(field) {
  const omit = decorator(field, "omitnull");
  if (omit && !field.type.isNullable && !(isLazyType(field.type) && field.type.typeArguments[0].isNullable)) {
    throw new SourceFault(omit, `@omitnull needs a type that can be null; add "| null" to the type of ${field.name.text}.`);
  }
  return !!omit;
}

/**
 * @param {Field} field
 * @returns {Node | undefined}
 */
function conditionOf(field) {
  const omit = decorator(field, "omitif");
  if (omit && !omit.args?.length) throw new SourceFault(omit, "@omitif needs a condition, as in @omitif((self: Item) => self.count == 0).");
  return omit?.args[0];
}

/**
 * @param {Node} type
 * @returns {boolean} Whether it is JSON.Lazy<T>.
 */
function isLazyType(type) {
  return type.name?.next?.identifier.text === "Lazy" && type.typeArguments?.length === 1;
}

/**
 * @param {Member} member
 * @param {Class} owner
 * @param {Scope} scope
 * @returns {boolean}
 */
function isLazy({ field, hidden }, owner, scope) {
  if (hidden || field.parameterIndex >= 0) return false;
  if (decorator(field, "lazy") || isLazyType(field.type)) return true;
  const [options] = jsonDecorator(owner).args ?? [];
  const setting = options?.values?.[options.names.findIndex((name) => name.text === "lazy")];
  const mode = setting ? stringValue(setting) : "none";
  if (!["none", "auto", "all"].includes(mode)) throw new SourceFault(setting, 'The option lazy must be "none", "auto" or "all".');
  if (mode === "none" || decorator(field, "eager")) return false;
  // In the mode auto, json-as leaves out scalars, and classes that have only a few of them.
  const weight = (/** @type {Node} */ type) => {
    const name = type.name?.identifier.text ?? "";
    if (/^([iuf]\d+|bool|boolean)$/.test(name) || scope.find(type, owner)?.kind === as.NodeKind.EnumDeclaration) return 1;
    return name === "Date" ? 4 : 10;
  };
  const nested = scope.find(field.type, owner);
  const parts = nested?.members && jsonDecorator(nested) ? membersOf(nested).map((part) => part.field.type) : [field.type];
  return mode === "all" || parts.reduce((sum, type) => sum + weight(type), 0) >= 10;
}

/**
 * @param {Class} declaration
 * @param {"serializer" | "deserializer"} role
 * @returns {Declaration | undefined}
 */
function customMethod(declaration, role) {
  const [first, second] = declaration.members.filter((member) => member.kind === as.NodeKind.MethodDeclaration && decorator(member, role));
  if (second) throw new SourceFault(second.name, `${declaration.name.text} has two methods with @${role}; keep one.`);
  return first;
}
