// `aspect-weaver/transformer`, for ts-loader, ts-jest, the Nest CLI and the compiler API.
import type TS from "typescript";
import { UsageError } from "../lint/levels.js";
import { formatPlain } from "../lint/plain-format.js";
import { noticesOf, weaveProgram } from "./classic-weaving.js";
import { loadClassic } from "./load-typescript.js";
import type { WeaverOptions } from "./options.js";

/** Warnings go to standard error. An error is thrown, since a transformer has no other way to stop a build. */
function transformer(program: TS.Program, options: WeaverOptions = {}): TS.TransformerFactory<TS.SourceFile> {
  if (typeof program?.getTypeChecker !== "function" || program.getCompilerOptions().noResolve) {
    throw new UsageError("aspect-weaver needs the whole program with its types. Turn off transpile-only mode.");
  }
  const weaving = weaveProgram(loadClassic(program.getCurrentDirectory()), program, options, false);
  for (const notice of noticesOf(weaving, options)) console.warn(notice);
  const errors = weaving.diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new UsageError(errors.map((error) => formatPlain(error)).join("\n"));
  return (context) => {
    const transform = weaving.transformer(context);
    return (file) => {
      if (weaving.unitOf(file)) return transform(file);
      throw new UsageError(
        `aspect-weaver cannot weave ${file.fileName}: the program that it was given lacks that file, or has an older text. Turn off transpile-only mode.`,
      );
    };
  };
}

export = transformer;
