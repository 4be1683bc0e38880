// Wraps a join point's own code in its advice, from the outside in.
//
//   before            advice(); REST
//   afterReturning    result = REST; advice(result)
//   afterThrowing     try { REST } catch (error) { advice(error); throw error }
//   after             try { REST } finally { advice() }
//   around            advice(new ProceedingInvocation(..., (args) => REST))
//
// Each around advice starts a new function for what is inside it: a level.
import type { AdvisedShadow, AppliedAdvice } from "../match/plan.js";
import type { Timing } from "../match/timing.js";
import { block, js, list, member, type Code } from "./code.js";
import { conditionFor } from "./conditions.js";
import { arrayArguments, NOTHING, valueIn, type ArgumentList, type Frame } from "./frame.js";
import { siteOf } from "./sites.js";
import type { WovenModule } from "./woven-module.js";

/** Where a result goes: back to the caller, or into the level's result variable for advice that is still to run. */
export type Sink = "return" | "assign";

/** The join point's own code. */
export type Core =
  /** An expression that yields what the join point returns: for a generator, the generator object. */
  | { readonly call: (args: ArgumentList) => Code }
  /** A body that stays in its function. */
  | { readonly inline: (sink: Sink) => readonly Code[] };

export interface Stack {
  readonly module: WovenModule;
  readonly advised: AdvisedShadow;
  readonly core: Core;
}

/** The statements of a function that runs the join point under all of its advice. */
export function adviceStack(stack: Stack, frame: Frame, sink: Sink = "return"): Code[] {
  return new Level(stack, frame, stack.advised.advice).statements(sink);
}

/** True where a plain function that returns a promise must wait for advice, and so needs an async function inside. */
export function defersToAdvice(advised: AdvisedShadow, advice: readonly AppliedAdvice[]): boolean {
  return (
    advice.some((applied) => applied.advice.isAsync && applied.advice.kind !== "around") && advised.timing === "promise"
  );
}

class Level {
  private readonly module: WovenModule;
  private readonly result: string;
  private readonly defers: boolean;
  private readonly variables = new Set<string>();

  constructor(
    private readonly stack: Stack,
    private readonly frame: Frame,
    private readonly advice: readonly AppliedAdvice[],
  ) {
    this.module = stack.module;
    this.result = stack.module.name("result");
    const around = advice.findIndex((applied) => applied.advice.kind === "around");
    this.defers = defersToAdvice(stack.advised, around < 0 ? advice : advice.slice(0, around));
  }

  private get timing(): Timing {
    return this.defers ? "async" : this.stack.advised.timing;
  }

  statements(sink: Sink): Code[] {
    const layers = this.from(0, sink);
    const statements = this.variables.size > 0 ? [`let ${[...this.variables].join(", ")};`, ...layers] : layers;
    return this.defers ? [js`return (async () => ${block(statements)})();`] : statements;
  }

  private from(index: number, sink: Sink): Code[] {
    if (sink === "assign") this.variables.add(this.result);
    const applied = this.advice[index];
    if (!applied)
      return "inline" in this.stack.core
        ? [...this.stack.core.inline(sink)]
        : [this.deliver(this.stack.core.call(this.frame.args), sink)];
    if (applied.advice.kind === "before") return [this.run(applied), ...this.from(index + 1, sink)];
    if (applied.advice.kind === "around") return this.around(applied, index, sink);
    // Where a promise may come back, or advice needs the value, `return` would leave too early.
    const mayReturn =
      applied.advice.kind !== "afterReturning" && (this.timing === "value" || this.timing === "generator");
    if (sink === "return" && !mayReturn) return [...this.from(index, "assign"), `return ${this.result};`];
    const rest = this.from(index + 1, sink);
    return this.timing === "promise" || this.timing === "maybePromise"
      ? this.afterSettling(applied, rest)
      : this.after(applied, rest);
  }

  private deliver(value: Code, sink: Sink): Code {
    if (this.stack.advised.shadow.shape.kind === "function" && this.timing === "generator") value = js`yield* ${value}`;
    if (sink === "return") return js`return ${value};`;
    return this.timing === "async" ? js`${this.result} = await (${value});` : js`${this.result} = ${value};`;
  }

  private after(applied: AppliedAdvice, rest: readonly Code[]): Code[] {
    switch (applied.advice.kind) {
      case "afterReturning":
        return [...rest, this.run(applied, this.result)];
      case "afterThrowing":
        return [this.catching(applied, rest)];
      default:
        return [js`try ${block(rest)} finally ${block([this.run(applied)])}`];
    }
  }

  private catching(applied: AppliedAdvice, rest: readonly Code[]): Code {
    const error = this.module.name("error");
    return js`try ${block(rest)} catch (${error}) ${block([this.run(applied, error), `throw ${error};`])}`;
  }

  private afterSettling(applied: AppliedAdvice, rest: readonly Code[]): Code[] {
    const { kind } = applied.advice;
    const outcome = this.module.name("outcome");
    const handler = js`(${outcome}) => ${block([this.run(applied, outcome)])}`;
    const handlers = kind === "afterReturning" ? [handler] : [kind === "after" ? handler : NOTHING, handler];
    const settle = js`${this.result} = ${this.module.runtime("settle")}(${list([this.result, ...handlers])});`;
    return kind === "afterReturning" ? [...rest, settle] : [this.catching(applied, rest), settle];
  }

  /** One statement that calls before or after advice, if its tests pass and its aspect is ready. */
  private run(applied: AppliedAdvice, outcome?: string): Code {
    const { advice, residue } = applied;
    const frame = { ...this.frame, outcome };
    const wait = advice.isAsync && this.timing === "async" ? "await " : "";
    const args = this.argumentsFor(applied, frame, () => this.sharedJoinPoint());
    const call = js`${wait}${this.module.aspect(advice.aspect)}?.${member(advice.method.name).replace(/^\./, "")}(${args});`;
    return residue.kind === "always" ? call : js`if (${conditionFor(this.module, frame, residue)}) ${call}`;
  }

  private argumentsFor({ advice, bindings }: AppliedAdvice, frame: Frame, joinPoint: () => Code): Code {
    return list(
      advice.parameters.map((parameter) =>
        parameter === "joinPoint" ? joinPoint() : valueIn(this.module, frame, bindings.get(parameter)!),
      ),
    );
  }

  private joinPoint(constructor: string, ...more: readonly string[]): string {
    const { self, target, args } = this.frame;
    return `new ${this.module.runtime(constructor)}(${[siteOf(this.module, this.stack.advised), self, target, args.array, ...more].join(", ")})`;
  }

  /** Advice at one level gets the same object, which is made when the first of them runs. */
  private sharedJoinPoint(): string {
    const askers = this.advice.filter(({ advice }) => advice.joinPointUse && advice.kind !== "around");
    if (askers.length === 1) return this.joinPoint("Invocation");
    const variable = this.module.name("joinPoint");
    this.variables.add(variable);
    return `${variable} ??= ${this.joinPoint("Invocation")}`;
  }

  private around(applied: AppliedAdvice, index: number, sink: Sink): Code[] {
    const { module, frame } = this;
    const { advice, residue } = applied;
    const [proceed, aspect] = [module.name("proceed"), module.name("aspect")];
    const instance = module.aspect(advice.aspect);
    const args = this.argumentsFor(applied, frame, () => this.joinPoint("ProceedingInvocation", proceed));
    return [
      js`const ${proceed} = ${this.innerLevel(this.advice.slice(index + 1))};`,
      js`const ${aspect} = ${residue.kind === "always" ? instance : js`(${conditionFor(module, frame, residue)}) && ${instance}`};`,
      this.deliver(
        js`${aspect} ? ${aspect}${member(advice.method.name)}(${args}) : ${proceed}(${frame.args.array})`,
        sink,
      ),
    ];
  }

  /** The function that `proceed()` runs. It holds no state, so it can run often, late, and overlapping itself. */
  private innerLevel(advice: readonly AppliedAdvice[]): Code {
    const { core, advised } = this.stack;
    const parameter = this.module.name("args");
    const args = arrayArguments(parameter);
    if (advice.length === 0 && "call" in core) return js`(${parameter}) => ${core.call(args)}`;
    const body = block(new Level(this.stack, { ...this.frame, args }, advice).statements("return"));
    const { shape } = advised.shadow;
    const prefix = shape.kind === "function" && shape.isAsync ? "async " : "";
    return advised.timing === "generator"
      ? js`${prefix}function* (${parameter}) ${body}`
      : js`${prefix}(${parameter}) => ${body}`;
  }
}
