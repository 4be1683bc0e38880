// The members that `@Authorized` governs, and at which it cannot be asked. Each would be a way round the guard.
import { finding, type Finding } from "../../../diagnostics/rules.js";
import { groupBy } from "../../../group-by.js";
import { GUARD, isGuard, isPermit } from "../../../match/designators/given-guards.js";
import {
  guardedHeirOf,
  guardsOn,
  hasComputedBase,
  isGuardAdvice,
  membersOf,
  ownGuardsOf,
  surveyGuards,
} from "../../../match/designators/guards.js";
import { outcomeOf, type Plan } from "../../../match/plan/plan.js";
import { searchedUnits } from "../../../match/search/search.js";
import type { AnnotationSite } from "../../../model/annotations.js";
import { isBuiltIn } from "../../../model/built-in-aspects.js";
import type { AddedFunction, Location, Member, Shadow, TypeDeclaration } from "../../../model/model.js";
import { baseClassesOf, overriddenBy } from "../../../model/signatures.js";

export function unguardedMembers(plan: Plan): Finding[] {
  const outcomes = plan.aspects
    .flatMap(({ advice }) => advice.filter(isGuardAdvice))
    .map((advice) => outcomeOf(plan, advice));
  if (outcomes.length === 0) return [];
  const { project } = plan;
  const woven = outcomes.flatMap(({ applied }) => applied.map(({ shadow }) => shadow));
  // An omission is reported with its own cause.
  const omitted = outcomes.flatMap((outcome) => outcome.omitted.map(({ shadow }) => shadow));
  const own = [...woven, ...omitted].filter(isMembersOwnCode);
  const handled = new Set(own.map(({ member }) => member.declaredAs ?? member));
  const units = searchedUnits(project).filter(({ annotations }) => annotations);
  const classes = units.flatMap((unit) => project.typesIn(unit)).filter(({ shape }) => shape);
  const inherited = [...surveyGuards(project).inherited].filter(([member]) => !handled.has(member));
  return [
    ...woven.flatMap(checkUseCache),
    ...woven.flatMap((shadow) => checkStaticArrow(plan, shadow)),
    ...units.flatMap((unit) => unit.annotations!.decorators).flatMap(checkPermit),
    ...classes.flatMap((type) => [
      ...checkBase(type),
      ...checkOwnMembers(plan, type, handled),
      ...checkStores(plan, type),
      ...checkReplacedObject(plan, type),
      ...checkNamespaces(plan, type),
      ...checkValidation(plan, type),
    ]),
    ...searchedUnits(project)
      .flatMap((unit) => unit.addedFunctions?.() ?? [])
      .flatMap((added) => checkAdded(plan, added)),
    ...checkInherited(plan, inherited),
  ];
}

/** False for a value that other code gives the member, which leaves the member's own code to be guarded. */
function isMembersOwnCode(shadow: Shadow): boolean {
  if (shadow.obstacle || shadow.shape.kind !== "heldFunction") return true;
  return shadow.shape.isForOneObject && shadow.enclosingTypes.includes(shadow.member.declaringType);
}

function unguarded(location: Location, name: string, ...notes: string[]): Finding {
  return finding("markerNotWoven", location, [GUARD, name], notes);
}

/** Next.js answers from its cache without running the function's body, where the guard is. */
function checkUseCache({ shape, unit, member, location }: Shadow): Finding[] {
  const own =
    shape.kind === "function" && shape.directives ? unit.text.slice(shape.directives.start, shape.directives.end) : "";
  const isExported = member.declaringType.kind === "module" && member.modifiers.includes("public");
  const directives = own + (isExported ? unit.text.slice(0, unit.module.start) : "");
  if (!/(["'])use cache(?:: ?[\w-]+)?\1/.test(directives.replace(/\/\*[^]*?\*\/|\/\/.*/g, ""))) return [];
  const cause = 'Under "use cache", a caller gets a stored result without being asked.';
  return [
    unguarded(
      location,
      member.name,
      cause,
      "Guard a function that calls the cached one, and do not export the cached one.",
    ),
  ];
}

/** An arrow's `this` is the class that declares it, so it cannot tell a call on a guarded heir from any other. */
function checkStaticArrow({ project }: Plan, { shape, member, location }: Shadow): Finding[] {
  const field = member.declaredAs ?? member;
  if (shape.kind !== "function" || !shape.arrow || !field.modifiers.includes("static")) return [];
  const heir = surveyGuards(project).inherited.get(field);
  if (!heir || guardsOn(project, field, field.declaringType).length > 0) return [];
  const base = field.declaringType.name;
  const cause = `${heir.name} inherits it from ${base}, and a static arrow function cannot tell on which class it is called.`;
  const fix = `Make it a static method, or leave it open with @PermitAll().`;
  return [unguarded(location, `${heir.name}.${field.name}`, cause, fix)];
}

function checkPermit({ on, uses }: AnnotationSite): Finding[] {
  const misused = uses.filter((use) => isPermit(use) && (on.kind === "type") === (use.arguments.length === 0));
  const fix = "Write @PermitAll() on a member, or @PermitAll(Base) on a class for what it inherits from Base.";
  return misused.map(({ location, name }) => finding("markerNotWoven", location, [name, on.declaration.name], [fix]));
}

/** With a `@PermitAll`, and for the result of a call, the real bases are checked as the class is defined. */
function checkBase(type: TypeDeclaration): Finding[] {
  const [guard] = type.annotations.some(isGuard) ? ownGuardsOf(type) : [];
  const hidden =
    guard &&
    [type, ...baseClassesOf(type)].find((each) => each.shape && each.computedBase === "value" && !isMixin(each, type));
  if (!hidden || type.annotations.some(isPermit)) return [];
  const cause = `${hidden.name} extends a value whose class only the running program knows.`;
  const fix = `Extend the class by its name, or leave what is inherited open with @PermitAll(Base) on ${type.name}.`;
  return [unguarded(guard.location, `what ${type.name} inherits`, cause, fix)];
}

/** The class that a mixin function makes extends its parameter, but the type of the call shows what that is. */
function isMixin(base: TypeDeclaration, heir: TypeDeclaration): boolean {
  return (
    base !== heir &&
    !base.shape!.isTopLevel &&
    [heir, ...baseClassesOf(heir)].some(({ computedBase }) => computedBase === "mixin")
  );
}

function checkOwnMembers(plan: Plan, type: TypeDeclaration, handled: ReadonlySet<Member>): Finding[] {
  const isExcluded = plan.excluded.has(type.origin.unit!);
  const isDerived = type.baseClass !== undefined || type.computedBase !== undefined;
  // A guard that is written in an excluded file is reported where it stands.
  if ((!isDerived && !type.annotations.some(isGuard)) || (isExcluded && ownGuardsOf(type).length > 0)) return [];
  const mayOverride = (member: Member): boolean =>
    !member.modifiers.includes("private") &&
    hasComputedBase(type) &&
    !member.annotations.some(isPermit) &&
    surveyGuards(plan.project).names.has(member.name);
  const members = membersOf(type);
  const own = members.filter((member) => member.declaringType === type && !member.isTypeOnly && !handled.has(member));
  const open = own.filter(
    (member) =>
      (guardsOn(plan.project, member, type).length > 0 || mayOverride(member)) &&
      ownGuardsOf(member).length === 0 &&
      runsCode(member, isExcluded),
  );
  // The class that a library's mixin makes stands between this one and the guarded member.
  const foreign = members.filter(
    (member) =>
      type.computedBase === "mixin" &&
      !member.origin.unit &&
      member.declaringType.kind === "class" &&
      !member.annotations.some(isGuard) &&
      members.some((other) => other.name === member.name && other.annotations.some(isGuard)),
  );
  return [
    ...open.map((member) =>
      unguarded(
        member.location,
        `${type.name}.${member.name}`,
        causeAt(plan, member),
        "To leave it open, mark it @PermitAll() in a file that is woven.",
      ),
    ),
    ...foreign.map(({ name }) =>
      unguarded(
        type.location,
        `${type.name}.${name}`,
        "A mixin of a library overrides it.",
        `Override it in ${type.name}, and call super.${name}() there.`,
      ),
    ),
  ];
}

function checkStores({ project }: Plan, type: TypeDeclaration): Finding[] {
  const isGoverned = (member: Member): boolean =>
    guardsOn(project, member, type).length > 0 || surveyGuards(project).inherited.has(member);
  if (!membersOf(type).some(isGoverned)) return [];
  return type
    .unseenStores!.filter(({ member }) => isGoverned(member))
    .map(({ member: { name }, location }) =>
      unguarded(
        location,
        `${type.name}.${name}`,
        "This may store a function in it, and no guard can be put around that function.",
        `Assign it by itself, as in this.${name} = value, and leave it out here. Or make it private, or mark it @PermitAll().`,
      ),
    );
}

/** A proxy that the constructor returns can answer for a member that the class only declares. */
function checkReplacedObject({ project }: Plan, type: TypeDeclaration): Finding[] {
  if (ownGuardsOf(type).length === 0) return [];
  const hasNoCode = (member: Member): boolean =>
    member.origin.unit !== undefined &&
    (member.isTypeOnly ? !member.modifiers.includes("abstract") : isLeftEmpty(member)) &&
    !overriddenBy(member).some(({ isTypeOnly }) => !isTypeOnly);
  const open = type.instanceMembers!.filter(
    (member) => hasNoCode(member) && member.holdsFunction === "yes" && guardsOn(project, member, type).length > 0,
  );
  if (open.length === 0 || !type.shape!.replacesThis?.()) return [];
  const cause = "The constructor returns another object, which may supply it without a guard.";
  return open.map(({ location, name }) =>
    unguarded(location, `${type.name}.${name}`, cause, "Make it a method, or leave it open with @PermitAll()."),
  );
}

function isLeftEmpty(member: Member): boolean {
  return !member.isParameter && !!member.declaringType.openFields?.some((shadow) => shadow.member === member);
}

/** What a namespace exports is a static member of the class that it merges with. */
function checkNamespaces({ project }: Plan, type: TypeDeclaration): Finding[] {
  const heir = guardedHeirOf(project, type);
  if (!heir) return [];
  return type
    .namespaceMembers!.filter(
      ({ holdsFunction, annotations }) =>
        holdsFunction === "yes" && !annotations.some((use) => isGuard(use) || isPermit(use)),
    )
    .map(({ location, name }) =>
      unguarded(
        location,
        `${heir.name}.${name}`,
        `A namespace adds it to ${type.name}.`,
        `Make it a static method of ${type.name}.`,
      ),
    );
}

function checkAdded({ project }: Plan, { type, isOnClass, name, location }: AddedFunction): Finding[] {
  const member = membersOf(type).find((each) => each.name === name && each.modifiers.includes("static") === isOnClass);
  const isGuarded = member && guardsOn(project, member, type).length > 0;
  const heir = member ? (isGuarded ? type : surveyGuards(project).inherited.get(member)) : guardedHeirOf(project, type);
  if (!heir) return [];
  const place = `${type.name}${isOnClass ? "" : ".prototype"}.${name}`;
  const fix = `Make it a ${isOnClass ? "static " : ""}method of ${type.name}. Or declare it there, and assign it by itself, as in ${place} = value.`;
  return [
    unguarded(
      location,
      `${heir.name}.${name}`,
      "This stores a function in it, and no guard can be put around that function.",
      fix,
    ),
  ];
}

/** An override in an excluded file has no marker of its own that could throw, so it would just run unvalidated. */
function checkValidation(plan: Plan, type: TypeDeclaration): Finding[] {
  if (!type.baseClass || !plan.excluded.has(type.origin.unit!)) return [];
  const inheritsSchemas = (member: Member): boolean =>
    overriddenBy(member).some(({ annotations }) =>
      annotations.some((use) => isBuiltIn(use, "Validated") && member.annotations.includes(use)),
    );
  return membersOf(type)
    .filter((member) => member.declaringType === type && !member.isTypeOnly && inheritsSchemas(member))
    .map((member) =>
      finding("markerNotWoven", member.location, ["Validated", `${type.name}.${member.name}`], [causeAt(plan, member)]),
    );
}

/** A field that only other code gives a function has no code of its class's, unless it overrides a guarded member. */
function runsCode(member: Member, isUnwoven: boolean): boolean {
  if (member.isFunction || member.annotations.some(isGuard)) return true;
  const isGiven =
    member.isParameter === true ||
    isUnwoven ||
    member.declaringType.fieldValues!.some((shadow) => shadow.member === member);
  return isGiven && member.holdsFunction === "yes";
}

function causeAt({ excluded }: Plan, member: Member): string {
  const unit = member.origin.unit!;
  if (excluded.has(unit)) return `Its file is excluded from weaving. Take ${unit.path} out of "exclude".`;
  const { fieldValues = [], openFields = [] } = member.declaringType;
  if (!member.isFunction && ![...fieldValues, ...openFields].some((shadow) => shadow.member === member))
    return "Its class gives it no function that could be guarded. Give the field an initialiser.";
  return "It is under a @noweave comment, or in an aspect, whose code is never woven.";
}

function checkInherited(plan: Plan, inherited: readonly (readonly [Member, TypeDeclaration])[]): Finding[] {
  const open = inherited.filter(([member]) => {
    const { unit } = member.origin;
    if (member.modifiers.includes("abstract") || (unit && plan.project.skipped.has(unit))) return false;
    return unit && member.declaringType.shape
      ? !member.isTypeOnly && runsCode(member, plan.excluded.has(unit))
      : member.isFunction || member.holdsFunction === "yes";
  });
  return [...groupBy(open, ([, type]) => type)].map(([type, entries]) => {
    const members = entries.map(([member]) => member);
    const [first] = members as [Member];
    const names = [...new Set(members.map(({ name }) => `${type.name}.${name}`))].join(", ");
    return unguarded(ownGuardsOf(type)[0]!.location, names, ...notesOnInherited(plan, type, first));
  });
}

/** The cause and the fix. */
function notesOnInherited(plan: Plan, type: TypeDeclaration, member: Member): string[] {
  const { name, declaringType } = member;
  const library = baseClassesOf(type).find((each) => membersOf(each).includes(member) && !each.shape);
  if (!library && declaringType.kind !== "class") {
    const cause = `${type.name} inherits ${name} from a class that the type of its base does not name.`;
    const infer = "If a function of yours makes that class, remove its return type, so that the class is inferred.";
    const permit = `To leave them open, put the base in a constant: @PermitAll(Base) class ${type.name} extends Base.`;
    return [cause, `${infer} ${permit}`];
  }
  const base = library ?? declaringType;
  const cause = declaringType.shape
    ? causeAt(plan, member)
    : "That class is not compiled in this project, so no guard can be woven into it.";
  return [
    `${type.name} inherits ${name} from ${base.name}. ${cause}`,
    `Override each in ${type.name}, or leave them open with @PermitAll(${base.name}) on ${type.name}.`,
  ];
}
