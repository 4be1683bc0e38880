// Which kinds of join point a pointcut is about, and the cheap test by name that comes before any other.
import type { Pointcut } from "../../aspects/aspect.js";
import type { Project, Shadow, ShadowKind, SourceUnit } from "../../model/model.js";
import { designatorNamed } from "../../pointcut/designators.js";
import { matchesWord } from "../../pointcut/wildcards.js";
import { accepts } from "./annotations.js";
import { localFunction } from "./signatures.js";
import { namesUsedBy } from "./uses.js";

/** For each kind, the patterns of which a member's name must match one. */
export type NamesByKind = ReadonlyMap<ShadowKind, readonly string[]>;

const ANY_NAME = ["*"];
/** The imports of a file are found whatever names are wanted. */
export const ONLY_IMPORTS = ["import"];

/** Without uses, which are no join points. */
export const SHADOW_KINDS: readonly ShadowKind[] = [
  "method-execution",
  "callback",
  "method-call",
  "constructor-execution",
  "constructor-call",
  "initialization",
  "field-get",
  "field-set",
  "exception-handler",
  "staticinitialization",
  "adviceexecution",
];

export const ALL_KINDS: readonly ShadowKind[] = [...SHADOW_KINDS, "use"];

export function kindOfShadow({ kind, member }: Shadow): ShadowKind {
  return member.isCallback ? "callback" : kind;
}

export function kindPickedBy({ joinPoint, isCallback }: Pointcut & { readonly kind: "kinded" }): ShadowKind {
  return isCallback ? "callback" : joinPoint;
}

export function namesByKindOf(pointcut: Pointcut): NamesByKind {
  const entries = ALL_KINDS.map((kind): [ShadowKind, readonly string[]] => {
    const restricted = restrictedTo(kind, pointcut);
    return [kind, restricted ? namesFor(kind, restricted) : []];
  });
  return new Map(entries.filter(([, names]) => names.length > 0));
}

/**
 * Only the patterns for uses need the project: there, `@deprecated` stands for all that may have this annotation.
 * `localTo` is given for the name of a local variable, whose tags are in its own file.
 */
export function reaches(names: readonly string[], name: string, project?: Project, localTo?: SourceUnit): boolean {
  return names.some((pattern) =>
    project && pattern.startsWith("@")
      ? mayBeAnnotated(project, name, pattern.slice(1), localTo)
      : matchesWord(pattern, name),
  );
}

/** Like {@link reaches}, for those patterns alone that ask for a tag. */
export function reachesByTag(names: readonly string[], name: string, project: Project): boolean {
  const tags = names.filter((pattern) => pattern.startsWith("@"));
  return name.startsWith("@") ? tags.includes(name) : reaches(tags, name, project);
}

/** A decorator can come from other code, and only a JSDoc tag must be written where it holds. */
function mayBeAnnotated(project: Project, name: string, annotation: string, localTo?: SourceUnit): boolean {
  return project.declarationsNamed(annotation).length > 0 || project.namesTaggedWith(annotation, localTo).has(name);
}

function namesFor(kind: ShadowKind, pointcut: Pointcut): readonly string[] {
  switch (pointcut.kind) {
    case "kinded":
      if (kindPickedBy(pointcut) !== kind) return [];
      if (kind === "use") return pointcut.used ? namesUsedBy(pointcut.used, pointcut.scope) : ONLY_IMPORTS;
      if (!pointcut.signature) return ANY_NAME;
      return [localFunction(pointcut.signature, pointcut.scope)?.name ?? pointcut.signature.name];
    case "passedto":
    case "attribute":
      return kind === "method-execution" || kind === "callback" ? ANY_NAME : [];
    case "or":
      return pointcut.operands.flatMap((operand) => namesFor(kind, operand));
    case "and": {
      // Every operand must match, so the names of any one will do.
      const each = pointcut.operands.map((operand) => namesFor(kind, operand));
      return each.find((names) => names.length === 0) ?? each.find((names) => !names.includes("*")) ?? ANY_NAME;
    }
    default:
      return ANY_NAME;
  }
}

/**
 * The part of a pointcut that can match a kind of shadow. A branch without a designator such as `call` means method
 * executions, so for any other kind it is cut out: for calls, `call(f) || within(A)` becomes `call(f)`. A callback is
 * also reached through `passedto`, `@annotation` and `@marked`.
 */
export function restrictedTo(kind: ShadowKind, pointcut: Pointcut): Pointcut | undefined {
  if (kind === "method-execution") return pointcut;
  return through((part) => part.kind === "kinded" || (kind === "callback" && reachesCallbacks(part)), pointcut);
}

/**
 * Like {@link restrictedTo}, for one shadow. If the config has put annotations on it, `@annotation` of one of those reaches
 * it whatever its kind is.
 */
export function restrictedAt(project: Project, shadow: Shadow, pointcut: Pointcut): Pointcut | undefined {
  const kind = kindOfShadow(shadow);
  const configured =
    kind === "method-execution" || kind === "callback" ? undefined : project.configuredAnnotations?.get(shadow);
  if (!configured) return restrictedTo(kind, pointcut);
  const admits = (part: Pointcut): boolean =>
    part.kind === "kinded" ||
    ((part.kind === "@annotation" || part.kind === "@marked") && configured.some((use) => accepts(part.operand, use)));
  return through(admits, pointcut);
}

function reachesCallbacks({ kind }: Pointcut): boolean {
  return designatorNamed(kind)?.reachesCallbacks === true;
}

/** Returns the very same object where nothing has to be cut. */
function through(admits: (designator: Pointcut) => boolean, pointcut: Pointcut): Pointcut | undefined {
  const restrict = (operand: Pointcut): Pointcut | undefined => through(admits, operand);
  switch (pointcut.kind) {
    case "not": {
      const inverse = negated(pointcut.operand);
      return inverse && restrict(inverse);
    }
    case "or": {
      const operands = pointcut.operands.map(restrict);
      if (operands.every((operand, index) => operand === pointcut.operands[index])) return pointcut;
      const kept = operands.filter((operand) => operand !== undefined);
      return kept.length > 0 ? { ...pointcut, operands: kept } : undefined;
    }
    case "and": {
      const operands = pointcut.operands.map(restrict);
      if (operands.some((operand, index) => operand === pointcut.operands[index])) return pointcut;
      const ways = operands.flatMap((operand, index) =>
        operand ? { ...pointcut, operands: pointcut.operands.with(index, operand) } : [],
      );
      return ways.length > 1 ? { ...pointcut, kind: "or", operands: ways } : ways[0];
    }
    default:
      return admits(pointcut) ? pointcut : undefined;
  }
}

/** Moves a negation one level inwards, where there is one to move into. */
function negated(pointcut: Pointcut): Pointcut | undefined {
  if (pointcut.kind === "not") return pointcut.operand;
  if (pointcut.kind !== "and" && pointcut.kind !== "or") return undefined;
  const operands = pointcut.operands.map((operand): Pointcut => ({ ...operand, kind: "not", operand }));
  return { ...pointcut, kind: pointcut.kind === "and" ? "or" : "and", operands };
}
