// What a published file exports, what it imports, and which of its functions serve as classes.
import type * as Babel from "@babel/types";
import { derived } from "../../lazy.js";
import { isExportGetter, isExports, returnedPath, withoutExports } from "./function-names.js";
import {
  ancestorsOf,
  boundNames,
  calleeNameOf,
  isClass,
  isFunction,
  parentOf,
  pathOf,
  textOfKey,
  unwrapped,
  walk,
  wrapped,
  type Node,
} from "./nodes.js";
import type { ParsedFile } from "./parse.js";

/** The local names of all that the file exports, in any of the ways in which that is written. */
export const exportedNames = derived((file: ParsedFile): ReadonlySet<string> => {
  const assigned = file.assignments.flatMap(({ left, right }) => {
    const path = pathOf(left);
    return path && (isExports(path) || isExports(path.slice(0, -1))) ? namesInValue(right) : [];
  });
  const throughGetters = file.functions.flatMap((node) => (isExportGetter(node) ? returnedPath(node)!.join(".") : []));
  return new Set([...file.program.body.flatMap(namesExportedBy), ...assigned, ...throughGetters]);
});

function namesExportedBy(statement: Babel.Statement): string[] {
  if (statement.type === "ExportDefaultDeclaration") return namesInValue(statement.declaration);
  if (statement.type !== "ExportNamedDeclaration" || statement.source) return [];
  const { declaration, specifiers } = statement;
  if (declaration?.type === "VariableDeclaration") return declaration.declarations.flatMap(({ id }) => boundNames(id));
  return declaration
    ? namesInValue(declaration)
    : specifiers.flatMap((each) => ("local" in each ? each.local.name : []));
}

/** `a`, `b = a`, `{ a, b: c }`, `function a() {}` */
function namesInValue(value: Node): string[] {
  const node = unwrapped(value);
  if (node.type === "AssignmentExpression") return [...boundNames(node.left), ...namesInValue(node.right)];
  if (node.type !== "ObjectExpression") return boundNames("id" in node && node.id ? node.id : node);
  return node.properties.flatMap((property) => (property.type === "ObjectProperty" ? boundNames(property.value) : []));
}

export interface ImportBinding {
  readonly specifier: string;
  /** Undefined for the whole module, or its default export. */
  readonly name: string | undefined;
}

/** By local name. */
export const importsOf = derived((file: ParsedFile): ReadonlyMap<string, ImportBinding> => {
  const imported = file.program.body.flatMap((statement) =>
    statement.type === "ImportDeclaration" ? bindingsOfImport(statement) : [],
  );
  return new Map([...imported, ...file.declarators.flatMap(bindingsOfRequire)]);
});

function bindingsOfImport({ specifiers, source }: Babel.ImportDeclaration): [string, ImportBinding][] {
  return specifiers.map((each) => {
    const name = each.type === "ImportSpecifier" ? textOfKey(each.imported) : undefined;
    return [each.local.name, { specifier: source.value, name }];
  });
}

function bindingsOfRequire({ id, init }: Babel.VariableDeclarator): [string, ImportBinding][] {
  const binding = init && requiredBy(init);
  if (!binding) return [];
  if (id.type !== "ObjectPattern") return boundNames(id).map((local) => [local, binding]);
  return id.properties.flatMap((property): [string, ImportBinding][] =>
    property.type === "ObjectProperty"
      ? boundNames(property.value).map((local) => [local, { ...binding, name: textOfKey(property.key) }])
      : [],
  );
}

/** `require("a")`, `require("a").B`, `__importDefault(require("a"))` */
function requiredBy(value: Node): ImportBinding | undefined {
  const node = unwrapped(value);
  if (node.type === "MemberExpression") {
    const whole = requiredBy(node.object);
    return whole && { ...whole, name: textOfKey(node.property, node.computed) };
  }
  const [first] = node.type === "CallExpression" ? node.arguments : [];
  if (node.type !== "CallExpression" || !first) return undefined;
  const isRequire = calleeNameOf(node) === "require" && first.type === "StringLiteral";
  return isRequire ? { specifier: first.value, name: undefined } : requiredBy(first);
}

/**
 * The constructor functions, each with the expression of its base class, by their dotted names.
 *
 * `A.prototype.m = ...`, `A.prototype = Object.create(B.prototype)`, `inherits(A, B)`
 */
export const constructorFunctions = derived((file: ParsedFile): ReadonlyMap<string, string[] | undefined> => {
  const found = new Map<string, string[] | undefined>();
  const note = (path: readonly string[] | undefined, base?: readonly string[]): void => {
    const name = path && withoutExports(ofInstances(path)).join(".");
    if (name) found.set(name, base ? [...ofInstances(base)] : found.get(name));
  };
  walk(file.program, (node) => {
    if (node.type === "MemberExpression" && textOfKey(node.property, node.computed) === "prototype") note(pathOf(node));
  });
  for (const { left, right } of file.assignments) {
    const path = pathOf(left);
    const base =
      right.type === "CallExpression" ? right.arguments[0] : right.type === "NewExpression" ? right.callee : undefined;
    if (path?.at(-1) === "prototype" && base) note(path, pathOf(base));
  }
  for (const call of file.calls) {
    const [subtype, base] = call.arguments;
    const name = calleeNameOf(call) ?? "";
    if (subtype && base && /^_*(?:inherits|extends$|setPrototypeOf$)/.test(name))
      note(pathOf(subtype), passedFor(base));
    else if (subtype && /^_*createClass/.test(name)) note(pathOf(subtype));
  }
  return found;
});

function ofInstances(path: readonly string[]): readonly string[] {
  return path.at(-1) === "prototype" ? path.slice(0, -1) : path;
}

/** Compilers pass the base class into a wrapper: `(function (_super) { __extends(A, _super); ... })(B)`. */
function passedFor(base: Node): string[] | undefined {
  const wrapper = ancestorsOf(base).find(isFunction);
  const call = wrapper && parentOf(wrapped(wrapper));
  const isParameter =
    base.type === "Identifier" && wrapper && boundNames(wrapper.params[0] ?? null).includes(base.name);
  return pathOf((isParameter && call?.type === "CallExpression" && call.arguments[0]) || base);
}

/** Every name that the file declares, in whatever scope. */
export const declaredNames = derived((file: ParsedFile): ReadonlySet<string> => {
  const names = new Set(importsOf(file).keys());
  walk(file.program, (node) => {
    const id =
      isFunction(node) || isClass(node) || node.type === "VariableDeclarator" ? (node as { id?: Node }).id : undefined;
    const parameters = isFunction(node) ? node.params : node.type === "CatchClause" ? [node.param] : [];
    for (const name of [id, ...parameters].flatMap((pattern) => boundNames(pattern ?? null))) names.add(name);
  });
  return names;
});
