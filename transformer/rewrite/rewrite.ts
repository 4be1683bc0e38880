// The plan as edits, file by file.
import type { Aspect } from "../aspects/aspect.js";
import { place } from "../lint/places.js";
import { classesUnder } from "../match/overlap.js";
import type { AdvisedShadow, Plan } from "../match/plan.js";
import { leavesOf } from "../match/residue.js";
import type { AspectSource } from "../project/aspect-source.js";
import { derived } from "../project/lazy.js";
import type { AnnotationUse, SourceUnit, TypeDeclaration } from "../project/model.js";
import type { AccessShape } from "../project/shapes.js";
import { noteAnnotation, usesToNote } from "./annotation-notes.js";
import { defineAspect, eraseDirectives, markClass } from "./aspect-module.js";
import { weaveAssignment } from "./assignments.js";
import { weaveChains, type ChainShadow } from "./chains.js";
import { edit, inNestingOrder, type Edit } from "./edits.js";
import { weaveExecution } from "./execution.js";
import { NOTHING } from "./frame.js";
import { WovenModule, type Linking } from "./woven-module.js";

/** What the plan asks of one file. */
class Work {
  readonly shadows: AdvisedShadow[] = [];
  readonly sources: AspectSource[] = [];
  readonly aspects: Aspect[] = [];
  readonly notes = new Set<AnnotationUse>();
  readonly marks = new Map<TypeDeclaration, Set<string>>();
}

/** Empty for a file that stays as it is. */
export function rewriteUnit(plan: Plan, unit: SourceUnit, linking: Linking): Edit[] {
  const assertions = unit.module.assertions.map((span) => edit("expression", span, NOTHING));
  const work = workByUnit(plan).get(unit);
  if (!work) return assertions;
  const module = new WovenModule(unit, linking);
  return inNestingOrder([
    ...assertions,
    ...work.sources.flatMap(eraseDirectives),
    ...work.aspects.map((aspect) => defineAspect(module, aspect)),
    ...[...work.marks].map(([declaration, keys]) => markClass(module, declaration, keys)),
    ...[...work.notes].map((use) => noteAnnotation(module, use)),
    ...weaveShadows(module, work.shadows),
    ...module.finish(),
  ]);
}

function weaveShadows(module: WovenModule, shadows: readonly AdvisedShadow[]): Edit[] {
  const edits: Edit[] = [];
  const chains: ChainShadow[] = [];
  const stores = new Map<number, AdvisedShadow[]>();
  for (const advised of shadows) {
    const { shape } = advised.shadow;
    switch (shape.kind) {
      case "function":
        edits.push(...atShadow(advised, () => weaveExecution(module, advised, shape)));
        break;
      case "call":
        chains.push({ advised, chain: shape.chain, end: shape.chain.span.end });
        break;
      case "access":
        if (shape.use.kind === "read") chains.push({ advised, chain: shape.use.chain, end: shape.end });
        else stores.set(shape.end, [...(stores.get(shape.end) ?? []), advised]);
    }
  }
  for (const pair of stores.values()) {
    const { use } = pair[0]!.shadow.shape as AccessShape;
    if (use.kind !== "read") edits.push(atShadow(pair[0]!, () => weaveAssignment(module, pair, use)));
  }
  return [...edits, ...weaveChains(module, chains)];
}

function atShadow<T>({ shadow }: AdvisedShadow, weave: () => T): T {
  try {
    return weave();
  } catch (cause) {
    throw new Error(`while weaving the ${shadow.kind} of ${shadow.member.name} at ${place(shadow.location)}`, {
      cause,
    });
  }
}

const workByUnit = derived((plan: Plan): ReadonlyMap<SourceUnit, Work> => {
  const byUnit = new Map<SourceUnit, Work>();
  const workOn = (unit: SourceUnit): Work => byUnit.get(unit) ?? byUnit.set(unit, new Work()).get(unit)!;
  const tested = new Set<TypeDeclaration>();
  for (const source of plan.project.aspectSources) workOn(source.unit).sources.push(source);
  for (const aspect of plan.aspects) workOn(aspect.source.unit).aspects.push(aspect);
  for (const advised of plan.shadows) {
    workOn(advised.shadow.unit).shadows.push(advised);
    for (const use of usesToNote(advised)) workOn(use.unit!).notes.add(use);
    for (const leaf of advised.advice.flatMap(({ residue }) => leavesOf(residue))) {
      if (leaf.kind === "test" && leaf.test.kind === "marked") tested.add(leaf.test.declaration);
    }
  }
  for (const declaration of tested) {
    const classes = classesUnder(plan.project, declaration);
    // A subclass inherits the mark from a base class that it extends, but not from one that it only implements.
    for (const holder of classes.filter(
      (candidate) => !candidate.baseClass || !classes.includes(candidate.baseClass),
    )) {
      const { marks } = workOn(holder.origin.unit!);
      marks.set(holder, (marks.get(holder) ?? new Set<string>()).add(declaration.key));
    }
  }
  return byUnit;
});
