// The table of a file's join points, as `jp.signature` and `jp.location` report them. The runtime's `siteTable` reads it.
//
// In a file with much advice this is the largest part of what is added. So a cell is left empty where it equals the one
// above, and a string that is repeated is put in a constant, where that is shorter.
import { readsAsPromise } from "../../../runtime/sites.js";
import { derived } from "../../lazy.js";
import { joinPointText, parameterTypesOf } from "../../match/search/describe.js";
import type { AdvisedShadow } from "../../match/plan/plan.js";
import { returnsPromise } from "../../match/patterns/timing.js";
import { hasOption, literalsOf, type Json } from "../../model/annotations.js";
import type { AnnotationUse, Member, Parameter, Project, Shadow, Type } from "../../model/model.js";
import { overriddenBy, ownSignature } from "../../model/signatures.js";
import {
  declaredUse,
  noteFromPackage,
  ownUsesRead,
  parameterUsesRead,
  usesReadThroughJoinPoint,
  usesToLoad,
  variableOfUse,
} from "../module/annotation-notes.js";
import { noteStoredCaches } from "../module/caches.js";
import { block, indented, js, literal } from "../code/code.js";
import type { Scope } from "../code/frame.js";
import { mayRead } from "../code/layers.js";
import type { WovenModule } from "../module/woven-module.js";

const STRING = /"(?:[^"\\]|\\.)*"/g;

/** Roughly what a constant costs, in characters. */
const [DECLARATION_LENGTH, NAME_LENGTH] = [22, 8];

const indexesIn = derived<WovenModule, Map<AdvisedShadow, number>>(() => new Map());

function siteIndexOf(module: WovenModule, advised: AdvisedShadow): number {
  const indexes = indexesIn(module);
  const whole = advised.whole ?? advised;
  return indexes.get(whole) ?? indexes.set(whole, indexes.size).size - 1;
}

/** The expression for the join point's row. */
export function siteOf(module: WovenModule, advised: AdvisedShadow, scope: Scope): string {
  const site = `${module.name("site")}(${scope.local("site", `${siteIndexOf(module, advised)}`)})`;
  const uses = ownUsesRead(module.project, advised).map(
    (use) => `[${literal(use.key)}, ${scope.local("use", variableOfUse(module, use))}]`,
  );
  if (uses.length === 0) return site;
  // Each function that `marked` makes has this object for itself.
  const own = scope.local("own", module.name("own"));
  return `(${own}.site ??= ${module.runtime("siteWithUses")}(${site}, [${uses.join(", ")}]))`;
}

/** Call it once all of the file's join points are woven. */
export function declareSites(module: WovenModule, project: Project): void {
  const sites = [...indexesIn(module).keys()];
  if (sites.length === 0) return;
  module.unit.prefetchSignatures?.(sites.map(({ shadow }) => shadow));
  const functions = [...new Set(sites.flatMap((advised) => enclosingOf(advised) ?? []))];
  const rowOfFunction = new Map(functions.map((each, index) => [each, sites.length + index]));
  const uses = sites.map((advised) => usesReadThroughJoinPoint(project, advised));
  const details = sites.map((advised, index) => detailsOf(advised, uses[index]!, rowOfFunction));
  const isDetailed = details.some(
    ([keys, enclosing, parameters]) => keys.length + parameters.length > 0 || enclosing !== OWN,
  );
  const subjects = functions.map((member): Subject => ({
    kind: "method-execution",
    location: member.location,
    member,
    signature: ownSignature(member),
  }));
  const rare = [...sites.map(({ shadow }) => shadow), ...subjects].map(rareCellsOf);
  const hasRare = rare.flat().some((cell) => cell !== null);
  const rows = [
    ...sites.map(({ shadow }, index) => [
      ...cellsOf(shadow, joinPointText(shadow)),
      ...(isDetailed ? details[index]! : []),
    ]),
    ...subjects.map((subject) => cellsOf(subject)),
  ]
    .map((cells) => cells.map(literal))
    .map((cells, index) => (hasRare ? [...padded(cells), ...rare[index]!.map(literal)] : cells))
    .map((cells, index, all) => cells.map((cell, column) => (cell === all[index - 1]?.[column] ? "" : cell)))
    .map((cells) => `[${cells.slice(0, cells.findLastIndex(Boolean) + 1).join(", ")}],`);
  const counts = new Map<string, number>();
  for (const text of rows.flatMap((row) => row.match(STRING) ?? [])) counts.set(text, (counts.get(text) ?? 0) + 1);
  const constants = new Map<string, string>();
  for (const [text, count] of counts)
    if ((count - 1) * text.length > DECLARATION_LENGTH + count * NAME_LENGTH)
      constants.set(text, module.names.fresh("text"));
  const shortened = rows.map((row) => row.replace(STRING, (text) => constants.get(text) ?? text));
  const packageName = sites.some((advised) => mayRead(advised, "location"))
    ? (module.unit.dependency?.name ?? module.unit.packageName)
    : undefined;
  const inPackage = packageName === undefined ? "" : `, { package: ${literal(packageName)} }`;
  const table = block([
    ...[...constants].map(([text, name]) => `const ${name} = ${text};`),
    ...[...new Map(uses.flat().map((use) => [use.key, use])).values()].flatMap((use) => noteFromPackage(module, use)),
    ...[...new Set(sites.flatMap((advised) => usesToLoad(project, advised)))]
      .filter((use) => literalsOf(use))
      .map((use) => js`${declaredUse(module, use)};`),
    ...noteStoredCaches(module, project, sites),
    js`return ${module.runtime(isDetailed ? "detailedSiteTable" : "siteTable")}(${literal(module.unit.path)}, [${indented(shortened)}\n]${inPackage});`,
  ]);
  // The table has a function of its own, so that the one that woven code calls is small enough to be inlined.
  const build = module.declare("table", "table", (name) => js`function ${name}() ${table}`);
  const lookUp = block([`return (${module.variable("sites")} ??= ${build}())[index];`]);
  module.add(module.name("site"), js`function ${module.name("site")}(index) ${lookUp}`);
}

/** In the cell for `jp.enclosing`, which otherwise holds the index of a row. */
const [OWN, TOP_LEVEL] = [null, -1];

/** Null for a join point outside any function. Undefined where `jp.enclosing` is its own signature, or is never read. */
function enclosingOf(advised: AdvisedShadow): Member | null | undefined {
  const { shadow } = advised;
  const isWhole = shadow.kind.endsWith("execution") || shadow.kind.endsWith("initialization");
  return isWhole || !mayRead(advised, "enclosing") ? undefined : (shadow.enclosingCode[0] ?? null);
}

type Details = [annotations: string[], enclosing: number | null, parameterAnnotations: [number, string][]];

/** The cells that only `detailedSiteTable` reads. */
function detailsOf(advised: AdvisedShadow, uses: readonly AnnotationUse[], rows: ReadonlyMap<Member, number>): Details {
  const enclosing = enclosingOf(advised);
  const row = enclosing === undefined ? OWN : enclosing === null ? TOP_LEVEL : rows.get(enclosing)!;
  return [uses.map(({ key }) => key), row, parameterUsesRead(advised).map(([index, { key }]) => [index, key])];
}

type Subject = Pick<Shadow, "kind" | "location" | "member" | "signature">;

const FIRST_RARE_CELL = 14;

function padded(cells: readonly string[]): string[] {
  return Array.from({ length: FIRST_RARE_CELL }, (_, column) => cells[column] ?? "");
}

/** The cells that are null in most rows, and that most tables therefore leave out. */
function rareCellsOf(subject: Subject | Shadow): Json[] {
  const { member, signature } = subject;
  const isPromise = returnsPromise(subject);
  const isAsItReads = isPromise === readsAsPromise(member.modifiers, signature.forms[0]!.returnType.text);
  return [isAsItReads ? null : isPromise, inheritedParameterNamesOf(member)];
}

function inheritedParameterNamesOf(member: Member): string[][] | null {
  const { declaringType, forms } = member;
  const { parameters } = forms[0]!;
  if (!declaringType.baseClass && forms.length === 1 && !parameters.at(-1)?.rest) return null;
  if (![...member.annotations, ...declaringType.annotations].some((use) => hasOption(use, "inherited"))) return null;
  const others = [member, ...overriddenBy(member)]
    .flatMap((each) => each.forms)
    .flatMap((form) => namesByPosition(form.parameters))
    .filter((names) => names.some((name, index) => name !== parameters[index]?.name));
  return others.length > 0 ? others : null;
}

/** `...args: [user: string, password: string]` has the names in its type. A union of tuples gives several lists. */
function namesByPosition(parameters: readonly Parameter[]): string[][] {
  const names = parameters.map(({ name }) => name);
  const last = parameters.at(-1);
  const tuples = last?.rest ? labelsIn(last.type).filter((labels) => labels.some(Boolean)) : [];
  return tuples.length > 0 ? tuples.map((labels) => [...names.slice(0, -1), ...labels]) : [names];
}

function labelsIn(type: Type): (readonly string[])[] {
  if (type.kind === "variable") return labelsIn(type.constraint);
  if (type.kind === "union" || type.kind === "intersection") return type.members.flatMap(labelsIn);
  return type.kind === "array" && type.labels ? [type.labels] : [];
}

/** `text` is that of `jp.toString()`. A row that is there only for `jp.enclosing` has none. */
function cellsOf(subject: Subject, text = ""): Json[] {
  const { kind, location, member, signature } = subject;
  const form = signature.forms[0]!;
  const [owner, types] = [signature.declaringType.name, parameterTypesOf(form)];
  const qualifiedName = [...signature.declaringType.segments, member.name].join(".");
  const usualText = `execution(${form.returnType.text} ${owner}.${member.name}(${types.join(", ")}))`;
  const qualifier = qualifiedName.slice(0, qualifiedName.length - member.name.length);
  const names = form.parameters.map(({ name }) => name);
  const own = [location.line, location.column, member.name, form.returnType.text, names, types];
  return [...own, member.modifiers, owner, qualifier, kind, text === usualText ? "" : text];
}
