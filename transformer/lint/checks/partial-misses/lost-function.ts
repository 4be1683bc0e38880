// `passedto()` matches a call, and cannot tell which function that call is given. The function then gets no advice.
import { finding, type Finding } from "../../../diagnostics/rules.js";
import { receiversOf, detachedMethodsNamedBy, passedToIn } from "../../../match/designators/passed-to.js";
import type { Plan } from "../../../match/plan/plan.js";
import type { LostFunction, Member } from "../../../model/model.js";
import { place } from "../../../diagnostics/places.js";
import { shortType } from "../../../diagnostics/short-type.js";
import type { PointcutUse } from "./pointcut-uses.js";

export function lostFunction(
  { kind, name, pointcut, builtInMarker }: PointcutUse,
  { project, excluded }: Plan,
): Finding[] {
  const calls = passedToIn(pointcut).flatMap((part) => receiversOf(project, part));
  // What a helper is given is followed from the calls of that helper, if the pointcut names it too.
  const followed = new Set<Member | undefined>(
    calls.flatMap(({ member }) => (member ? [member, member.declaredAs ?? member] : [])),
  );
  const detached = passedToIn(pointcut).flatMap((part) => detachedMethodsNamedBy(project, part));
  const comment = kind === "rule" ? "// weaver-ignore cannotWeave: the reason" : "/** @noweave */";
  return (
    [...calls, ...detached]
      .filter(({ noweaveLine, unit }) => (kind === "rule" || noweaveLine === undefined) && !excluded.has(unit))
      .flatMap(({ passing, member }) => (passing?.lost() ?? []).map((lost) => ({ ...lost, isInAttribute: !member })))
      // A component that hands a prop on has been given it in an attribute too.
      .filter(({ helper, isInAttribute }) => !(isInAttribute && helper))
      .filter(({ helper }) => !followed.has(helper))
      .map((lost) =>
        builtInMarker
          ? finding("markerNotWoven", lost.location, [builtInMarker, "this function"], notesFor(lost, comment))
          : finding("cannotWeave", lost.location, [name], notesFor(lost, comment)),
      )
  );
}

function notesFor(
  {
    text,
    helper,
    candidates,
    isDetachedMethod,
    isInTemplate,
    isInAttribute,
  }: LostFunction & { isInAttribute: boolean },
  comment: string,
): string[] {
  const code = shortType(text.replace(/\s+/g, " "));
  if (isInTemplate)
    return [
      `${code} is written in the template, which is not woven.`,
      "Move it into a function of the script, and give the attribute that name.",
    ];
  if (candidates)
    return [
      ...candidates.map(
        ({ name, location }) =>
          `${code} may be ${name} at ${place(location)}, whose object is handed on as any or unknown.`,
      ),
      "If it is, give that object its type with satisfies, or its class with implements.",
      `If not, put ${comment} before this place.`,
    ];
  if (isInAttribute)
    return [
      `attribute() cannot tell which function ${code} is.`,
      "Give the attribute its function by name, or a function literal that calls it.",
    ];
  const otherwise = `To leave it out, put ${comment} before the call.`;
  if (isDetachedMethod) {
    const orName = helper ? `, or add this to the pointcut: || passedto(${helper.name})` : ".";
    return [`passedto() cannot tell which functions ${code} is given.`, `Call the method itself${orName}`, otherwise];
  }
  const cause = `passedto() cannot tell which function ${code} is.`;
  if (!helper || helper.isCallback)
    return [cause, "Give the call its function by name, or a function literal that calls it.", otherwise];
  const owner = helper.declaringType.kind === "module" ? "" : `${helper.declaringType.name}.`;
  const signature = owner + (helper.kind === "constructor" ? "new" : helper.name);
  return [cause, `It arrives in a parameter, so add this to the pointcut: || passedto(${signature})`, otherwise];
}
