// A whole program, and the questions that can be asked of it.
import type { AnnotationUse } from "./annotations.js";
import type { AspectSource } from "./aspect-source.js";
import type { DeclaredMembers, IndirectUse, NameMeaning } from "./declared-names.js";
import type { AspectPackage } from "./library.js";
import type { NameIndex } from "./name-index.js";
import type { Declaration, Member, SourceUnit, TypeDeclaration, WrappedDecorator } from "./model.js";
import type { Type } from "./types.js";
import type { Shadow } from "./shadows.js";

/** `helpers` are methods beside an override, and are woven to pass its message on. `any` other code is not. */
export type WaysToBase = "none" | "helpers" | "any";

export interface Project {
  /** The folder of the tsconfig. Names and paths start here. */
  readonly root: string;
  /** The name in the nearest package.json that has one. */
  readonly packageName: string | undefined;
  /** The folder of a config that the project shares with others. Paths may start there too. */
  readonly workspaceFolder: string | undefined;
  /** The files being compiled, sorted by path. */
  readonly units: readonly SourceUnit[];
  /** Every class, interface, enum and alias that those files declare. */
  readonly types: readonly TypeDeclaration[];
  typesIn(unit: SourceUnit): readonly TypeDeclaration[];
  /** The classes that carry any of this package's decorators. */
  readonly aspectSources: readonly AspectSource[];
  readonly wrappedDecorators: readonly WrappedDecorator[];
  /** The files that are taken to be woven as in an earlier build, and are not searched. */
  readonly skipped: ReadonlySet<SourceUnit>;
  /** The same project, with files to skip. They must hold no aspects. */
  skipping(units: ReadonlySet<SourceUnit>): Project;
  /** Finds something in all files, without reading them all in a rebuild. */
  readonly names: NameIndex<SourceUnit>;
  /** Its `lib` is a browser's, so it may run without `AsyncLocalStorage`. */
  readonly isForBrowser: boolean;
  /** Whether some file has the name of `FlowContextManager`. */
  namesContextManager(): boolean;
  /** What code, other than an override, may get at a base class's version of the members of that name. */
  waysToBase(name: string): WaysToBase;
  /** False if no file can call `annotation()`. */
  mayDeclareMarkers(): boolean;
  /** Whether the record of some library in the program has a use of a marker of that name. */
  isUsedByLibrary(marker: string): boolean;
  /** The files with a function whose body has been read on behalf of other code, as a composed decorator's is. */
  readonly filesWithBodiesRead: ReadonlySet<SourceUnit>;
  /** The names of the functions whose callers have been read on their behalf. */
  readonly namesWithUsesRead: ReadonlySet<string>;
  /** What the config's `annotate` puts on each shadow, and on the member of each execution. */
  readonly configuredAnnotations?: ReadonlyMap<Shadow | Member, readonly AnnotationUse[]>;
  /** What a file declares or exports under a name, or what a package that `annotate` names exports. */
  valueNamed(from: SourceUnit | string, name: string): Declaration | undefined;
  /** The aspects that are exported by the packages through which the project imports a declaration. */
  aspectsBeside(declaration: Declaration): readonly { readonly specifier: string; readonly source: AspectSource }[];
  /** The classes at the top level of a file, whether or not they carry any. */
  classesIn(unit: SourceUnit): readonly AspectSource[];
  /** What a file imports under a name. `exported` is undefined for a whole module. */
  importNamed(unit: SourceUnit, name: string): { specifier: string; exported: string | undefined } | undefined;
  /** One of the config's `aspectPackages`. Undefined if the compiler does not find it. */
  aspectPackage(name: string): AspectPackage | undefined;
  /** The aspects that come with this package, as far as the program uses their modules. */
  builtInAspects(): readonly AspectSource[];
  /** The libraries' classes that a class extends, or whose pointcuts it may use. */
  libraryClassesUsedBy(source: AspectSource): readonly AspectSource[];
  /** Types and decorators of that simple name: the project's own, or failing that, the libraries'. */
  declarationsNamed(name: string): readonly Declaration[];
  /** Whatever the sources declare under a name, whether or not it has join points. */
  meaningsOfName(name: string): readonly NameMeaning[];
  readonly declaredMembers: DeclaredMembers;
  /** The names of what has a JSDoc tag, in one file, or else here and in the libraries. There may be a few too many. */
  namesTaggedWith(tag: string, unit?: SourceUnit): ReadonlySet<string>;
  indirectUseOf(member: Member): IndirectUse | undefined;
  /** The files that may write to `process.env`, `globalThis` or a variable of that name as they load. */
  filesThatMayWrite(root: string): readonly SourceUnit[];
  /** Undefined for a type that no compiler made, and so cannot judge. */
  isAssignable(source: Type, target: Type): boolean | undefined;
}
