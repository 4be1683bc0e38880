// Whether any code but an override can get at the base class's version of a member.
import type TS from "typescript";
import { shared } from "../../../lazy.js";
import type { Compiler, Syntax } from "../compiler.js";
import { searchByText } from "../syntax/compiled-files.js";
import {
  findAncestor,
  isAccess,
  isClass,
  isComparison,
  isErased,
  nameNodeOf,
  textOfName,
  walk,
  wrapped,
} from "../syntax/nodes.js";
import { namesBaseMember } from "./super-uses.js";

/** Stands for a member whose name the code does not show. */
const ANY_MEMBER = "*";

const WAY = /\bsuper\s*(?:\.\s*([\p{ID_Continue}$]+)|[[/])|\bprototype\b|\bgetPrototypeOf\b|\b__proto__\b/gu;

const filesThatMayLeadTo = searchByText("way to a base class", (text) =>
  [...text.matchAll(WAY)].map(([, name]) => name ?? ANY_MEMBER),
);

/** True for `super.charge` in a member of another name, and for a prototype from which `charge` may be taken. */
export function hasOtherWayToBase(compiler: Compiler, name: string): boolean {
  return [...filesThatMayLeadTo(compiler, name), ...filesThatMayLeadTo(compiler, ANY_MEMBER)].some(({ file }) => {
    const taken = namesTakenIn(compiler.ts, file);
    return taken.has(name) || taken.has(ANY_MEMBER);
  });
}

const namesTakenIn = shared((ts: Syntax, file: TS.SourceFile): ReadonlySet<string> => {
  const names = new Set<string>();
  walk(file, (node) => {
    const name = isPrototype(ts, node) ? nameTakenFrom(ts, wrapped(ts, node)) : undefined;
    if (name !== undefined) names.add(name);
    return !isErased(ts, node);
  });
  return names;
});

function isPrototype(ts: Syntax, node: TS.Node): boolean {
  if (ts.isCallExpression(node)) return isMemberNamed(ts, node.expression, "getPrototypeOf");
  return node.kind === ts.SyntaxKind.SuperKeyword || isMemberNamed(ts, node, "prototype", "__proto__");
}

function isMemberNamed(ts: Syntax, node: TS.Node, ...names: string[]): boolean {
  return isAccess(ts, node) && names.includes(keyOf(ts, node));
}

/** Undefined where the code takes nothing from the prototype, or only what it overrides itself. */
function nameTakenFrom(ts: Syntax, prototype: TS.Node): string | undefined {
  const { parent } = prototype;
  if (isAccess(ts, parent) && parent.expression === prototype) {
    const element = findAncestor(parent, (node): node is TS.Node => node.parent && isClass(ts, node.parent));
    const own = element && nameNodeOf(element);
    return own && namesBaseMember(ts, parent, textOfName(ts, own)) ? undefined : keyOf(ts, parent);
  }
  const isOnlyLinked =
    ts.isCallExpression(parent) &&
    (parent.expression === prototype || isMemberNamed(ts, parent.expression, "setPrototypeOf"));
  return isComparison(ts, parent) || isOnlyLinked ? undefined : ANY_MEMBER;
}

function keyOf(ts: Syntax, access: TS.AccessExpression): string {
  if (ts.isPropertyAccessExpression(access)) return access.name.text;
  return ts.isStringLiteral(access.argumentExpression) ? access.argumentExpression.text : ANY_MEMBER;
}
