import { LEVELS, LINT_RULES, rules, type Finding, type Level, type RuleName } from "./rules.js";
import { suggestChoice } from "./spelling.js";

export type Levels = Readonly<Partial<Record<RuleName, Level>>>;

export interface Diagnostic extends Finding {
  readonly severity: "warning" | "error";
  readonly code: number;
}

export function levelOf(rule: RuleName, levels: Levels): Level {
  const { level } = rules[rule];
  return level === "fatal" ? "error" : (levels[rule] ?? level);
}

/** A project that turns off the check for unknown types, as an aspect library may, expects unknown members too. */
export function checksMembers(rule: "unknownNameInRule" | "unknownMemberName", levels: Levels): boolean {
  return (levels[rule] ?? levelOf("invalidAbsoluteTypeName", levels)) !== "ignore";
}

/** Applies the levels, and sorts by place. A finding that was made twice is kept once. */
export function diagnose(findings: readonly Finding[], levels: Levels): Diagnostic[] {
  const unique = new Map(
    findings.map((found) => [
      `${found.location.path}:${found.location.start}:${found.buildRule}:${found.message}`,
      found,
    ]),
  );
  const diagnostics = [...unique.values()].flatMap((found): Diagnostic | [] => {
    const level = levelOf(found.rule, levels);
    if (level === "ignore") return [];
    return { ...found, severity: found.isError ? "error" : level, code: rules[found.rule].code };
  });
  return diagnostics.sort(({ location: a }, { location: b }) =>
    a.path === b.path ? a.start - b.start : a.path < b.path ? -1 : 1,
  );
}

/** A mistake in how the weaver was invoked. Its message is all that the user needs to see. */
export class UsageError extends Error {}

/** Reads settings of the form `LEVEL` or `RULE=LEVEL`. A later one overrides an earlier. */
export function parseLevels(settings: readonly string[], configured: Levels = {}): Levels {
  const levels: Partial<Record<RuleName, Level>> = { ...configured };
  for (const setting of settings.flatMap((list) => list.split(","))) {
    const separator = setting.indexOf("=");
    const level = oneOf(LEVELS, setting.slice(separator + 1), "lint level");
    const names =
      separator < 0 ? defaultRules(level, configured) : [oneOf(LINT_RULES, setting.slice(0, separator), "lint rule")];
    for (const name of names) levels[name] = level;
  }
  return levels;
}

/** The rules that a level without a rule name applies to. `--Xlint error` does not turn on rules that are off. */
function defaultRules(level: Level, configured: Levels): RuleName[] {
  const isOn = (name: RuleName): boolean => levelOf(name, {}) !== "ignore" || levelOf(name, configured) !== "ignore";
  return level === "ignore" ? LINT_RULES : LINT_RULES.filter(isOn);
}

function oneOf<T extends string>(choices: readonly T[], word: string, what: string): T {
  const choice = choices.find((candidate) => candidate === word.trim());
  if (choice) return choice;
  throw new UsageError(`"${word}" is not a ${what}. ${suggestChoice(word, choices)}`);
}
