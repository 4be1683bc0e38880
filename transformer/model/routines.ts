// Code by when it runs, for the rules about loading and recursion. It holds only what is sure to be meant:
// a callback that is merely handed on, or a call whose target depends on the object, leads nowhere.
import type { Conversion, Operand, ParameterKey } from "./conversions.js";
import type { Declaration, Location, SourceUnit } from "./model.js";

export interface Routines {
  /** The statements of the file, with its classes' decorators and static initialisers. */
  readonly topLevel: Routine;
  /** The body of a function, or the construction of a class, that the file declares. */
  of(declaration: Declaration): Routine | undefined;
}

/** Code that runs in one go, without the functions that it only declares. */
export interface Routine {
  readonly unit: SourceUnit;
  /** The function, or the class that it constructs. */
  readonly owner: Declaration | undefined;
  readonly parameters: readonly ParameterKey[];
  readonly invocations: readonly Invocation[];
  readonly conversions: readonly Conversion[];
  readonly reads: readonly Read[];
  /** The offset after which the code waits for an `await`, and its caller has gone on. */
  readonly suspendsAt: number;
  holds(offset: number): boolean;
}

export interface Invocation {
  readonly location: Location;
  readonly callee: Routine;
  /** What the callee's parameters get. */
  arguments(): ReadonlyMap<ParameterKey, Operand>;
}

/** A use of something that is declared at the top level of a compiled file. */
export interface Read {
  readonly name: string;
  readonly location: Location;
  /** Where it is declared. */
  readonly unit: SourceUnit;
  /** The file that the import names, which may only pass it on. */
  readonly importedFrom: SourceUnit | undefined;
  /** A function declaration, which exists before its module has run. */
  readonly isHoisted: boolean;
  readonly isBaseClass: boolean;
}
