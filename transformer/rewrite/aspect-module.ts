// Changes to the files that declare aspects, and to the classes that run-time tests must recognise.

import type { AspectSource } from "../model/aspect-source.js";
import type { AnnotationUse, TypeDeclaration } from "../model/model.js";
import { annotationValue } from "./annotation-notes.js";
import { js, lines, list, literal } from "./code.js";
import { markSymbol } from "./conditions.js";
import { edit, insertMembers, insertStatements, type Edit } from "./edits.js";
import { slotExportName, type WovenModule } from "./woven-module.js";

export function eraseDirectives(source: AspectSource): Edit[] {
  return [source, ...source.members].flatMap(({ directives }) =>
    directives.flatMap(({ span }) => (span ? edit("removal", span, "") : [])),
  );
}

/** A `var`, so that until this point woven code finds `undefined` instead of a `ReferenceError`. */
export function defineSlot(module: WovenModule, source: AspectSource, isExported: boolean): Edit {
  const { name } = source.declaration;
  const slot = module.slot(source);
  const args = source.needsArguments ? [name, literal(name)] : [name];
  const statements = [`var ${slot} = ${module.runtime("defineAspect")}(${args.join(", ")});`];
  if (isExported) statements.push(`export var ${slotExportName(source)} = ${slot};`);
  return insertStatements(source.readyAt, lines(statements));
}

/** For each key, the annotations that advice binds, or nothing if it is only tested for. */
export type Marks = Map<string, readonly AnnotationUse[] | undefined>;

/** A getter on the prototype is inherited, is not enumerable, and needs neither an import nor a statement. */
export function markClass(module: WovenModule, { shape }: TypeDeclaration, marks: Marks): Edit {
  const getters = [...marks].map(([key, uses]) => {
    const value = uses ? js`[${list(uses.map((use) => annotationValue(module, use)))}]` : "true";
    return js`  get [${markSymbol(module, key)}]() { return ${value}; }`;
  });
  return insertMembers(shape!.span, shape!.membersStart, lines(getters));
}
