// Weaves, checks and emits one project on TypeScript 7: all of it, or what an edit can affect.
import path from "node:path";
import type { SourceUnit } from "../../model/model.js";
import { hashOfFile } from "../../project/inputs/stamps.js";
import type { Reweaving } from "../../reweave.js";
import { withRecord } from "../../rewrite/library/declaration-record.js";
import { hashOf } from "../../hash.js";
import type { OutputHashes } from "../../project/inputs/build-record.js";
import type { WeaverOptions } from "../../project/finding/weaver-options.js";
import { noticesOf } from "../ts5/weaving.js";
import type { BuiltProject } from "./build-state.js";
import type { Api, Ts7 } from "./process/api.js";
import { checkProgram, type Checked, type OutputFile } from "./check.js";
import { errorsOf } from "./config/diagnostics.js";
import { emitWoven, type WovenProgramHolder } from "./emit.js";
import type { Ts7Options } from "./process/private-api.js";
import { scopeOf, sourceRecordsOf, type SourceRecord, type WorkDone } from "./scope.js";

export interface Job {
  readonly ts7: Ts7;
  readonly api: Api.API;
  readonly options: WeaverOptions;
  readonly project: BuiltProject["open"];
  /** The last build, if it differs only in the text of some sources. */
  readonly earlier: (WorkDone & { readonly outputs: OutputHashes }) | undefined;
  readonly keepsRecord: boolean;
  /** Only a watcher has one. */
  readonly woven: WovenProgramHolder | undefined;
  /** The last build's outputs are taken to be as it left them. */
  readonly trustsOutputs: boolean;
  /** Starts a check of the whole project in another process, or gives the one that is running. */
  readonly checkAside: () => Promise<Checked | undefined> | undefined;
  /** Is called at most twice, and not where an error stops the emit. */
  readonly write: (outputs: ReadonlyMap<string, string>) => void;
}

export interface Compilation {
  readonly notices: readonly string[];
  readonly diagnostics: Api.Diagnostic[];
  /** Undefined where no later build can go on from this one. */
  readonly work: WorkDone | undefined;
}

export async function compile(job: Job): Promise<Compilation> {
  const { ts7, api, options, project, earlier } = job;
  const config = project.tsconfig().parsed;
  const { noEmit, noEmitOnError, emitDeclarationOnly, pretty, configFilePath }: Ts7Options = config.options;
  const root = path.posix.dirname(configFilePath!);
  const loaded = project.loaded();
  const { opened } = loaded.program;
  const scope = scopeOf(opened.files, earlier, project.comparison());
  const { fileNames, lastOf, isAffected, unchecked, isWhole } = scope;
  const aside = isWhole ? job.checkAside() : undefined;

  const weaving = project.weaving();
  const units = weaving.plan.project.units.filter(({ component }) => !component);
  const stamps = job.keepsRecord && !weaving.hasErrors ? stampsOf(weaving, lastOf) : new Map<string, string>();
  const isIntact = (name: string): boolean =>
    job.trustsOutputs || hashOfFile(path.resolve(root, name)) === earlier!.outputs[name];
  const isStale = ({ fileName }: SourceUnit): boolean => {
    const last = lastOf(fileName);
    if (isAffected(fileName) || !last?.woven || weaving.hasErrors) return true;
    return last.woven !== (stamps.get(fileName) ?? last.woven) || !last.outputs.every(isIntact);
  };
  const stale = units.filter(isStale);
  const emitsScripts = !weaving.hasErrors && !noEmit && !emitDeclarationOnly;
  const scripts = emitsScripts
    ? emitWoven(ts7, loaded, weaving, stale.length < units.length ? stale : undefined, job.woven)
    : undefined;
  // Unless an error could stop them, the scripts do not wait for the check.
  if (scripts && !noEmitOnError) job.write(textsOf(scripts.files));
  const notices = noticesOf(weaving, options, pretty === false ? undefined : process.stdout);

  const declared = stale.map(({ fileName }) => fileName);
  const part = isWhole ? undefined : { checked: unchecked, declared };
  const checked = (await aside) ?? checkProgram(ts7, api, opened.program, part);
  const isRechecked = new Set(part?.checked ?? fileNames);
  const kept = fileNames.flatMap((fileName) => (isRechecked.has(fileName) ? [] : lastOf(fileName)!.diagnostics!));
  const semantic = checked.semantic ? [...checked.semantic, ...kept] : [];
  const declarationErrors = noEmit && semantic.length > 0 ? [] : checked.declarationErrors;
  const diagnostics = [
    config.errors,
    checked.diagnostics,
    semantic,
    declarationErrors,
    scripts?.diagnostics ?? [],
    errorsOf(ts7, weaving),
  ].flat();
  const isStopped = weaving.hasErrors || (noEmitOnError === true && diagnostics.length > 0);
  const rest = [...(noEmitOnError ? (scripts?.files ?? []) : []), ...(isStopped ? [] : withRecords(checked, weaving))];
  if (!isStopped) job.write(textsOf(rest));

  // Under `noEmit`, the declarations are checked only once the types are right.
  const isPending = isStopped || (noEmit === true && (!checked.semantic || semantic.length > 0));
  const results = { checked, isRechecked, scripts, emitted: new Set(declared), stamps: isPending ? undefined : stamps };
  const sources = job.keepsRecord ? sourceRecordsOf(opened.files, root, scope, results) : undefined;
  const state = sources && project.state();
  return { notices, diagnostics, work: state && { state, sources } };
}

/** By a file's name, a hash of its weaving. A skipped file is left out if its last record has one. */
function stampsOf(weaving: Reweaving, lastOf: (fileName: string) => SourceRecord | undefined): Map<string, string> {
  const woven = weaving.plan.project.units.filter(
    (unit) => !unit.component && (!weaving.skipped.has(unit) || !lastOf(unit.fileName)?.woven),
  );
  return new Map(
    woven.map((unit) => [unit.fileName, hashOf(JSON.stringify([weaving.editsFor(unit), weaving.recordFor(unit)]))]),
  );
}

function textsOf(files: Iterable<readonly [string, OutputFile]>): Map<string, string> {
  return new Map([...files].map(([fileName, { text }]) => [fileName, text]));
}

/** Adds to each declaration file the comment from which other projects read its aspects. */
function withRecords({ declarations }: Checked, weaving: Reweaving): [string, OutputFile][] {
  if (declarations.size === 0) return [];
  const units = new Map(weaving.plan.project.units.map((unit) => [unit.fileName, unit]));
  return [...declarations].map(([fileName, { text, sourceFileName = "" }]) => {
    const unit = fileName.endsWith(".map") ? undefined : units.get(sourceFileName);
    return [fileName, { text: unit ? withRecord(text, weaving.recordFor(unit)) : text }];
  });
}
