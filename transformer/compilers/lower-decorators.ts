// Compiles standard decorators, such as annotations, with the project's own compiler. Vite passes them through, and
// engines reject them.
import { createRequire } from "node:module";
import type * as Babel from "@babel/parser";
import { outliving } from "../project/open/recovery.js";
import { findSupportedTypeScript, isTs5, loadTs5 } from "./load-typescript.js";
import { CompilerProcess } from "./ts7/process/compiler-process.js";
import { loadTs7 } from "./ts7/process/program.js";

export interface Lowered {
  readonly code: string;
  readonly map: string;
}

// The compilers agree on these numbers, and version 7 does not export them all: ES2022, ESNext and "preserve".
const SETTINGS = { target: 9, module: 99, jsx: 1, sourceMap: true, verbatimModuleSyntax: true };

// Read as TypeScript, since the file's own name could make it CommonJS.
const FILE_NAME = "module.tsx";

export class DecoratorLowering {
  private compiler: CompilerProcess | undefined;

  constructor(private readonly folder: string) {}

  /** `code` is JavaScript. Undefined if it has no decorators. */
  lower(code: string, source: string): Lowered | undefined {
    if (!hasDecorators(code)) return undefined;
    const { outputText, sourceMapText } = this.transpile(code);
    const map = { ...(JSON.parse(sourceMapText!) as object), sources: [source] };
    return { code: outputText.replace(/\/\/# sourceMappingURL=\S*\s*$/, ""), map: JSON.stringify(map) };
  }

  close(): void {
    this.compiler?.close();
    this.compiler = undefined;
  }

  private transpile(code: string): { outputText: string; sourceMapText?: string | undefined } {
    const installed = findSupportedTypeScript(this.folder);
    const request = { fileName: FILE_NAME, compilerOptions: SETTINGS };
    if (isTs5(installed.version)) return loadTs5(this.folder).transpileModule(code, request);
    const compiler = (this.compiler ??= new CompilerProcess(loadTs7(installed)));
    return outliving(compiler, () => compiler.api.transpileModule(code, request));
  }
}

/** Only a parser can tell a decorator from an `@` in a string or a comment. */
function hasDecorators(code: string): boolean {
  if (!/(?<!["']|\* )@[\p{ID_Start}$_(]/u.test(code)) return false;
  // It is large, and most projects never get this far.
  const { parse } = createRequire(__filename)("@babel/parser") as typeof Babel;
  try {
    parse(code, { sourceType: "module", plugins: ["jsx"], errorRecovery: true });
    return false;
  } catch (error) {
    return String((error as { missingPlugin?: unknown }).missingPlugin).includes("decorators");
  }
}
