// `process.env` is declared as `Process.env`, and `localStorage.clear` as `Storage.clear`. Users write the former.
import type TS from "typescript";
import { segmentsOf } from "../../../paths.js";
import type { Compiler } from "../compiler.js";
import { nameOfMember } from "../declarations/members.js";
import { targetsOf } from "../declarations/receivers.js";
import { keyTakenBy, type PatternProperty } from "../syntax/destructuring.js";
import { importBindingsOf } from "../syntax/imports.js";
import { ambientFlag, isAccess, unwrapped } from "../syntax/nodes.js";
import { isKey } from "./named-places.js";

type Name = readonly string[] | undefined;

/** Constants can refer to each other in a circle, and no real name is this long. */
const MOST_STEPS = 20;

/** The way from a global, or from a library's module, to what a node names. A constant of the project has none itself. */
export function globalNameAt(compiler: Compiler, node: TS.Node): Name {
  const { ts } = compiler;
  if (isKey(ts, node)) return nameOfProperty(compiler, node.parent as PatternProperty, MOST_STEPS);
  if (isAccess(ts, node)) return nameOfValue(compiler, node, MOST_STEPS);
  return ts.isIdentifier(node) ? nameOfRoot(compiler, node) : undefined;
}

function nameOfValue(compiler: Compiler, expression: TS.Expression, steps: number): Name {
  const { ts } = compiler;
  const node = unwrapped(ts, expression);
  if (steps === 0) return undefined;
  if (node.kind === ts.SyntaxKind.MetaProperty) return node.getText().split(".");
  if (isAccess(ts, node)) return joined(nameOfValue(compiler, node.expression, steps - 1), nameOfMember(ts, node));
  if (!ts.isIdentifier(node)) return undefined;
  const [target] = targetsOf(compiler, node);
  if (target && ts.isBindingElement(target) && ts.isObjectBindingPattern(target.parent))
    return nameOfProperty(compiler, target, steps - 1);
  const value = target && ts.isVariableDeclaration(target) ? target.initializer : undefined;
  return value ? nameOfValue(compiler, value, steps - 1) : nameOfRoot(compiler, node);
}

function nameOfRoot(compiler: Compiler, node: TS.Identifier): Name {
  const targets = targetsOf(compiler, node);
  if (!targets.every(({ flags }) => flags & ambientFlag(compiler.ts))) return undefined;
  const binding = importBindingsOf(compiler, node.getSourceFile()).get(node.text);
  if (!binding) return node.text === "globalThis" ? [node.text] : ["globalThis", node.text];
  const module = segmentsOf(binding.specifier.text);
  return binding.exported === undefined || binding.exported === "default" ? module : [...module, binding.exported];
}

/** For the `env` of `const { env } = process`. */
function nameOfProperty(compiler: Compiler, property: PatternProperty, steps: number): Name {
  const { ts } = compiler;
  const holder: TS.Node = property.parent.parent;
  const source = (): Name => {
    if (ts.isBindingElement(holder)) return nameOfProperty(compiler, holder, steps);
    if (ts.isBinaryExpression(holder) && holder.left === property.parent)
      return nameOfValue(compiler, holder.right, steps);
    const value = ts.isBindingElement(property) ? (holder as TS.VariableDeclaration).initializer : undefined;
    return value && nameOfValue(compiler, value, steps);
  };
  return joined(source(), keyTakenBy(compiler, property));
}

function joined(owner: Name, name: string): Name {
  return (
    owner && [...(owner.length === 2 && /^(?:window|self|global)$/.test(owner[1]!) ? ["globalThis"] : owner), name]
  );
}
