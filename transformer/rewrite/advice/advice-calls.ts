// The code that runs one layer. All advice is called in this form, of which most needs only a part:
//
//   aspect = TESTS ? INSTANCE : undefined;
//   if (aspect === undefined) proceed(...args);
//   else if (METHOD_IS_THE_ONE_ANALYSED) aspect.method(LEAN_JOIN_POINT, ...bound, proceed, ...args);
//   else aspect.method(new Invocation(...), ...bound);
//
// The user's function gets a call of a function that holds it (advice-functions.ts). A stand-in holds it itself.
import { mayRelayPromise } from "../../match/patterns/timing.js";
import { variablesIn } from "../../aspects/bindings.js";
import type { AdvisedShadow, AppliedAdvice, Entry } from "../../match/plan/plan.js";
import { block, indented, joined, js, list, member, type Code } from "../code/code.js";
import { NOTHING, ownerOf, type Frame, type Scope } from "../code/frame.js";
import { needsJoinPoint, testsJoinPoint, wrapsRest, type Layer } from "../code/layers.js";
import { argumentsFor, conditionFor, type Context } from "../module/conditions.js";
import type { WovenModule } from "../module/woven-module.js";
import { AdviceFunction } from "./advice-functions.js";
import { keepingAt } from "./kept-values.js";
import { isAnalysed, leanJoinPoint } from "./lean-advice.js";
import { siteOf } from "./sites.js";

/** Makes a statement of a call, which may return or store its result. */
export type Deliver = (call: Code) => Code;

const discard: Deliver = (call) => js`${call};`;
const giveBack: Deliver = (call) => js`return ${call};`;

/** Writes the calls of the layers that run in one function, and so see the same arguments. */
export class AdviceCalls {
  /** The variables that the calls use, as that function must declare them. */
  readonly variables = new Set<string>();

  constructor(
    private readonly module: WovenModule,
    private readonly advised: AdvisedShadow,
    private readonly frame: Frame,
    private readonly layers: readonly Layer[],
  ) {}

  /** Before or after advice. `outcome` names the result or the error. */
  observe(applied: AppliedAdvice, outcome: string | undefined, deliver = discard): Code {
    return this.place(applied, deliver, (scope, deliver) =>
      this.adviceCall(applied, this.contextOf(applied, scope, outcome), deliver),
    );
  }

  /** Around advice. `proceed` names the function that runs what is inside it. */
  surround(applied: AppliedAdvice, proceed: string, deliver: Deliver): Code {
    const { module } = this;
    // Advice that is built already does not carry flows across its own pauses.
    const mayLoseFlows = module.carriesFlows && !applied.advice.execution;
    const given = mayLoseFlows ? `${module.flowRuntime("proceedingInThisFlow")}(${proceed})` : proceed;
    return this.place(applied, deliver, (scope, deliver) =>
      this.adviceCall(applied, this.contextOf(applied, scope), deliver, scope.local("proceed", given)),
    );
  }

  /** Gives the object its instance of a `perthis` or `pertarget` aspect. */
  bind(entry: Entry & { kind: "instance" }): Code {
    const { module } = this;
    return this.place(entry, discard, (scope) => {
      const bind = `${module.runtime("bindAspect")}(${module.slot(entry.aspect.source)}, ${ownerOf(entry.aspect, scope)});`;
      const test = this.testOf(entry, this.contextOf(entry, scope));
      return test ? conditional(test, bind) : bind;
    });
  }

  /** Runs `proceed` inside a flow. */
  enter(entry: Entry, proceed: string, deliver: Deliver): Code {
    const { module } = this;
    const { timing } = this.advised;
    return this.place(entry, deliver, (scope, deliver) => {
      const context = this.contextOf(entry, scope);
      const rest = scope.local("proceed", proceed);
      const [flow, values] =
        entry.kind === "flow"
          ? [module.flow(entry.flow), js`[${argumentsFor(module, context, variablesIn(entry.flow))}]`]
          : [module.flowOfAspect(entry.aspect), `[${module.slot(entry.aspect.source)}?.construct()]`];
      const outside = proceeding(scope, rest);
      const inside =
        timing === "generator"
          ? js`${flow}.iterate(${values}, ${outside})`
          : scope.call(`${flow}.enter`, flow, [values, rest, this.waitingOfFlow(), ...spreadOf(scope)]);
      const test = this.testOf(entry, context);
      return test ? conditional(test, deliver(inside), deliver(outside)) : deliver(inside);
    });
  }

  /** Whether a flow lasts until a returned promise settles, and whether the caller must always get that very promise. */
  private waitingOfFlow(): string {
    const { shadow, timing } = this.advised;
    if (timing === "value" && !mayRelayPromise(shadow)) return "false";
    return timing !== "async" && keepingAt(this.module.excluded, shadow) === "always" ? '"same"' : "true";
  }

  /** The statements that run the layer. `write` gives the layer's code, for the scope in which that will stand. */
  private place(layer: Layer, deliver: Deliver, write: (scope: Scope, deliver: Deliver) => Code): Code {
    const { module, frame, variables } = this;
    const { shadow } = this.advised;
    // A stand-in is added code already. A second function would only deepen the stack.
    if (shadow.shape.kind !== "function" && shadow.shape.kind !== "initialization")
      return write(inPlace(frame, variables), deliver);
    const added = new AdviceFunction(module, shadow, layer, frame);
    return deliver(added.finish(write(added, giveBack)));
  }

  private adviceCall(applied: AppliedAdvice, context: Context, deliver: Deliver, proceed?: string): Code {
    const { module } = this;
    const { scope, shadow } = context;
    const { advice } = applied;
    const aspect = module.name("aspect");
    scope.variables.add(aspect);
    const test = this.testOf(applied, context);
    const find = `${aspect} = ${module.aspect(advice.aspect, shadow, scope)};`;
    const method = aspect + member(advice.method.name);
    const callWith = (joinPoint: () => Code, ...extra: string[]): Code => {
      const declared = argumentsFor(module, { ...context, joinPoint }, advice.parameters);
      return deliver(scope.call(method, aspect, advice.parameters.length > 0 ? [declared, ...extra] : extra));
    };
    const general = callWith(proceed ? () => this.newJoinPoint(scope, proceed) : context.joinPoint);
    const literal = (): Code => leanJoinPoint(advice, { shadow, scope, site: () => this.site(scope) });
    const lean = module.leanAdvice.has(advice) && callWith(literal, ...(proceed ? [proceed, ...spreadOf(scope)] : []));
    const call = lean ? conditional(isAnalysed(advice, method), lean, general) : general;
    const guarded = proceed
      ? js`${conditional(`${aspect} === void 0`, deliver(proceeding(scope, proceed)))}\nelse ${call}`
      : js`if (${aspect} !== void 0)${lean ? [" ", block([call])] : indented([call])}`;
    return joined([test ? conditional(test, find, `${aspect} = void 0;`) : find, guarded], "\n");
  }

  /** Undefined where the layer always applies. */
  private testOf({ residue }: Layer, context: Context): Code | undefined {
    return residue.kind === "always" ? undefined : conditionFor(this.module, context, residue);
  }

  private contextOf({ bindings }: Layer, scope: Scope, outcome?: string): Context {
    const { frame } = this;
    const { shadow } = this.advised;
    return { scope, frame, outcome, bindings, shadow, joinPoint: () => this.sharedJoinPoint(scope) };
  }

  private site(scope: Scope): string {
    return siteOf(this.module, this.advised, scope);
  }

  private newJoinPoint(scope: Scope, ...rest: readonly string[]): string {
    const { self, target, args } = scope;
    return `new ${this.module.runtime("Invocation")}(${[this.site(scope), self, target, args.array, ...rest].join(", ")})`;
  }

  /** All before and after advice in one function gets the same join point object, which the first to run makes. */
  private sharedJoinPoint(scope: Scope): string {
    const asks = (layer: Layer): boolean => (wrapsRest(layer) ? testsJoinPoint(layer) : needsJoinPoint(layer));
    if (this.layers.filter(asks).length === 1) return this.newJoinPoint(scope);
    const shared = this.module.name("shared");
    this.variables.add(`${shared} = {}`);
    return `${scope.local("shared", shared)}.jp ??= ${this.newJoinPoint(scope)}`;
  }
}

function inPlace({ self, target, args }: Frame, variables: Set<string>): Scope {
  const call = (callee: string, _: string, values: readonly Code[]): Code => js`${callee}(${list(values)})`;
  return { self, target, args, variables, local: (_, expression) => expression, call };
}

function spreadOf({ args }: Scope): string[] {
  return args.spread ? [args.spread] : [];
}

function proceeding(scope: Scope, proceed: string): Code {
  return scope.call(proceed, NOTHING, spreadOf(scope));
}

function conditional(test: Code, statement: Code, otherwise?: Code): Code {
  return js`if (${test})${indented([statement])}${otherwise ? js`\nelse${indented([otherwise])}` : ""}`;
}
