// The plugin for the Nest CLI, with all that it assumes about how that tool builds.
//
// The CLI emits through an incremental builder, which skips each file whose own text has not changed. After an edit to
// an aspect, those files must be emitted too.
import { existsSync } from "node:fs";
import path from "node:path";
import type TS from "typescript";
import type { WeaverOptions } from "../project/finding/weaver-options.js";
import type { PrivateProgram, PrivateSourceFile } from "../compilers/ts5/private-api.js";
import { errorMessagesOf, noticesOf, weaveProgram, type Ts5Weaving } from "../compilers/ts5/weaving.js";
import { UsageError } from "../diagnostics/levels.js";
import type { Ts5 } from "../frontend/typescript/compiler.js";
import { stampOf } from "./shared/served-file.js";

const SKIPPED: TS.EmitResult = { emitSkipped: true, diagnostics: [] };

/** The builds of one project in this process: one, or under `--watch` many. */
export class NestBuilds {
  /** Undefined before the first build. */
  private weaving: Ts5Weaving | undefined;
  private sources = new Set<TS.SourceFile>();
  /** A hash of the edits with which each file was last emitted. Undefined for a file that a failed build skipped. */
  private readonly emitted = new Map<string, string | undefined>();
  /** The transformers of Nest and of its other plugins. They can be seen only as arguments of `emit`. */
  private transformers: TS.CustomTransformers | undefined;

  constructor(private readonly ts: Ts5) {}

  start(program: TS.Program, options: WeaverOptions): TS.TransformerFactory<TS.SourceFile> {
    const isFirst = !this.weaving;
    if (isFirst) this.rejectBuildInfo(program);
    const weaving = (this.weaving = weaveProgram(this.ts, program, options, true));
    for (const notice of noticesOf(weaving, options)) console.warn(notice);
    const errors = errorMessagesOf(weaving);
    // Only the first build throws. In a rebuild, that would end the watcher.
    if (errors.length > 0 && isFirst) throw new UsageError(errors.join("\n"));
    for (const error of errors) console.error(error);
    this.takeOverEmit(program as PrivateProgram, weaving);
    return (context) => this.weaving!.transformer(context);
  }

  private takeOverEmit(program: PrivateProgram, weaving: Ts5Weaving): void {
    const emit = program.emit.bind(program);
    const stampFor = (file: TS.SourceFile): string => stampOf(weaving.editsFor(weaving.unitOf(file)!));
    const sources = program.getSourceFiles().filter((file) => weaving.unitOf(file));
    let behind = weaving.hasErrors ? [] : sources.filter(({ fileName }) => this.emitted.has(fileName));
    const catchUp = (): void => {
      for (const file of behind.filter((one) => this.emitted.get(one.fileName) !== stampFor(one))) {
        emit(file, undefined, undefined, false, this.transformers);
        this.emitted.set(file.fileName, stampFor(file));
      }
      behind = [];
    };
    program.emit = (file, writeFile, token, onlyDeclarations, transformers, ...rest) => {
      if (onlyDeclarations) return emit(file, writeFile, token, onlyDeclarations, transformers, ...rest);
      if (file && weaving.unitOf(file)) this.emitted.set(file.fileName, weaving.hasErrors ? undefined : stampFor(file));
      this.transformers = transformers;
      if (weaving.hasErrors) return SKIPPED;
      catchUp();
      return emit(file, writeFile, token, onlyDeclarations, transformers, ...rest);
    };
    // The builder's record knows nothing of aspects, so the next process must not trust one.
    program.emitBuildInfo = () => SKIPPED;
    // Where a file has only been deleted, the builder may emit nothing.
    if (this.transformers && sources.every((file) => this.sources.has(file))) catchUp();
    this.sources = new Set(sources);
  }

  private rejectBuildInfo(program: TS.Program): void {
    const buildInfo = this.ts.getTsBuildInfoEmitOutputFilePath(program.getCompilerOptions());
    if (!buildInfo || !existsSync(buildInfo)) return;
    throw new UsageError(
      `Delete ${path.relative(process.cwd(), buildInfo)} and build again. Another build left it, and it would make this one skip files that need weaving.`,
    );
  }
}

/**
 * False under `nest build --webpack`, where the program is ts-loader's: empty, or made of a language service's files.
 */
export function isOfBuilder(program: TS.Program): boolean {
  return program.getSourceFiles().some((file: PrivateSourceFile) => file.version !== undefined && !file.scriptSnapshot);
}

/**
 * Nest's swc builder runs no transformers. Under `--type-check` it lets each plugin's "read-only visitor" read the
 * program, which no other builder does. That is the weaver's only chance to stop the build.
 */
export class ReadonlyVisitor {
  visit(): never {
    console.error(
      'aspect-weaver: Nest\'s swc builder cannot weave, so the output would run without its advice. Use the "tsc" or "webpack" builder, or remove the plugin and build in the copy that aspect-weaver weave --outSource writes.',
    );
    // Nest would swallow an error here, and build on.
    return process.exit(1);
  }
}
