// Changes to the files that declare aspects, and to the classes that run-time tests must recognise.

import type { AspectSource } from "../model/aspect-source.js";
import type { AnnotationUse, TypeDeclaration } from "../model/model.js";
import { annotationValue } from "./annotation-notes.js";
import { block, js, lines, list, literal } from "./code.js";
import { markSymbol } from "./conditions.js";
import { edit, insertMembers, insertStatements, type Edit } from "./edits.js";
import { slotExportName, type WovenModule } from "./woven-module.js";

export function eraseDirectives(source: AspectSource): Edit[] {
  return [source, ...source.members].flatMap(({ directives }) =>
    directives.flatMap(({ span }) => (span ? edit("removal", span, "") : [])),
  );
}

/**
 * Declares the slot: the runtime's object that holds the aspect's instance. It is a `var`, so that woven code which runs
 * earlier finds `undefined` instead of a `ReferenceError`.
 */
export function defineSlot(module: WovenModule, source: AspectSource, isExported: boolean): Edit {
  const { name } = source.declaration;
  const slot = module.slot(source);
  const args = source.needsArguments ? [name, literal(name)] : [name];
  const statements = [`var ${slot} = ${module.runtime("defineAspect")}(${args.join(", ")});`];
  if (isExported) statements.push(`export var ${slotExportName(source)} = ${slot};`);
  return insertStatements(source.readyAt, lines(statements));
}

/**
 * What a class must tell run-time tests about itself, by the key of a type or of an annotation. The value is the
 * annotations that advice binds, or undefined if advice only tests for the key.
 */
export type Marks = Map<string, readonly AnnotationUse[] | undefined>;

/** A getter on the prototype is inherited, is not enumerable, and needs neither an import nor a statement. */
export function markClass(module: WovenModule, { shape }: TypeDeclaration, marks: Marks): Edit {
  const getters = [...marks].map(([key, uses]) => {
    const value = uses ? js`[${list(uses.map((use) => annotationValue(module, use)))}]` : "true";
    return js`get [${markSymbol(module, key)}]() ${block([js`return ${value};`])}`;
  });
  return insertMembers(shape!.span, shape!.membersStart, lines(getters));
}
