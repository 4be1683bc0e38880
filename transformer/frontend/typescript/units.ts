import type TS from "typescript";
import type { UnitAnnotations } from "../../model/annotations.js";
import type {
  AddedFunction,
  Attribute,
  Import,
  Location,
  Origin,
  Shadow,
  ShadowKind,
  SourceUnit,
  Waiver,
  Wanted,
} from "../../model/model.js";
import type { Component } from "../../model/components.js";
import type { Pauses } from "../../model/pauses.js";
import type { Routines } from "../../model/routines.js";
import type { ModuleShape } from "../../model/shapes.js";
import { packageAt } from "../packages.js";
import { accessorCalls } from "./shadows/accesses.js";
import { annotationsIn } from "./annotations/annotation-sites.js";
import { callbacks } from "./shadows/callbacks.js";
import { methodCalls } from "./shadows/calls.js";
import type { CompiledUnit, Compiler } from "./compiler.js";
import { constructorCalls, constructorExecutions } from "./shadows/constructors.js";
import { methodExecutions } from "./shadows/executions.js";
import { detachedMethodsIn } from "./shadows/detached-methods.js";
import { replacedMembersIn } from "./shadows/field-values.js";
import { exportAliasesIn } from "./shadows/export-aliases.js";
import { publicValuesIn } from "./shadows/public-values.js";
import { addedFunctionsIn } from "./shadows/unseen-stores.js";
import { fieldGets, fieldSets } from "./shadows/fields.js";
import { indexOf } from "./syntax/file-index.js";
import { handlers } from "./shadows/handlers.js";
import { withoutMockingCalls } from "./syntax/hoisted-mocks.js";
import { mayHaveDecorator, mayHaveFunctionNamed } from "./syntax/text-scan.js";
import { importsOf } from "./syntax/imports.js";
import { initializations } from "./shadows/initializations.js";
import { outlineOf } from "./outline.js";
import { routinesOf } from "./call-graph/routines.js";
import { staticInitializations } from "./shadows/static-initializations.js";
import { unweavable } from "./shadows/unweavable.js";
import { uses } from "./shadows/uses.js";
import { originOfUnit } from "./syntax/names.js";
import { waiversIn } from "./syntax/waivers.js";
import { unresolvedPackageIn } from "./aspects/aspect-sources.js";
import { attributesIn } from "./callbacks/attributes.js";
import { pausesIn } from "./shapes/pauses.js";
import { moduleShapeOf } from "./shapes/module-shape.js";

type Finder = (compiler: Compiler, file: TS.SourceFile, wanted: Wanted, withUnwoven?: boolean) => Shadow[];

function findersOf(kind: ShadowKind): readonly Finder[] {
  switch (kind) {
    case "method-execution":
      return [methodExecutions];
    case "callback":
      return [callbacks];
    case "method-call":
      return [methodCalls, accessorCalls, unweavable(kind)];
    case "constructor-execution":
      return [constructorExecutions];
    case "constructor-call":
      return [constructorCalls];
    case "initialization":
      return [initializations];
    case "field-get":
      return [fieldGets, unweavable(kind)];
    case "field-set":
      return [fieldSets, unweavable(kind)];
    case "exception-handler":
      return [handlers];
    case "staticinitialization":
      return [staticInitializations];
    case "use":
      return [uses];
    case "adviceexecution":
      // Only the aspects know which methods are advice.
      return [];
  }
}

export interface SourceName extends Pick<SourceUnit, "fileName" | "path"> {
  /** The compiler's own, which need not be absolute. */
  readonly name: string;
}

/** A class, since each rebuild makes one for every file, and most are then asked nothing. */
export class FileUnit implements CompiledUnit {
  readonly fileName: string;
  readonly path: string;
  readonly #compiler: Compiler;
  readonly #name: string;
  #file: TS.SourceFile | undefined;
  #mayHaveDecorator: boolean | undefined;
  #origin: Origin | undefined;
  #waivers: readonly Waiver[] | undefined;
  #module: ModuleShape | undefined;
  #imports: readonly Import[] | undefined;
  #annotations: UnitAnnotations | undefined;
  #outline: string | undefined;
  #routines: Routines | undefined;

  constructor(
    compiler: Compiler,
    { name, fileName, path }: SourceName,
    readonly component: Component | undefined,
  ) {
    this.#compiler = compiler;
    this.#name = name;
    this.fileName = fileName;
    this.path = path;
  }

  get file(): TS.SourceFile {
    return (this.#file ??= this.#compiler.fileNamed(this.#name)!);
  }

  get text(): string {
    return this.component?.text ?? this.file.text;
  }

  get searchText(): string {
    return this.#file?.text ?? this.#compiler.textOf(this.#name);
  }

  get mayHaveDecorator(): boolean {
    return (this.#mayHaveDecorator ??= mayHaveDecorator(this.searchText));
  }

  get packageName(): string | undefined {
    return packageAt(this.#compiler, this.#compiler.root)?.name;
  }

  get origin(): Origin {
    return (this.#origin ??= originOfUnit(this.#compiler, this));
  }

  get waivers(): readonly Waiver[] {
    return (this.#waivers ??= waiversIn(this.#compiler, this));
  }

  unresolvedPackage(): Location | undefined {
    return unresolvedPackageIn(this.#compiler, this);
  }

  get module(): ModuleShape {
    return (this.#module ??= moduleShapeOf(this.#compiler, this.file));
  }

  get imports(): readonly Import[] {
    return (this.#imports ??= importsOf(this.#compiler, this.file));
  }

  get annotations(): UnitAnnotations {
    return (this.#annotations ??= annotationsIn(this.#compiler, this));
  }

  get outline(): string {
    return (this.#outline ??= outlineOf(this.#compiler, this.file));
  }

  get routines(): Routines {
    return (this.#routines ??= routinesOf(this.#compiler, this.file));
  }

  mayHave(kind: ShadowKind, patterns: readonly string[]): boolean {
    if (kind === "exception-handler") return this.searchText.includes("catch");
    // Any other kind can reach a member by a name that another file gives it.
    return kind !== "method-execution" || mayHaveFunctionNamed(this.searchText, patterns);
  }

  shadows(kind: ShadowKind, wanted: Wanted, withUnwoven?: boolean): readonly Shadow[] {
    const found = findersOf(kind).flatMap((find) => find(this.#compiler, this.file, wanted, withUnwoven));
    return withUnwoven ? found : withoutMockingCalls(this.#compiler, this.file, found);
  }

  pauses(): Pauses {
    return pausesIn(this.#compiler, this.file);
  }

  attributes(): readonly Attribute[] {
    return attributesIn(this.#compiler, this);
  }

  replacedMembers(): readonly Shadow[] {
    return replacedMembersIn(this.#compiler, this.file);
  }

  publicValues(wanted: (name: string) => boolean): readonly Shadow[] {
    return publicValuesIn(this.#compiler, this.file, wanted);
  }

  exportAliases(wanted: (name: string) => boolean): readonly Shadow[] {
    return exportAliasesIn(this.#compiler, this.file, wanted);
  }

  detachedMethods(wanted: (name: string) => boolean): readonly Shadow[] {
    return detachedMethodsIn(this.#compiler, this.file, wanted);
  }

  addedFunctions(): readonly AddedFunction[] {
    return addedFunctionsIn(this.#compiler, this.file);
  }

  prefetchSignatures(shadows: readonly Shadow[]): void {
    const ends = new Set(shadows.flatMap(({ shape }) => (shape.kind === "function" ? shape.body.end : [])));
    const { functions } = indexOf(this.#compiler, this.file);
    this.#compiler.prefetchSignatures?.(functions.filter(({ body }) => ends.has(body!.end)));
  }
}
