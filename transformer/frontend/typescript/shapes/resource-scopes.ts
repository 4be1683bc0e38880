// The declarations of `using` and `await using` in a function, by the code at whose end they are disposed of.
import type TS from "typescript";
import type { ResourceDeclaration, ResourceScope } from "../../../model/pauses.js";
import type { Syntax } from "../compiler.js";
import { isFunction, spanOf } from "../syntax/nodes.js";

/** A label must stay next to its loop, so code that wraps the one takes in the other. */
export function withLabels(ts: Syntax, statement: TS.Node): TS.Node {
  while (statement.parent.kind === ts.SyntaxKind.LabeledStatement) statement = statement.parent;
  return statement;
}

/** Undefined for `var`, `let` and `const`. */
function resourcesDeclaredBy(ts: Syntax, list: TS.VariableDeclarationList): ResourceDeclaration | undefined {
  const kind: TS.NodeFlags = list.flags & ts.NodeFlags.BlockScoped;
  if (kind !== ts.NodeFlags.Using && kind !== ts.NodeFlags.AwaitUsing) return undefined;
  return {
    span: spanOf(list),
    isAsync: kind === ts.NodeFlags.AwaitUsing,
    variables: list.declarations.map(({ name, initializer }) => ({
      name: name.getText(),
      value: initializer && spanOf(initializer),
    })),
  };
}

/** The block, the loop or the `switch` whose variables these are. */
function holderOf(ts: Syntax, { parent }: TS.VariableDeclarationList): TS.Node {
  if (!ts.isVariableStatement(parent)) return parent;
  return ts.isBlock(parent.parent) ? parent.parent : parent.parent.parent.parent;
}

function scopeOf(ts: Syntax, holder: TS.Node, declarations: readonly ResourceDeclaration[]): ResourceScope {
  if (ts.isForOfStatement(holder)) return { span: spanOf(holder.statement), partOf: undefined, declarations };
  const owner = holder.parent.kind === ts.SyntaxKind.CatchClause ? holder.parent.parent : holder.parent;
  const isPart = ts.isTryStatement(owner) || isFunction(ts, owner);
  return { span: spanOf(withLabels(ts, holder)), partOf: isPart ? spanOf(owner).start : undefined, declarations };
}

export function resourceScopesOf(ts: Syntax, lists: readonly TS.VariableDeclarationList[]): ResourceScope[] {
  const byHolder = new Map<TS.Node, ResourceDeclaration[]>();
  for (const list of lists) {
    const declaration = resourcesDeclaredBy(ts, list);
    if (!declaration) continue;
    const own = holderOf(ts, list);
    // For an older target, the compiler disposes of those in the head of a `for...of` together with those in its block.
    const holder = ts.isBlock(own) && ts.isForOfStatement(own.parent) && byHolder.has(own.parent) ? own.parent : own;
    byHolder.set(holder, [...(byHolder.get(holder) ?? []), declaration]);
  }
  return [...byHolder].map(([holder, declarations]) => scopeOf(ts, holder, declarations));
}
