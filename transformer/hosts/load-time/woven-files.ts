// The woven files of a project, as Node can run them.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "@babel/parser";
import { parse as lexCommonJs } from "cjs-module-lexer";
import { inFile, InternalFault } from "../../diagnostics/fault.js";
import { UsageError } from "../../diagnostics/levels.js";
import { packageTypeOf } from "../../frontend/babel/manifests.js";
import { lazy } from "../../lazy.js";
import { registrationsOf } from "../../match/plan/registrations.js";
import type { Installation, SourceUnit } from "../../model/model.js";
import type { Weaving } from "../../pipeline.js";
import { outDirsOf } from "../../project/finding/tsconfig-chain.js";
import { applyToText } from "../../rewrite/apply/apply-to-text.js";
import type { EditedText } from "../../rewrite/apply/edited-text.js";
import { directMap, inlineMap, retraced, type SourceMap } from "../../rewrite/apply/source-maps.js";
import { openEmitter, type Emitter } from "./emitter.js";
import { nameOnDisk } from "./loader.js";
import { MissedAdvice } from "./missed-advice.js";
import type { Contents, Format, Notice, Service, StaticImport } from "./protocol.js";

/** Holds nothing of the weaving, so that the first compiler's memory can be freed. */
interface WovenFile {
  /** As the compiler names it. */
  readonly fileName: string;
  readonly format: Format;
  readonly woven: EditedText;
}

export class WovenFiles implements Service {
  readonly contents: Contents;
  /** By real path. */
  private readonly sources: ReadonlyMap<string, WovenFile>;
  private readonly dependencies: ReadonlyMap<string, WovenFile>;
  private readonly compiled = new Map<string, string>();
  private readonly emitter: () => Emitter;
  private readonly missed: MissedAdvice;

  constructor(
    private readonly tsconfig: string,
    weaving: Weaving,
  ) {
    const { plan } = weaving;
    this.sources = wovenFilesOf(
      weaving,
      plan.project.units.filter(({ dependency, component }) => !dependency && !component),
    );
    this.dependencies = wovenFilesOf(weaving, dependencyFilesOf(weaving));
    this.emitter = lazyEmitter(tsconfig, [...this.sources.values()]);
    this.missed = new MissedAdvice(weaving);
    const registered = [...registrationsOf(plan)].filter(([unit, registrations]) =>
      registrations.some(({ source }) => source.unit === unit),
    );
    this.contents = {
      tsconfig,
      sources: formatsOf(this.sources),
      dependencies: formatsOf(this.dependencies),
      aspects: registered.map(([unit]) => nameOnDisk(unit.fileName)),
      outDirs: outDirsOf(tsconfig).map((folder) => nameOnDisk(folder) + path.sep),
    };
  }

  compile(fileName: string): string {
    this.missed.noteLoaded(fileName);
    const published = this.dependencies.get(fileName)?.woven;
    if (published)
      return published.hasChanged()
        ? withSourceMap(published.toString(), directMap(published, fileName))
        : published.original;
    if (!this.compiled.has(fileName)) this.compiled.set(fileName, this.emit(fileName));
    return this.compiled.get(fileName)!;
  }

  resolve(specifier: string, importer: string, format: Format): string | undefined {
    const found = this.emitter().resolve(specifier, this.sources.get(importer)!.fileName, format);
    const real = found && nameOnDisk(found);
    return real && this.sources.has(real) ? real : undefined;
  }

  exportsOf(fileName: string): string[] {
    const names = new Set<string>();
    // A set visits what is added during the loop, once, so files may re-export one another.
    const files = new Set([fileName]);
    for (const file of files) {
      const { exports, reexports } = lexCommonJs(
        this.sources.has(file) ? this.compile(file) : readFileSync(file, "utf8"),
      );
      for (const name of exports) names.add(name);
      for (const target of reexports.flatMap((specifier) => this.reexported(specifier, file) ?? [])) files.add(target);
    }
    return [...names];
  }

  importsOf(fileName: string): StaticImport[] {
    const { program } = parse(this.compile(fileName), { sourceType: "module", attachComment: false });
    return program.body.flatMap((statement) => {
      const source = "source" in statement ? statement.source : undefined;
      return source ? { specifier: source.value, start: source.start!, end: source.end! } : [];
    });
  }

  missedBehind(fileName: string): Notice[] {
    return this.missed.behind(fileName);
  }

  missedAtEnd(registered: readonly string[]): Notice[] {
    return this.missed.atEnd(registered);
  }

  /** The CommonJS file behind `export * from`, as far as Node too would follow it. */
  private reexported(specifier: string, importer: string): string | undefined {
    const own = this.sources.has(importer) ? this.resolve(specifier, importer, "commonjs") : undefined;
    if (own) return this.sources.get(own)!.format === "commonjs" ? own : undefined;
    try {
      const found = createRequire(importer).resolve(specifier);
      return found.endsWith(".cjs") || (found.endsWith(".js") && packageTypeOf(found) !== "module") ? found : undefined;
    } catch {
      // The `require` itself reports this, when it runs.
      return undefined;
    }
  }

  private emit(realName: string): string {
    const { fileName, woven } = this.sources.get(realName)!;
    this.rejectSyntaxErrors(fileName);
    const outputs = [...this.emitter().emit(fileName)];
    const code = outputs.find(([name]) => !name.endsWith(".map"))?.[1];
    const map = outputs.find(([name]) => name.endsWith(".map"))?.[1];
    if (code === undefined || map === undefined) {
      throw new UsageError(`The compiler gave no JavaScript for ${fileName}. To see why, run: npx tsc --noEmit`);
    }
    const { names, mappings } = JSON.parse(map) as SourceMap;
    const own: SourceMap = { version: 3, sources: [pathToFileURL(realName).href], names, mappings };
    return withSourceMap(
      code.replace(/\/\/# sourceMappingURL=.*\s*$/, ""),
      woven.hasChanged() ? retraced(own, woven) : own,
    );
  }

  private rejectSyntaxErrors(fileName: string): void {
    const inWovenText = this.emitter().syntaxErrors(fileName);
    if (!inWovenText) return;
    // Weaving moves lines, so the places come from the text as it was written.
    const inSource = openEmitter(this.tsconfig, new Map()).syntaxErrors(fileName);
    if (inSource) throw new UsageError(`${fileName} does not parse.\n${inSource.trimEnd()}`);
    throw new InternalFault(fileName, `the woven text does not parse:\n${inWovenText}`);
  }
}

/** The files with edits, and the ES modules through which a `require()` may reach them. */
function dependencyFilesOf(weaving: Weaving): SourceUnit[] {
  const { project, excluded } = weaving.plan;
  const published = project.units.filter(({ dependency }) => dependency);
  const edited = new Set(published.filter((unit) => !excluded.has(unit) && weaving.editsFor(unit).length > 0));
  const packages = new Set([...edited].map(({ dependency }) => dependency!));
  const entryPackages = new Set([...packages].flatMap(({ reachedThrough }) => [...reachedThrough]));
  // A listed package without edits may lie between the program and one that has some.
  const isOnTheWay = (dependency: Installation): boolean =>
    packages.has(dependency) || [...dependency.reachedThrough].some((name) => entryPackages.has(name));
  return published.filter((unit) => edited.has(unit) || (unit.module.format === "esm" && isOnTheWay(unit.dependency!)));
}

function wovenFilesOf(weaving: Weaving, units: readonly SourceUnit[]): Map<string, WovenFile> {
  const entries = units.map((unit): [string, WovenFile] => {
    const { fileName, text, module } = unit;
    const format = module.format === "script" ? formatOfScript(fileName) : module.format;
    const woven = inFile(unit.path, () => applyToText(text, weaving.editsFor(unit)));
    return [nameOnDisk(fileName), { fileName, format, woven }];
  });
  return new Map(entries);
}

function formatOfScript(fileName: string): Format {
  const isModule = /\.m[jt]s$/.test(fileName) || (!/\.c[jt]s$/.test(fileName) && packageTypeOf(fileName) === "module");
  return isModule ? "esm" : "commonjs";
}

function lazyEmitter(tsconfig: string, files: readonly WovenFile[]): () => Emitter {
  return lazy(() => openEmitter(tsconfig, new Map(files.map(({ fileName, woven }) => [fileName, woven.toString()]))));
}

function formatsOf(files: ReadonlyMap<string, WovenFile>): Map<string, Format> {
  return new Map([...files].map(([name, { format }]) => [name, format]));
}

function withSourceMap(code: string, map: SourceMap): string {
  return `${code}\n${inlineMap(map)}\n`;
}
