// Weaves, checks and emits one project on TypeScript 7: all of it, or what an edit can affect.
import path from "node:path";
import { modelOf } from "../../frontend/typescript/project.js";
import type { SourceUnit } from "../../model/model.js";
import { relativePath } from "../../paths.js";
import { reweave, UNKNOWN_CHANGE, type Reweaving } from "../../reweave.js";
import { withRecord } from "../../rewrite/declaration-record.js";
import { groupBy } from "../../group-by.js";
import { hashOf } from "../../hash.js";
import { hashOfFile, type OutputHashes } from "../build-record.js";
import { settingsFrom, type WeaverOptions } from "../options.js";
import { outputLinking } from "../specifiers.js";
import { noticesOf } from "../ts5/weaving.js";
import { ts7Compiler } from "./adapter.js";
import { affectedBy, reachesAll } from "./affected.js";
import type { Api, Ts7 } from "./api.js";
import { checkProgram, MIN_FILES_FOR_WORKER, type Checked, type OutputFile, type PendingCheck } from "./check.js";
import { errorsOf } from "./diagnostics.js";
import { emitWoven, type WovenProgramHolder } from "./emit.js";
import type { Ts7Options } from "./private-api.js";
import type { OpenProgram } from "./program.js";
import type { Progress, SourceRecord } from "./record.js";

export interface Job {
  readonly ts7: Ts7;
  readonly api: Api.API;
  readonly options: WeaverOptions;
  readonly config: Api.ParsedCommandLine;
  readonly opened: OpenProgram;
  /** The hash of each source's text, by its name. The hashes are empty where no record is kept. */
  readonly sources: ReadonlyMap<string, string>;
  readonly keepsRecord: boolean;
  /** Only a watcher has one. */
  readonly woven: WovenProgramHolder | undefined;
  /** The signatures that the edited sources had, where a watcher could still work them out. */
  readonly signatures: ReadonlyMap<string, string | undefined>;
  /** The last build, if it differs only in the text of some sources. */
  readonly earlier: (Progress & { readonly outputs: OutputHashes }) | undefined;
  /** Its outputs are taken to be as it left them. */
  readonly trustsOutputs: boolean;
  /** Starts a check of the whole project in another process, or gives the one that is running. */
  readonly checkAside: () => PendingCheck | undefined;
  /** Is called at most twice, and not where an error stops the emit. */
  readonly write: (outputs: ReadonlyMap<string, string>) => void;
}

export interface Compilation {
  readonly notices: readonly string[];
  readonly diagnostics: Api.Diagnostic[];
  /** Undefined where no later build can go on from this one. */
  readonly progress: Omit<Progress, "base"> | undefined;
}

export async function compile(job: Job): Promise<Compilation> {
  const { ts7, api, options, config, opened, earlier } = job;
  const { jsx, noEmit, noEmitOnError, emitDeclarationOnly, pretty, configFilePath }: Ts7Options = config.options;
  const root = path.posix.dirname(configFilePath!);
  const fileNames = [...job.sources.keys()];
  const records = new Map(earlier ? fileNames.map((name) => [name, earlier.sources[relativePath(root, name)]]) : []);
  const lastOf = (fileName: string): SourceRecord | undefined => records.get(fileName);
  const edited = earlier ? fileNames.filter((fileName) => lastOf(fileName)!.hash !== job.sources.get(fileName)) : [];
  const affected =
    earlier &&
    affectedBy(
      api,
      opened.program,
      edited.some((name) => lastOf(name)!.isGlobal),
      new Map(edited.map((name) => [name, lastOf(name)!.signature ?? job.signatures.get(name)])),
      fileNames,
    );
  const isAffected = (fileName: string): boolean => affected?.fileNames.has(fileName) ?? true;
  const unchecked = fileNames.filter((fileName) => isAffected(fileName) || !lastOf(fileName)!.diagnostics);
  const isWhole =
    !earlier ||
    unchecked.length >= Math.max(MIN_FILES_FOR_WORKER, fileNames.length / 2) ||
    unchecked.length === fileNames.length;
  const aside = isWhole ? job.checkAside() : undefined;

  const settings = { ...settingsFrom(options, root), linking: outputLinking(jsx === ts7.sync.JsxEmit.Preserve) };
  const project = modelOf(ts7Compiler(ts7, api, opened.anchored, fileNames), settings.config.workspace?.folder);
  const memo = earlier?.memo;
  const weaving = reweave(
    project,
    settings,
    affected ? { memo, edited: new Set(edited), keepsDeclarations: affected.keepsDeclarations } : UNKNOWN_CHANGE,
  );
  const stamps = job.keepsRecord && !weaving.hasErrors ? stampsOf(weaving, lastOf) : new Map<SourceUnit, string>();
  const isIntact = (name: string): boolean =>
    job.trustsOutputs || hashOfFile(path.resolve(root, name)) === earlier!.outputs[name];
  const isStale = (unit: SourceUnit): boolean => {
    const last = lastOf(unit.fileName);
    return (
      isAffected(unit.fileName) || !last?.woven || last.woven !== stamps.get(unit) || !last.outputs.every(isIntact)
    );
  };
  const stale = project.units.filter(isStale);
  const emitsScripts = !weaving.hasErrors && !noEmit && !emitDeclarationOnly;
  const scripts = emitsScripts
    ? emitWoven(ts7, opened, weaving, stale.length < project.units.length ? stale : undefined, job.woven)
    : undefined;
  // Unless an error could stop them, the scripts do not wait for the check.
  if (scripts && !noEmitOnError) job.write(textsOf(scripts.files));
  const notices = noticesOf(weaving, options, pretty === false ? undefined : process.stdout);

  const part = isWhole ? undefined : { checked: unchecked, declared: stale.map(({ fileName }) => fileName) };
  const checked = aside ? await aside.result : checkProgram(ts7, api, opened.program, part);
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

  const [found, outputs] = [
    groupBy(checked.semantic ?? [], ({ fileName = "" }) => fileName),
    groupBy([...(scripts?.files ?? []), ...checked.declarations], ([, file]) => file.sourceFileName ?? ""),
  ];
  // Errors that belong to no source, or to emitting, are found again only by a whole build.
  const isComplete =
    [...found.keys()].every((name) => job.sources.has(name)) &&
    checked.declarationErrors.length + (scripts?.diagnostics.length ?? 0) === 0;
  const isEmitted = new Set(stale);
  const recordOf = (unit: SourceUnit): SourceRecord => {
    const { fileName } = unit;
    const last = lastOf(fileName);
    // Under `noEmit`, the declarations are checked only once the types are right.
    const isPending = isStopped || (noEmit === true && (!checked.semantic || semantic.length > 0));
    return {
      hash: job.sources.get(fileName)!,
      isGlobal: isAffected(fileName) ? reachesAll(opened.program.getSourceFile(fileName)!) : last!.isGlobal,
      signature: affected?.signatures.has(fileName)
        ? affected.signatures.get(fileName)
        : isAffected(fileName)
          ? undefined
          : last!.signature,
      diagnostics: isRechecked.has(fileName) ? checked.semantic && (found.get(fileName) ?? []) : last!.diagnostics,
      woven: !isEmitted.has(unit) ? last!.woven : isPending ? undefined : stamps.get(unit),
      outputs: isEmitted.has(unit)
        ? (outputs.get(fileName) ?? []).map(([name]) => relativePath(root, name))
        : last!.outputs,
    };
  };
  const progress = (): Compilation["progress"] => ({
    sources: Object.fromEntries(project.units.map((unit) => [unit.path, recordOf(unit)])),
    memo: weaving.memo(job.woven !== undefined),
  });
  return { notices, diagnostics, progress: job.keepsRecord && isComplete ? progress() : undefined };
}

/** A hash of each file's weaving. */
function stampsOf(weaving: Reweaving, lastOf: (fileName: string) => SourceRecord | undefined): Map<SourceUnit, string> {
  const stampOf = (unit: SourceUnit): string => {
    const kept = weaving.skipped.has(unit) ? lastOf(unit.fileName)?.woven : undefined;
    return kept ?? hashOf(JSON.stringify([weaving.editsFor(unit), weaving.recordFor(unit)]));
  };
  return new Map(weaving.plan.project.units.map((unit) => [unit, stampOf(unit)]));
}

function textsOf(files: Iterable<readonly [string, OutputFile]>): Map<string, string> {
  return new Map([...files].map(([fileName, { text }]) => [fileName, text]));
}

/** Adds to each declaration file the comment from which other projects read its aspects. */
function withRecords({ declarations }: Checked, weaving: Reweaving): [string, OutputFile][] {
  const units = new Map(weaving.plan.project.units.map((unit) => [unit.fileName, unit]));
  return [...declarations].map(([fileName, { text, sourceFileName = "" }]) => {
    const unit = fileName.endsWith(".map") ? undefined : units.get(sourceFileName);
    return [fileName, { text: unit ? withRecord(text, weaving.recordFor(unit)) : text }];
  });
}
