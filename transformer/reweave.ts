// Weaves a project again after an edit, and skips the files that the edit cannot affect.
//
// Most files only take advice: no other file is woven differently because of them, and no lint rule looks into them.
// After an edit that other files cannot see, those are not searched, and their earlier output still holds. The rest go
// through the usual passes. If a pass then needs a skipped file after all, or if a warning or a link between files comes
// out otherwise than before, the whole project is woven.
import { SkippedFileRead } from "./diagnostics/fault.js";
import { place } from "./diagnostics/places.js";
import { hashOf } from "./hash.js";
import { lazy } from "./lazy.js";
import type { UnmatchedFindings } from "./lint/unmatched-advice.js";
import { linksOf, type Links } from "./match/plan/links.js";
import { outcomeOf, type Plan } from "./match/plan/plan.js";
import type { Project, SourceUnit } from "./model/model.js";
import type { StoredIndex } from "./model/name-index.js";
import { weave, type WeaveSettings, type Weaving } from "./pipeline.js";
import { addedImportsOf, cycleVerdictsOf } from "./rewrite/added-imports.js";

/** What a weaving leaves for the next. It is JSON, and names files by their paths. */
export interface WeavingMemo {
  /** The files that must be woven again even if they are not edited. Undefined if all must. */
  readonly linked: readonly string[] | undefined;
  /** Further files to match, but not to rewrite. They have the facts, and for each advice one place where it applies. */
  readonly examples: readonly string[];
  /** The warnings and the links between files, as text. A weaving that skips files must come to the same ones. */
  readonly facts: readonly string[];
  readonly unmatched: UnmatchedFindings;
  /** The files in which even an edit to a function's body can affect others. */
  readonly sensitive: readonly string[];
  /** So can an edit to any file that then has one of these names. */
  readonly sensitiveNames: readonly string[];
  readonly leadsToCycle: Readonly<Record<string, boolean>>;
  readonly names: StoredIndex;
  /** Hashes of a file's outline, and of what it imports once woven. Mostly they are known only once it has been edited. */
  readonly edited: Readonly<Record<string, FileHashes>>;
}

type FileHashes = readonly [outline: string, imports: string];

export interface Change {
  /** Undefined unless the settings and the list of files are the same as they were for it. */
  readonly memo: WeavingMemo | undefined;
  /** The names of the sources whose text has changed. No other input has. */
  readonly edited: ReadonlySet<string>;
  /** Their declarations, as the compiler emits them, have not changed. */
  readonly keepsDeclarations: boolean;
}

export const UNKNOWN_CHANGE: Change = { memo: undefined, edited: new Set(), keepsDeclarations: false };

export interface Reweaving extends Weaving {
  /** Their edits and their records are as they were. To ask for those anyway weaves the whole project. */
  readonly skipped: ReadonlySet<SourceUnit>;
  /** The weaving of all files, which is made when it is first asked for. */
  whole(): Weaving;
  /** A plan that covers the file. */
  planFor(unit: SourceUnit): Plan;
  /** Call it once no more edits will be asked for. With `coversAll`, it takes longer, but even a file's first edit can skip others. */
  memo(coversAll?: boolean): WeavingMemo;
}

interface PartialWeaving {
  readonly weaving: Weaving;
  readonly skipped: ReadonlySet<SourceUnit>;
}

export function reweave(project: Project, settings: WeaveSettings, change: Change): Reweaving {
  const edited = project.units.filter(({ fileName }) => change.edited.has(fileName));
  const kept = !settings.listsJoinPoints && isHiddenFromOthers(change, edited) ? change.memo : undefined;
  if (kept) project.names.continueFrom(kept.names, edited);
  const whole = lazy(() => weave(project, settings));
  const partial = kept && unlessSkippedFileIsRead(() => weavePart(project, settings, edited, kept));
  const { weaving, skipped } = partial ?? { weaving: whole(), skipped: new Set<SourceUnit>() };
  const askAbout = <Answer>(unit: SourceUnit, ask: (weaving: Weaving) => Answer): Answer =>
    (skipped.has(unit) ? undefined : unlessSkippedFileIsRead(() => ask(weaving))) ?? ask(whole());
  return {
    ...weaving,
    skipped,
    whole,
    planFor: (unit) => askAbout(unit, ({ plan }) => plan),
    editsFor: (unit) => askAbout(unit, (each) => each.editsFor(unit)),
    recordFor: (unit) => askAbout(unit, (each) => each.recordFor(unit)),
    memo(coversAll) {
      const findings = findingsOf(weaving);
      if (!findings) return NOTHING_TO_SKIP;
      const hashed = partial ? edited : coversAll ? project.units : editedSoFar(project, change);
      const memo = memoOf(weaving, findings, settings, coversAll && !partial ? project.units : edited, hashed);
      return {
        ...memo,
        // The index that was taken over may rest on bodies that this weaving has not had to read.
        sensitive: [...new Set([...memo.sensitive, ...(kept?.sensitive ?? [])])],
        sensitiveNames: [...new Set([...memo.sensitiveNames, ...(kept?.sensitiveNames ?? [])])],
        edited: { ...(partial && kept.edited), ...memo.edited },
      };
    },
  };
}

const NOTHING_TO_SKIP: WeavingMemo = {
  linked: undefined,
  examples: [],
  facts: [],
  unmatched: {},
  sensitive: [],
  sensitiveNames: [],
  leadsToCycle: {},
  names: {},
  edited: {},
};

/** Whether each edit lies in code that no other file can see, so that what the memo says of those still holds. */
function isHiddenFromOthers({ memo, keepsDeclarations }: Change, edited: readonly SourceUnit[]): boolean {
  if (!memo?.linked || !keepsDeclarations) return false;
  const isSensitive = ({ path, text }: SourceUnit): boolean =>
    memo.sensitive.includes(path) || memo.sensitiveNames.some((name) => text.includes(name));
  return edited.every((unit) => !isSensitive(unit) && hashesOf(memo, unit)?.[0] === hashOf(unit.outline!));
}

function hashesOf(memo: WeavingMemo | undefined, { path }: SourceUnit): FileHashes | undefined {
  return memo && Object.hasOwn(memo.edited, path) ? memo.edited[path] : undefined;
}

/** What a file imports once woven can change with any whole weaving, so each of these is hashed again. */
function editedSoFar({ units }: Project, { memo, edited }: Change): SourceUnit[] {
  return units.filter((unit) => edited.has(unit.fileName) || hashesOf(memo, unit));
}

function unlessSkippedFileIsRead<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof SkippedFileRead) return undefined;
    throw error;
  }
}

/** Undefined if the whole project must be woven. */
function weavePart(
  project: Project,
  settings: WeaveSettings,
  edited: readonly SourceUnit[],
  memo: WeavingMemo,
): PartialWeaving | undefined {
  const rewritten = new Set([...memo.linked!, ...edited.map(({ path }) => path)]);
  const searched = new Set([...rewritten, ...memo.examples]);
  const unsearched = new Set(project.units.filter(({ path }) => !searched.has(path)));
  const weaving = weave(project.skipping(unsearched), settings, {
    knownCycles: memo.leadsToCycle,
    unmatched: memo.unmatched,
    edited,
  });
  const { plan } = weaving;
  const facts = findingsOf(weaving)?.facts;
  if (!facts || withoutPositionsIn(edited, facts) !== withoutPositionsIn(edited, memo.facts)) return undefined;
  if (edited.some((unit) => hashesOf(memo, unit)![1] !== importsOf(plan, unit))) return undefined;
  const needed = new Set([...project.units.filter(({ path }) => rewritten.has(path)), ...weaving.linkedFiles()]);
  if ([...needed].some((unit) => unsearched.has(unit))) return undefined;
  // Rewriting may ask about a skipped file too, and a host must know before it keeps that file's output.
  if (!settings.emitsNothing) for (const unit of needed) weaving.editsFor(unit);
  return { weaving, skipped: new Set(project.units.filter((unit) => !needed.has(unit))) };
}

/** What a weaving has found across files. Undefined where an edit to a body in any file may change how any other is woven. */
function findingsOf({ plan, config, diagnostics, hasErrors }: Weaving): Links | undefined {
  const links = hasErrors || config.dependencies.length > 0 ? undefined : linksOf(plan);
  if (!links || diagnostics.length === 0) return links;
  const messages = diagnostics.map(({ location, message, notes }) => [place(location), message, ...notes].join("\n"));
  const named = new Set(messages.join("\n").match(/[^\s()]+(?=:\d)/g));
  const cited = plan.project.units.filter(({ path }) => named.has(path.split(/[\s()]/).at(-1)!));
  // A message lists only the first few of these.
  const listed = [...plan.omissions, ...plan.violations].map(({ shadow }) => shadow.unit);
  return { sources: [...links.sources, ...cited, ...listed], facts: [...links.facts, ...messages] };
}

/** An edit moves the code below it. */
function withoutPositionsIn(edited: readonly SourceUnit[], facts: readonly string[]): string {
  const whole = facts.join("\n");
  return edited.reduce(
    (text, { path }) =>
      text
        .split(`${path}:`)
        .map((part) => part.replace(/^\d+/, ""))
        .join(path),
    whole,
  );
}

/** The next edit is expected in one of the `likely` files, and can skip others if it is in one of the `hashed`. */
function memoOf(
  weaving: Weaving,
  { sources, facts }: Links,
  { emitsNothing }: WeaveSettings,
  likely: readonly SourceUnit[],
  hashed: readonly SourceUnit[],
): WeavingMemo {
  const { plan } = weaving;
  const { project } = plan;
  const homes = project.aspectSources.map(({ unit }) => unit);
  const linked = new Set([...homes, ...weaving.linkedFiles()]);
  // Rewriting a file finds out which of its imports lead to a cycle. A weaving that skips those could not.
  if (!emitsNothing && likely.length > 0)
    for (const unit of new Set([...linked, ...likely])) if (!project.skipped.has(unit)) weaving.editsFor(unit);
  const hashes = hashed.map((unit) => [unit.path, [hashOf(unit.outline!), importsOf(plan, unit)]] as const);
  return {
    linked: pathsOf(linked),
    examples: pathsOf(new Set([...sources, ...examplesOf(plan, linked)])),
    facts,
    unmatched: weaving.unmatched,
    sensitive: pathsOf([...homes, ...project.filesWithBodiesRead]),
    sensitiveNames: [...project.namesWithUsesRead],
    leadsToCycle: Object.fromEntries(cycleVerdictsOf(plan)),
    names: project.names.stored(),
    edited: Object.fromEntries(hashes),
  };
}

function pathsOf(units: Iterable<SourceUnit>): string[] {
  return [...units].map(({ path }) => path);
}

/** For each advice that applies in none of the files that are searched anyway, the shortest file in which it does. */
function examplesOf(plan: Plan, linked: ReadonlySet<SourceUnit>): Set<SourceUnit> {
  const examples = new Set<SourceUnit>();
  for (const advice of plan.aspects.flatMap((aspect) => aspect.advice)) {
    const units = [...new Set(outcomeOf(plan, advice).applied.map(({ shadow }) => shadow.unit))];
    if (units.length === 0 || units.some((unit) => examples.has(unit) || linked.has(unit))) continue;
    examples.add(units.reduce((a, b) => (b.text.length < a.text.length ? b : a)));
  }
  return examples;
}

function importsOf(plan: Plan, unit: SourceUnit): string {
  const imported = [...unit.imports.map((each) => each.unit), ...addedImportsOf(plan, unit)];
  return hashOf(pathsOf(imported).join("\n"));
}
