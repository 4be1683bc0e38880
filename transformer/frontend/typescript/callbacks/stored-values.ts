// The values that a variable, a field or a property gets apart from its initialiser.
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { shared } from "../../../lazy.js";
import type { Compiler, Syntax } from "../compiler.js";
import { placeAssigned } from "../declarations/function-names.js";
import { functionIn, nameOfMember } from "../declarations/members.js";
import { declarationsInOrder, targetsOf } from "../declarations/receivers.js";
import { isUsedAsOwnerOf, structuralImplementationsOf } from "../declarations/structural-uses.js";
import { searchByName, unitOf } from "../syntax/compiled-files.js";
import { isAccess, isAssignment, isClass, nameNodeOf, textOfName, unwrapped, walk } from "../syntax/nodes.js";
import { valuesStoredByKey } from "./keyed-stores.js";

/** An assignment, a member of an object literal, or an item that is added to a list. */
interface Store {
  readonly name: string;
  readonly value: StoredValue;
  readonly place: TS.Expression | LiteralMember;
  /** The value becomes an item or a member of what the place holds, as in `place.push(value)` or `place[key] = value`. */
  readonly isPart?: boolean;
}

/** An expression or a member. For a pattern, it is the whole value that is taken apart. */
type StoredValue = TS.Node;
type LiteralMember = TS.PropertyAssignment | TS.ShorthandPropertyAssignment | TS.MethodDeclaration;

const ADDS_ITEMS = ["push", "unshift", "splice"];

/** All that a declaration may hold apart from its initialiser, on whichever object. */
export function otherValuesOf(compiler: Compiler, declaration: TS.Node): StoredValue[] {
  const { ts } = compiler;
  const assigned = assignedValuesOf(compiler, declaration);
  if (!nameNodeOf(declaration) || ts.isVariableDeclaration(declaration)) return assigned;
  const ofLiterals = storesOf(compiler, declaration, true).map(({ value }) => value);
  return [...assigned, ...ofLiterals, ...structuralImplementationsOf(compiler, declaration)];
}

/** The same without the members of other objects that stand for its own. */
function assignedValuesOf(compiler: Compiler, declaration: TS.Node): StoredValue[] {
  if (!nameNodeOf(declaration)) return [];
  const named = storesOf(compiler, declaration).flatMap(({ isPart, value }) => (isPart ? [] : value));
  return compiler.ts.isVariableDeclaration(declaration)
    ? named
    : [...named, ...valuesStoredByKey(compiler, declaration)];
}

/**
 * For `users.list`, where the constant `users` is known to be one object: the function that this object is written with, and
 * what is assigned in its place. Other objects of its type do not count.
 */
export function valuesInKnownObject(compiler: Compiler, access: TS.Expression): StoredValue[] | undefined {
  if (!compiler.ts.isPropertyAccessExpression(access)) return undefined;
  const targets = targetsOf(compiler, access);
  // Without a declaration, as in a `Record`, the assignments to the member cannot be found.
  const own = targets.length > 0 ? memberOfConstant(compiler, access) : undefined;
  return own && [own, ...[...new Set([own, ...targets])].flatMap((each) => assignedValuesOf(compiler, each))];
}

function memberOfConstant(compiler: Compiler, { expression, name }: TS.PropertyAccessExpression): TS.Node | undefined {
  const { ts, checker } = compiler;
  const [variable] = ts.isIdentifier(expression) ? targetsOf(compiler, expression) : [];
  if (!variable || !ts.isVariableDeclaration(variable) || !variable.initializer) return undefined;
  const isConstant = (variable.parent.flags & ts.NodeFlags.Const) !== 0;
  const object = unwrapped(ts, variable.initializer);
  if (!isConstant || !(ts.isObjectLiteralExpression(object) || ts.isNewExpression(object))) return undefined;
  const property = checker.getPropertyOfType(checker.getTypeAtLocation(object), name.text);
  const [member] = declarationsInOrder(compiler, property);
  if (!member || !functionIn(ts, member) || !unitOf(compiler, member.getSourceFile())) return undefined;
  return member.parent === object || (ts.isNewExpression(object) && isClass(ts, member.parent)) ? member : undefined;
}

/** The values that are added to the list or the object that a declaration holds. */
export function addedValuesOf(compiler: Compiler, declaration: TS.Node): StoredValue[] {
  return storesOf(compiler, declaration).flatMap(({ isPart, value }) => (isPart ? value : []));
}

function storesOf(compiler: Compiler, declaration: TS.Node, isInLiteral = false): Store[] {
  const name = nameOfMember(compiler.ts, declaration);
  return filesStoring(compiler, name)
    .flatMap((file) => storesIn(compiler, file).get(name)!)
    .filter(({ place }) => isLiteralMember(compiler.ts, place) === isInLiteral)
    .filter((store) => storesInto(compiler, store, declaration as TS.Declaration));
}

const storesIn = shared(({ ts }: Compiler, file: TS.SourceFile): ReadonlyMap<string, readonly Store[]> => {
  const stores: Store[] = [];
  walk(file, (node) => void stores.push(...storesAt(ts, node)));
  return groupBy(stores, ({ name }) => name);
});

function storesAt(ts: Syntax, node: TS.Node): Store[] {
  if (isLiteralMember(ts, node)) {
    const value = ts.isPropertyAssignment(node) ? node.initializer : ts.isMethodDeclaration(node) ? node : node.name;
    return [{ name: nameOfMember(ts, node), value, place: node }];
  }
  const into = (place: TS.Node | undefined, values: readonly TS.Expression[], isPart = false): Store[] => {
    if (!place || !(ts.isIdentifier(place) || ts.isPropertyAccessExpression(place))) return [];
    const name = textOfName(ts, ts.isIdentifier(place) ? place : place.name);
    return values.map((value) => ({ name, value, place, isPart }));
  };
  if (ts.isBinaryExpression(node) && isAssignment(ts, node) && isPattern(ts, node.left))
    return placesIn(ts, node.left, node.right).flatMap(([place, value]) => into(place, [value]));
  if (ts.isBinaryExpression(node)) {
    const place = placeAssigned(ts, node.right);
    const holder = place && isAccess(ts, place) ? unwrapped(ts, place.expression) : undefined;
    return [...into(place, [node.right]), ...into(holder, [node.right], true)];
  }
  if (ts.isForOfStatement(node)) return into(node.initializer, [node.expression]);
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return [];
  const { expression: list, name } = node.expression;
  return ADDS_ITEMS.includes(name.text) ? into(list, node.arguments, true) : [];
}

function isPattern(ts: Syntax, node: TS.Node): boolean {
  return ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node);
}

/** The places in the pattern of an assignment, each with its value, or with the nearest that is known to hold that. */
function placesIn(ts: Syntax, pattern: TS.Expression, value: TS.Expression): [TS.Expression, TS.Expression][] {
  if (ts.isSpreadElement(pattern)) return placesIn(ts, pattern.expression, value);
  if (ts.isBinaryExpression(pattern)) return [value, pattern.right].flatMap((each) => placesIn(ts, pattern.left, each));
  if (ts.isObjectLiteralExpression(pattern)) {
    const places = pattern.properties.flatMap((part) =>
      ts.isPropertyAssignment(part) ? part.initializer : ts.isShorthandPropertyAssignment(part) ? part.name : [],
    );
    return places.flatMap((place) => placesIn(ts, place, value));
  }
  if (!ts.isArrayLiteralExpression(pattern)) return [[pattern, value]];
  const items = ts.isArrayLiteralExpression(value) && !value.elements.some(ts.isSpreadElement) ? value.elements : [];
  return pattern.elements.flatMap((part, index) =>
    placesIn(ts, part, (ts.isSpreadElement(part) ? undefined : items[index]) ?? value),
  );
}

function isLiteralMember(ts: Syntax, node: TS.Node): node is LiteralMember {
  if (ts.isMethodDeclaration(node)) return ts.isObjectLiteralExpression(node.parent);
  return ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node);
}

const filesStoring = searchByName("store", (compiler, file) => storesIn(compiler, file).keys());

function storesInto(compiler: Compiler, { name, place }: Store, declaration: TS.Declaration): boolean {
  const { ts, checker } = compiler;
  if (ts.isShorthandPropertyAssignment(place.parent))
    return declarationsInOrder(compiler, checker.getShorthandAssignmentValueSymbol(place.parent)).includes(declaration);
  if (!isLiteralMember(ts, place)) return targetsOf(compiler, place).includes(declaration);
  if (place === declaration) return false;
  return isUsedAsOwnerOf(compiler, place.parent as TS.ObjectLiteralExpression, name, declaration);
}
