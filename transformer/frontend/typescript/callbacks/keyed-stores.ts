// The writes to a member that the compiler does not link to its declaration:
//
//   routes[name] = handler              Reflect.set(routes, name, handler)
//   (routes as any).list = handler      Object.defineProperty(routes, name, { value: handler })
//   { [name]: handler }                 Object.assign(routes, more())
//   { list() {}, ...more }
//
// Such a write counts for each member of the object's type that the key's type allows.
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { derived, shared } from "../../../lazy.js";
import { alternativesOf } from "../../../model/plain-types.js";
import type { Compiler, Syntax } from "../compiler.js";
import { placeAssigned } from "../declarations/function-names.js";
import { nameOfMember } from "../declarations/members.js";
import { typeOf } from "../declarations/types.js";
import { searchByText } from "../syntax/compiled-files.js";
import { findAncestor, isAccess, isFunction, literalOf, referencedNames, unwrapped, walk } from "../syntax/nodes.js";
import { isTableOfFunctions } from "./lost-functions.js";

interface KeyedStore {
  readonly object: TS.Expression;
  /** A name, or the expression that gives one. Undefined where `value` is an object whose members are all copied. */
  readonly key: string | TS.Expression | undefined;
  /** An expression, or the member of an object literal that has the value. */
  readonly value: TS.Node;
}

/** The expressions and the declarations whose values such writes may put into a member. */
export function valuesStoredByKey(compiler: Compiler, member: TS.Node): TS.Node[] {
  const name = nameOfMember(compiler.ts, member);
  const stored = (storesByMember(compiler).get(member) ?? []).flatMap(({ key, value }) => {
    if (key === undefined) return valuesCopiedFrom(compiler, value, name);
    return mayBeName(compiler, key, name) ? value : [];
  });
  return [
    ...stored,
    ...spreadsAfter(compiler.ts, member).flatMap((source) => valuesCopiedFrom(compiler, source, name)),
  ];
}

function spreadsAfter(ts: Syntax, member: TS.Node): TS.Expression[] {
  const siblings = ts.isObjectLiteralExpression(member.parent) ? member.parent.properties : [];
  return siblings
    .filter((each) => each.kind === ts.SyntaxKind.SpreadAssignment && each.pos > member.pos)
    .map((spread) => (spread as TS.SpreadAssignment).expression);
}

function valuesCopiedFrom(compiler: Compiler, source: TS.Node, name: string): readonly TS.Node[] {
  const { checker } = compiler;
  const type = checker.getNonNullableType(checker.getTypeAtLocation(source));
  const property = checker.getPropertyOfType(type, name);
  if (property) return compiler.declarationsOf(property);
  return isTableOfFunctions(typeOf(compiler, type)) ? [source] : [];
}

function mayBeName(compiler: Compiler, key: string | TS.Expression, name: string): boolean {
  if (typeof key === "string") return key === name;
  const type = typeOf(compiler, compiler.checker.getTypeAtLocation(key));
  return alternativesOf(type.kind === "variable" ? type.constraint : type).some((each) => {
    if (each.kind !== "primitive") return true;
    return each.value === undefined ? each.name === "string" : String(each.value) === name;
  });
}

const storesByMember = derived((compiler: Compiler) => {
  const { checker } = compiler;
  const stores = filesThatMayStore(compiler, "").flatMap(({ file }) => keyedStoresIn(compiler, file));
  compiler.prefetchTypes?.(stores.map(({ object }) => object));
  const byType = groupBy(stores, ({ object }) => checker.getTypeAtLocation(object));
  const byMember = new Map<TS.Node, KeyedStore[]>();
  for (const [type, storesOfType] of byType) {
    for (const member of membersOfType(compiler, type))
      byMember.set(member, [...(byMember.get(member) ?? []), ...storesOfType]);
  }
  return byMember;
});

function membersOfType(compiler: Compiler, type: TS.Type): TS.Node[] {
  const { checker } = compiler;
  // Most keyed writes go to arrays, whose members are the library's.
  if (typeOf(compiler, type).kind === "array") return [];
  const properties = checker.getPropertiesOfType(checker.getApparentType(checker.getNonNullableType(type)));
  return properties.flatMap((property) => compiler.declarationsOf(property));
}

const KEYED_ASSIGNMENT = /[^[]\][\s!)]*(?:\?\?|\|\|)?=(?![=>])/;
const COMPUTED_MEMBER = /[^[]\]\s*[:(<]/;
const ASSIGNMENT_THROUGH_CAST = /\)\s*\.\s*[^\s.()=]+\s*(?:\?\?|\|\|)?=(?![=>])/;
const REFLECTION = /\b(?:Reflect|Object)\s*\.\s*(?:set|assign|defineProperty)\b/;

/** A keyed store has no name to search by, so all files that may have one are listed under the empty name. */
const filesThatMayStore = searchByText("keyed store", (text) =>
  [KEYED_ASSIGNMENT, COMPUTED_MEMBER, ASSIGNMENT_THROUGH_CAST, REFLECTION].some((form) => form.test(text)) ? [""] : [],
);

const keyedStoresIn = shared(({ ts }: Compiler, file: TS.SourceFile): readonly KeyedStore[] => {
  const stores: KeyedStore[] = [];
  walk(file, (node) => void stores.push(...keyedStoresAt(ts, node)));
  return stores
    .filter(({ value }) => literalOf(ts, value as TS.Expression) === undefined)
    .map((store) => ({ ...store, object: unwrapped(ts, store.object) }));
});

function keyedStoresAt(ts: Syntax, node: TS.Node): KeyedStore[] {
  if (ts.isBinaryExpression(node)) return storesOfAssignment(ts, node);
  if (ts.isCallExpression(node)) return storesOfCall(ts, node);
  if (!ts.isObjectLiteralExpression(node)) return [];
  return node.properties.flatMap((value) =>
    value.name && ts.isComputedPropertyName(value.name) ? { object: node, key: value.name.expression, value } : [],
  );
}

function storesOfAssignment(ts: Syntax, { right: value }: TS.BinaryExpression): KeyedStore[] {
  const place = placeAssigned(ts, value);
  if (!place || !isAccess(ts, place)) return [];
  const { expression: object } = place;
  if (ts.isPropertyAccessExpression(place))
    return unwrapped(ts, object) === object ? [] : [{ object, key: place.name.text, value }];
  return wrapsOwnValue(ts, place, value) ? [] : [{ object, key: place.argumentExpression, value }];
}

/** `this[name] = this[name].bind(this)`, and any other wrapper around the old value, leaves the same code in each member. */
function wrapsOwnValue(ts: Syntax, place: TS.Node, value: TS.Expression): boolean {
  const inner = unwrapped(ts, value);
  if (!ts.isCallExpression(inner) && !isFunction(ts, inner)) return false;
  const used = referencedNames(ts, value);
  const variables = (findAncestor(place, ts.isBlock)?.statements ?? [])
    .flatMap((statement) => (ts.isVariableStatement(statement) ? statement.declarationList.declarations : []))
    .filter(({ name }) => used.has(name.getText()));
  return [value, ...variables].some((code) => code.getText().includes(place.getText()));
}

function storesOfCall(ts: Syntax, call: TS.CallExpression): KeyedStore[] {
  const { expression: callee } = call;
  const [object, ...others] = call.arguments;
  if (!object || !ts.isPropertyAccessExpression(callee) || !ts.isIdentifier(callee.expression)) return [];
  const [key, value] = others;
  switch (`${callee.expression.text}.${callee.name.text}`) {
    case "Object.assign":
      return others.map((source) => ({ object, key: undefined, value: source }));
    case "Reflect.set":
      return value ? [{ object, key, value }] : [];
    case "Object.defineProperty":
    case "Reflect.defineProperty":
      return (value && ts.isObjectLiteralExpression(value) ? value.properties : [])
        .filter((property) => nameOfMember(ts, property) === "value")
        .map((property) => ({ object, key, value: property }));
    default:
      return [];
  }
}
