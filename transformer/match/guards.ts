// Which members `@Authorized` governs. A gap would be a way round the guard, so it reaches further than other markers.
//
// Most guards are known from a member's own class. Two kinds of member are asked about as the program runs, through a
// table that each class with guards carries (see `rewrite/guards.ts`): one that a guarded class inherits, which its other
// heirs share, and one in a class whose base is computed, which may override anything.
import { annotationTypeOf } from "../aspects/annotation-types.js";
import type { Advice, Operand } from "../aspects/aspect.js";
import { derived, withLazy } from "../lazy.js";
import { isBuiltIn, isOfBuiltInModule } from "../model/built-in-aspects.js";
import type { AnnotationUse, Declaration, Member, Project, Shadow, TypeDeclaration } from "../model/model.js";
import { inherits } from "../model/plain-types.js";
import { baseClassesOf, overriddenBy } from "../model/signatures.js";
import { simpleName } from "../pointcut/syntax.js";
import { bound, NO_MATCH, type Match } from "./matches.js";
import { ALWAYS, type Value } from "./residue.js";

export const GUARD = "Authorized";

export const isGuard = (use: AnnotationUse): boolean => isBuiltIn(use, GUARD);
export const isPermit = (use: AnnotationUse): boolean => isBuiltIn(use, "PermitAll");

export function isGuardAdvice({ method }: Advice): boolean {
  return method.name === "authorize" && isOfBuiltInModule(method);
}

/** Whether the operand of `@marked` stands for every use of `@Authorized`. */
export function namesGuard({ constraints }: Operand): boolean {
  return constraints.every((constraint) => {
    const name = constraint.kind === "pattern" ? simpleName(constraint.pattern) : undefined;
    const named =
      constraint.kind === "type"
        ? annotationTypeOf(constraint.type)?.decorator
        : name && constraint.scope.resolve(name);
    return !!named && named.name === GUARD && isOfBuiltInModule(named);
  });
}

/** `@marked(Authorized)` */
export function matchGuards(project: Project, shadow: Shadow, { variable }: Operand): Match {
  const member = shadow.member.declaredAs ?? shadow.member;
  const owner = classRunning(shadow);
  const written = guardsOn(shadow.member, owner);
  const uses = [...written, ...(project.configuredAnnotations?.get(shadow) ?? []).filter(isGuard)];
  const bindsAll = variable?.type.kind === "array";
  if (!owner || !dependsOnObject(project, member, owner)) {
    const value: Value = { kind: "annotations", uses: bindsAll ? uses : uses.slice(0, 1), bindsAll };
    return uses.length > 0 ? bound(ALWAYS, variable, value) : NO_MATCH;
  }
  const value: Value = { kind: "guards", uses, member: guardKeyOf(member), bindsAll };
  return bound(uses.length > 0 ? ALWAYS : { kind: "guarded", member: value.member }, variable, value);
}

/** The class in whose code a member's execution is written. That may be an heir of the class that declares it. */
function classRunning({ kind, member, enclosingTypes }: Shadow): TypeDeclaration | undefined {
  if (kind !== "method-execution" || (member.isCallback && !member.declaredAs)) return undefined;
  const { declaringType } = member;
  if (declaringType.kind !== "class") return undefined;
  return enclosingTypes.find((type) => type.kind === "class" && inherits(type, declaringType)) ?? declaringType;
}

/** The guards of a member on the objects of a class: its own or inherited ones first, and then the class's. */
export function guardsOn(member: Member, type: TypeDeclaration | undefined): AnnotationUse[] {
  if (isPermitted(member)) return [];
  const isCovered = type && member.modifiers.includes("public") && !isPermittedByClass(member, type);
  return [...member.annotations, ...(isCovered ? type.annotations : [])].filter(isGuard);
}

/** Of a guard and a `@PermitAll()`, the nearer one counts. On one member the guard does. */
function isPermitted(member: Member): boolean {
  const [permit, guard] = [member.annotations.find(isPermit), member.annotations.find(isGuard)];
  if (!permit || !guard) return permit !== undefined;
  const overridden = overriddenBy(member);
  const distanceTo = (use: AnnotationUse): number =>
    overridden.findLastIndex(({ annotations }) => annotations.includes(use));
  return distanceTo(permit) < distanceTo(guard);
}

/** `@PermitAll(Base)` */
function isPermittedByClass(member: Member, type: TypeDeclaration): boolean {
  return (
    member.declaringType !== type &&
    permittedBasesOf(type).some((base) => membersOf(base).includes(member.declaredAs ?? member))
  );
}

export function permittedBasesOf({ annotations }: TypeDeclaration): TypeDeclaration[] {
  return annotations
    .filter(isPermit)
    .flatMap((use) => use.arguments)
    .flatMap((argument) => (argument.kind === "computed" && argument.named?.()) || [])
    .filter((named) => "supertypes" in named);
}

/** With the static ones, and with those that it inherits and does not override. */
export const membersOf = derived((type: TypeDeclaration): readonly Member[] => {
  const statics = [type, ...baseClassesOf(type)].flatMap(({ staticMembers = [] }) => staticMembers);
  const isNearest = (member: Member): boolean =>
    statics.find(({ name }) => name === member.name)!.declaringType === member.declaringType;
  return [...(type.instanceMembers ?? []), ...statics.filter(isNearest)];
});

/** Names a member in a class's table of guards. */
export function guardKeyOf({ name, modifiers }: Member): string {
  return modifiers.includes("set") ? `set ${name}` : name;
}

/** The guards that are written on a class or a member itself. */
export function ownGuardsOf(declaration: Declaration): AnnotationUse[] {
  const ancestors = "supertypes" in declaration ? baseClassesOf(declaration) : overriddenBy(declaration);
  return declaration.annotations.filter(
    (use) => isGuard(use) && !ancestors.some(({ annotations }) => annotations.includes(use)),
  );
}

export function hasComputedBase(type: TypeDeclaration): boolean {
  return [type, ...baseClassesOf(type)].some(({ computedBase, shape }) => shape && computedBase);
}

interface Survey {
  /** Each member that a guarded class inherits, with that class. */
  readonly inherited: ReadonlyMap<Member, TypeDeclaration>;
  /** Of the members that carry a guard. */
  readonly names: ReadonlySet<string>;
  /** A class with a guard may be anywhere in a chain of computed bases. */
  readonly mayGuardAnyName: boolean;
}

/**
 * It reads every file, also in a rebuild that skips some. All that it finds is in their outlines, so an edit which
 * changes it leads to a whole weaving.
 */
export const surveyGuards = derived((project: Project): Survey => {
  const guarded = project.units
    .flatMap((unit) => unit.annotations?.decorators ?? [])
    .filter(({ uses }) => uses.some(isGuard))
    .map(({ on }) => on);
  const classes = guarded.flatMap((on) => (on.kind === "type" ? on.declaration : []));
  const inherited = classes.flatMap((type) =>
    membersOf(type)
      .filter(
        (member) =>
          member.declaringType !== type && guardsOn(member, type).some((use) => type.annotations.includes(use)),
      )
      .map((member) => [member, type] as const),
  );
  const members = guarded.flatMap((on) =>
    on.kind === "member" && on.declaration.declaringType.kind === "class" ? on.declaration : [],
  );
  return withLazy(
    { inherited: new Map(inherited), names: new Set(members.map(({ name }) => name)) },
    { mayGuardAnyName: () => classes.length > 0 || project.isUsedByLibrary(GUARD) },
  );
});

/** Whether the object on which the member runs may have guards for it that `owner` does not show. */
export function dependsOnObject(project: Project, member: Member, owner: TypeDeclaration): boolean {
  if (!member.origin.unit || member.origin.unit.dependency) return false;
  const survey = surveyGuards(project);
  if (survey.inherited.has(member)) return true;
  if (member.modifiers.includes("private") || !hasComputedBase(owner) || isPermitted(member)) return false;
  return survey.names.has(member.name) || (member.modifiers.includes("public") && survey.mayGuardAnyName);
}
