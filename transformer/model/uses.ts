// What build rules see besides join points: names, imports, the text of a function, and waivers.
import type { AnnotationUse, Declaration, Location, Shadow, SourceUnit, TypeDeclaration, Wanted } from "./model.js";
import type { Span } from "./shapes.js";

/** A search for uses with this finds only the imports, and looks at no name. */
export const NO_NAME: Wanted = () => false;

/** A place that names a declaration, or a module that it imports. */
export interface Use {
  /** The nearest first. A name can stand for a type and a value, and `{ save }` for a variable and a key. */
  readonly declarations: readonly Declaration[];
  /** For a global and what is reached from one: `["globalThis", "process", "env"]`, whatever constants lie between. */
  readonly globalName: readonly string[] | undefined;
  /** It leaves nothing in the JavaScript. */
  readonly isErased: boolean;
  /** A call whose callee names nothing. It is a use only to a pattern that asks for a tag of its signature. */
  readonly isNameless?: boolean;
  /** Set where the place is the specifier of an import or of a re-export. */
  readonly module: TypeDeclaration | undefined;
  /** The `db` of `db.query`, or the specifier for a name that is imported. */
  readonly qualifier: Shadow | undefined;
  /** Whether a search for just these names would find it. Absent where every search does. */
  isWantedBy?(wanted: Wanted): boolean;
  /**
   * Those of one of the declarations. An overloaded function has only the tags that hold at this place. With `tag`, the
   * JSDoc tags of other names may be left out.
   */
  annotationsOf(declaration: Declaration, tag?: string): readonly AnnotationUse[];
}

/** The text of a function, of a call's arguments, or of the like. The functions that are written in it are part of it. */
export interface Code {
  readonly unit: SourceUnit;
  /** The function or the class that a call sets running. */
  readonly owner: Declaration | undefined;
  /** Empty for a method that only stands for those that implement or override it. */
  readonly spans: readonly Span[];
  /** The project's code that it may call, or passes on to be called. */
  readonly callees: readonly Code[];
}

/** A comment such as `// weaver-ignore Rules.clock: the test pins the time`. */
export interface Waiver {
  /** Of build rules and lint rules. */
  readonly names: readonly string[];
  readonly reason: string;
  readonly location: Location;
  /** Undefined if no code starts after the comment, or if the comment ends a line of code. */
  readonly covers: Span | undefined;
}
