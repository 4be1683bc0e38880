// Advice that applies nowhere: the part that failed, at the nearest miss, and the fix.
import type { Advice } from "../../aspects/aspect.js";
import { applyAdvice } from "../../match/apply.js";
import { reaches, restrictedTo } from "../../match/kinds.js";
import { outcomeOf, type Plan } from "../../match/plan.js";
import { printPointcut } from "../../pointcut/print.js";
import type { JoinPointKind, Shadow } from "../../project/model.js";
import { untypedDependencyNotes } from "../dependencies.js";
import { place, placedShadow } from "../places.js";
import { isNamedBy, kindedIn, namesOf, shadowsNamedBy } from "./candidates.js";
import { KIND_NAMES } from "./kind-misses.js";
import { Distance, type Flaw } from "./miss.js";
import { nearestMiss, type NearestMiss } from "./nearest-miss.js";
import { explainOmission, outcomeFlaws, placeFlaws } from "./obstacles.js";
import { whyPatternMisses } from "./pattern-misses.js";
import { repair, type Repair, type Rewrite } from "./repair.js";
import { subjectAt } from "./why-not.js";

const MAX_REASONS = 2;
const MAX_QUOTED = 160;

export function whyNowhere(plan: Plan, advice: Advice): string[] {
  const [omission] = outcomeOf(plan, advice).omitted;
  if (omission) return explainOmission(omission, placedShadow(omission.shadow));
  if (advice.text.pattern) return whyPatternMisses(plan, advice);
  const untyped = untypedDependencyNotes(advice, plan);
  if (untyped) return untyped;
  const nearest = nearestMiss(plan, advice);
  if (!nearest) {
    const kinds = new Set(kindedIn(advice.pointcut).map(({ joinPoint }) => KIND_NAMES[joinPoint]));
    return [`The code being woven has no ${[...kinds].join(" or ") || KIND_NAMES["method-execution"]}.`];
  }
  const { shadow, flaws } = nearest;
  const placed = `${subjectAt(shadow)} (${place(shadow.location)})`;
  // How else a member of quite another name differs is of no interest.
  const stranger = flaws.find(({ wrongName, distance }) => wrongName && distance >= Distance.unrelated);
  const reasons = (stranger ? [stranger] : flaws)
    .slice(0, MAX_REASONS)
    .map((flaw, index) => reasonFor(plan, flaw, shadow, index === 0 ? placed : subjectAt(shadow)));
  const fix = fixFor(plan, advice, nearest);
  return fix ? [...reasons, fix] : reasons;
}

/** Some flaws say something of the whole project, once it is known that no shadow does better. */
function reasonFor(plan: Plan, flaw: Flaw, shadow: Shadow, subject: string): string {
  const { project } = plan;
  const { wrongName, wrongKind } = flaw;
  if (wrongKind && flaw.distance < Distance.unrelated) {
    const isPresent = shadowsNamedBy(project, wrongKind).some((other) => placeFlaws(plan, other).length === 0);
    if (!isPresent && isNamedBy(wrongKind, shadow)) return absenceOf(wrongKind.joinPoint, shadow, subject);
  }
  if (!wrongName) return flaw.reason(subject);
  const question = flaw.distance < Distance.unrelated ? `Did you mean ${subject}?` : `The nearest is ${subject}.`;
  const noun = shadow.kind.startsWith("field") ? "field" : "method";
  const isKnown = namesOf(project, shadow.kind).some((name) => reaches([wrongName], name));
  const owner = isKnown ? ` of ${shadow.signature.declaringType.name}` : "";
  const verb = { "method-call": "called", "field-get": "read", "field-set": "written" }[shadow.kind as string];
  if (verb) return `No ${noun}${owner} named "${wrongName}" is ${verb}. ${question}`;
  return `No ${noun}${owner} is named "${wrongName}". ${question}`;
}

/** The member has only the other of the two kinds of join point. */
function absenceOf(kind: JoinPointKind, { member }: Shadow, subject: string): string {
  if (kind === "field-get" || kind === "field-set") {
    return `The code being woven never ${kind === "field-get" ? "reads" : "writes"} ${subject}.`;
  }
  if (kind.endsWith("-call"))
    return `The code being woven never calls ${subject}, so only its execution can be advised.`;
  const why = member.origin.unit ? "has no body in the project" : "is not being compiled";
  return `${member.declaringType.name}.${member.name} ${why}, so only call() reaches it, as at ${subject}.`;
}

function fixFor(plan: Plan, advice: Advice, { shadow, misses, flaws }: NearestMiss): string | undefined {
  const instructions = [...new Set(flaws.flatMap(({ instruction }) => instruction?.() ?? []))];
  const repaired = repair(advice.pointcut, misses);
  const rewrites = repaired && works(plan, advice, repaired, shadow) ? repaired.rewrites : [];
  const isGuess = flaws.some(({ distance }) => distance >= Distance.unrelated);
  const steps = [...instructions, ...rewrites.map((rewrite) => wording(advice, rewrite, isGuess))];
  return steps.length > 0 ? steps.join(" ") : undefined;
}

/** A suggestion is made only if the matcher accepts it. */
function works(plan: Plan, advice: Advice, repaired: Repair, shadow: Shadow): boolean {
  const pointcut = restrictedTo(shadow.kind, repaired.pointcut);
  const retyped = outcomeFlaws(plan, advice, shadow).length > 0 ? { ...advice, outcome: undefined } : advice;
  return pointcut !== undefined && applyAdvice(plan.project, retyped, pointcut, shadow) !== undefined;
}

function wording(advice: Advice, { text, syntax, changes }: Rewrite, isGuess: boolean): string {
  const whole = printPointcut(syntax);
  const isBrief = whole.length <= MAX_QUOTED || changes.length !== 1;
  const [before, after] = changes[0] ?? [];
  const action = isBrief ? `write: ${whole}` : after ? `replace ${before} with: ${after}` : `remove ${before}`;
  const clauses = [
    ...(isGuess ? ["if that is what you meant"] : []),
    ...(text === advice.text ? [] : [`in the named pointcut (${place(text.location)})`]),
    action,
  ];
  return clauses.join(", ").replace(/^./, (initial) => initial.toUpperCase());
}
