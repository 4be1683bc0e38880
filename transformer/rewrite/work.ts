// What the plan asks of each file.
import type { Advice, Introduction } from "../aspects/aspect.js";
import { derived } from "../lazy.js";
import { classesUnder } from "../match/overlap.js";
import type { AdvisedShadow, Plan } from "../match/plan.js";
import { registrationsOf, type Registration } from "../match/registrations.js";
import { leavesOf, type AnnotatedClasses } from "../match/residue.js";
import type { AspectSource } from "../model/aspect-source.js";
import type { AnnotationUse, Member, SourceUnit, TypeDeclaration } from "../model/model.js";
import { usesToNote } from "./annotation-notes.js";
import type { Marks } from "./aspect-module.js";
import { layersOf, type Layer } from "./layers.js";
import { leanAdviceIn } from "./lean-advice.js";

export class Work {
  readonly shadows: AdvisedShadow[] = [];
  /** The classes whose decorators are erased. */
  readonly sources: AspectSource[] = [];
  /** The aspects and mixins that woven code refers to, and whether it does so from other files. */
  readonly slots = new Map<AspectSource, boolean>();
  /** What the file passes on to the dependencies that are woven. */
  readonly registrations: Registration[] = [];
  /** The advice methods that lean-advice.ts rewrites. Several advice can share a method, and any one stands for them. */
  readonly leanMethods = new Map<Member, Advice>();
  readonly notes = new Set<AnnotationUse>();
  readonly marks = new Map<TypeDeclaration, Marks>();
  readonly introductions: [Introduction, TypeDeclaration][] = [];
}

export function workOn(plan: Plan, unit: SourceUnit): Work | undefined {
  return divided(plan).byUnit.get(unit);
}

const divided = derived((plan: Plan) => new Division(plan));

class Division {
  readonly byUnit = new Map<SourceUnit, Work>();
  private readonly tested = new Set<TypeDeclaration>();

  constructor(private readonly plan: Plan) {
    for (const source of plan.project.aspectSources) this.on(source.unit).sources.push(source);
    for (const { source, advice, rules, precedence } of plan.aspects) {
      // An aspect that only instructs the build adds no code.
      if (advice.length > 0 || rules.length + precedence.length === 0)
        this.on(source.unit).slots.set(source, source.isExported);
    }
    for (const advice of leanAdviceIn(plan)) this.on(advice.execution!.unit).leanMethods.set(advice.method, advice);
    for (const advised of plan.shadows) {
      this.on(advised.shadow.unit).shadows.push(advised);
      for (const use of usesToNote(advised)) this.on(use.unit!).notes.add(use);
      for (const layer of layersOf(advised)) this.supportTests(layer);
    }
    for (const [unit, registrations] of registrationsOf(plan)) this.on(unit).registrations.push(...registrations);
    for (const { introduction, targets } of plan.introductions) {
      this.on(introduction.mixin.unit).slots.set(introduction.mixin, true);
      for (const target of targets) this.on(target.origin.unit!).introductions.push([introduction, target]);
    }
  }

  private on(unit: SourceUnit): Work {
    return this.byUnit.get(unit) ?? this.byUnit.set(unit, new Work()).get(unit)!;
  }

  private marksOf(marked: TypeDeclaration): Marks {
    const { marks } = this.on(marked.origin.unit!);
    return marks.get(marked) ?? marks.set(marked, new Map()).get(marked)!;
  }

  private supportTests({ residue, bindings }: Layer): void {
    for (const leaf of leavesOf(residue)) {
      if (leaf.kind === "condition") this.on(leaf.owner.unit).slots.set(leaf.owner, true);
      if (leaf.kind === "test" && leaf.test.kind === "marked") this.markType(leaf.test.declaration);
      if (leaf.kind === "test" && leaf.test.kind === "annotated") this.markAnnotated(leaf.test.classes, false);
    }
    for (const value of bindings.values())
      if (value.kind === "classAnnotations") this.markAnnotated(value.classes, true);
  }

  private markType(declaration: TypeDeclaration): void {
    if (this.tested.has(declaration)) return;
    this.tested.add(declaration);
    const classes = classesUnder(this.plan.project, declaration);
    // A subclass inherits the mark from a base class that it extends, but not from one that it only implements.
    for (const marked of classes.filter(({ baseClass }) => !baseClass || !classes.includes(baseClass))) {
      this.marksOf(marked).set(declaration.key, undefined);
    }
  }

  private markAnnotated({ key, usesByClass }: AnnotatedClasses, isBound: boolean): void {
    for (const [marked, uses] of usesByClass) {
      const marks = this.marksOf(marked);
      marks.set(key, isBound ? uses : marks.get(key));
    }
  }
}
