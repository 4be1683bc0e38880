// What code, other than an override, can get at the base class's version of a member.
import type TS from "typescript";
import { shared } from "../../../lazy.js";
import type { WaysToBase } from "../../../model/project.js";
import type { Compiler, Syntax } from "../compiler.js";
import { searchByText } from "../syntax/compiled-files.js";
import {
  findAncestor,
  isAccess,
  isCalledThrough,
  isClass,
  isComparison,
  isErased,
  isReference,
  nameNodeOf,
  textOfName,
  unwrapped,
  walk,
  wrapped,
} from "../syntax/nodes.js";
import { noweaveLineOf } from "../syntax/noweave.js";
import { namesBaseMember } from "./super-uses.js";

/** Stands for a member whose name the code does not show. */
const ANY_MEMBER = "*";

const NAME = String.raw`([\p{ID_Continue}$]+)`;
const WAY = new RegExp(
  [
    String.raw`\bsuper\s*(?:\.\s*${NAME}|[[/])`,
    String.raw`\.${NAME}\s*\.\s*(?:call|apply|bind)\b`,
    String.raw`\.\s*(?:call|apply|bind)\s*\(\s*this\b`,
    String.raw`\b(?:prototype|getPrototypeOf|__proto__)\b`,
  ].join("|"),
  "gu",
);

const filesThatMayLeadTo = searchByText("way to a base class", (text) =>
  [...text.matchAll(WAY)].map(([, afterSuper, borrowed]) => afterSuper ?? borrowed ?? ANY_MEMBER),
);

export function waysToBase(compiler: Compiler, name: string): WaysToBase {
  const ways = [...filesThatMayLeadTo(compiler, name), ...filesThatMayLeadTo(compiler, ANY_MEMBER)]
    .flatMap(({ file }) => waysIn(compiler.ts, file))
    .filter(({ key }) => key === name || key === ANY_MEMBER);
  if (ways.length === 0) return "none";
  return ways.every(({ helper }) => helper && noweaveLineOf(compiler, helper) === undefined) ? "helpers" : "any";
}

interface Way {
  readonly key: string;
  /** The place, if it is in a method whose class overrides that member. */
  readonly helper?: TS.Node | undefined;
}

const waysIn = shared((ts: Syntax, file: TS.SourceFile): readonly Way[] => {
  const ways: Way[] = [];
  walk(file, (node) => {
    if (isPrototype(ts, node)) ways.push(...waysFrom(ts, node));
    else if (isBorrowed(ts, node)) ways.push(...wayAt(ts, node));
    else if (ts.isIdentifier(node)) ways.push(...wayThroughVariable(ts, node));
    return !isErased(ts, node);
  });
  return ways;
});

function isPrototype(ts: Syntax, node: TS.Node): boolean {
  if (ts.isCallExpression(node))
    return isAccess(ts, node.expression) && keyOf(ts, node.expression) === "getPrototypeOf";
  if (isAccess(ts, node)) return ["prototype", "__proto__"].includes(keyOf(ts, node));
  return node.kind === ts.SyntaxKind.SuperKeyword;
}

/** The `Pay.charge` of `Pay.charge.call(other)`, which runs one object's method on another. */
function isBorrowed(ts: Syntax, node: TS.Node): node is TS.PropertyAccessExpression {
  if (!ts.isPropertyAccessExpression(node) || !isCalledThrough(ts, node.parent)) return false;
  const call = node.parent.parent;
  const [receiver] = ts.isCallExpression(call) ? call.arguments : [];
  return receiver !== undefined && unwrapped(ts, receiver).getText() !== unwrapped(ts, node.expression).getText();
}

/** In the method `charge`, `saved.call(this)` may run the base class's `charge`. */
function wayThroughVariable(ts: Syntax, name: TS.Identifier): Way[] {
  const call = isCalledThrough(ts, name.parent) && name.parent.expression === name ? name.parent.parent : undefined;
  if (!call || !ts.isCallExpression(call) || call.arguments[0]?.kind !== ts.SyntaxKind.ThisKeyword) return [];
  const element = classElementAround(ts, name);
  const own = element && nameNodeOf(element);
  return own ? [{ key: textOfName(ts, own) }] : [];
}

function classElementAround(ts: Syntax, start: TS.Node): TS.Node | undefined {
  return findAncestor(start, (node): node is TS.Node => node.parent && isClass(ts, node.parent));
}

/** `isSaved` is set for a variable that holds the prototype. */
function waysFrom(ts: Syntax, prototype: TS.Node, isSaved = false): Way[] {
  const outer = wrapped(ts, prototype);
  const { parent } = outer;
  if (isAccess(ts, parent) && parent.expression === outer) return wayAt(ts, parent);
  if (ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name) && !isSaved && !isAtTopLevel(ts, parent))
    return referencesTo(ts, parent.name).flatMap((each) => waysFrom(ts, each, true));
  return isOnlyLookedAt(ts, outer) ? [] : [{ key: ANY_MEMBER }];
}

function isAtTopLevel(ts: Syntax, variable: TS.VariableDeclaration): boolean {
  return ts.isSourceFile(variable.parent.parent.parent);
}

/** By their spelling, in the block that has the variable's statement. */
function referencesTo(ts: Syntax, name: TS.Identifier): TS.Node[] {
  const found: TS.Node[] = [];
  const scope = findAncestor(name, ts.isBlock) ?? name.getSourceFile();
  walk(scope, (node) => void (isReference(ts, node) && node.text === name.text && found.push(node)));
  return found;
}

const GIVES_NO_MEMBER = /^(?:Object|Reflect)\.(?:[gs]etPrototypeOf|create|keys|ownKeys|getOwnPropertyNames|hasOwn)$/;

function isOnlyLookedAt(ts: Syntax, prototype: TS.Node): boolean {
  const { parent } = prototype;
  if (ts.isCallExpression(parent))
    return parent.expression === prototype || GIVES_NO_MEMBER.test(parent.expression.getText());
  return isComparison(ts, parent) || ts.isPrefixUnaryExpression(parent);
}

/** Nothing for an override's own way to the member that it overrides. */
function wayAt(ts: Syntax, access: TS.AccessExpression): Way[] {
  const key = keyOf(ts, access);
  const element = classElementAround(ts, access);
  if (!element || !namesBaseMember(ts, access, key)) return [{ key }];
  const isOverride = (member: TS.Node): boolean =>
    nameNodeOf(member) !== undefined && textOfName(ts, nameNodeOf(member)!) === key;
  if (isOverride(element)) return [];
  const isHelper =
    ts.isMethodDeclaration(element) && (element.parent as TS.ClassLikeDeclaration).members.some(isOverride);
  return [{ key, helper: isHelper ? access : undefined }];
}

function keyOf(ts: Syntax, access: TS.AccessExpression): string {
  if (ts.isPropertyAccessExpression(access)) return access.name.text;
  return ts.isStringLiteral(access.argumentExpression) ? access.argumentExpression.text : ANY_MEMBER;
}
