// Walks a pointcut down to the parts that do not match a shadow.
import type { Pointcut } from "../../aspects/aspect.js";
import { least } from "../../least.js";
import { kindOfShadow, kindPickedBy } from "../../match/designators/kinds.js";
import { subjectAt, subjectOf } from "../../match/designators/signatures.js";
import { printPointcut } from "../../pointcut/print.js";
import type { Kinded, SignatureSyntax } from "../names/shadows.js";
import {
  annotatedValueReason,
  annotationReason,
  handlerReason,
  plainReason,
  typeReason,
} from "./designators/context.js";
import { contradiction, kindReasons } from "./designators/kinds.js";
import { signatureReasons } from "./designators/signatures.js";
import { argumentsReasons, objectReasons } from "./designators/values.js";
import { flowReasons } from "./entries.js";
import { evidenceAt } from "./evidence.js";
import { Distance, distanceOf, matchesAt, type Reason, type Site } from "./reason.js";
import { rewritten } from "./repair.js";

/** Of the branches of `||`, follows the one that comes nearest. Empty if the pointcut matches. */
export function reasonsAt(site: Site, pointcut: Pointcut): readonly Reason[] {
  const reasonsOf = (part: Pointcut): readonly Reason[] => reasonsAt(site, part);
  switch (pointcut.kind) {
    case "or":
      return least(pointcut.operands.map(reasonsOf), distanceOf)!;
    case "and":
      return contradiction(site, pointcut, reasonsOf) ?? pointcut.operands.flatMap(reasonsOf);
    case "cflow":
      return flowReasons(site.plan, pointcut);
    case "kinded":
      return kindedReasons(site, pointcut);
    default:
      return narrowingReasons(site, pointcut);
  }
}

/** For the designators that only narrow a match, such as `within()`. */
function narrowingReasons(site: Site, part: Pointcut): readonly Reason[] {
  const needsTypes = /^@?(?:this|target|args)$/.test(part.kind);
  if ((needsTypes && site.skipsTypes) || matchesAt(site, part)) return [];
  switch (part.kind) {
    case "this":
    case "target":
      return objectReasons(site, part, part.kind);
    case "args":
      return argumentsReasons(site, part);
    case "within":
      return [typeReason(part, site.shadow.enclosingTypes)];
    case "withincode":
      return enclosingCodeReasons(site, part, part.syntax as SignatureSyntax);
    case "not":
      return [withChain(site, part.operand, plainReason(part))];
    case "passedto":
    case "attribute":
      return [notPassed(part)];
    case "@annotation":
    case "@marked":
    case "@within":
    case "@withincode":
      return [annotationReason(site, part, part.kind)];
    case "@this":
    case "@target":
    case "@args":
      return [annotatedValueReason(site, part)];
    default:
      return [plainReason(part)];
  }
}

function kindedReasons(site: Site, part: Kinded): readonly Reason[] {
  const { shadow } = site;
  const { syntax } = part;
  if (part.isCallback && part.signature?.member === "constructor") return [plainReason(part)];
  if (kindPickedBy(part) !== kindOfShadow(shadow)) return kindReasons(site, part);
  if ("signature" in syntax) return signatureReasons(site, part, syntax, subjectAt(site.plan.project, shadow));
  if (matchesAt(site, part)) return [];
  if (syntax.kind === "staticinitialization") return [typeReason(part, [shadow.signature.declaringType])];
  return [syntax.kind === "handler" ? handlerReason(site, part) : plainReason(part)];
}

/** `!reaches(P)` fails because of a chain of calls, which the user cannot see at the join point. */
function withChain({ plan, shadow }: Site, negated: Pointcut, reason: Reason): Reason {
  const text = (subject: string): string =>
    [reason.text(subject), ...evidenceAt(plan.project, negated, shadow)].join(" ");
  return { ...reason, text };
}

function notPassed(part: Pointcut): Reason {
  const text = (subject: string): string =>
    `No ${part.kind === "attribute" ? "attribute" : "call"} that ${printPointcut(part.syntax)} matches is given ${subject}.`;
  return { ...plainReason(part), text };
}

function enclosingCodeReasons(site: Site, part: Pointcut, syntax: SignatureSyntax): readonly Reason[] {
  const itself = site.shadow.kind.endsWith("-execution") && rewritten(part, { ...syntax, kind: "execution" });
  if (itself && matchesAt(site, itself)) {
    const text = (subject: string): string => `withincode() matches what is inside ${subject}, and not its execution.`;
    return [{ part, text, fix: { replacements: () => [itself] }, distance: Distance.misconception }];
  }
  const { enclosingCode } = site.shadow;
  const comparable = enclosingCode.filter(
    ({ kind }) => (kind === "constructor") === (syntax.signature.member === "constructor"),
  );
  const tried = comparable.map((member) => ({
    member,
    reasons: signatureReasons(site, part, syntax, subjectOf(site.plan.project, member)),
  }));
  const best = least(tried, ({ reasons }) => distanceOf(reasons));
  if (!best) return [plainReason(part)];
  const around = `${best.member.declaringType.name}.${best.member.name}`;
  return best.reasons.map(({ text, fix, distance }) => ({
    part,
    text: (subject) => `${printPointcut(syntax)} does not match the code around ${subject}. ${text(around)}`,
    fix,
    distance,
  }));
}
