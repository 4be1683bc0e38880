// The findings for an aspect's `@DeclareError`, `@DeclareWarning`, `@DeclareParents` and `@DeclarePrecedence`, and
// for the config's `annotate`.
import { lineageOf } from "../../aspects/directives.js";
import { excerpt, locationIn } from "../../aspects/excerpts.js";
import { place } from "../../diagnostics/places.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import { didYouMean } from "../../diagnostics/spelling.js";
import { namesAspect } from "../../match/plan/aspect-ranking.js";
import { baseClassesOf, type Introduced } from "../../match/plan/introductions.js";
import type { Plan } from "../../match/plan/plan.js";
import type { Placement } from "../../match/search/configured-annotations.js";
import { placedShadow } from "../../match/search/describe.js";
import type { Location, Shadow, TypeDeclaration } from "../../model/model.js";
import { printType } from "../../pointcut/print.js";
import { isExact } from "../../pointcut/syntax.js";
import { missOf, sentencesOf } from "../why/miss.js";

export function reviewDeclarations(plan: Plan): Finding[] {
  return [
    ...plan.violations.flatMap(({ rule, shadow, needsTest }) =>
      needsTest ? needsRuntimeTest(rule.name, rule.location, shadow) : [],
    ),
    ...plan.introductions.flatMap((introduced) => checkIntroduction(introduced, plan)),
    ...checkPrecedence(plan),
    ...plan.placements.flatMap((placement) => checkPlacement(placement, plan)),
  ];
}

function needsRuntimeTest(owner: string, location: Location, shadow: Shadow): Finding {
  const notes = [
    `Only the running program could tell whether it matches ${placedShadow(shadow)}.`,
    "Name the types in the signature, or use within() or withincode().",
  ];
  return finding("invalidPointcut", location, [`the pointcut of ${owner} needs a run-time test`], notes);
}

function checkPlacement(
  { annotation: { name, location, pointcut }, shadows, undecided }: Placement,
  plan: Plan,
): Finding[] {
  if (undecided[0]) return [needsRuntimeTest(name, pointcut.text.location, undecided[0])];
  // A library declares more than any one project uses.
  const isOfLibrary = plan.aspects.some(
    ({ source, annotations }) => source.library && annotations.some((each) => each.pointcut === pointcut),
  );
  if (shadows.length > 0 || isOfLibrary) return [];
  const reasons = sentencesOf(missOf(plan, pointcut));
  return [finding("adviceDidNotMatch", location, [name], [...reasons, "Correct its pointcut, or remove it."])];
}

function checkIntroduction(introduced: Introduced, plan: Plan): Finding[] {
  const { introduction, targets } = introduced;
  if (targets.length > 0) return targets.flatMap((target) => checkTarget(introduced, target, plan));
  const written = printType(introduction.pattern);
  const typeNames = plan.project.types.map(({ name }) => name);
  const notes = [`No class matches ${written}.`, didYouMean(written, typeNames)];
  return [finding("adviceDidNotMatch", introduction.location, [introduction.name], notes)];
}

function checkTarget(introduced: Introduced, target: TypeDeclaration, plan: Plan): Finding[] {
  const { name, location, mixin, members } = introduced.introduction;
  if (target.origin.unit?.module.format === "script") {
    const fix = `${target.origin.path} is a global script, which cannot import the mixin. Add "export {}" to make it a module.`;
    return [finding("invalidAspect", location, [`${name} cannot add members to ${target.name}`], [fix])];
  }
  const family = [target, ...baseClassesOf(target)];
  const earlier = plan.introductions.filter((other, index) =>
    other.targets.some((type) =>
      type === target ? index < plan.introductions.indexOf(introduced) : family.includes(type),
    ),
  );
  const isMixin = (type: TypeDeclaration): boolean => lineageOf(mixin).some(({ declaration }) => declaration === type);
  return members.flatMap(({ member }) => {
    // Declaration merging, which gives users the types, makes the class seem to have the mixin's members already.
    const existing = family
      .map((type) => type.member(member.name))
      .find((own) => own && !own.isTypeOnly && !isMixin(own.declaringType));
    const rival = earlier
      .flatMap((other) => other.introduction.members)
      .find((other) => other.member.name === member.name)?.member;
    const clash = existing ?? rival;
    if (!clash) return [];
    const notes = [
      `The other is ${clash.declaringType.name}.${clash.name} (${place(clash.location)}).`,
      `Rename one of them, or leave the class out with "&& !${target.name}".`,
    ];
    return finding("introductionClash", location, [`${mixin.declaration.name}.${member.name}`, target.name], notes);
  });
}

function checkPrecedence({ aspects, contradicted }: Plan): Finding[] {
  const lists = aspects.flatMap(({ precedence }) => precedence);
  const names = aspects.map(({ name }) => name);
  const unknown = lists.flatMap((list) =>
    list.patterns.flatMap((pattern) => {
      if (pattern.kind !== "name" || !isExact(pattern) || aspects.some((aspect) => namesAspect(pattern, list, aspect)))
        return [];
      const written = printType(pattern);
      const notes = [...excerpt(list.text, pattern), didYouMean(written, names) ?? "No aspect has that name."];
      return finding("invalidAbsoluteTypeName", locationIn(list.text, pattern), [written], notes);
    }),
  );
  const involved = lists.filter((list) =>
    list.patterns.some((pattern) => contradicted.some((aspect) => namesAspect(pattern, list, aspect))),
  );
  if (!involved[0]) return unknown;
  const notes = [
    ...involved.map(({ text }) => `"${text.value}" (${place(text.location)})`),
    "Make the lists agree, and let each name an aspect only once.",
  ];
  const problem = `the declared precedence of ${contradicted.map(({ name }) => name).join(" and ")} is circular`;
  return [...unknown, finding("invalidAspect", involved[0].text.location, [problem], notes)];
}
