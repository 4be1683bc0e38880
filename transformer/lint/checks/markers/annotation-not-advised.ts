// Annotations that look as if advice would run for them, and that no advice will ever see.
//
// One may stand on a class under `@annotation`, on a field without a function, on an abstract method, or in excluded
// code. A use that the pointcut's other terms leave out is passed over, and so is a name that only a wildcard matches.
import { annotationTypeOf } from "../../../aspects/annotation-types.js";
import type { Advice } from "../../../aspects/aspect.js";
import { directiveNamed, lineageOf } from "../../../aspects/directives.js";
import { place } from "../../../diagnostics/places.js";
import { finding, type Finding } from "../../../diagnostics/rules.js";
import { memoized } from "../../../lazy.js";
import { isGuard } from "../../../match/designators/given-guards.js";
import { kindOfShadow, namesByKindOf } from "../../../match/designators/kinds.js";
import { selectorsOf, type Selector } from "../../../match/designators/selectors.js";
import type { Plan } from "../../../match/plan/plan.js";
import type { Placement } from "../../../match/search/configured-annotations.js";
import { searchedUnits } from "../../../match/search/search.js";
import { factsOf, type AnnotationSite } from "../../../model/annotations.js";
import { namesInPointcuts, type AspectSource } from "../../../model/aspect-source.js";
import { isOfBuiltInModule, isOfGuardModule } from "../../../model/built-in-aspects.js";
import type { AnnotationUse, Declaration, Shadow } from "../../../model/model.js";
import { mayRead } from "../../../rewrite/code/layers.js";
import { kindedIn } from "../../names/shadows.js";
import { isLeftOut, whyNotCarried } from "../../why/misplaced-annotations.js";
import { notesOf } from "../../why/reason.js";

/** These are written for readers and for other tools, on anything at all. */
const STANDARD_TAGS = new Set([
  ...["deprecated", "experimental", "alpha", "beta", "internal", "public", "protected", "private", "readonly"],
  ...["override", "param", "returns", "throws", "example", "see", "since", "todo", "remarks"],
]);

interface Asking extends Selector {
  readonly advice: Advice;
}

export function annotationNotAdvised(plan: Plan): Finding[] {
  const asking = plan.aspects
    .flatMap((aspect) => aspect.advice)
    .flatMap((advice) => selectorsOf(advice).map((selector): Asking => ({ ...selector, advice })));
  const tags = [...new Set(asking.map(({ name }) => name))].filter((name) => !STANDARD_TAGS.has(name));
  const inSources = searchedUnits(plan.project).flatMap((unit) =>
    [...(unit.annotations?.decorators ?? []), ...(unit.annotations?.tagsNamed(tags) ?? [])].flatMap((site) =>
      site.uses.flatMap((use) => {
        const selecting = asking.filter(({ selects }) => selects(use));
        const notes = whyNotApplied(plan, use, selecting) ?? whyMisplaced(plan, site, use, selecting);
        const rule = isBuiltInMarker(use) ? "markerNotWoven" : "annotationNotAdvised";
        return notes ? finding(rule, use.location, [use.name, nameOf(site)], notes) : [];
      }),
    ),
  );
  return [...inSources, ...plan.placements.flatMap((placement) => checkPlacement(plan, placement, asking))];
}

function isBuiltInMarker({ decorator }: AnnotationUse): boolean {
  return decorator !== undefined && isOfBuiltInModule(decorator);
}

function nameOf({ on: { kind, declaration } }: AnnotationSite): string {
  if (kind === "code") return "this code";
  const owner =
    "declaringType" in declaration && declaration.declaringType.kind !== "module"
      ? `${declaration.declaringType.name}.`
      : "";
  return `${kind === "parameter" ? "a parameter of " : ""}${owner}${declaration.name}`;
}

/** A library suppresses its warnings for its own build, which has none of its users' markers. */
function isReported({ isNegated, advice }: Asking): boolean {
  return (
    !isNegated && (advice.aspect.source.library !== undefined || !advice.suppressed.includes("annotationNotAdvised"))
  );
}

function whyMisplaced(
  plan: Plan,
  site: AnnotationSite,
  use: AnnotationUse,
  selecting: readonly Asking[],
): string[] | undefined {
  // A framework's decorator does its own work wherever it stands.
  if (use.decorator && !use.decorator.origin.unit && !factsOf(use.decorator)?.markerOptions) return undefined;
  if (isCoveredByGuard(plan, site, use)) return undefined;
  const meant = selecting.filter((selector) => isReported(selector) && !isLeftOut(selector.pointcut, site));
  if (meant.length === 0 || selecting.some((selector) => !whyNotCarried(plan, site, use, selector))) return undefined;
  if (isBuiltInMarker(use)) {
    // Its pointcuts are not the user's to change.
    const fitting = meant.find(({ position }) => position === (site.on.kind === "type" ? "class" : "member"));
    const { text } = whyNotCarried(plan, site, use, fitting ?? meant[0]!)!;
    return [text("Its advice"), "Put it on a method that has a body and is woven, or on the class that declares one."];
  }
  const { advice } = meant[0]!;
  return notesOf(whyNotCarried(plan, site, use, meant[0]!)!, `${advice.name} (${place(advice.location)})`);
}

/** A guard also reaches inherited members and the values of fields. `unguarded-members.ts` reports what it does not. */
function isCoveredByGuard({ excluded, shadows }: Plan, { on }: AnnotationSite, use: AnnotationUse): boolean {
  if (!isOfGuardModule(use)) return false;
  if (on.kind === "type")
    return isGuard(use) && on.declaration.shape !== undefined && !excluded.has(on.declaration.origin.unit!);
  return (
    on.kind === "member" &&
    shadows.some(
      ({ shadow: { member, shape } }) =>
        member === on.declaration && (shape.kind === "heldFunction" || (shape.kind === "openField" && isGuard(use))),
    )
  );
}

/** For a package's marker, whose aspect the project does not apply. */
function whyNotApplied(plan: Plan, { decorator }: AnnotationUse, selecting: readonly Asking[]): string[] | undefined {
  const facts = decorator && !decorator.origin.unit && selecting.length === 0 ? factsOf(decorator) : undefined;
  if (!decorator || !(facts?.markerOptions || facts?.isOfAspectLibrary)) return undefined;
  const unapplied = aspectSelecting(plan, decorator);
  if (unapplied) {
    return [
      `The aspect ${unapplied.source.declaration.name} of ${unapplied.specifier} selects by it, but is not applied to this project.`,
      `Add ${JSON.stringify(unapplied.specifier)} to "aspectPackages" in weaver.config.json.`,
    ];
  }
  const [home] = decorator.origin.packages;
  const isApplied = plan.aspects.some(({ declaration }) => declaration.origin.packages[0] === home);
  if (!facts.markerOptions?.includes("required") || isApplied) return undefined;
  return [
    "It is a required marker, and no advice of this project selects by it.",
    'Add the package of its aspect to "aspectPackages" in weaver.config.json.',
  ];
}

const aspectSelecting = memoized(({ project, aspects }: Plan, decorator: Declaration) => {
  const applied = new Set(aspects.flatMap(({ source }) => lineageOf(source)));
  const selects = (source: AspectSource): boolean =>
    namesInPointcuts(source).some((name) => (source.scope.resolve(name)?.name ?? name) === decorator.name) ||
    source.members
      .filter(({ directives, isMethod }) => isMethod && directives.length > 0)
      .flatMap(({ member }) => member.forms[0]!.parameters)
      .some(({ type }) => annotationTypeOf(type)?.decorator === decorator);
  return project.aspectsBeside(decorator).find(({ source }) => {
    const isConcrete = directiveNamed(source, "Aspect") && !source.library?.isDeclaredAbstract;
    return isConcrete && !applied.has(source) && lineageOf(source).some(selects);
  });
});

function checkPlacement(plan: Plan, { annotation, shadows }: Placement, asking: readonly Asking[]): Finding[] {
  const { location, uses } = annotation;
  const selecting = asking.filter(({ selects }) => uses.some(selects));
  const sees = ({ position, pointcut }: Selector, shadow: Shadow): boolean =>
    position === "member"
      ? kindedIn(pointcut).length === 0 || namesByKindOf(pointcut).has(kindOfShadow(shadow))
      : position === "code" && shadow.kind.endsWith("-execution");
  const isSeen = selecting.some((selector) => shadows.some((shadow) => sees(selector, shadow)));
  const isRead = (): boolean =>
    plan.shadows.some((advised) => shadows.includes(advised.shadow) && mayRead(advised, "annotations"));
  if (shadows.length === 0 || isSeen || isRead()) return [];
  const { name } = uses[0]!;
  const advice = selecting[0]?.advice;
  const notes = advice
    ? [
        `${advice.name} (${place(advice.location)}) looks for it on other kinds of join point, or on classes.`,
        `Pick those here, or let the advice select by @annotation(${name}) alone.`,
      ]
    : (whyNotApplied(plan, uses[0]!, selecting) ?? [
        "No advice selects by it.",
        `Write advice on @annotation(${name}), or remove this entry.`,
      ]);
  return [finding("annotationNotAdvised", location, [name, "what this entry picks"], notes)];
}
