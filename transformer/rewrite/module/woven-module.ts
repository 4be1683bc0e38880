// What the woven code of one file shares: its imports and its helpers.
//
// A function can be called before its module has run, through an import cycle. So all that such code uses is
// hoisted, as a function or a `var`, and is set up on first use.
import path from "node:path";
import { instanceOwnerOf, type Advice, type Aspect, type FlowPointcut } from "../../aspects/aspect.js";
import { classWithInstanceAt } from "../../match/plan/instances.js";
import type { AspectSource, ExternalImport } from "../../model/aspect-source.js";
import type { Project, Shadow, SourceUnit } from "../../model/model.js";
import type { PausingFunction } from "../../model/pauses.js";
import { PACKAGE } from "../../model/plain-types.js";
import { at, block, js, lines, literal, member, type Code } from "../code/code.js";
import { insertStatements, type Edit } from "../code/edits.js";
import { NOTHING, ownerOf, type Objects } from "../code/frame.js";
import { Names } from "../code/names.js";
import { Carrying } from "./carrying.js";
import { inModuleScript } from "./module-script.js";

export interface Linking {
  /** How one compiled file, once built, imports another. */
  specifier(from: SourceUnit, to: SourceUnit): string;
  /** Overrides the compiler's choice, for a host that bundles the files itself. */
  readonly format?: "esm" | "commonjs" | undefined;
  /** The host is also given the files of the program's dependencies. A compiler is not. */
  readonly reachesDependencies?: boolean | undefined;
  /** The host emits the project, but not its components. */
  readonly leavesOutComponents?: boolean | undefined;
}

/** The project's files that a woven module imports besides its own imports, in order, and the offset at which it does. */
export interface AddedImports {
  readonly files: readonly SourceUnit[];
  readonly position: () => number;
}

const RUNTIME = `${PACKAGE}/woven`;
const FLOW_RUNTIME = `${RUNTIME}/flow`;

export class WovenModule {
  readonly names: Names;
  readonly carrying: Carrying;
  private readonly imports = new Map<string, string>();
  private readonly namesByKey = new Map<unknown, string>();
  /** By name. */
  private readonly declarations = new Map<string, { readonly code: Code; readonly origin: number }>();
  private readonly constants = new Map<string, string>();
  private isLoaded: string | undefined;

  constructor(
    readonly unit: SourceUnit,
    private readonly linking: Linking,
    private readonly flowKeys: ReadonlyMap<FlowPointcut, string>,
    readonly leanAdvice: ReadonlySet<Advice>,
    readonly project: Project,
    readonly excluded: ReadonlySet<SourceUnit>,
    readonly carriesFlows: boolean,
    pausing: readonly PausingFunction[] = [],
  ) {
    // The pauses in a dependency's own code are not woven, and a function must carry across all of its pauses or none.
    this.carrying = new Carrying(this, carriesFlows && !unit.dependency, pausing);
    this.names = new Names(unit);
  }

  /** A name that the user's code does not have. The same word always gives the same name. */
  name(word: string): string {
    return this.nameFor(`name ${word}`, word);
  }

  /**
   * Adds a declaration to the end of the file, once for each key, and returns its name. `origin` is the place that it
   * serves. One that serves several stands for the file's start, so that a stack trace never names another's line.
   */
  declare(key: unknown, word: string, build: (name: string) => Code, origin = this.unit.module.start): string {
    const isNew = !this.namesByKey.has(key);
    const name = this.nameFor(key, word);
    const known = this.declarations.get(name);
    if (isNew) this.add(name, build(name), origin);
    else if (known && known.origin !== origin) this.add(name, known.code);
    return name;
  }

  /** Adds a declaration whose name is in use already. */
  add(name: string, code: Code, origin = this.unit.module.start): void {
    this.declarations.set(name, { code, origin });
  }

  /** Like {@link name}, for a key of any kind. */
  nameFor(key: unknown, word: string): string {
    if (!this.namesByKey.has(key)) this.namesByKey.set(key, this.names.fresh(word));
    return this.namesByKey.get(key)!;
  }

  /** Declares a constant at the top of the file, once for each value, and returns its name. See {@link mayUseConstants}. */
  constant(word: string, value: string): string {
    if (!this.constants.has(value)) this.constants.set(value, this.names.fresh(word));
    return this.constants.get(value)!;
  }

  variable(word: string): string {
    return this.declare(word, word, (name) => `var ${name};`);
  }

  /** An export of the runtime. */
  runtime(name: string): string {
    return `${this.import(RUNTIME)}.${name}`;
  }

  flowRuntime(name: string): string {
    return `${this.import(FLOW_RUNTIME)}.${name}`;
  }

  global(name: string): string {
    return this.unit.module.mayShadow(name) ? `globalThis.${name}` : name;
  }

  /** A module's namespace. Named imports would need the compiler to rewrite each use for CommonJS. */
  import(specifier: string): string {
    const namespace = this.namespace(specifier);
    return this.isGuarded(specifier) ? `(${namespace} ?? {})` : namespace;
  }

  /** The namespace of one of the project's files, or of a package. */
  importOf(home: SourceUnit | string): string {
    return this.import(typeof home === "string" ? home : this.linking.specifier(this.unit, home));
  }

  /** Like {@link import}, but the value is undefined for code that runs before the import has. */
  private namespace(specifier: string): string {
    const word = specifier === RUNTIME ? "runtime" : `${path.posix.parse(specifier).name}Module`;
    if (!this.imports.has(specifier)) this.imports.set(specifier, this.names.fresh(word));
    const namespace = this.imports.get(specifier)!;
    if (!this.isGuarded(specifier)) return namespace;
    const body = block([`try { return ${namespace}; } catch {}`]);
    return `${this.declare(namespace, "loaded", (name) => js`function ${name}() ${body}`)}()`;
  }

  /** A test runner turns imports into constants below the hoisted mocks, and reading one too early throws. */
  private isGuarded(specifier: string): boolean {
    return this.unit.module.hoistedMocks !== undefined && !specifier.startsWith(RUNTIME);
  }

  /**
   * An expression for a slot: the runtime's object that holds an aspect, a mixin or a class with an `if()`, and its
   * instance. It is undefined until the module of that class has loaded.
   */
  slot(source: AspectSource): string {
    const { unit, declaration, library } = source;
    if (library?.export) return this.librarySlot(library.export);
    if (unit === this.unit) return this.name(`slotOf${declaration.name}`);
    return `${this.namespace(this.linking.specifier(this.unit, unit))}?${member(slotExportName(source))}`;
  }

  /** The runtime's object that tracks a `cflow`. Its module is loaded only by programs that have one. */
  flow(flow: FlowPointcut): string {
    const getter = this.declare(flow, "flow", (name) => {
      const cache = this.names.fresh("tracker");
      const tracker = `${this.flowRuntime("flow")}(${literal(this.flowKeys.get(flow)!)})`;
      return js`var ${cache};\nfunction ${name}() ${block([`return ${cache} ??= ${tracker};`])}`;
    });
    return `${getter}()`;
  }

  /** The flow that holds the instances of a `percflow` or `percflowbelow` aspect. */
  flowOfAspect({ source }: Aspect): string {
    return `${this.flowRuntime("flowOf")}(${this.slot(source)})`;
  }

  /** A package's index need not pass on the slot's export, so the slot is found by the class. */
  private librarySlot({ specifier, name: exported }: ExternalImport): string {
    const getter = this.declare(`slot ${specifier} ${exported}`, `slotOf${exported}`, (name) => {
      const slot = this.names.fresh("slot");
      const namespace = this.namespace(specifier);
      const args = `${namespace}${member(exported)}, ${literal(`${exported} of ${specifier}`)}`;
      const lookUp = `return ${slot} ??= ${namespace} && ${this.runtime("packagedAspect")}(${args});`;
      return js`var ${slot};\nfunction ${name}() ${block([lookUp])}`;
    });
    return `${getter}()`;
  }

  /** An expression for the aspect's instance. It is undefined while the aspect is loading, being constructed or disabled. */
  aspect(aspect: Aspect, shadow: Shadow, objects: Objects): string {
    switch (instanceOwnerOf(aspect)) {
      case "object":
        return `${this.slot(aspect.source)}?.instances?.get(${ownerOf(aspect, objects)})`;
      case "class":
        return `${this.slot(aspect.source)}?.find?.(${literal(classWithInstanceAt(aspect, shadow)!.key)})`;
      case "flow":
        return `${this.slot(aspect.source)}?.find?.()`;
      case undefined:
        return this.singleton(aspect, shadow, objects);
    }
  }

  /**
   * The file keeps the instance in a property of a constant, which the engine folds, and `provideAspect` updates. Code
   * that runs before the file has, through an import cycle, keeps it in another object.
   */
  private singleton(aspect: Aspect, shadow: Shadow, { self }: Objects): string {
    const key = this.nameFor(aspect, `the${aspect.name}`).replace("_", "");
    const aspects = this.constant("aspects", "{}");
    const isLoaded = this.loadedFlag();
    const link = this.declare(`link ${key}`, `link${aspect.name}`, (name) => {
      const body = block([
        `const kept = ${isLoaded} ? ${aspects} : ${this.variable("early")} ??= {};`,
        `return kept.${key} ?? ${this.slot(aspect.source)}?.link((instance) => kept.${key} = instance, self);`,
      ]);
      return js`function ${name}(self) ${body}`;
    });
    // The engine compares with `true` or `undefined` in one instruction, and tests for truth in a dozen.
    const isLinked = `${mayUseConstants(shadow) ? "" : `${isLoaded} === true && `}${aspects}.${key} !== void 0`;
    return `${isLinked} ? ${aspects}.${key} : ${link}(${self === NOTHING ? "" : self})`;
  }

  /** True once the file's constants exist. It is assigned, not initialised, or a bundler could take it to be always true. */
  private loadedFlag(): string {
    return (this.isLoaded ??= this.variable("isLoaded"));
  }

  get isCommonJs(): boolean {
    return (this.linking.format ?? this.unit.module.format) === "commonjs";
  }

  /**
   * The edits that add the imports and the declarations. The runtime has no side effects, so it is imported first.
   * `statements` go after the other added imports.
   */
  finish({ files, position }: AddedImports, statements: readonly Code[]): Edit[] {
    const { unit, linking } = this;
    const { text, module } = unit;
    const order = files.map((file) => linking.specifier(unit, file));
    const importsOf = (isRuntime: boolean): string[] =>
      [...this.imports]
        .filter(([specifier]) => specifier.startsWith(RUNTIME) === isRuntime)
        .sort(([a], [b]) => order.indexOf(a) - order.indexOf(b))
        .map(([specifier, name]) => `${this.importStatement(specifier, name)}\n`);
    const first = [
      ...importsOf(true),
      ...[...this.constants].map(([value, name]) => `const ${name} = ${value};\n`),
      ...(this.isLoaded ? [`${this.isLoaded} = true;\n`] : []),
    ];
    const later = [...importsOf(false), ...statements];
    const declarations = [...this.declarations.values()].map(({ code, origin }) => [at(origin), code]);
    if (unit.component) return inModuleScript(unit.component, [...first, ...later], declarations);
    return [
      ...(first.length > 0 ? [insertStatements(module.start, first)] : []),
      ...(later.length > 0 ? [insertStatements(position(), later)] : []),
      ...(declarations.length > 0 ? [insertStatements(text.length, [lines(declarations), "\n"])] : []),
    ];
  }

  private importStatement(specifier: string, name: string): string {
    if (this.isCommonJs) return `var ${name} = require(${literal(specifier)});`;
    // Woven code calls the runtime even where it has no aspect yet, so the runtime is hoisted along with that code.
    const hoister = specifier.startsWith(RUNTIME) && this.unit.module.hoistedMocks?.hoister;
    return hoister
      ? `const ${name} = await ${hoister}(() => import(${literal(specifier)}));`
      : `import * as ${name} from ${literal(specifier)};`;
  }
}

/**
 * The engine folds a module's constants and their properties, and none of its other variables. A top-level class is made
 * after the file's constants, but a hoisted function can run before they are.
 */
export function mayUseConstants({ enclosingTypes }: Shadow): boolean {
  return enclosingTypes.some(({ shape }) => shape?.isTopLevel);
}

/** The name under which the project's other modules import the slot. */
export function slotExportName({ declaration }: AspectSource): string {
  return `${declaration.name}$aspect`;
}
