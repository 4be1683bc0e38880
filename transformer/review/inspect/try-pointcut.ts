// Reads and matches a pointcut from the command line, for `match`. It belongs to no aspect.
import type { Pointcut, Variable } from "../../aspects/aspect.js";
import { childrenOf, variablesIn } from "../../aspects/bindings.js";
import { lookUpOutsideAspects } from "../../aspects/outside-aspects.js";
import { resolvePointcut, Unresolved } from "../../aspects/resolve.js";
import { counted } from "../../diagnostics/counts.js";
import { onOneLine } from "../../diagnostics/plain-format.js";
import { emptyPartsOf } from "../../lint/build-rules/empty-rules.js";
import { unknownBareNames } from "../../lint/checks/unknown-bare-name.js";
import { namesInPointcut } from "../../lint/names/list.js";
import { unknownAmong } from "../../lint/names/name.js";
import { kindedIn } from "../../lint/names/shadows.js";
import { searchSpaceOf } from "../../lint/why/entries.js";
import { missOf, sentencesOf } from "../../lint/why/miss.js";
import { aspectCodeIn } from "../../lint/why/obstacles.js";
import { Distance } from "../../lint/why/reason.js";
import { repairsOf } from "../../lint/why/repair.js";
import { withHint } from "../../lint/why/wording.js";
import { namesByKindOf } from "../../match/designators/kinds.js";
import { matchPointcut } from "../../match/designators/match.js";
import { ALWAYS, NEVER } from "../../match/designators/residue.js";
import { singlesOut } from "../../match/designators/specificity.js";
import { KEYWORD_TYPES } from "../../match/patterns/pattern-types.js";
import { Entries } from "../../match/plan/entries.js";
import type { Plan } from "../../match/plan/plan.js";
import { matchRules } from "../../match/plan/violations.js";
import { placedShadow } from "../../match/search/describe.js";
import { search } from "../../match/search/search.js";
import { NO_IMPORTS, type Text } from "../../model/aspect-source.js";
import type { Project } from "../../model/model.js";
import { UNKNOWN } from "../../model/plain-types.js";
import type { Weaving } from "../../pipeline.js";
import { printPointcut } from "../../pointcut/print.js";
import { ELLIPSIS, isExact, simpleName } from "../../pointcut/syntax.js";
import { hasWildcard } from "../../pointcut/wildcards.js";
import { byPlace, type MatchedShadow } from "./shadows.js";

/** Throws `Unresolved`. */
export function readPointcut(weaving: Weaving, value: string): Pointcut {
  const location = { fileName: "", path: "", start: 0, end: value.length, line: 1, column: 1 };
  const text: Text = { value, location };
  const lookUp = lookUpOutsideAspects(weaving.plan.project, weaving.config.pointcuts);
  const resolve = (variables: readonly Variable[]): Pointcut =>
    resolvePointcut({ text, scope: NO_IMPORTS, variables, joinPoint: undefined, lookUp });
  const names = parameterNamesIn(weaving.plan.project, resolve([]));
  const pointcut = resolve(names.map((name) => ({ name, type: UNKNOWN, location })));
  const shared = [...weaving.config.pointcuts.keys()];
  const unknown = unknownBareNames(pointcut, { project: weaving.plan.project, shared, isMissReported: true });
  if (unknown.length > 0) throw new Unresolved(unknown);
  return pointcut;
}

/** In `args(userId)`, a name in lower case that no type has is meant as a parameter of the advice. */
function parameterNamesIn(project: Project, root: Pointcut): string[] {
  const namesIn = (part: Pointcut): (string | undefined)[] => {
    const { syntax, text } = part;
    if (text !== root.text) return [];
    if (syntax.kind === "args")
      return syntax.operands.map((each) => (each === ELLIPSIS ? undefined : simpleName(each)));
    if (syntax.kind === "this" || syntax.kind === "target" || syntax.kind === "owner" || syntax.kind === "defaults")
      return [simpleName(syntax.operand)];
    return childrenOf(part).flatMap(namesIn);
  };
  const isParameter = (name: string | undefined): name is string =>
    !!name &&
    /^[\p{Ll}_$]/u.test(name) &&
    !KEYWORD_TYPES.has(name) &&
    !project.types.some((type) => type.name === name && type.kind !== "module");
  return [...new Set(namesIn(root).filter(isParameter))];
}

/** What else the user of `match` should know of the pointcut. */
export function remarksOn(weaving: Weaving, pointcut: Pointcut, matches: readonly MatchedShadow[]): string[] {
  const parameters = variablesIn(pointcut).map(
    ({ name }) => `No type is named ${name}, so it counts as a parameter that takes any value.`,
  );
  return [
    ...parameters,
    ...leftOutOfSubtypes(weaving, pointcut, matches),
    ...seenOnlyByRules(weaving.plan, pointcut, matches),
  ];
}

function seenOnlyByRules(plan: Plan, pointcut: Pointcut, matches: readonly MatchedShadow[]): string[] {
  const matched = new Set(matches.map(({ shadow }) => shadow));
  const others = matchRules(searchSpaceOf(plan), [{ pointcut }]).filter(
    ({ shadow, residue }) =>
      residue === ALWAYS && !matched.has(shadow) && !shadow.obstacle && !aspectCodeIn(plan)(shadow),
  );
  if (!others[0]) return [];
  const count = counted(others.length, "place");
  return [
    `A build rule would also match code that is never woven: ${count}, such as ${placedShadow(others[0].shadow)}.`,
  ];
}

/** `Base.*` picks the methods of `Base` and their overrides, but not those that a subtype adds. */
function leftOutOfSubtypes(weaving: Weaving, pointcut: Pointcut, matches: readonly MatchedShadow[]): string[] {
  const ends = kindedIn(pointcut).flatMap(({ signature, text }) => {
    const owner =
      text === pointcut.text && signature && hasWildcard(signature.name) ? signature.declaringType : undefined;
    return owner?.kind === "name" && isExact(owner) && !owner.subtypes && text.value[owner.end] === "."
      ? owner.end
      : [];
  });
  const wider = [...new Set(ends)]
    .sort((a, b) => b - a)
    .reduce((text, end) => `${text.slice(0, end)}+${text.slice(end)}`, pointcut.text.value);
  const widened = ends.length > 0 ? pointcutOrMistake(weaving, wider) : undefined;
  if (typeof widened !== "object") return [];
  const matched = new Set(matches.map(({ shadow }) => shadow));
  const added = shadowsMatching(weaving.plan, widened).filter(({ shadow }) => !matched.has(shadow));
  if (!added[0]) return [];
  const count = counted(added.length, "join point");
  return [
    `It leaves out what only subtypes declare: ${count}, such as ${placedShadow(added[0].shadow)}.`,
    `To take those in, write: ${wider}`,
  ];
}

/** The message, if it has a mistake. */
export function pointcutOrMistake(weaving: Weaving, text: string): Pointcut | string {
  try {
    return readPointcut(weaving, text);
  } catch (error) {
    if (!(error instanceof Unresolved)) throw error;
    const [first] = error.findings;
    const lines = first
      ? [first.message, ...first.notes]
      : ["a named pointcut in it has errors", "Run: aspect-weaver lint"];
    return lines.map(onOneLine).join("\n  ");
  }
}

/** By file, then by position. It leaves out what the plan leaves out: excluded files, and the code of aspects. */
export function shadowsMatching(plan: Plan, pointcut: Pointcut): MatchedShadow[] {
  const { project } = plan;
  const space = searchSpaceOf(plan);
  if (picksUses(pointcut)) return matchRules(space, [{ pointcut }]).sort((a, b) => byPlace(a.shadow, b.shadow));
  const entries = new Entries(project, space);
  const matches: MatchedShadow[] = [];
  search(space, [{ pointcut }], (shadow, [candidate]) => {
    const residue = entries.withoutDeadFlows(matchPointcut(project, candidate!.pointcut, shadow).residue);
    const isPassedOver = shadow.obstacle && !singlesOut(project, candidate!.pointcut, shadow);
    if (residue !== NEVER && !isPassedOver) matches.push({ shadow, residue });
  });
  return matches.sort((a, b) => byPlace(a.shadow, b.shadow));
}

/** Such a pointcut can only be that of a build rule. */
export function picksUses(pointcut: Pointcut): boolean {
  return namesByKindOf(pointcut).has("use") || kindedIn(pointcut).some(({ joinPoint }) => joinPoint === "use");
}

/** For a pointcut that matches nothing: what fails at the nearest miss. */
export function whyNoMatch(plan: Plan, pointcut: Pointcut): string[] {
  // That nothing uses a name needs no explanation, unless the name is wrong.
  const unknown = unknownAmong(
    namesInPointcut(plan.project, pointcut).filter(({ kind }) => picksUses(pointcut) || kind === "used"),
  );
  if (picksUses(pointcut) || unknown.length > 0)
    return [
      ...unknown.map(({ problem, hint }) => withHint(`It names ${problem}.`, hint)),
      ...emptyPartsOf(plan.project, pointcut).map(({ problem, fix }) => `It names ${problem}. ${fix}`),
    ];
  const miss = missOf(plan, pointcut);
  const instead = miss.reasons.find(({ insteadOfRewrite }) => insteadOfRewrite)?.insteadOfRewrite;
  if (instead) return [...sentencesOf(miss), instead()];
  const isGuess = miss.reasons.some(({ distance }) => distance >= Distance.unrelated);
  const repairs = isGuess ? [] : repairsOf(pointcut, miss.reasons);
  const mended = repairs.find((repair) => shadowsMatching(plan, repair.pointcut).length > 0);
  const rewrite = mended?.rewrites.find(({ text }) => text === pointcut.text);
  return [...sentencesOf(miss), ...(rewrite ? [`Write: ${printPointcut(rewrite.syntax)}`] : [])];
}
