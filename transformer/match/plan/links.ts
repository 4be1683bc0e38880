// How code in one file decides what is woven in another: through `passedto`, `cflow`, declared annotations, and
// the ways from an override to its base class.
//
// A rebuild matches the files that these links start from, and skips the others if the links come out as before.
import type { Pointcut } from "../../aspects/aspect.js";
import { childrenOf } from "../../aspects/bindings.js";
import type { Member, Shadow, SourceUnit } from "../../model/model.js";
import { designatorNamed } from "../../pointcut/designators.js";
import { receiversOf, type PassedTo } from "../designators/passed-to.js";
import { leavesOf } from "../designators/residue.js";
import type { Plan } from "./plan.js";
import { overridesAskingForWays } from "./super-routes.js";

export interface Links {
  /** The files that must be matched to find the links again. */
  readonly sources: readonly SourceUnit[];
  /** All that other files can tell of them. A position is written after its file's path, as in `src/a.ts:12`. */
  readonly facts: readonly string[];
}

/** Undefined if an edit to any file can change how any other is woven. */
export function linksOf(plan: Plan): Links | undefined {
  const { aspects, placements, introductions } = plan;
  if (introductions.length > 0 || aspects.some(({ perClause }) => perClause)) return undefined;
  const owners = [
    ...aspects.flatMap(({ advice, rules }) => [...advice, ...rules]),
    ...placements.map((each) => each.annotation),
  ];
  const found = owners.flatMap(({ pointcut }) => {
    const parts = partsOf(pointcut);
    const readsArguments = parts.some(({ kind }) => kind === "args" || kind === "@args");
    return parts
      .filter(({ kind, syntax }) => designatorNamed(kind === "kinded" ? syntax.kind : kind)?.linksFiles)
      .map((part) => linksAt(plan, part, readsArguments));
  });
  if (!found.every((links) => links !== undefined)) return undefined;
  // What is declared on a member counts at its calls and its overrides too.
  const annotated = placements.flatMap(({ shadows }) => shadows.filter(({ kind }) => kind.endsWith("-execution")));
  const overrides = overridesAskingForWays(plan);
  const ways = overrides.map(({ member }) => `${member.name}: ${plan.project.waysToBase(member.name)}`);
  return {
    sources: [...found.flatMap(({ sources }) => sources), ...unitsOf([...annotated, ...overrides])],
    facts: [...found.flatMap(({ facts }) => facts), ...new Set(ways)],
  };
}

function partsOf(pointcut: Pointcut): Pointcut[] {
  return [pointcut, ...childrenOf(pointcut).flatMap(partsOf)];
}

function unitsOf(places: readonly Pick<Shadow, "unit">[]): SourceUnit[] {
  return places.map(({ unit }) => unit);
}

function linksAt(plan: Plan, part: Pointcut, readsArguments: boolean): Links | undefined {
  if (part.kind === "passedto" || part.kind === "attribute") return linksOfCalls(plan, part, readsArguments);
  // A flow that nothing enters, or that no advice tests, would change other files by coming into use.
  const key = part.kind === "cflow" ? plan.flowKeys.get(part) : undefined;
  if (key === undefined) return undefined;
  const entering = plan.shadows.find(({ entries }) =>
    entries.some((entry) => entry.kind === "flow" && entry.flow === part),
  );
  const testing = plan.shadows.find(({ advice, entries }) =>
    [...advice, ...entries].some(({ residue }) =>
      leavesOf(residue).some((leaf) => leaf.kind === "inFlow" && leaf.flow === part),
    ),
  );
  return entering && testing && { sources: unitsOf([entering.shadow, testing.shadow]), facts: [key] };
}

function linksOfCalls({ project }: Plan, part: PassedTo, readsArguments: boolean): Links {
  const calls = receiversOf(project, part);
  const functions = calls.flatMap(({ passing }) => [...(passing?.functions ?? [])]);
  const facts = functions.map(([member, expected]) => {
    const types = readsArguments ? expected().map(({ fixed, rest }) => [...fixed, rest].map((type) => type?.text)) : [];
    return `${placeOf(member)} ${JSON.stringify(types)}`;
  });
  return { sources: unitsOf(calls), facts };
}

function placeOf({ segments, location }: Member): string {
  return `${segments.join(".")} ${location.path}:${location.start}`;
}
