// Pointcuts that ask for another kind of join point than the shadow is.
import type { Pointcut } from "../../../aspects/aspect.js";
import { childrenOf } from "../../../aspects/bindings.js";
import { place } from "../../../diagnostics/places.js";
import { derived } from "../../../lazy.js";
import { kindOfShadow, kindPickedBy } from "../../../match/designators/kinds.js";
import type { PlaceKind, Project, Shadow, ShadowKind } from "../../../model/model.js";
import { printPointcut } from "../../../pointcut/print.js";
import type { PointcutSyntax } from "../../../pointcut/syntax.js";
import {
  isNamedBy,
  shadowsNamed,
  shadowsNamedBy,
  TWINS,
  type Kinded,
  type SignatureSyntax,
} from "../../names/shadows.js";
import { placeReason } from "../obstacles.js";
import { Distance, matchesAt, type Reason, type Site } from "../reason.js";
import { rewritten } from "../repair.js";
import { KIND_NAMES } from "../wording.js";
import { signatureReasons } from "./signatures.js";

/** `a method call` */
function aKind(kind: ShadowKind): string {
  return `${/^[aeiou]/.test(KIND_NAMES[kind]) ? "an" : "a"} ${KIND_NAMES[kind]}`;
}

export function kindReasons(site: Site, part: Kinded): Reason[] {
  const { shadow } = site;
  const asked = kindPickedBy(part);
  const actual = kindOfShadow(shadow);
  const isWrapped = asked === "method-execution" && actual === "callback";
  const [twin, designator] = isWrapped ? [actual, actual] : (TWINS[asked] ?? []);
  const picked = isWrapped ? "named function" : KIND_NAMES[asked];
  const found = asked === "callback" && twin === actual ? "a named function" : aKind(actual);
  const text = (subject: string): string =>
    `${printPointcut(part.syntax)} matches only ${picked}s, and ${subject} is ${found}.`;
  if (twin !== actual) return [{ part, text, distance: Distance.unrelated }];
  const textIfNearest = (subject: string): string =>
    isOnlyTwinPresent(site, part) ? absenceOf(site.plan.project, part.joinPoint, shadow, subject) : text(subject);
  const reason: Reason = {
    text,
    textIfNearest: mixesUpCallback(part, shadow) ? undefined : textIfNearest,
    distance: Distance.misconception + 1,
  };
  return signatureReasons(site, part, { ...part.syntax, kind: designator } as SignatureSyntax, shadow, [reason]);
}

/** Whether the part asks for a named function where the shadow is a callback, or the other way round. */
export function mixesUpCallback(part: Pointcut, shadow: Shadow): boolean {
  const kinds = part.kind === "kinded" ? [kindPickedBy(part), kindOfShadow(shadow)] : [];
  return kinds.includes("callback") && kinds.includes("method-execution");
}

/** The designator names the shadow's member, and that member has no shadow of the kind asked for. */
function isOnlyTwinPresent({ plan, shadow }: Site, part: Kinded): boolean {
  return shadowsNamedBy(plan.project, part).every((other) => placeReason(plan, other)) && isNamedBy(part, shadow);
}

/** Explains a member that has calls but no execution, reads but no writes, or the reverse. */
function absenceOf(project: Project, kind: PlaceKind, { member, signature }: Shadow, subject: string): string {
  if (kind === "field-get" || kind === "field-set") {
    return `The code being woven never ${kind === "field-get" ? "reads" : "writes"} ${subject}.`;
  }
  if (kind.endsWith("-call"))
    return `The code being woven never calls ${subject}, so only its execution can be advised.`;
  if (shadowsNamed(project, kind, [member.name]).some((execution) => execution.member === member)) {
    return `${signature.declaringType.name} only inherits "${member.name}" (${place(member.location)}), so under that name only call() reaches it, as at ${subject}.`;
  }
  const why = member.origin.unit ? "has no body in the project" : "is not being compiled";
  return `${member.declaringType.name}.${member.name} ${why}, so only call() reaches it, as at ${subject}.`;
}

/** The kinds to which a pointcut is confined. Undefined if it leaves the kind open. */
const kindsOf: (pointcut: Pointcut) => readonly ShadowKind[] | undefined = derived((pointcut: Pointcut) => {
  if (pointcut.kind === "kinded") return [kindPickedBy(pointcut)];
  if (pointcut.kind !== "and" && pointcut.kind !== "or") return undefined;
  const each = childrenOf(pointcut).map(kindsOf);
  if (pointcut.kind === "or") return each.includes(undefined) ? undefined : each.flatMap((kinds) => kinds ?? []);
  const [first, ...others] = each.filter((kinds) => kinds !== undefined);
  return first?.filter((kind) => others.every((kinds) => kinds.includes(kind)));
});

/** Explains an `&&` of two kinds of join point, as in `execution(..) && call(..)`. `reasonsOf` finds what else fails. */
export function contradiction(
  site: Site,
  part: Pointcut & { readonly operands: readonly Pointcut[] },
  reasonsOf: (pointcut: Pointcut) => readonly Reason[],
): Reason[] | undefined {
  const isAbout = (operand: Pointcut): boolean | undefined => kindsOf(operand)?.includes(kindOfShadow(site.shadow));
  const anchor = part.operands.find((operand) => isAbout(operand) === true);
  const rival = part.operands.find((operand) => isAbout(operand) === false && kindsOf(operand)!.length > 0);
  if (!anchor || !rival || kindsOf(part)!.length > 0) return undefined;
  const { syntax } = rival;
  const around = syntax.kind === "execution" ? rewritten(rival, { ...syntax, kind: "withincode" }) : undefined;
  const isAround = around !== undefined && matchesAt(site, around);
  const pair = part.operands.filter((operand) => operand === anchor || operand === rival);
  const operands = isAround
    ? part.operands.map((operand) => (operand === rival ? around : operand))
    : part.operands.flatMap((operand) => (operand === anchor ? joined("or", pair) : operand === rival ? [] : operand));
  const mended = joined("and", operands);
  const [one, other] = pair.map((operand) =>
    aKind(operand === anchor ? kindOfShadow(site.shadow) : kindsOf(rival)![0]!),
  );
  const reason: Reason = {
    distance: isAround ? Distance.slip : Distance.misconception,
    text: (subject) =>
      `"&&" asks for ${one} that is also ${other}, and no join point is both. ` +
      (isAround ? `withincode() finds ${subject} by the code around it.` : `"||" takes in both, such as ${subject}.`),
  };
  return [reason, ...reasonsOf(mended)].map((each) => ({
    ...each,
    part,
    fix: { ...each.fix, replacements: () => [mended] },
    causes: undefined,
  }));
}

export function joined(kind: "and" | "or", operands: readonly Pointcut[]): Pointcut {
  const first = operands[0]!;
  const syntax: PointcutSyntax = { kind, operands: operands.map((operand) => operand.syntax), start: 0, end: 0 };
  return operands.length === 1 ? first : { text: first.text, scope: first.scope, syntax, kind, operands };
}
