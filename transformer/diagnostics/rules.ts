// The catalogue of every diagnostic. The manual's page of rules is made from it.
import type { Location } from "./location.js";

export const LEVELS = ["ignore", "warning", "error"] as const;
export type Level = (typeof LEVELS)[number];

interface Rule {
  readonly code: number;
  /** A rule that is `fatal` is always an error. */
  readonly level: Level | "fatal";
  readonly when: string;
  readonly message: (...subjects: string[]) => string;
}

export const rules = {
  adviceDidNotMatch: {
    code: 91001,
    level: "warning",
    when: "The advice applies nowhere in the project.",
    message: (advice) => `advice defined in ${advice} has not been applied`,
  },
  invalidAbsoluteTypeName: {
    code: 91002,
    level: "warning",
    when: "A name without wildcards matches no type, module, decorator or JSDoc tag.",
    message: (name) => `no match for this type name: ${name}`,
  },
  typeNotExposedToWeaver: {
    code: 91003,
    level: "warning",
    when: "`execution()` names code that is not being compiled. `call()` would reach it.",
    message: (type) => `execution() names ${type}, which is not being compiled`,
  },
  incompatibleReturnType: {
    code: 91004,
    level: "warning",
    when: "The pointcut of around advice matches, but its return type does not fit. The advice is not applied there.",
    message: (advice, type) =>
      `around advice ${advice} returns ${type}, which does not fit every join point that it matches`,
  },
  untestableType: {
    code: 91005,
    level: "warning",
    when: "A match depends on a run-time test that cannot be written. The advice is not applied there.",
    message: (advice, type) => `advice ${advice} needs a run-time test for ${type}, and none can be written`,
  },
  circularAdvicePrecedence: {
    code: 91006,
    level: "warning",
    when: "The order of declaration gives one aspect's advice no consistent precedence, so it is ordered by kind.",
    message: (advice) => `the precedence of ${advice} is circular`,
  },
  aspectImportCycle: {
    code: 91007,
    level: "warning",
    when: "A join point can be reached while its aspect is loading or being constructed, and then runs unadvised. Unless the rule is ignored, it is an error where the import that weaving adds would break loading.",
    message: (problem) => problem,
  },
  adviceRecursion: {
    code: 91008,
    level: "warning",
    when: "Advice calls something that it advises, directly, through other code or by printing a value, and its pointcut has no guard.",
    message: (advice) => `advice ${advice} calls code that it advises`,
  },
  asyncAdviceNotAwaited: {
    code: 91009,
    level: "error",
    when: "Async advice matches a join point that does not always return a promise, so nothing can wait for it.",
    message: (advice) => `async advice ${advice} cannot be awaited at every join point that it matches`,
  },
  unmatchedSuperTypeInCall: {
    code: 91010,
    level: "ignore",
    when: "`call()` names a subtype, and so passes over calls that are made through a supertype.",
    message: (type) => `call() on ${type} does not match calls that are made through a supertype`,
  },
  unorderedAdviceAtShadow: {
    code: 91011,
    level: "ignore",
    when: "Advice from two aspects meets at a join point, and nothing but their names decides the order.",
    message: (advice, other) => `no precedence is declared between ${advice} and ${other}`,
  },
  cannotWeave: {
    code: 91012,
    level: "warning",
    when: "The pointcut matches code that cannot be advised, such as a global script or a read by destructuring. The advice is not applied there.",
    message: (advice) => `advice ${advice} matches code that cannot be woven`,
  },
  declaredWarning: {
    code: 91013,
    level: "warning",
    when: "The pointcut of a `@DeclareWarning` matches.",
    message: (text) => text,
  },
  annotationNotAdvised: {
    code: 91014,
    level: "warning",
    when: "An annotation stands where the advice that selects by it can never see it, or its aspect is not applied to this project.",
    message: (annotation, place) => `@${annotation} on ${place} has no effect on any advice`,
  },
  unknownNameInRule: {
    code: 91020,
    level: "warning",
    when: "A `@DeclareError` or `@DeclareWarning` names a member, a folder or a path that does not exist, so that part checks nothing.",
    message: (rule, problem) => `the rule ${rule} names ${problem}`,
  },
  incompatibleArguments: {
    code: 91021,
    level: "warning",
    when: "`proceed` is given more arguments than a matched join point takes, or one whose type cannot fit.",
    message: (advice) => `the arguments to proceed() in ${advice} do not fit every join point that it matches`,
  },
  unknownCacheName: {
    code: 91022,
    level: "error",
    when: "`@Evicts` names a cache, and no `@Cached` in the project has that name.",
    message: (name) => `@Evicts names the cache "${name}", but no @Cached has that name`,
  },
  dependencyNotWoven: {
    code: 91030,
    level: "warning",
    when: "A package in the config's `dependencies` runs unwoven: the build does not process it, or a file does not parse.",
    message: (problem) => problem,
  },
  unknownMemberName: {
    code: 91040,
    level: "warning",
    when: "One name in a pointcut matches nothing, although the rest of the pointcut still matches.",
    message: (problem) => `the pointcut names ${problem}`,
  },
  unmatchedArgumentCount: {
    code: 91041,
    level: "warning",
    when: "`args(item)` passes over a method that has `item` in that place, only because more arguments follow.",
    message: (args) => `${args} passes over join points that have more arguments`,
  },
  argumentAtOtherPosition: {
    code: 91042,
    level: "warning",
    when: "`args()` binds a name at one position, and the method has a parameter of that name at another.",
    message: (args, name) => `${args} binds "${name}" by its position, and the parameter of that name is elsewhere`,
  },
  ambiguousFolderName: {
    code: 91043,
    level: "warning",
    when: "The name in `within()` is that of a folder as well as a module, so the folder is left out.",
    message: (name) => `within(${name}) leaves out the folder of that name`,
  },
  invalidWaiver: {
    code: 91050,
    level: "warning",
    when: "A `weaver-ignore` comment gives no reason, names no rule that can be waived, or covers nothing.",
    message: (problem) => `this waiver ${problem}`,
  },
  declaredError: {
    code: 91111,
    level: "fatal",
    when: "The pointcut of a `@DeclareError` matches.",
    message: (text) => text,
  },
  introductionClash: {
    code: 91112,
    level: "fatal",
    when: "`@DeclareParents` would give a class a member that it has already.",
    message: (member, target) => `${member} cannot be added to ${target}, which has a member of that name`,
  },
  pointcutSyntax: {
    code: 91101,
    level: "fatal",
    when: "A pointcut does not parse.",
    message: (problem) => `syntax error in pointcut: ${problem}`,
  },
  unboundParameter: {
    code: 91102,
    level: "fatal",
    when: "Nothing in the pointcut binds a parameter, or one branch of `||` does not.",
    message: (parameter, where) => `nothing binds the parameter "${parameter}" ${where}`,
  },
  joinPointBound: {
    code: 91103,
    level: "fatal",
    when: "The join point parameter is named in `args()` or another designator.",
    message: (parameter, designator) => `"${parameter}" is the join point, and cannot be bound through ${designator}()`,
  },
  negatedBinding: {
    code: 91104,
    level: "fatal",
    when: "A parameter is bound under `!`.",
    message: (parameter) => `"${parameter}" cannot be bound under "!"`,
  },
  ambiguousBinding: {
    code: 91105,
    level: "fatal",
    when: "A parameter would get two values at one join point.",
    message: (parameter, where) => `the binding of "${parameter}" is ambiguous ${where}`,
  },
  tooFewArguments: {
    code: 91106,
    level: "fatal",
    when: "`proceed` is given some arguments, but fewer than a matched join point needs.",
    message: (advice) => `too few arguments to proceed() in ${advice}`,
  },
  circularPointcut: {
    code: 91107,
    level: "fatal",
    when: "A named pointcut refers to itself.",
    message: (cycle) => `circular named pointcut: ${cycle}`,
  },
  aspectNotImportable: {
    code: 91108,
    level: "fatal",
    when: "Woven code has no way to import the aspect.",
    message: (aspect) => `woven code cannot import the aspect ${aspect}`,
  },
  invalidPointcut: {
    code: 91109,
    level: "fatal",
    when: "A pointcut parses but has no meaning, as when it names a pointcut that does not exist.",
    message: (problem) => problem,
  },
  invalidAspect: {
    code: 91110,
    level: "fatal",
    when: "One of this package's decorators is misplaced, is wrapped in another, has the wrong arguments, or cannot be found.",
    message: (problem) => problem,
  },
  invalidConfig: {
    code: 91120,
    level: "fatal",
    when: "The config does not parse, has an unknown key or a wrong value, or names something that does not exist.",
    message: (problem) => problem,
  },
  invalidAspectLibrary: {
    code: 91121,
    level: "fatal",
    when: "The declarations of an aspect library are in a newer format, are damaged, or lack what its advice needs.",
    message: (problem) => problem,
  },
  markerNeedsPromise: {
    code: 91122,
    level: "fatal",
    when: "`@Retry`, `@CircuitBreaker`, `@Timeout` or `@Transactional` applies to a member that does not return a plain promise.",
    message: (marker, member) => `@${marker} needs a promise, and ${member}`,
  },
  missingLibrary: {
    code: 91123,
    level: "fatal",
    when: "The program uses one of the aspects that come with the package, and the library that it needs is not installed.",
    message: (module, problem) => `${module} needs ${problem}`,
  },
  markerNotWoven: {
    code: 91124,
    level: "fatal",
    when: "A built-in marker stands where it can have no effect or on code that cannot be woven, or a mixin drops an inherited marker.",
    message: (marker, member) => `@${marker} cannot take effect on ${member}`,
  },
  invalidMarking: {
    code: 91125,
    level: "fatal",
    when: "A function is given a decorator, or a built-in marker as a JSDoc tag; or a call of `marked` has arguments that the weaver cannot follow.",
    message: (problem) => problem,
  },
  invalidComponent: {
    code: 91126,
    level: "fatal",
    when: "A `.vue` or `.svelte` file of the project does not parse.",
    message: (problem) => `this component does not parse: ${problem}`,
  },
  lockMismatch: {
    code: 91201,
    level: "fatal",
    when: "`lint` finds that the join points of an advice are not those that `weaver.lock` records.",
    message: (advice, change) => `advice ${advice} ${change}, compared with weaver.lock`,
  },
  invalidLock: {
    code: 91202,
    level: "fatal",
    when: "`lint` finds that `weaver.lock` is damaged, or has a later format than this version reads.",
    message: (problem) => `weaver.lock ${problem}`,
  },
  invalidBaseline: {
    code: 91203,
    level: "fatal",
    when: "`weaver.baseline` is damaged, or has a later format than this version reads.",
    message: (problem) => `weaver.baseline ${problem}`,
  },
} as const satisfies Record<string, Rule>;

export type RuleName = keyof typeof rules;

/** The rules whose level can be set. */
export const LINT_RULES = (Object.keys(rules) as RuleName[]).filter((name) => rules[name].level !== "fatal");

/** The rules that say nothing of use about advice that is written for other projects. */
export const ABOUT_UNUSED_ADVICE: readonly RuleName[] = [
  "adviceDidNotMatch",
  "invalidAbsoluteTypeName",
  "typeNotExposedToWeaver",
  "unknownMemberName",
];

/** A change to a file that corrects a finding. */
export interface Fix {
  readonly location: Location;
  readonly text: string;
}

/** A line under a message. If it suggests an edit, it also carries the edit as `fixes`, for an editor to apply. */
export type Note = string | { readonly text: string; readonly fixes: readonly Fix[] };

export function textOfNote(note: Note): string {
  return typeof note === "string" ? note : note.text;
}

/** A problem as a check reports it, before the configured levels make it a warning or an error, or drop it. */
export interface Finding {
  readonly rule: RuleName;
  /** For a match of a build rule: `Aspect.field`. */
  readonly buildRule?: string;
  readonly location: Location;
  readonly message: string;
  /** The reason and the fix, a line each. */
  readonly notes: readonly string[];
  /** To be applied together. */
  readonly fixes?: readonly Fix[];
  /** The program would not work, so this is an error even where its rule is set to warn. */
  readonly isError?: boolean;
}

export function finding<Name extends RuleName>(
  rule: Name,
  location: Location,
  subjects: Parameters<(typeof rules)[Name]["message"]>,
  notes: readonly (Note | undefined)[],
): Finding {
  const { message }: Rule = rules[rule];
  const given = notes.filter((note) => note !== undefined);
  const fixes = given.flatMap((note) => (typeof note === "string" ? [] : note.fixes));
  return { rule, location, message: message(...subjects), notes: given.map(textOfNote), fixes };
}
