// In `within(Accounts) && execution({withdraw,deposit})`, the names are meant for `Accounts`. That some other class has a
// `withdraw` does not make up for its loss there.
import type { Pointcut } from "../../aspects/aspect.js";
import { place } from "../../diagnostics/places.js";
import { respell } from "../../diagnostics/spelling.js";
import { least } from "../../least.js";
import { matchPointcut } from "../../match/designators/match.js";
import { NEVER } from "../../match/designators/residue.js";
import { matchesSubject } from "../../match/designators/signatures.js";
import type { Project, Shadow } from "../../model/model.js";
import { printPointcut, printType } from "../../pointcut/print.js";
import { isAnything, type SignaturePattern } from "../../pointcut/syntax.js";
import type { Unknown } from "./name.js";
import { opened, shadowsNamed } from "./shadows.js";

interface Place {
  readonly written: string;
  readonly has: (shadow: Shadow) => boolean;
}

/** For a name in `execution()` that has no type before it. `enclosing` are the operators around `part`. */
export function missingFromPlace(
  project: Project,
  part: Pointcut,
  enclosing: readonly Pointcut[],
  name: string,
): Unknown | undefined {
  const places = placesAround(project, part, enclosing);
  if (places.length === 0 || name in Object.prototype || name === "toJSON") return undefined;
  const isThere = (shadow: Shadow): boolean => places.every(({ has }) => has(shadow));
  const there = (pattern: string): Shadow[] => shadowsNamed(project, "method-execution", [pattern]).filter(isThere);
  if (there(name).length > 0) return undefined;
  // It may be a field or a variable whose function is written elsewhere.
  if (project.units.some((unit) => unit.publicValues?.((other) => other === name).some(isThere))) return undefined;
  const members = there("*").map(({ member }) => member);
  // A place that has nothing is reported by itself.
  if (members.length === 0) return undefined;
  const meant = least(
    members.filter((member) => respell(name, member.name)),
    (member) => respell(name, member.name)!.edits,
  );
  return {
    status: "unknown",
    problem: `${name}, but there is no such function or method for ${places.map(({ written }) => written).join(" && ")}`,
    near: meant?.name,
    hint: meant && `Did you mean ${meant.declaringType.name}.${meant.name} (${place(meant.location)})?`,
  };
}

/** A named pointcut may serve several places, so only what is written in the same text counts. */
function placesAround(project: Project, part: Pointcut, enclosing: readonly Pointcut[]): Place[] {
  const aboutSamePlace = enclosing.slice(enclosing.findLastIndex((outer) => "pointcut" in outer) + 1);
  return aboutSamePlace
    .flatMap((outer) => (outer.kind === "and" ? outer.operands : []))
    .filter((other) => other.text === part.text)
    .flatMap((other): Place | [] => {
      if ((other.kind === "not" ? other.operand : other).kind !== "within") return typeNamedBy(other) ?? [];
      const has = (shadow: Shadow): boolean => matchPointcut(project, other, shadow).residue !== NEVER;
      return { written: printPointcut(other.syntax), has };
    });
}

/** The `Accounts` of `execution(Accounts.*)` */
function typeNamedBy({ syntax, scope }: Pointcut): Place | undefined {
  const signature = syntax.kind === "execution" ? syntax.signature : undefined;
  const declaringType = signature?.declaringType;
  if (!signature || !declaringType || isAnything(declaringType)) return undefined;
  const anyMember: SignaturePattern = { ...opened(signature), declaringType };
  return { written: printType(declaringType), has: (shadow) => matchesSubject(anyMember, shadow, scope) };
}
