// Wraps a join point's own code in its advice, from the outside in.
//
//   before            advice(); REST
//   afterReturning    result = REST; advice(result)
//   afterThrowing     try { REST } catch (error) { advice(error); throw error }
//   after             try { REST } finally { advice() }
//   around            const proceed = (...args) => REST; advice(joinPoint(proceed))
//
// Each around advice, and each entry into a `cflow`, puts what is inside it into a new function. The code of one such
// function is called a level here.

import type { Manner } from "../../../runtime/promises/settle.js";

import type { AdvisedShadow, AppliedAdvice, Entry } from "../../match/plan/plan.js";
import type { Timing } from "../../match/patterns/timing.js";
import { AdviceCalls } from "./advice-calls.js";
import { keepingAt } from "./kept-values.js";
import { block, indented, js, list, literal, type Code } from "../code/code.js";
import { arrayArguments, NOTHING, type ArgumentList, type Frame } from "../code/frame.js";
import { canNameVariable, frameNameOf, named } from "../code/frame-names.js";
import { layersOf, runsAfter, wrapsRest, type Layer } from "../code/layers.js";
import { Carrying } from "../module/carrying.js";
import type { WovenModule } from "../module/woven-module.js";

/** Where a result goes: back to the caller, or into the level's result variable for advice that is still to run. */
export type Sink = "return" | "assign";

/** The join point's own code. */
export type Core =
  /**
   * An expression that yields what the join point returns: for a generator, the generator object. `asBlock` is the
   * same as the body of a function, where the expression would make a long line.
   */
  | { readonly call: (args: ArgumentList) => Code; readonly asBlock?: ((args: ArgumentList) => Code) | undefined }
  /** A body that stays in its function. */
  | { readonly inline: (sink: Sink) => readonly Code[] };

export interface Stack {
  readonly module: WovenModule;
  readonly advised: AdvisedShadow;
  readonly core: Core;
  /** By default each level takes its arguments as one array. */
  readonly positional?: Positional | undefined;
}

/**
 * Has each inner function repeat the parameters of the user's, with the user's body in the innermost. The engine can
 * inline those. It cannot where the arguments travel in an array, or the body is reached through a closure.
 */
export interface Positional {
  readonly parameters: Code;
  /** How a level with these layers reads the arguments, and the statements that it needs for that. */
  capture(layers: readonly Layer[]): { readonly args: ArgumentList; readonly statements: readonly Code[] };
}

/** The statements of a function that runs the join point under all of its advice. */
export function adviceStack(stack: Stack, frame: Frame, sink: Sink = "return"): Code[] {
  return new Level(stack, frame, layersOf(stack.advised)).statements(sink);
}

/** True where a plain function that returns a promise must wait for advice, and so needs an async function inside. */
export function defersToAdvice(advised: AdvisedShadow, layers: readonly Layer[]): boolean {
  return (
    layers.some((layer) => "advice" in layer && layer.advice.isAsync && !wrapsRest(layer)) &&
    advised.timing === "promise"
  );
}

class Level {
  private readonly module: WovenModule;
  private readonly result: string;
  private readonly defers: boolean;
  private readonly calls: AdviceCalls;
  /** For the pauses of this level's function. */
  private readonly carrying: Carrying;

  constructor(
    private readonly stack: Stack,
    private readonly frame: Frame,
    private readonly layers: readonly Layer[],
  ) {
    this.module = stack.module;
    this.result = stack.module.name("result");
    this.calls = new AdviceCalls(stack.module, stack.advised, frame, layers);
    const end = layers.findIndex(wrapsRest);
    this.defers = defersToAdvice(stack.advised, end < 0 ? layers : layers.slice(0, end));
    const { shape } = stack.advised.shadow;
    const isAsync = this.defers || (shape.kind === "function" && shape.isAsync);
    this.carrying = isAsync ? stack.module.carrying : new Carrying(stack.module, false);
  }

  private get timing(): Timing {
    return this.defers ? "async" : this.stack.advised.timing;
  }

  statements(sink: Sink): Code[] {
    const layers = this.from(0, sink);
    const { variables } = this.calls;
    const statements = variables.size > 0 ? [`let ${[...variables].join(", ")};`, ...layers] : layers;
    if (!this.defers) return statements;
    return [
      js`return (${named(frameNameOf(this.stack.advised.shadow), js`async () => ${block(this.carrying.around(statements))}`)})();`,
    ];
  }

  private from(index: number, sink: Sink): Code[] {
    if (sink === "assign") this.calls.variables.add(this.result);
    const applied = this.layers[index];
    if (!applied)
      return "inline" in this.stack.core
        ? [...this.stack.core.inline(sink)]
        : [this.deliver(this.stack.core.call(this.frame.args), sink)];
    if (!("advice" in applied)) return this.enter(applied, index, sink);
    if (applied.advice.kind === "before") return [this.run(applied), ...this.from(index + 1, sink)];
    if (applied.advice.kind === "around") return this.around(applied, index, sink);
    // Where a promise may come back, or advice needs the value, `return` would leave too early.
    const mayReturn =
      applied.advice.kind !== "afterReturning" && (this.timing === "value" || this.timing === "generator");
    if (sink === "return" && !mayReturn) return [...this.from(index, "assign"), this.returning(this.result)];
    const rest = this.from(index + 1, sink);
    const settles = this.timing === "promise" || this.timing === "extendedPromise" || this.timing === "maybePromise";
    return settles ? this.afterSettling(applied, rest) : this.after(applied, rest);
  }

  private deliver(value: Code, sink: Sink): Code {
    if (this.stack.advised.shadow.shape.kind === "function" && this.timing === "generator")
      value = this.carrying.wait("yield*", value);
    if (sink === "return") return this.returning(value);
    return js`${this.result} = ${this.timing === "async" ? this.carrying.wait("await", js`(${value})`) : value};`;
  }

  /** An async generator awaits what it returns. */
  private returning(value: Code): Code {
    return js`return ${this.timing === "generator" ? this.carrying.call("pause", value) : value};`;
  }

  private after(applied: AppliedAdvice, rest: readonly Code[]): Code[] {
    switch (applied.advice.kind) {
      case "afterReturning":
        return [...rest, this.run(applied, this.result)];
      case "afterThrowing":
        return [this.catching(applied, rest)];
      default:
        return [js`try ${block(rest)} finally ${block([...this.carrying.resumption(), this.run(applied)])}`];
    }
  }

  private catching(applied: AppliedAdvice, rest: readonly Code[]): Code {
    const error = this.module.name("error");
    return js`try ${block(rest)} catch (${error}) ${block([...this.carrying.resumption(), this.run(applied, error), `throw ${error};`])}`;
  }

  private afterSettling(applied: AppliedAdvice, rest: readonly Code[]): Code[] {
    const { kind } = applied.advice;
    const outcome = this.module.name("outcome");
    const handler = this.module.carrying.callback(js`(${outcome}) => ${block([this.run(applied, outcome)])}`);
    const manner = this.mannerArgument(applied);
    const onRejection = kind !== "afterReturning" ? [handler] : manner ? [NOTHING] : [];
    const handlers = [kind === "afterThrowing" ? NOTHING : handler, ...onRejection, ...(manner ? [manner] : [])];
    const isUntyped = this.timing === "maybePromise" && this.stack.advised.shadow.resultType.kind === "any";
    const settle = js`${this.result} = ${this.module.runtime(isUntyped ? "settle" : "settlePromise")}(${list([this.result, ...handlers])});`;
    return kind === "afterReturning" ? [...rest, settle] : [this.catching(applied, rest), settle];
  }

  private mannerArgument(applied: AppliedAdvice): string | undefined {
    const keeping = keepingAt(this.module.excluded, this.stack.advised.shadow);
    const ifKept = this.mannerOfSettling(applied, keeping !== "never");
    const ifNew = this.mannerOfSettling(applied, keeping === "always");
    if (ifKept === ifNew) return ifNew && literal(ifNew);
    const text = (manner: Manner | undefined): string => (manner ? literal(manner) : NOTHING);
    return `${this.module.runtime("isKept")}(${this.result}) ? ${text(ifKept)} : ${text(ifNew)}`;
  }

  /** By default the caller gets a derived promise, which can carry the advice's error. */
  private mannerOfSettling(applied: AppliedAdvice, isKept: boolean): Manner | undefined {
    const { advice } = this.stack.advised;
    const replacesPromise = ({ advice: { isAsync, hasThrow } }: AppliedAdvice): boolean => isAsync || hasThrow;
    if (isKept && !advice.slice(advice.indexOf(applied)).some(replacesPromise)) return "same";
    const inside = this.layers.slice(this.layers.indexOf(applied) + 1);
    const next = inside.find((layer) => wrapsRest(layer) || runsAfter(layer));
    const isDerived = next && "advice" in next && runsAfter(next) && this.mannerOfSettling(next, isKept) !== "same";
    return isDerived ? "stacked" : undefined;
  }

  /** Calls before or after advice. */
  private run(applied: AppliedAdvice, outcome?: string): Code {
    if (!applied.advice.isAsync || this.timing !== "async") return this.calls.observe(applied, outcome);
    // Where the advice does not apply, the function must not pause.
    const pending = this.module.name(`pending${this.layers.indexOf(applied) || ""}`);
    this.calls.variables.add(pending);
    const start = this.calls.observe(applied, outcome, (call) => js`${pending} = ${call};`);
    return js`${start}\nif (${pending})${indented([js`${this.carrying.wait("await", pending)};`])}`;
  }

  private around(applied: AppliedAdvice, index: number, sink: Sink): Code[] {
    const proceed = this.proceedVariable();
    const call = this.calls.surround(applied, proceed, (value) => this.deliver(value, sink));
    return [this.declareRest(proceed, index), call];
  }

  private enter(entry: Entry, index: number, sink: Sink): Code[] {
    if (entry.kind === "instance" && !wrapsRest(entry)) return [this.calls.bind(entry), ...this.from(index + 1, sink)];
    const proceed = this.proceedVariable();
    const call = this.calls.enter(entry, proceed, (value) => this.deliver(value, sink));
    return [this.declareRest(proceed, index), call];
  }

  private proceedVariable(): string {
    const { shadow } = this.stack.advised;
    return canNameVariable(shadow, this.module.names) ? frameNameOf(shadow) : this.module.name("proceed");
  }

  /** Puts the layers after this one into a function that has the name of the user's. */
  private declareRest(variable: string, index: number): Code {
    const name = frameNameOf(this.stack.advised.shadow);
    const level = this.innerLevel(this.layers.slice(index + 1));
    return js`const ${variable} = ${variable === name ? level : named(name, level)};`;
  }

  /** The function that `proceed()` runs. It holds no state, so it can run often, late, and overlapping itself. */
  private innerLevel(layers: readonly Layer[]): Code {
    const { core, advised, positional } = this.stack;
    const array = this.module.name("args");
    const parameters = positional?.parameters ?? `...${array}`;
    const { args, statements } = positional?.capture(layers) ?? { args: arrayArguments(array), statements: [] };
    if (layers.length === 0 && "call" in core) return js`(${parameters}) => ${(core.asBlock ?? core.call)(args)}`;
    const level = new Level(this.stack, { ...this.frame, args }, layers);
    const { shape } = advised.shadow;
    const prefix = shape.kind === "function" && shape.isAsync ? "async " : "";
    const own = [...statements, ...level.statements("return")];
    const body = block(prefix ? this.module.carrying.around(own, advised.timing === "generator") : own);
    return advised.timing === "generator"
      ? js`${prefix}function* (${parameters}) ${body}`
      : js`${prefix}(${parameters}) => ${body}`;
  }
}
