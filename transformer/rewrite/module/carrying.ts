// The code that carries flows across the pauses of async functions, the user's and generated ones alike.
// `runtime/carrier.ts` shows the result.
import { instanceOwnerOf } from "../../aspects/aspect.js";
import { derived } from "../../lazy.js";
import type { Plan } from "../../match/plan/plan.js";
import { needsFlowToBase } from "../../match/plan/super-routes.js";
import type { PausingFunction, ResourceScope, Scheduler } from "../../model/pauses.js";
import type { FunctionShape, Span, Statements } from "../../model/shapes.js";
import { block, hole, js, literal, type Code } from "../code/code.js";
import { disposing } from "./resource-scopes.js";
import type { WovenModule } from "./woven-module.js";

export const carriesFlows = derived(({ project, flowKeys, aspects, shadows }: Plan): boolean => {
  if (!project.isForBrowser) return false;
  const hasFlows = flowKeys.size > 0 || aspects.some((aspect) => instanceOwnerOf(aspect) === "flow");
  return hasFlows || project.namesContextManager() || shadows.some((each) => needsFlowToBase(project, each));
});

const WRAPPERS = { timer: "timerInFlows", ownTimer: "ownTimer", then: "thenInFlows", request: "requesting" } as const;

/** Where no flows are carried, each method gives the plain code. */
export class Carrying {
  /** By the start of the body. */
  private readonly functions: ReadonlyMap<number, PausingFunction>;
  /** The scopes that are a block of a function or a `try`, by their start. */
  private readonly scopes: ReadonlyMap<number, ResourceScope>;

  constructor(
    private readonly module: WovenModule,
    private readonly isOn: boolean,
    pausing: readonly PausingFunction[] = [],
  ) {
    const blocks = pausing.flatMap(({ scopes }) => scopes.filter(({ partOf }) => partOf !== undefined));
    this.functions = new Map(pausing.map((each) => [each.shape.body.start, each]));
    this.scopes = new Map(blocks.map((each) => [each.span.start, each]));
  }

  /** Whether the function's own code uses a carrier. */
  pauses({ body }: FunctionShape): boolean {
    return this.functions.has(body.start);
  }

  /** For the body of an async function. */
  around(statements: readonly Code[], isGenerator = false): readonly Code[] {
    if (!this.isOn) return statements;
    return [
      `const ${this.carrier} = new ${this.module.flowRuntime("Carrier")}();`,
      ...(isGenerator ? [js`${this.call("called")};`] : []),
      js`try ${block(statements)} finally ${block([js`${this.call("pause")};`])}`,
    ];
  }

  /**
   * The user's statements in a function's body or a part of a `try`. In the block that {@link around} adds, a function
   * could not share its name with a `var` or a parameter. So it is declared under another, and assigned at the start.
   */
  statements(statements: Statements): Code[] {
    const { start } = statements.block;
    const assignments = (this.functions.get(start)?.clashingFunctions ?? []).map(({ name, span }) => {
      const define = `${this.module.global("Object")}.defineProperty`;
      return `var ${name} = ${define}(${this.renamed(name, span)}, "name", { value: ${literal(name)} });`;
    });
    const scope = this.scopes.get(start);
    const all = [...assignments, hole(statements)];
    return scope ? [disposing(this.module, scope, all)] : all;
  }

  renamed(name: string, { start }: Span): string {
    return this.module.nameFor(`function at ${start}`, name);
  }

  /** The operand of a keyword that pauses. */
  before(keyword: "await" | "yield" | "yield*", operand: Code): Code {
    if (keyword === "yield*") return this.isOn ? this.call("each", js`${operand}, true`) : operand;
    return this.call(keyword === "await" ? "pause" : "offer", operand);
  }

  /** For `await` and `yield*`. */
  wait(keyword: "await" | "yield*", operand: Code): Code {
    return this.call("resume", js`${keyword} ${this.before(keyword, operand)}`);
  }

  /** For the start of a `catch` or a `finally` block. */
  resumption(): Code[] {
    return this.isOn ? [js`${this.call("resume")};`] : [];
  }

  call(method: "pause" | "offer" | "resume" | "called" | "each", value: Code = ""): Code {
    return this.isOn ? js`${this.carrier}.${method}(${value})` : value;
  }

  callback(value: Code, spreadCount?: number): Code {
    if (spreadCount) return js`${this.module.flowRuntime("firstInThisFlow")}(${String(spreadCount)}, ${value})`;
    return this.isOn ? js`${this.module.flowRuntime("inThisFlow")}(${value})` : value;
  }

  scheduler(scheduler: Scheduler | undefined, value: Code): Code {
    if (!scheduler) return value;
    const name = scheduler.kind === "request" && scheduler.name ? `, ${literal(scheduler.name)}` : "";
    return js`${this.module.flowRuntime(WRAPPERS[scheduler.kind])}(${value}${name})`;
  }

  get carrier(): string {
    return this.module.name("carrier");
  }
}
