// Changes to the files that declare aspects, and to the classes that run-time tests must recognise.
import type { Aspect } from "../aspects/aspect.js";
import type { AspectSource } from "../project/aspect-source.js";
import type { TypeDeclaration } from "../project/model.js";
import { lines, literal } from "./code.js";
import { markSymbol } from "./conditions.js";
import { edit, insertMembers, insertStatements, type Edit } from "./edits.js";
import { slotExportName, type WovenModule } from "./woven-module.js";

export function eraseDirectives(source: AspectSource): Edit[] {
  return [source, ...source.members].flatMap(({ directives }) =>
    directives.map(({ span }) => edit("removal", span, "")),
  );
}

/** A `var`, so that until this point woven code finds `undefined` instead of a `ReferenceError`. */
export function defineAspect(module: WovenModule, aspect: Aspect): Edit {
  const { name, source } = aspect;
  const slot = module.slot(aspect);
  const args = source.needsArguments ? [name, literal(name)] : [name];
  const statements = [`var ${slot} = ${module.runtime("defineAspect")}(${args.join(", ")});`];
  if (source.isExported) statements.push(`export var ${slotExportName(aspect)} = ${slot};`);
  return insertStatements(source.readyAt, lines(statements));
}

/** A getter on the prototype is inherited, is not enumerable, and needs neither an import nor a statement. */
export function markClass(module: WovenModule, { shape }: TypeDeclaration, keys: Iterable<string>): Edit {
  const getters = [...keys].map((key) => `  get [${markSymbol(module, key)}]() { return true; }`);
  return insertMembers(shape!.span, shape!.membersStart, lines(getters));
}
