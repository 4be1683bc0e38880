// Carries flows across the pauses in the user's own code. `execution.ts` gives each such function its carrier.
import type { Pauses, PausingFunction, Scheduler } from "../../model/pauses.js";
import type { Span } from "../../model/shapes.js";
import { block, hole, js, literal, wholeStatement, type Code } from "../code/code.js";
import { edit, type Edit } from "../code/edits.js";
import { collecting, disposing } from "../module/resource-scopes.js";
import type { WovenModule } from "../module/woven-module.js";

/** `advisedHandlers` has the start of each `try` that is rewritten for advice, which sees to its clauses. */
export function weavePauses(
  module: WovenModule,
  { functions, callbacks, schedulers }: Pauses,
  advisedHandlers: ReadonlySet<number>,
): Edit[] {
  return [
    ...callbacks.map(({ span, spreadCount }) => wrap(span, (value) => module.carrying.callback(value, spreadCount))),
    ...functions.flatMap((each) => editsIn(module, each, advisedHandlers)),
    ...schedulers.flatMap((each) => wrapScheduler(module, each) ?? []),
  ];
}

/** `chains.ts` wraps one that is part of a chain. */
function wrapScheduler({ carrying }: WovenModule, scheduler: Scheduler): Edit | undefined {
  const { place } = scheduler;
  if (place.kind === "chain") return undefined;
  const key = place.key === undefined ? "" : `${literal(place.key)}: `;
  return wrap(place.span, (value) => js`${key}${carrying.scheduler(scheduler, value)}`);
}

function wrap(span: Span, around: (value: Code) => Code): Edit {
  return edit("expression", span, around(hole(span)));
}

/** Of two edits with the same span the earlier is the outer, as in `await await x`. */
function editsIn(
  module: WovenModule,
  {
    shape,
    expressions,
    loops,
    clauses,
    pausingBodies,
    defaults,
    scopes,
    clashingFunctions,
    lazyResults,
  }: PausingFunction,
  advisedHandlers: ReadonlySet<number>,
): Edit[] {
  const { carrying } = module;
  const pausing = (span: Span): Edit => wrap(span, (value) => carrying.call("pause", value));
  const resuming = (span: Span): Edit =>
    edit("statement", span, block([...carrying.resumption(), wholeStatement(span)]));
  const resumingAfter = (span: Span): Edit =>
    edit("statement", span, js`try ${block([wholeStatement(span)])} finally ${block(carrying.resumption())}`);
  // An async generator awaits what it returns.
  const returned = shape.isGenerator ? shape.returns.flatMap(({ value }) => value ?? []) : [];
  // The rewrite of a function or of an advised `try` has its blocks' statements in holes, and wraps those itself.
  const ownScopes = scopes.filter(
    ({ partOf }) => partOf === undefined || (partOf !== shape.span.start && !advisedHandlers.has(partOf)),
  );
  return [
    ...clashingFunctions.map(({ name, span }) => edit("expression", span, carrying.renamed(name, span))),
    ...returned.map(pausing),
    ...lazyResults.map((span) => wrap(span, (value) => carrying.call("resume", carrying.call("pause", value)))),
    ...pausingBodies.map(resumingAfter),
    ...defaults.map((span) => wrap(span, (value) => js`(${carrying.call("resume")}, ${value})`)),
    ...clauses.flatMap(({ statement, block }) => (advisedHandlers.has(statement.start) ? [] : resuming(block))),
    ...loops.flatMap(({ statement, iterable, body }) => [
      resumingAfter(statement),
      wrap(iterable, (value) => carrying.call("each", value)),
      resuming(body),
    ]),
    ...ownScopes.map((scope) => edit("statement", scope.span, disposing(module, scope, [wholeStatement(scope.span)]))),
    ...scopes.flatMap(({ declarations }) =>
      declarations.map((each) => edit("declarations", each.span, collecting(module, each))),
    ),
    ...expressions.flatMap(({ span, operand, keyword }) => {
      if (operand)
        return [
          wrap(span, (value) => carrying.call(keyword === "yield" ? "called" : "resume", value)),
          wrap(operand, (value) => carrying.before(keyword, value)),
        ];
      const bare = wrap(span, (value) => carrying.call("called", js`(${carrying.call("offer")}, ${value})`));
      return { ...bare, takesNoSuffix: true };
    }),
  ];
}
