// The plan as edits, file by file.
import type { AdvisedShadow, Plan } from "../match/plan/plan.js";
import type { SourceUnit } from "../model/model.js";
import type { Pauses } from "../model/pauses.js";
import type { ClassShape, FunctionShape, ImplicitConstructorShape } from "../model/shapes.js";
import { noteAtDeclaration, weaveDecorator } from "./module/annotation-notes.js";
import { defineSlot, eraseDirectives, markClass } from "./declarations/aspect-module.js";
import { weaveStores } from "./join-points/assignments.js";
import { weaveChains, type ChainShadow } from "./join-points/chains.js";
import { keepBases } from "./guards/computed-bases.js";
import { weaveConstruction, weaveImplicitConstructor, weaveStaticInitialization } from "./join-points/construction.js";
import { js } from "./code/code.js";
import { layersOf } from "./code/layers.js";
import { edit, inNestingOrder, type Edit } from "./code/edits.js";
import { weaveBody, type BodyWork } from "./join-points/execution.js";
import { atShadow } from "./code/faults.js";
import { storeParameterProperty, weaveFieldInitializer } from "./join-points/field-initializers.js";
import { NOTHING } from "./code/frame.js";
import { checkClass } from "./guards/guarded-bases.js";
import { declareGuards, guardDecorators, weaveHeldFunction } from "./guards/guards.js";
import { guardOpenFields, guardStored, listGuardFunctions } from "./guards/stored-functions.js";
import { weaveHandler } from "./join-points/handlers.js";
import { deferStep, hasDeferredFields, weaveFields, weaveWithoutConstructor } from "./join-points/initialization.js";
import { weavePauses } from "./join-points/pauses.js";
import { carriesFlows } from "./module/carrying.js";
import { introduce } from "./declarations/introductions.js";
import { noteKept } from "./advice/kept-values.js";
import { leanAdviceIn, makeLean } from "./advice/lean-advice.js";
import { eraseMarkings } from "./declarations/markings.js";
import { DependencyModule, registerAspects } from "./declarations/registry.js";
import { declareSites } from "./advice/sites.js";
import { addedImportsOf, positionOfAddedImports } from "./added-imports.js";
import { workOn } from "./work.js";
import { WovenModule, type AddedImports, type Linking } from "./module/woven-module.js";

/** Empty for a file that stays as it is. */
export function rewriteUnit(plan: Plan, unit: SourceUnit, linking: Linking): Edit[] {
  const assertions = unit.module.assertions.map((span) => edit("expression", span, NOTHING));
  const work = workOn(plan, unit);
  if (!work) return assertions;
  const module = unit.dependency
    ? new DependencyModule(unit, linking, plan)
    : new WovenModule(
        unit,
        linking,
        plan.flowKeys,
        leanAdviceIn(plan),
        plan.project,
        plan.excluded,
        carriesFlows(plan),
        work.pauses?.functions,
      );
  const registrations = registerAspects(module, plan.project.root, work.registrations);
  const edits = [
    ...(work.pauses ? weavePauses(module, work.pauses, advisedHandlersAmong(work.shadows)) : []),
    ...[...work.keptValues.values()].map((value) => noteKept(module, value)),
    ...assertions,
    ...work.sources.flatMap(eraseDirectives),
    ...[...work.leanMethods.values()].flatMap((advice) => makeLean(module, advice)),
    ...[...work.slots].map(([source, isExported]) =>
      defineSlot(
        module,
        source,
        isExported,
        plan.aspects.find((aspect) => aspect.source === source),
      ),
    ),
    ...[...work.marks].map(([declaration, marks]) => markClass(module, declaration, marks)),
    ...work.introductions.map(([introduction, target]) => introduce(module, introduction, target)),
    ...work.guardTables.map((table) => declareGuards(module, table)),
    ...keepBases(module, work.shadows),
    ...work.classChecks.map((check) => checkClass(module, check)),
    ...guardDecorators(module, work.shadows),
    ...[...work.decorators.values()].flatMap((each) => weaveDecorator(module, each)),
    ...[...work.configured.values()].map((use) => noteAtDeclaration(module, use)),
    ...weaveShadows(module, work.shadows, work.pauses),
    ...listGuardFunctions(module, work.shadows),
    ...work.sharedObjects.map((shared) => guardStored(module, shared)),
    ...eraseMarkings(module, work.markings, work.shadows),
  ];
  declareSites(module, plan.project);
  return inNestingOrder([...edits, ...module.finish(addedImports(plan, unit), registrations)]);
}

function advisedHandlersAmong(shadows: readonly AdvisedShadow[]): Set<number> {
  return new Set(shadows.flatMap(({ shadow: { shape } }) => (shape.kind === "handler" ? shape.span.start : [])));
}

/** The lint rules play through this same order. Finding the position reads other files, so it waits until it is needed. */
function addedImports(plan: Plan, unit: SourceUnit): AddedImports {
  const files = unit.dependency ? [] : addedImportsOf(plan, unit).filter((file) => plan.project.units.includes(file));
  return { files, position: () => positionOfAddedImports(plan, unit) };
}

/** The shadows that share a piece of syntax, and so become one edit. */
class Shared {
  readonly chains: ChainShadow[] = [];
  /** The read and the write of one access, by its end. */
  readonly stores = new Map<number, AdvisedShadow[]>();
  readonly bodies = new Map<FunctionShape | ImplicitConstructorShape, BodyWork>();
  /** The classes whose fields are put off for advice on their initialization. */
  readonly deferred = new Set<ClassShape>();

  /** The start of each `try` in whose clauses an async function may resume. */
  readonly resuming = new Set<number>();

  bodyOf(shape: FunctionShape | ImplicitConstructorShape): BodyWork {
    return this.bodies.get(shape) ?? this.bodies.set(shape, { prologue: [] }).get(shape)!;
  }
}

/** Of two edits with the same span, the earlier is the outer. In `f = g()`, the field's edit must enclose the call's. */
function weaveShadows(module: WovenModule, shadows: readonly AdvisedShadow[], pauses: Pauses | undefined): Edit[] {
  const shared = new Shared();
  for (const { shape, clauses } of pauses?.functions ?? []) {
    shared.bodyOf(shape);
    for (const { statement } of clauses) shared.resuming.add(statement.start);
  }
  const edits = shadows.flatMap((advised) => atShadow(advised, () => weaveAlone(module, advised, shared)));
  edits.push(
    ...guardOpenFields(module, shadows, {
      prologueOf: (constructor) => shared.bodyOf(constructor).prologue,
      afterFields: (owner, statement) =>
        shared.deferred.has(owner) ? js`${deferStep(module, statement)};` : statement,
    }),
  );
  for (const [shape, work] of shared.bodies) {
    const { execution, initialization } = work;
    const weave = (): Edit[] => {
      if (shape.kind === "function") return weaveBody(module, shape, work);
      return [
        initialization
          ? weaveWithoutConstructor(module, initialization, execution)
          : weaveImplicitConstructor(module, execution!, shape),
      ];
    };
    const advised = execution ?? initialization;
    edits.push(...(advised ? atShadow(advised, weave) : weave()));
  }
  return [
    ...edits,
    ...weaveStores(module, [...shared.stores.values()]),
    ...weaveChains(module, shared.chains, pauses?.schedulers),
  ];
}

function weaveAlone(module: WovenModule, advised: AdvisedShadow, shared: Shared): Edit[] {
  const { shape } = advised.shadow;
  switch (shape.kind) {
    case "function":
    case "implicitConstructor":
      shared.bodyOf(shape).execution = advised;
      return [];
    case "initialization": {
      const { edits, rest } = weaveFields(module, advised);
      if (layersOf(rest).length > 0) shared.bodyOf(shape.body).initialization = rest;
      if (hasDeferredFields(advised)) shared.deferred.add(shape.class);
      return edits;
    }
    case "parameterProperty":
      shared.bodyOf(shape.constructor).prologue.push(storeParameterProperty(module, advised, shape));
      return [];
    case "heldFunction":
      return [weaveHeldFunction(module, advised, shape)];
    case "openField":
      return [];
    case "call":
      shared.chains.push({ advised, chain: shape.chain, end: shape.chain.span.end });
      return [];
    case "access":
      if (shape.use.kind === "read") shared.chains.push({ advised, chain: shape.use.chain, end: shape.end });
      else shared.stores.set(shape.end, [...(shared.stores.get(shape.end) ?? []), advised]);
      return [];
    case "construction":
      return [weaveConstruction(module, advised, shape)];
    case "fieldInitializer":
      return weaveFieldInitializer(module, advised, shape);
    case "handler":
      return [weaveHandler(module, advised, shape, shared.resuming.has(shape.span.start))];
    case "staticInitialization":
      return weaveStaticInitialization(module, advised, shape);
  }
}
