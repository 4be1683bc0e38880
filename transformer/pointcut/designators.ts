// The table of designators. The parser, the printer, the types of the syntax tree and the binding rules follow from it.
// `match/designators/` says how each is matched.
import type { JoinPointKind } from "../../runtime/join-point.js";

/** What stands between a designator's parentheses. */
export type Contents =
  | "signature"
  | "fieldSignature"
  | "type"
  /** The name of an attribute, which may follow that of its tag. */
  | "attribute"
  /** Types, members, functions, variables, paths or packages. */
  | "declarations"
  /** A type, or the name of a parameter that is bound to the value. */
  | "value"
  | "values"
  /** An annotation's name, or the name of a parameter that is bound to the annotation. */
  | "annotation"
  | "annotations"
  | "pointcut"
  | "nothing";

interface Designator {
  readonly takes: Contents;
  /**
   * The kind of join point that it picks, if any. With a constructor's signature, "method-call" stands for
   * "constructor-call", and likewise for executions. A "use" is no join point, and only build rules can pick one.
   */
  readonly picks?: JoinPointKind | "use";
  /**
   * Whether code in one file can decide what it matches, or needs woven, in another. A rebuild then skips no file, unless
   * `match/plan/links.ts` can list those links. No designator that picks a kind of join point can have this flag.
   */
  readonly linksFiles: boolean;
  /** A pointcut matches callbacks only if it has a designator with this flag. */
  readonly reachesCallbacks?: boolean;
}

const TABLE = {
  execution: { takes: "signature", picks: "method-execution", linksFiles: false },
  callback: { takes: "signature", picks: "method-execution", linksFiles: false, reachesCallbacks: true },
  passedto: { takes: "signature", linksFiles: true, reachesCallbacks: true },
  attribute: { takes: "attribute", linksFiles: true, reachesCallbacks: true },
  call: { takes: "signature", picks: "method-call", linksFiles: false },
  get: { takes: "fieldSignature", picks: "field-get", linksFiles: false },
  set: { takes: "fieldSignature", picks: "field-set", linksFiles: false },
  handler: { takes: "type", picks: "exception-handler", linksFiles: false },
  initialization: { takes: "signature", picks: "initialization", linksFiles: false },
  staticinitialization: { takes: "type", picks: "staticinitialization", linksFiles: false },
  adviceexecution: { takes: "nothing", picks: "adviceexecution", linksFiles: false },
  uses: { takes: "declarations", picks: "use", linksFiles: false },
  cycles: { takes: "type", picks: "use", linksFiles: true },
  contains: { takes: "pointcut", linksFiles: false },
  reaches: { takes: "pointcut", linksFiles: true },
  within: { takes: "type", linksFiles: false },
  withincode: { takes: "signature", linksFiles: false },
  this: { takes: "value", linksFiles: false },
  target: { takes: "value", linksFiles: false },
  owner: { takes: "value", linksFiles: false },
  defaults: { takes: "value", linksFiles: false },
  args: { takes: "values", linksFiles: false },
  cflow: { takes: "pointcut", linksFiles: true },
  cflowbelow: { takes: "pointcut", linksFiles: true },
  if: { takes: "nothing", linksFiles: false },
  "@annotation": { takes: "annotation", linksFiles: false, reachesCallbacks: true },
  "@marked": { takes: "annotation", linksFiles: false, reachesCallbacks: true },
  "@within": { takes: "annotation", linksFiles: false },
  "@withincode": { takes: "annotation", linksFiles: false },
  "@this": { takes: "annotation", linksFiles: false },
  "@target": { takes: "annotation", linksFiles: false },
  "@args": { takes: "annotations", linksFiles: false },
} as const satisfies Record<string, Designator & ({ linksFiles: false } | { picks?: "use" })>;

export type DesignatorName = keyof typeof TABLE;

type NamesOf<Row> = { [Name in DesignatorName]: (typeof TABLE)[Name] extends Row ? Name : never }[DesignatorName];

export type DesignatorTaking<Some extends Contents> = NamesOf<{ takes: Some }>;

/**
 * The designators that only narrow a match, such as `within`. AspectJ calls those that pick a kind of join point
 * "kinded".
 */
export type Unkinded<Some extends Contents> = Exclude<DesignatorTaking<Some>, NamesOf<{ picks: string }>>;

export const DESIGNATORS: readonly string[] = Object.keys(TABLE);

export function designatorNamed(name: string): Designator | undefined {
  return Object.hasOwn(TABLE, name) ? TABLE[name as DesignatorName] : undefined;
}

/** Designators of AspectJ and Spring, and likely guesses, that have no meaning here, with what serves instead. */
export const FOREIGN_DESIGNATORS: ReadonlyMap<string, string> = new Map([
  ["preinitialization", "Use call(Type.new)."],
  ["catch", "A catch clause is picked by handler(*), or by the error's class, as in handler(TypeError)."],
  ["bean", "Use within(Type), or @within(Injectable)."],
]);
