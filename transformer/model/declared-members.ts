// The members that a program declares, whether or not any code uses them. Build rules are checked against these,
// because a rule that nothing violates has no join points to go by.
import type { Declaration, Member, TypeDeclaration } from "./model.js";

export interface DeclaredMembers {
  /**
   * The methods, functions, fields and variables whose names are `wanted`. Searching all the libraries is slow, and
   * `containing` keeps the search to the files that have that text.
   */
  named(
    wanted: (name: string) => boolean,
    among: "project" | "libraries",
    containing?: string,
  ): readonly DeclaredMember[];
  /** All that can follow the name of a type, a module or a variable and a dot: inherited and static members too. */
  of(owner: Declaration): readonly DeclaredMember[];
  /** The files, and the modules that they declare as in `declare module "fs"`. */
  modules(among: "project" | "libraries"): readonly TypeDeclaration[];
}

export interface DeclaredMember {
  readonly member: Member;
  /** A field or a variable may hold a function, and can then be called too. */
  readonly role: "method" | "accessor" | "field" | "variable";
}
