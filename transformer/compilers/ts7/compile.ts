// Compiles one project on TypeScript 7, with weaving.
import { openProject } from "../../frontend/typescript/project.js";
import { weave, type Weaving } from "../../pipeline.js";
import { withRecord } from "../../rewrite/declaration-record.js";
import { settingsFrom, type WeaverOptions } from "../options.js";
import { outputLinking } from "../specifiers.js";
import { noticesOf } from "../ts5/weaving.js";
import { ts7Compiler } from "./adapter.js";
import type { Api, Ts7Options, Ts7 } from "./api.js";
import { checkProgram, type Checked, type PendingCheck } from "./check.js";
import { errorsOf } from "./diagnostics.js";
import { emitWoven } from "./emit.js";
import type { OpenProgram } from "./program.js";

export interface Compilation {
  readonly notices: readonly string[];
  readonly diagnostics: readonly Api.Diagnostic[];
  /** By file name. Empty after an error of the weaver's. */
  readonly outputs: ReadonlyMap<string, string>;
}

/** Writes nothing. `check` is the type check, if that has been started elsewhere. */
export async function compile(
  ts7: Ts7,
  api: Api.API,
  opened: OpenProgram,
  options: WeaverOptions,
  check: PendingCheck | undefined,
): Promise<Compilation> {
  const { program } = opened;
  const { jsx, noEmit, emitDeclarationOnly, pretty }: Ts7Options = program.getCompilerOptions();
  const linking = outputLinking(jsx === ts7.sync.JsxEmit.Preserve);
  const project = openProject(ts7Compiler(ts7, opened.anchored));
  const weaving = weave(project, { ...settingsFrom(options, project.root), linking });
  const scripts = weaving.hasErrors || noEmit || emitDeclarationOnly ? undefined : emitWoven(ts7, opened, weaving);
  const notices = noticesOf(weaving, options, pretty === false ? undefined : process.stdout);
  const { diagnostics, declarations } = check ? await check.result() : checkProgram(ts7, api, program);
  return {
    notices,
    diagnostics: [...diagnostics, ...(scripts?.diagnostics ?? []), ...errorsOf(ts7, weaving)],
    outputs: new Map(weaving.hasErrors ? [] : [...(scripts?.files ?? []), ...withRecords(declarations, weaving)]),
  };
}

function withRecords(declarations: Checked["declarations"], weaving: Weaving): [string, string][] {
  const units = new Map(weaving.plan.project.units.map((unit) => [unit.fileName, unit]));
  return [...declarations].map(([fileName, { text, sourceFileName = "" }]) => {
    const unit = fileName.endsWith(".map") ? undefined : units.get(sourceFileName);
    return [fileName, unit ? withRecord(text, weaving.recordFor(unit)) : text];
  });
}
