// What the woven code of one file shares: its imports and its helpers.
//
// A function can be called before its module has run, through an import cycle. So all that such code uses is
// hoisted, as a function or a `var`, and is set up on first use.
import type { Advice, Aspect, FlowPointcut } from "../aspects/aspect.js";
import type { Plan } from "../match/plan.js";
import type { AspectSource, ExternalImport } from "../model/aspect-source.js";
import type { Shadow, SourceUnit } from "../model/model.js";
import { PACKAGE } from "../model/plain-types.js";
import { addedImportsOf, positionOfAddedImports } from "./added-imports.js";
import { at, block, js, lines, literal, member, type Code } from "./code.js";
import { insertStatements, type Edit } from "./edits.js";

export interface Linking {
  /** How one compiled file, once built, imports another. */
  specifier(from: SourceUnit, to: SourceUnit): string;
  /** Overrides the compiler's choice, for a host that bundles the files itself. */
  readonly format?: "esm" | "commonjs" | undefined;
  /** The host is also given the files of the program's dependencies. A compiler is not. */
  readonly reachesDependencies?: boolean | undefined;
}

const RUNTIME = `${PACKAGE}/woven`;
const FLOW_RUNTIME = `${RUNTIME}/flow`;

export class WovenModule {
  private readonly prefix: string;
  private readonly imports = new Map<string, string>();
  private readonly names = new Map<unknown, string>();
  private readonly counts = new Map<string, number>();
  private readonly declarations: Code[] = [];
  private aspects: string | undefined;

  constructor(
    readonly unit: SourceUnit,
    private readonly linking: Linking,
    private readonly flowKeys: ReadonlyMap<FlowPointcut, string>,
    readonly leanAdvice: ReadonlySet<Advice>,
  ) {
    let attempt = 0;
    // Babel lets the factory of a `jest.mock` use only those variables of its file whose names start with "mock".
    const stem = unit.module.hoistedMocks?.usesJest ? "mock__aw" : "__aw";
    const prefixAt = (): string => `${stem}${attempt || ""}_`;
    while (unit.text.includes(prefixAt())) attempt++;
    this.prefix = prefixAt();
  }

  /** A name that the user's code does not have. */
  name(word: string): string {
    return this.prefix + word;
  }

  /** A name that no other call gives. */
  fresh(word: string): string {
    const count = (this.counts.get(word) ?? 0) + 1;
    this.counts.set(word, count);
    return this.name(`${word}${count > 1 ? `_${count}` : ""}`);
  }

  /** Adds a declaration to the file, once for each key, and returns its name. `origin` is the place that it serves. */
  declare(key: unknown, word: string, build: (name: string) => Code, origin = this.unit.module.start): string {
    const isNew = !this.names.has(key);
    const name = this.nameFor(key, word);
    if (isNew) this.declarations.push([at(origin), build(name)]);
    return name;
  }

  private nameFor(key: unknown, word: string): string {
    if (!this.names.has(key)) this.names.set(key, this.fresh(word.replace(/[^\p{ID_Continue}$]/gu, "")));
    return this.names.get(key)!;
  }

  variable(word: string): string {
    return this.declare(word, word, (name) => `var ${name};`);
  }

  /** An export of the runtime. */
  runtime(name: string): string {
    return `${this.import(RUNTIME)}.${name}`;
  }

  global(name: string): string {
    return this.unit.module.mayShadow(name) ? `globalThis.${name}` : name;
  }

  /** A module's namespace. Named imports would need the compiler to rewrite each use for CommonJS. */
  import(specifier: string): string {
    const namespace = this.namespace(specifier);
    return this.isGuarded(specifier) ? `(${namespace} ?? {})` : namespace;
  }

  /** Like {@link import}, but the value is undefined for code that runs before the import has. */
  private namespace(specifier: string): string {
    if (!this.imports.has(specifier))
      this.imports.set(specifier, this.fresh(specifier === RUNTIME ? "runtime" : "module"));
    const namespace = this.imports.get(specifier)!;
    if (!this.isGuarded(specifier)) return namespace;
    const body = block([`try { return ${namespace}; } catch {}`]);
    return `${this.declare(namespace, "loaded", (name) => js`function ${name}() ${body}`)}()`;
  }

  /** A test runner turns imports into constants below the hoisted mocks, and reading one too early throws. */
  private isGuarded(specifier: string): boolean {
    return this.unit.module.hoistedMocks !== undefined && !specifier.startsWith(RUNTIME);
  }

  /** The slot of an aspect, a mixin or a class with an `if()`, which is undefined until its module has loaded. */
  slot(source: AspectSource): string {
    const { unit, declaration, library } = source;
    if (library?.export) return this.librarySlot(library.export);
    if (unit === this.unit) return this.name(`slot_${declaration.name}`);
    return `${this.namespace(this.linking.specifier(this.unit, unit))}?${member(slotExportName(source))}`;
  }

  /** What tracks a flow. Its module is loaded only by programs that have one. */
  flow(flow: FlowPointcut): string {
    const getter = this.declare(flow, "flow", (name) => {
      const cache = this.fresh("tracker");
      const tracker = `${this.import(FLOW_RUNTIME)}.flow(${literal(this.flowKeys.get(flow)!)})`;
      return js`var ${cache};\nfunction ${name}() ${block([`return ${cache} ??= ${tracker};`])}`;
    });
    return `${getter}()`;
  }

  /** A package's index need not pass on the slot's export, so the slot is found by the class. */
  private librarySlot({ specifier, name: exported }: ExternalImport): string {
    const getter = this.declare(`slot ${specifier} ${exported}`, `slotOf${exported}`, (name) => {
      const slot = this.fresh("slot");
      const namespace = this.namespace(specifier);
      const args = `${namespace}${member(exported)}, ${literal(`${exported} of ${specifier}`)}`;
      const lookUp = `return ${slot} ??= ${namespace} && ${this.runtime("packagedAspect")}(${args});`;
      return js`var ${slot};\nfunction ${name}() ${block([lookUp])}`;
    });
    return `${getter}()`;
  }

  /**
   * The file keeps the aspect's instance in a variable, which `provideAspect` updates. `isReady` fills it at first use,
   * and is false while the aspect is loading or being constructed.
   */
  aspect(aspect: Aspect, { enclosingTypes }: Shadow): { readonly isReady: string; readonly instance: string } {
    // A property of a constant costs nothing to read, as the engine folds it. Hoisted code cannot rely on a constant.
    const canUseConstant = enclosingTypes.some(({ shape }) => shape?.isTopLevel);
    const variable = this.nameFor(aspect, `the${aspect.name}`);
    const instance = canUseConstant ? `${(this.aspects ??= this.name("aspects"))}.${variable}` : variable;
    const link = this.declare(`link ${instance}`, `link${aspect.name}`, (name) => {
      const body = `return ${this.slot(aspect.source)}?.link((instance) => ${instance} = instance);`;
      return js`${canUseConstant ? "" : `var ${variable};\n`}function ${name}() ${block([body])}`;
    });
    // The engine tests for `undefined` in one instruction, and for truth in a dozen.
    return { isReady: `${instance} !== void 0 || ${link}()`, instance };
  }

  get isCommonJs(): boolean {
    return (this.linking.format ?? this.unit.module.format) === "commonjs";
  }

  /** The runtime, which only defines things, comes first. `statements` follow the other imports. */
  finish(plan: Plan, statements: readonly Code[]): Edit[] {
    const { unit, linking } = this;
    const { text, module } = unit;
    // The lint rules play through this same order.
    const homes = unit.dependency ? [] : addedImportsOf(plan, unit).filter((home) => plan.project.units.includes(home));
    const order = homes.map((home) => linking.specifier(unit, home));
    const importsOf = (isRuntime: boolean): string[] =>
      [...this.imports]
        .filter(([specifier]) => specifier.startsWith(RUNTIME) === isRuntime)
        .sort(([a], [b]) => order.indexOf(a) - order.indexOf(b))
        .map(([specifier, name]) => `${this.importStatement(specifier, name)}\n`);
    const first = [...importsOf(true), ...(this.aspects ? [`const ${this.aspects} = {};\n`] : [])];
    const later = [...importsOf(false), ...statements];
    return [
      ...(first.length > 0 ? [insertStatements(module.start, first)] : []),
      ...(later.length > 0 ? [insertStatements(positionOfAddedImports(plan, unit), later)] : []),
      ...(this.declarations.length > 0 ? [insertStatements(text.length, [lines(this.declarations), "\n"])] : []),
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

/** The name under which the project's other modules import the slot. */
export function slotExportName({ declaration }: AspectSource): string {
  return `${declaration.name}$aspect`;
}
