// Tests a regular expression in polynomial time. The engine backtracks, so `(a+)+b` or `*a*a*a*b` would stall a build.
// Linear-time libraries follow RE2, which has no look-around, and the expressions that globs become are full of it.
//
// Each part of the expression takes the set of positions at which it may start, and gives those at which it may end.
import { RegExpParser, type AST } from "@eslint-community/regexpp";

type Positions = ReadonlySet<number>;

/** One text being tested, with a cache of the positions at which each nested part ends, by its start position. */
interface Run {
  readonly text: string;
  readonly known: Map<Step, Positions[]>;
}

type Step = (run: Run, starts: Positions) => Positions;

/** Thrown to fall back on `RegExp`: for flags, and for back-references, which have no known polynomial algorithm. */
class NeedsEngine extends Error {}

/** Gives what `expression.test` would. */
export function boundedTest(expression: RegExp): (text: string) => boolean {
  try {
    if (expression.flags !== "") throw new NeedsEngine();
    const step = anyOf(new RegExpParser().parsePattern(expression.source).alternatives);
    return (text) => step({ text, known: new Map() }, new Set(upTo(text.length))).size > 0;
  } catch (error) {
    if (!(error instanceof NeedsEngine)) throw error;
    return (text) => expression.test(text);
  }
}

function upTo(last: number): number[] {
  return Array.from({ length: last + 1 }, (_, position) => position);
}

function anyOf(alternatives: readonly AST.Alternative[]): Step {
  const steps = alternatives.map(({ elements }) => inTurn(elements.map(stepFor)));
  return steps.length === 1 ? steps[0]! : (run, starts) => new Set(steps.flatMap((step) => [...step(run, starts)]));
}

function inTurn(steps: readonly Step[]): Step {
  return (run, starts) =>
    steps.reduce((positions, step) => (positions.size > 0 ? step(run, positions) : positions), starts);
}

function stepFor(element: AST.Element): Step {
  switch (element.type) {
    case "Backreference":
      throw new NeedsEngine();
    case "Group":
    case "CapturingGroup":
      if (element.type === "Group" && element.modifiers) throw new NeedsEngine();
      return anyOf(element.alternatives);
    case "Quantifier":
      return repeated(element);
    case "Character":
      return advancing(1, ({ text }, position) => text.charCodeAt(position) === element.value);
    default: {
      if ("alternatives" in element) return lookingAround(element);
      // One character, or one boundary, leaves the engine nothing to backtrack over.
      const sticky = new RegExp(element.raw, "y");
      const holds = ({ text }: Run, position: number): boolean => ((sticky.lastIndex = position), sticky.test(text));
      return advancing(element.type === "Assertion" ? 0 : 1, holds);
    }
  }
}

function advancing(width: number, holds: (run: Run, position: number) => boolean): Step {
  return (run, starts) => {
    const ends = new Set<number>();
    for (const start of starts) if (holds(run, start)) ends.add(start + width);
    return ends;
  };
}

/** Where a step can end if it begins at `start`. Cached, or the work would multiply with each level of nesting. */
function endsFrom(run: Run, step: Step, start: number): Positions {
  const known = run.known.get(step) ?? run.known.set(step, []).get(step)!;
  return (known[start] ??= step(run, new Set([start])));
}

function lookingAround({ kind, negate, alternatives }: AST.LookaroundAssertion): Step {
  const step = anyOf(alternatives);
  const isFound = (run: Run, position: number): boolean =>
    kind === "lookahead"
      ? endsFrom(run, step, position).size > 0
      : upTo(position).some((start) => endsFrom(run, step, start).has(position));
  return advancing(0, (run, position) => isFound(run, position) !== negate);
}

function repeated({ element, min, max }: AST.Quantifier): Step {
  const step = stepFor(element);
  const once: Step =
    "alternatives" in element
      ? (run, starts) => new Set([...starts].flatMap((start) => [...endsFrom(run, step, start)]))
      : step;
  return (run, starts) => {
    let latest = starts;
    // After as many rounds as the text has characters, further rounds can match only the empty string.
    for (let round = 0; round < Math.min(min, run.text.length + 1); round++) latest = once(run, latest);
    const ends = new Set(latest);
    for (let round = min; round < max && latest.size > 0; round++) {
      latest = new Set([...once(run, latest)].filter((end) => !ends.has(end)));
      for (const end of latest) ends.add(end);
    }
    return ends;
  };
}
