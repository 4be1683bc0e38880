// The expressions that call advice.
import type { Aspect } from "../aspects/aspect.js";
import type { AdvisedShadow, AppliedAdvice } from "../match/plan.js";
import { js, list, member, type Code } from "./code.js";
import { argumentsFor, conditionFor, type Context } from "./conditions.js";
import type { Frame } from "./frame.js";
import { testsJoinPoint, wrapsRest, type Layer } from "./layers.js";
import { isAnalysed, leanJoinPoint } from "./lean-advice.js";
import { siteOf } from "./sites.js";
import type { WovenModule } from "./woven-module.js";

export interface AdviceCall {
  /** Whether the advice's tests pass and its aspect is ready. `call` must follow at once. */
  readonly condition: Code;
  readonly call: Code;
}

/** For the layers of one level, which see the same arguments. */
export class AdviceCalls {
  /** The variables that the level must declare. */
  readonly variables = new Set<string>();

  constructor(
    private readonly module: WovenModule,
    private readonly advised: AdvisedShadow,
    private readonly frame: Frame,
    private readonly layers: readonly Layer[],
  ) {}

  contextOf({ bindings }: Layer, outcome?: string): Context {
    return { ...this.frame, outcome, bindings, joinPoint: () => this.sharedJoinPoint() };
  }

  /** The object that a `perthis` or `pertarget` aspect belongs to. */
  objectOf({ perObject }: Aspect): string {
    return perObject?.object === "this" ? this.frame.self : this.frame.target;
  }

  /** Before or after advice. */
  observe(applied: AppliedAdvice, outcome?: string): AdviceCall {
    const { module, frame } = this;
    const { advice } = applied;
    const context = this.contextOf(applied, outcome);
    const { condition, method } = this.prepare(applied, context);
    const lean = (): Code =>
      js`${isAnalysed(method)} ? ${leanJoinPoint(advice, this.advised.shadow, frame)} : ${context.joinPoint()}`;
    const joinPoint = module.leanAdvice.has(advice) ? lean : context.joinPoint;
    return { condition, call: js`${method}(${argumentsFor(module, { ...context, joinPoint }, advice.parameters)})` };
  }

  /** Around advice. `rest` names the function that runs what is inside it. */
  surround(applied: AppliedAdvice, rest: string): AdviceCall {
    const { module, frame } = this;
    const { advice } = applied;
    const context = this.contextOf(applied);
    const { condition, method } = this.prepare(applied, context);
    const argumentsWith = (joinPoint: () => string): Code =>
      argumentsFor(module, { ...context, joinPoint }, advice.parameters);
    const full = js`${method}(${argumentsWith(() => this.joinPoint(rest))})`;
    if (!module.leanAdvice.has(advice)) return { condition, call: full };
    const bare = advice.joinPointUse!.lean!.proceeds.length > 0 ? [rest, frame.args.spread].filter(Boolean) : [];
    const lean = js`${method}(${list([argumentsWith(() => leanJoinPoint(advice, this.advised.shadow, frame)), ...bare])})`;
    return { condition, call: js`(${isAnalysed(method)} ? ${lean} : ${full})` };
  }

  private prepare({ advice, residue }: AppliedAdvice, context: Context): { condition: Code; method: string } {
    const { isReady, instance } = advice.aspect.perObject
      ? this.instanceFor(advice.aspect)
      : this.module.aspect(advice.aspect, this.advised.shadow);
    const condition =
      residue.kind === "always" ? isReady : js`(${conditionFor(this.module, context, residue)}) && (${isReady})`;
    return { condition, method: instance + member(advice.method.name) };
  }

  private instanceFor(aspect: Aspect): { isReady: string; instance: string } {
    const instance = this.module.name("aspect");
    this.variables.add(instance);
    return {
      isReady: `(${instance} = ${this.module.slot(aspect.source)}?.instances?.get(${this.objectOf(aspect)}))`,
      instance,
    };
  }

  private joinPoint(...rest: readonly string[]): string {
    const { self, target, args } = this.frame;
    return `new ${this.module.runtime("Invocation")}(${[siteOf(this.module, this.advised), self, target, args.array, ...rest].join(", ")})`;
  }

  /** Advice at one level gets the same object, which is made when the first of them runs. */
  private sharedJoinPoint(): string {
    const asks = (layer: Layer): boolean =>
      testsJoinPoint(layer) || ("advice" in layer && layer.advice.joinPointUse !== undefined && !wrapsRest(layer));
    if (this.layers.filter(asks).length === 1) return this.joinPoint();
    const variable = this.module.name("joinPoint");
    this.variables.add(variable);
    return `(${variable} ??= ${this.joinPoint()})`;
  }
}
