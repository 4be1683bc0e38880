// Looks up the name of a type, a module or an annotation that has no wildcards.
import type { Pointcut } from "../../aspects/aspect.js";
import { place } from "../../diagnostics/places.js";
import { respell } from "../../diagnostics/spelling.js";
import { least } from "../../least.js";
import { kindPickedBy } from "../../match/designators/kinds.js";
import { callsNamedBy } from "../../match/designators/passed-to.js";
import { matchesDeclaration, matchesUse } from "../../match/patterns/names.js";
import { declarationsNamedBy, KEYWORD_TYPES } from "../../match/patterns/pattern-types.js";
import type { Declaration, Project, Shadow, Type } from "../../model/model.js";
import { withoutExtension } from "../../paths.js";
import type { NamePattern } from "../../pointcut/syntax.js";
import { matchesQualifiedName } from "../../pointcut/wildcards.js";
import type { Role } from "./leaves.js";
import { FOUND, type Unknown, type Verdict } from "./name.js";
import { executionsIn, kindedIn, namesAskedFor, shadowsNamed, TWINS } from "./shadows.js";

const BUILT_IN = [...KEYWORD_TYPES.keys(), "Array", "ReadonlyArray", "Function", "Promise"];

/** The built-in classes that are most often tested for. */
export const COMMON_CLASSES = ["Error", "TypeError", "RangeError", "SyntaxError", "Date", "Map", "Set", "RegExp"];

interface ExactName {
  readonly pattern: NamePattern;
  readonly role: Role;
  /** The designator or the reference in which it is written. */
  readonly part: Pointcut;
}

export function lookUpType(project: Project, root: Pointcut, name: ExactName, matched: readonly Shadow[]): Verdict {
  // The first match mostly has the name, and saves a search through the project.
  const isFound =
    (name.role === "annotation" && isTagInUse(project, name)) ||
    matched.slice(0, 1).some((shadow) => hasName(shadow, name)) ||
    isDeclared(project, name) ||
    matched.some((shadow) => hasName(shadow, name)) ||
    isUsed(project, root, name);
  if (isFound) return FOUND;
  const problem = `${name.pattern.segments.join(".")}, which matches no type`;
  return { status: "unknown", problem, ...suggestion(project, name) };
}

/** `@deprecated` is a standard tag, and a rule against it is right before anything has it. */
function isTagInUse(project: Project, { pattern, part }: ExactName): boolean {
  const name = pattern.segments.join(".");
  const isInUses = part.kind === "kinded" && part.joinPoint === "use";
  return isInUses && (name === "deprecated" || project.namesTaggedWith(name).size > 0);
}

function isDeclared(project: Project, { pattern, role, part }: ExactName): boolean {
  const { segments } = pattern;
  if (role !== "annotation" && segments.length === 1 && BUILT_IN.includes(segments[0]!)) return true;
  const isModule = (path: string): boolean => matchesQualifiedName(segments, withoutExtension(path).split(/[./]/));
  // A search by name is the quickest for a simple name, but for others it would go on through the libraries.
  if (segments.length === 1 && declarationsNamedBy(project, pattern, part.scope).length > 0) return true;
  return (
    project.types.some((type) => matchesQualifiedName(segments, type.segments)) ||
    (role === "owner" && project.units.some(({ path }) => isModule(path))) ||
    declarationsNamedBy(project, pattern, part.scope).length > 0
  );
}

/** Objects, libraries' modules, type parameters and JSDoc tags are known only from the shadows that have them. */
function isUsed(project: Project, pointcut: Pointcut, name: ExactName): boolean {
  for (const shadows of placesToLook(project, pointcut, name)) {
    if (shadows.some((shadow) => hasName(shadow, name))) return true;
  }
  return false;
}

/** The shadows in which the name might occur, in batches, the cheapest to compute first. */
function* placesToLook(project: Project, pointcut: Pointcut, { part, role }: ExactName): Generator<readonly Shadow[]> {
  const designators = (part.kind === "kinded" ? [part] : kindedIn(pointcut)).filter(
    ({ joinPoint }) => joinPoint !== "use",
  );
  for (const designator of designators) {
    const own = kindPickedBy(designator);
    const kinds = [own, ...(role === "owner" ? [TWINS[own]?.[0] ?? []].flat() : [])];
    for (const kind of kinds) yield shadowsNamed(project, kind, namesAskedFor(designator));
  }
  if (part.kind === "passedto") yield callsNamedBy(project, part);
  if (role === "type" && designators.length > 0) return;
  yield shadowsNamed(project, "method-execution", ["*"]);
  yield shadowsNamed(project, "callback", ["*"]);
  if (role === "owner" && part.kind === "kinded" && designators.length > 0)
    yield shadowsNamed(project, part.joinPoint, ["*"]);
}

function hasName(shadow: Shadow, { pattern, role, part: { scope } }: ExactName): boolean {
  const { member, signature, enclosingTypes } = shadow;
  const isNamed = (declaration: Declaration): boolean => matchesDeclaration(pattern, declaration, scope);
  switch (role) {
    case "owner":
      return (
        [signature.declaringType, ...enclosingTypes].some(isNamed) ||
        (!member.origin.unit && shadow.inheritedSignatures.some(({ declaringType }) => isNamed(declaringType)))
      );
    case "annotation":
      return [shadow, member, signature.declaringType, ...enclosingTypes, ...shadow.enclosingCode].some(
        ({ annotations = [] }) => annotations.some((use) => matchesUse(pattern, use, scope)),
      );
    case "type":
      return signature.forms
        .flatMap(({ parameters, returnType }) => [returnType, ...parameters.map(({ type }) => type)])
        .some((type) => namesIn(type).includes(pattern.segments.join(".")));
  }
}

function suggestion(project: Project, { pattern, role }: ExactName): Pick<Unknown, "near" | "hint"> {
  const { segments } = pattern;
  const word = segments.at(-1)!;
  const folder = `/${segments.join("/")}/`;
  if (role === "owner" && project.units.some(({ path }) => `/${path}`.includes(folder))) {
    const near = `${segments.join(".")}..*`;
    return { near, hint: `That is a folder. For all that is in it, write ${near}` };
  }
  const file = project.units.find(({ path }) => `/${path}`.replaceAll("/", ".").endsWith(`.${segments.join(".")}`));
  if (file) {
    const near = `"${file.path}"`;
    return { near, hint: `That is a file. For all that is in it, write ${near} with its quotes.` };
  }
  const choices = choicesFor(project, role).flatMap(({ name, declaration }) => {
    const edits = name === word ? 0 : respell(word, name)?.edits;
    return edits === undefined ? [] : { name, declaration, edits };
  });
  const best = least(choices, ({ edits }) => edits);
  if (!best) return {};
  const near = segments.length > 1 && best.declaration ? best.declaration.segments.join(".") : best.name;
  return { near, hint: `Did you mean ${near}${best.declaration ? ` (${place(best.declaration.location)})` : ""}?` };
}

function choicesFor(project: Project, role: Role): { name: string; declaration?: Declaration }[] {
  const members = role === "type" ? [] : executionsIn(project).map(({ member }) => member);
  if (role === "annotation") {
    const uses = [...members, ...project.types].flatMap(({ annotations }) => annotations);
    return uses.map(({ name, decorator }) => (decorator ? { name, declaration: decorator } : { name }));
  }
  const types = new Set([...project.types, ...members.map(({ declaringType }) => declaringType)]);
  return [
    ...[...types].map((declaration) => ({ name: declaration.name, declaration })),
    ...(role === "type" ? [...BUILT_IN, ...COMMON_CLASSES].map((name) => ({ name })) : []),
  ];
}

/** The names that occur in a type. It looks only a few levels down, because types can be infinite. */
export function namesIn(type: Type, depth = 3): string[] {
  const inside = (types: readonly Type[]): string[] =>
    depth > 0 ? types.flatMap((part) => namesIn(part, depth - 1)) : [];
  const aliases = type.aliases.map(({ declaration }) => declaration.name);
  switch (type.kind) {
    case "primitive":
    case "variable":
      return [...aliases, type.name];
    case "array":
      return [...aliases, "Array", ...inside([type.element])];
    case "union":
    case "intersection":
      return [...aliases, ...inside(type.members)];
    case "object": {
      const lineage = type.declaration ? [type.declaration, ...type.declaration.supertypes] : [];
      return [...aliases, ...lineage.map(({ name }) => name), ...inside(type.arguments)];
    }
    default:
      return [...aliases, type.kind];
  }
}
