// Links a woven dependency to its aspects, without an import. The runtime's `registry.ts` gives the reasons.
//
//   in the project:     import * as module from "./trace.js"; register("Trace", () => module.Trace$aspect);
//   in the dependency:  (entry ??= registered("Trace"))?.get()?.before();
import path from "node:path";
import type { Plan } from "../../match/plan/plan.js";
import type { Registration } from "../../match/plan/registrations.js";
import type { AspectSource } from "../../model/aspect-source.js";
import type { SourceUnit } from "../../model/model.js";
import { PACKAGE } from "../../model/plain-types.js";
import { relativePath, specifierFrom } from "../../paths.js";
import { literal, type Code } from "../code/code.js";
import { leanAdviceIn } from "../advice/lean-advice.js";
import { carriesFlows } from "../module/carrying.js";
import { WovenModule, type Linking } from "../module/woven-module.js";

const RUNTIME_FILES: ReadonlyMap<string, string> = new Map([
  [`${PACKAGE}/woven`, "woven.js"],
  [`${PACKAGE}/woven/flow`, "flow.js"],
]);

export class DependencyModule extends WovenModule {
  constructor(
    unit: SourceUnit,
    linking: Linking,
    private readonly plan: Plan,
  ) {
    super(unit, linking, plan.flowKeys, leanAdviceIn(plan), plan.project, plan.excluded, carriesFlows(plan));
  }

  override slot(source: AspectSource): string {
    return this.fromRegistry(slotKey(source));
  }

  /** The runtime goes by its path: the dependency has not declared it, so a package manager need not let it find it. */
  override import(specifier: string): string {
    const runtime = RUNTIME_FILES.get(specifier);
    const build = path.join(__dirname, "../../..", this.isCommonJs ? "runtime" : "esm");
    if (runtime) return super.import(specifierFrom(this.unit.fileName, path.join(build, runtime)));
    const absolute = specifier.startsWith(".") && path.posix.join(path.posix.dirname(this.unit.fileName), specifier);
    return `(${this.fromRegistry(moduleKey(this.plan.project.root, absolute || specifier))} ?? {})`;
  }

  private fromRegistry(key: string): string {
    const variable = this.declare(key, "entry", (name) => `var ${name};`);
    return `(${variable} ??= ${this.runtime("registered")}(${literal(key)}))`;
  }
}

/** Comes after the module's own added imports, and before the rest of its code. */
export function registerAspects(module: WovenModule, root: string, registrations: readonly Registration[]): Code[] {
  const statement = (key: string, value: string): string =>
    `${module.runtime("register")}(${literal(key)}, () => ${value});`;
  const statements = registrations.flatMap(({ source, modules }) => [
    statement(slotKey(source), module.slot(source)),
    ...modules.map((specifier) => statement(moduleKey(root, specifier), namespaceOf(module, specifier))),
  ]);
  return statements.map((line) => `${line}\n`);
}

/** An ES module looks for a CommonJS module's class under `default`. */
function namespaceOf(module: WovenModule, specifier: string): string {
  const namespace = module.import(
    path.isAbsolute(specifier) ? specifierFrom(module.unit.fileName, specifier) : specifier,
  );
  return module.isCommonJs ? `({ default: ${namespace}, ...${namespace} })` : namespace;
}

export function slotKey({ declaration }: AspectSource): string {
  return `slot ${declaration.key}`;
}

function moduleKey(root: string, specifier: string): string {
  return `module ${path.isAbsolute(specifier) ? relativePath(root, specifier) : specifier}`;
}
