// The code that carries flows across the pauses of async functions, the user's and generated ones alike.
// `runtime/carrier.ts` shows the result.
import { instanceOwnerOf } from "../../aspects/aspect.js";
import { derived } from "../../lazy.js";
import type { Plan } from "../../match/plan/plan.js";
import { block, js, type Code } from "../code/code.js";
import type { WovenModule } from "./woven-module.js";

export const carriesFlows = derived(({ project, flowKeys, aspects }: Plan): boolean => {
  const hasFlows = flowKeys.size > 0 || aspects.some((aspect) => instanceOwnerOf(aspect) === "flow");
  return project.isForBrowser && (hasFlows || project.namesContextManager());
});

/** Where no flows are carried, each method gives the plain code. */
export class Carrying {
  constructor(
    private readonly module: WovenModule,
    private readonly isOn: boolean,
  ) {}

  /** For the body of an async function. */
  around(statements: readonly Code[]): readonly Code[] {
    if (!this.isOn) return statements;
    return [
      `const ${this.carrier} = new ${this.module.flowRuntime("Carrier")}();`,
      js`try ${block(statements)} finally ${block([js`${this.call("pause")};`])}`,
    ];
  }

  /** For `await` and `yield*`. */
  wait(keyword: "await" | "yield*", operand: Code): Code {
    return this.call("resume", js`${keyword} ${this.call(keyword === "await" ? "pause" : "each", operand)}`);
  }

  /** For the start of a `catch` or a `finally` block. */
  resumption(): Code[] {
    return this.isOn ? [js`${this.call("resume")};`] : [];
  }

  call(method: "pause" | "resume" | "called" | "each", value: Code = ""): Code {
    return this.isOn ? js`${this.carrier}.${method}(${value})` : value;
  }

  callback(value: Code): Code {
    return this.isOn ? js`${this.module.flowRuntime("inThisFlow")}(${value})` : value;
  }

  private get carrier(): string {
    return this.module.name("carrier");
  }
}
