// The plan as the lock records it. No type is printed, because compilers print them differently; and no line, so
// that the lock changes only when the weaving does.
import type { Advice } from "../aspects/aspect.js";
import type { Plan } from "../match/plan.js";
import type { Member, Shadow, TypeDeclaration } from "../project/model.js";
import { declarationsIn } from "../project/plain-types.js";

/** Each advice with its join points. A join point that occurs twice is listed twice. */
export type Lock = ReadonlyMap<string, readonly string[]>;

export function lockOf(plan: Plan): Lock {
  const keys = plan.aspects.flatMap((aspect) => aspect.advice.map(keyOf)).sort();
  const lock = new Map(keys.map((key): [string, string[]] => [key, []]));
  for (const { shadow, advice: applied } of plan.shadows) {
    for (const { advice, residue } of applied) {
      lock.get(keyOf(advice))?.push(entryOf(shadow) + (residue.kind === "always" ? "" : " [with runtime test]"));
    }
  }
  for (const entries of lock.values()) entries.sort();
  return lock;
}

/** `src/admins.ts: around Admins.letAdminsIn` */
export function keyOf({ aspect, kind, name }: Advice): string {
  return `${fileOf(aspect.declaration)}: ${kind} ${name}`;
}

/** Where a package lies depends on the package manager, so it goes by its name. */
function fileOf({ origin }: TypeDeclaration): string {
  return origin.packages[0] ?? origin.path;
}

/** `src/main.ts: method-call Login.check in main.signIn` */
function entryOf(shadow: Shadow): string {
  const { unit, kind, member, enclosingCode } = shadow;
  const [caller] = enclosingCode;
  const context = caller ? ` in ${nameOf(caller, caller.declaringType.name)}` : "";
  return `${unit.path}: ${kind} ${nameOf(member, ownerOf(shadow))}${context}`;
}

/** A signature names the first type of a union, and compilers order unions differently. So all are named: `(A|B)`. */
function ownerOf({ signature, targetType }: Shadow): string {
  const names = new Set(targetType ? declarationsIn(targetType).map(({ name }) => name) : []);
  return names.size > 1 ? `(${[...names].sort().join("|")})` : signature.declaringType.name;
}

/** The modifiers that tell members of one name apart. */
const TELLING_MODIFIERS = ["static", "get", "set"] as const;

function nameOf({ name, modifiers }: Member, owner: string): string {
  const telling = TELLING_MODIFIERS.filter((modifier) => modifiers.includes(modifier));
  // A computed name is source text, which a checkout may give other line ends.
  return [...telling, `${owner}.${name}`].join(" ").replace(/\s+/g, " ");
}
