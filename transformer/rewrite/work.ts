// What the plan asks of each file.
import { instanceOwnerOf, type Advice, type Aspect, type Introduction } from "../aspects/aspect.js";
import { derived } from "../lazy.js";
import { selectorsOf } from "../match/designators/selectors.js";
import { classHasInstance } from "../match/plan/instances.js";
import { classesUnder } from "../match/patterns/subclasses.js";
import { assertCovers, type AdvisedShadow, type Plan } from "../match/plan/plan.js";
import { registrationsOf, type Registration } from "../match/plan/registrations.js";
import { leavesOf, type AnnotatedClasses } from "../match/designators/residue.js";
import { searchedUnits } from "../match/search/search.js";
import { superRoutesAt, unadvisedRoutesIn } from "../match/plan/super-routes.js";
import {
  canBeNoted,
  hasOption,
  keyOfCalls,
  literalsOf,
  type MarkedFunction,
  type WrittenDecorator,
} from "../model/annotations.js";
import type { AspectSource } from "../model/aspect-source.js";
import type { AnnotationUse, KeptValue, Member, SourceUnit, TypeDeclaration } from "../model/model.js";
import type { Pauses } from "../model/pauses.js";
import type { SharedObject } from "../model/shapes.js";
import { usesToNote, type DecoratorWork } from "./module/annotation-notes.js";
import { cachingClassesMadeAnewIn, evictionsAt, MADE_ANEW } from "./module/caches.js";
import { carriesFlows } from "./module/carrying.js";
import { perClassMark, type Marks } from "./declarations/aspect-module.js";
import { askingMixinsIn, ASKS_FOR_GUARDS, classChecksIn, type ClassCheck } from "./guards/guarded-bases.js";
import { guardTablesIn, type GuardTable } from "./guards/guards.js";
import { sharedObjectsIn } from "./guards/stored-functions.js";
import { layersOf, type Layer } from "./code/layers.js";
import { valuesToNote } from "./advice/kept-values.js";
import { ownLeanAdviceIn } from "./advice/lean-advice.js";
import { publishedBy } from "./library/published-annotations.js";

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
  /** By the key of the decorator's expression. */
  readonly decorators = new Map<string, DecoratorWork>();
  /** The uses that the config makes of the file's decorators, by key. */
  readonly configured = new Map<string, AnnotationUse>();
  readonly markings: MarkedFunction[] = [];
  readonly guardTables: GuardTable[] = [];
  readonly sharedObjects: SharedObject[] = [];
  /** The expressions that kept-values.ts notes, each once. */
  readonly keptValues = new Map<string, KeptValue>();
  /** Set where flows are carried. */
  pauses: Pauses | undefined;
  readonly classChecks: ClassCheck[] = [];
  readonly marks = new Map<TypeDeclaration, Marks>();
  readonly introductions: [Introduction, TypeDeclaration][] = [];
}

export function workOn(plan: Plan, unit: SourceUnit): Work | undefined {
  assertCovers(plan, unit);
  return divided(plan).byUnit.get(unit);
}

/** The files that are changed for the sake of another, and those for whose sake that is. */
export function filesLinkedByWork(plan: Plan): ReadonlySet<SourceUnit> {
  return divided(plan).linked;
}

const divided = derived((plan: Plan) => new Division(plan));

class Division {
  readonly byUnit = new Map<SourceUnit, Work>();
  readonly linked = new Set<SourceUnit>();
  private readonly tested = new Set<TypeDeclaration>();
  /** The file for whose sake work is being added. Undefined where that is for an aspect's. */
  private cause: SourceUnit | undefined;

  constructor(private readonly plan: Plan) {
    for (const source of plan.project.aspectSources) this.on(source.unit).sources.push(source);
    for (const { source, advice, rules, precedence } of plan.aspects) {
      // An aspect that only instructs the build adds no code.
      if (advice.length > 0 || rules.length + precedence.length === 0)
        this.on(source.unit).slots.set(source, source.isExported);
    }
    for (const aspect of plan.aspects) if (instanceOwnerOf(aspect) === "class") this.markClassesOf(aspect);
    for (const advice of ownLeanAdviceIn(plan)) this.on(advice.execution!.unit).leanMethods.set(advice.method, advice);
    for (const advised of plan.shadows) {
      this.cause = advised.shadow.unit;
      this.on(this.cause).shadows.push(advised);
      for (const use of usesToNote(plan.project, advised)) this.note(use);
      // What it tells the base class names the places of markers in that class's file.
      if (superRoutesAt(plan.project, advised.shadow).length > 0) this.linked.add(this.cause);
      // An edit to any file can give a store to the cache that it evicts.
      if (evictionsAt(advised).length > 0) this.linked.add(this.cause);
      for (const value of valuesToNote(plan, advised))
        this.on(value.unit!).keptValues.set(`${value.span.start}-${value.span.end} ${value.mark}`, value);
      for (const layer of layersOf(advised)) this.supportTests(layer);
    }
    for (const [use, askedBy] of publishedBy(plan).uses) {
      this.cause = askedBy;
      if (canBeNoted(use)) this.note(use);
    }
    const selectsMarkers = plan.aspects.some(({ advice }) => advice.some((each) => selectorsOf(each).length > 0));
    for (const unit of searchedUnits(plan.project)) {
      if (plan.excluded.has(unit)) continue;
      this.cause = unit;
      this.eraseMarkings(unit);
      this.allowRequiredMarkers(unit);
      this.declareGuards(unit);
      this.checkClasses(unit);
      if (carriesFlows(plan)) this.carryFlows(unit);
      if (selectsMarkers) this.passOnAppliedMarkers(unit);
      for (const type of cachingClassesMadeAnewIn(plan.project, unit)) this.marksOf(type).set(MADE_ANEW, undefined);
    }
    this.cause = undefined;
    for (const [unit, registrations] of registrationsOf(plan)) this.on(unit).registrations.push(...registrations);
    for (const { introduction, targets } of plan.introductions) {
      this.on(introduction.mixin.unit).slots.set(introduction.mixin, true);
      for (const target of targets) this.on(target.origin.unit!).introductions.push([introduction, target]);
    }
  }

  private on(unit: SourceUnit): Work {
    if (unit !== this.cause) this.linked.add(unit).add(this.cause ?? unit);
    return this.byUnit.get(unit) ?? this.byUnit.set(unit, new Work()).get(unit)!;
  }

  /** Undefined for a decorator in a library, whose code has been woven already. */
  private workAt(written: WrittenDecorator): DecoratorWork | undefined {
    if (!written.source) return undefined;
    const { decorators } = this.on(written.source.unit);
    if (!decorators.has(written.key))
      decorators.set(written.key, { written, isNoted: false, passedOn: new Set(), hasRequired: false });
    return decorators.get(written.key);
  }

  private note(use: AnnotationUse): void {
    const { calls, configuredFrom } = use;
    if (configuredFrom && "shadows" in configuredFrom) this.on(configuredFrom).configured.set(use.key, use);
    for (const [index, written] of calls.entries()) {
      const work = this.workAt(written);
      if (work && index === calls.length - 1) work.isNoted = true;
      else work?.passedOn.add(keyOfCalls(calls.slice(index + 1)));
    }
  }

  private eraseMarkings(unit: SourceUnit): void {
    for (const marking of unit.annotations?.markings ?? [])
      if (marking.kind === "function") this.on(unit).markings.push(marking);
  }

  private declareGuards(unit: SourceUnit): void {
    for (const table of unit.module.format === "script" ? [] : guardTablesIn(this.plan.project, unit)) {
      this.on(unit).guardTables.push(table);
      const uses = [...table.others, ...table.byMember.flatMap(([, guards]) => guards)];
      for (const use of uses) if (!literalsOf(use) && canBeNoted(use)) this.note(use);
    }
  }

  private checkClasses(unit: SourceUnit): void {
    if (unit.module.format === "script" || unit.dependency) return;
    for (const shared of sharedObjectsIn(this.plan.project, unit)) this.on(unit).sharedObjects.push(shared);
    for (const mixin of askingMixinsIn(this.plan.project, unit, this.byUnit.get(unit)?.shadows ?? []))
      this.marksOf(mixin).set(ASKS_FOR_GUARDS, undefined);
    for (const check of classChecksIn(this.plan, unit)) {
      this.on(unit).classChecks.push(check);
      if (check.kind !== "bases") continue;
      for (const { type, mark } of check.bases) if (mark) this.marksOf(type).set(mark, undefined);
      for (const use of check.permits) if (canBeNoted(use)) this.note(use);
    }
  }

  private carryFlows(unit: SourceUnit): void {
    const pauses = unit.module.format === "script" ? undefined : unit.pauses?.();
    if (pauses && pauses.functions.length + pauses.callbacks.length + pauses.schedulers.length > 0)
      this.on(unit).pauses = pauses;
  }

  private passOnAppliedMarkers(unit: SourceUnit): void {
    const routes = unadvisedRoutesIn(this.plan.project, unit, this.byUnit.get(unit)?.shadows ?? []);
    if (routes.length > 0) this.on(unit).shadows.push(...routes);
  }

  private allowRequiredMarkers(unit: SourceUnit): void {
    for (const { written, uses, isMarking } of unit.annotations?.decorators ?? []) {
      if (!isMarking && uses.some((use) => hasOption(use, "required")) && unit.module.format !== "script")
        this.workAt(written[0]!)!.hasRequired = true;
    }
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
    this.linked.add(this.cause!);
    if (this.tested.has(declaration)) return;
    this.tested.add(declaration);
    const classes = classesUnder(this.plan.project, declaration);
    // A subclass inherits the mark from a base class that it extends, but not from one that it only implements.
    for (const marked of classes.filter(({ baseClass }) => !baseClass || !classes.includes(baseClass))) {
      this.marksOf(marked).set(declaration.key, undefined);
    }
  }

  private markClassesOf(aspect: Aspect): void {
    const { project, excluded } = this.plan;
    for (const type of project.types.filter((each) => classHasInstance(aspect, each))) {
      if (!excluded.has(type.origin.unit!)) this.marksOf(type).set(perClassMark(aspect), type.key);
    }
  }

  private markAnnotated({ key, usesByClass }: AnnotatedClasses, isBound: boolean): void {
    for (const [marked, uses] of usesByClass) {
      const marks = this.marksOf(marked);
      marks.set(key, isBound ? uses : marks.get(key));
    }
  }
}
