// Carries flows across the pauses in the user's own code. `execution.ts` gives each such function its carrier.
import type { Pauses, PausingFunction } from "../../model/pauses.js";
import type { Span } from "../../model/shapes.js";
import { block, hole, js, wholeStatement, type Code } from "../code/code.js";
import { edit, type Edit } from "../code/edits.js";
import type { WovenModule } from "../module/woven-module.js";

/** `advisedHandlers` has the start of each `try` that is rewritten for advice, which sees to its clauses. */
export function weavePauses(
  module: WovenModule,
  { functions, callbacks }: Pauses,
  advisedHandlers: ReadonlySet<number>,
): Edit[] {
  return [
    ...callbacks.map((span) => wrap(span, (value) => module.carrying.callback(value))),
    ...functions.flatMap((each) => editsIn(module, each, advisedHandlers)),
  ];
}

function wrap(span: Span, around: (value: Code) => Code): Edit {
  return edit("expression", span, around(hole(span)));
}

/** Of two edits with the same span the earlier is the outer, as in `await await x`. */
function editsIn(
  { carrying }: WovenModule,
  { shape, expressions, loops, clauses, pausingBodies, defaults }: PausingFunction,
  advisedHandlers: ReadonlySet<number>,
): Edit[] {
  const pausing = (span: Span): Edit => wrap(span, (value) => carrying.call("pause", value));
  const resuming = (span: Span): Edit =>
    edit("statement", span, block([...carrying.resumption(), wholeStatement(span)]));
  const resumingAfter = (span: Span): Edit =>
    edit("statement", span, js`try ${block([wholeStatement(span)])} finally ${block(carrying.resumption())}`);
  // An async generator awaits what it returns.
  const returned = shape.isGenerator ? shape.returns.flatMap(({ value }) => value ?? []) : [];
  return [
    ...returned.map(pausing),
    ...pausingBodies.map(resumingAfter),
    ...defaults.map((span) => wrap(span, (value) => js`(${carrying.call("resume")}, ${value})`)),
    ...clauses.flatMap(({ statement, block }) => (advisedHandlers.has(statement.start) ? [] : resuming(block))),
    ...loops.flatMap(({ statement, iterable, body }) => [
      resumingAfter(statement),
      wrap(iterable, (value) => carrying.call("each", value)),
      resuming(body),
    ]),
    ...expressions.flatMap(({ span, operand, keyword }) => {
      if (operand)
        return [
          wrap(span, (value) => carrying.call(keyword === "yield" ? "called" : "resume", value)),
          wrap(operand, (value) => carrying.call(keyword === "yield*" ? "each" : "pause", value)),
        ];
      const bare = wrap(span, (value) => carrying.call("called", js`(${carrying.call("pause")}, ${value})`));
      return { ...bare, takesNoSuffix: true };
    }),
  ];
}
