// The table of a file's join points, as `jp.signature` and `jp.location` report them. The runtime's `siteTable` reads it.
//
// In a file with much advice this is the largest part of what is added. So a cell is left empty where it equals the one
// above, and a string that is repeated is put in a constant, where that is shorter.
import { derived } from "../lazy.js";
import { describeShadow, parameterTypesOf } from "../match/describe.js";
import type { AdvisedShadow } from "../match/plan.js";
import { usesReadThroughJoinPoint } from "./annotation-notes.js";
import { block, indented, js, literal } from "./code.js";
import { qualifiedNameOf } from "./lean-advice.js";
import type { WovenModule } from "./woven-module.js";

const STRING = /"(?:[^"\\]|\\.)*"/g;

/** Roughly what a constant costs, in characters. */
const [DECLARATION_LENGTH, NAME_LENGTH] = [22, 8];

const indexesIn = derived<WovenModule, Map<AdvisedShadow, number>>(() => new Map());

export function siteIndexOf(module: WovenModule, advised: AdvisedShadow): number {
  const indexes = indexesIn(module);
  return indexes.get(advised) ?? indexes.set(advised, indexes.size).size - 1;
}

export function siteOf(module: WovenModule, advised: AdvisedShadow): string {
  return `${module.name("site")}(${siteIndexOf(module, advised)})`;
}

/** Call it once all of the file's join points are woven. */
export function declareSites(module: WovenModule): void {
  const sites = [...indexesIn(module).keys()];
  if (sites.length === 0) return;
  const rows = sites
    .map(cellsOf)
    .map((cells, index, all) => cells.map((cell, column) => (cell === all[index - 1]?.[column] ? "" : cell)))
    .map((cells) => `[${cells.slice(0, cells.findLastIndex(Boolean) + 1).join(", ")}],`);
  const counts = new Map<string, number>();
  for (const text of rows.flatMap((row) => row.match(STRING) ?? [])) counts.set(text, (counts.get(text) ?? 0) + 1);
  const constants = new Map<string, string>();
  for (const [text, count] of counts)
    if ((count - 1) * text.length > DECLARATION_LENGTH + count * NAME_LENGTH)
      constants.set(text, module.names.fresh("text"));
  const shortened = rows.map((row) => row.replace(STRING, (text) => constants.get(text) ?? text));
  const table = block([
    ...[...constants].map(([text, name]) => `const ${name} = ${text};`),
    js`return ${module.runtime("siteTable")}(${literal(module.unit.path)}, [${indented(shortened)}\n]);`,
  ]);
  // The table has a function of its own, so that the one that woven code calls is small enough to be inlined.
  const build = module.declare("table", "table", (name) => js`function ${name}() ${table}`);
  const lookUp = block([`return (${module.variable("sites")} ??= ${build}())[index];`]);
  module.add(js`function ${module.name("site")}(index) ${lookUp}`);
}

function cellsOf(advised: AdvisedShadow): string[] {
  const { shadow } = advised;
  const { kind, location, member, signature } = shadow;
  const form = signature.forms[0]!;
  const [owner, types] = [signature.declaringType.name, parameterTypesOf(form)];
  const [qualifiedName, text] = [qualifiedNameOf(shadow), describeShadow(shadow)];
  const usualText = `execution(${form.returnType.text} ${owner}.${member.name}(${types.join(", ")}))`;
  const qualifier = qualifiedName.slice(0, qualifiedName.length - member.name.length);
  const names = form.parameters.map(({ name }) => name);
  const keys = usesReadThroughJoinPoint(advised).map(({ key }) => key);
  const own = [location.line, location.column, member.name, form.returnType.text, names, types];
  return [...own, member.modifiers, owner, qualifier, kind, text === usualText ? "" : text, keys].map(literal);
}
