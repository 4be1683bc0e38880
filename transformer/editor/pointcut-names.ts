// The names in a pointcut: what one stands for, and which could come next. The pointcut need not parse.
import { CompletionItemKind as Kind, type CompletionItem } from "vscode-languageserver/node";
import { directiveNamed, lineageOf } from "../aspects/directives.js";
import { locationIn } from "../aspects/excerpts.js";
import { isDirective } from "../model/annotations.js";
import type { Declaration, Location, Project } from "../model/model.js";
import { designatorNamed, DESIGNATORS, type Contents } from "../pointcut/designators.js";
import { MODIFIERS } from "../pointcut/syntax.js";
import { pointcutAt, wordAt, type Cursor, type PointcutPlace } from "./cursor.js";

interface Name {
  readonly name: string;
  readonly kind: Kind;
  readonly location?: Location | undefined;
}

export function declarationsAt(cursor: Cursor, place: PointcutPlace): Location[] {
  const { word, before } = wordAt(place.text.value, place.index);
  if (word === "") return [];
  const offered = namesAfter(cursor, place, before, word).filter(({ name }) => name === word);
  const local = ownerBefore(before) === undefined ? place.scope.resolve(word) : undefined;
  // As in matching, a parameter or a named pointcut comes before a type, and what the file imports before the rest.
  const first = offered.filter(({ kind }) => kind === Kind.Variable || kind === Kind.Reference);
  const found = first.length > 0 ? first : local ? [local] : offered;
  const locations = found.flatMap(({ location }) => location ?? []);
  const all =
    found.length > 0
      ? locations
      : projectsOf(cursor).flatMap((project) => project.declarationsNamed(word).map(({ location }) => location));
  return [...new Map(all.map((location) => [`${location.fileName} ${location.start}`, location])).values()];
}

export function completionsAt(cursor: Cursor): CompletionItem[] {
  const place = pointcutAt(cursor);
  if (!place) return [];
  const { word, start, before } = wordAt(place.text.value, place.index);
  const range = cursor.places.rangeOf(locationIn(place.text, { start, end: start + word.length }));
  const names = new Map(
    namesAfter(cursor, place, before)
      .toReversed()
      .map((each) => [each.name, each]),
  );
  return [...names.values()]
    .filter(({ name }) => /^[@#]?[\p{ID_Continue}$]+$/u.test(name))
    .map(({ name, kind }) => ({ label: name, kind, textEdit: { range, newText: name } }));
}

/** The pointcuts of an aspect package, and those of the config, are meant for the other projects too. */
function projectsOf({ weaving, weavings, unit }: Cursor): Project[] {
  const isShared = weaving.config.workspace?.isAspectPackage || unit === undefined;
  return (isShared ? weavings : [weaving]).map(({ plan }) => plan.project);
}

/** `only` spares the search for members of any other name. */
function namesAfter(cursor: Cursor, place: PointcutPlace, before: string, only?: string): Name[] {
  const projects = projectsOf(cursor);
  const owner = ownerBefore(before);
  const members = (): Name[] =>
    projects
      .flatMap((project) => project.declaredMembers.named((name) => name === (only ?? name), "project", only))
      .filter(({ role }) => role !== "variable")
      .map(({ member }) => named(member));
  if (owner !== undefined)
    return owner === "" ? [...members(), ...typesIn(projects)] : membersOf(projects, place, owner);
  const contents = contentsAfter(before);
  const designators = DESIGNATORS.map((name): Name => ({ name, kind: Kind.Keyword }));
  if (before.endsWith("@")) {
    const withoutSign = designators
      .filter(({ name }) => name.startsWith("@"))
      .map((each) => ({ ...each, name: each.name.slice(1) }));
    return [...(contents === "pointcut" ? withoutSign : []), ...annotationsIn(projects)];
  }
  switch (contents) {
    case "pointcut":
      return [...designators, ...namedPointcuts(cursor), ...typesIn(projects)];
    case "annotation":
    case "annotations":
      return [...parametersOf(place), ...annotationsIn(projects)];
    case "value":
    case "values":
      return [...parametersOf(place), ...typesIn(projects)];
    case "declarations":
    case "signature":
    case "fieldSignature":
      return [...typesIn(projects), ...members(), ...MODIFIERS.map((name) => ({ name, kind: Kind.Keyword }))];
    case "attribute":
      return projects
        .flatMap(({ units }) => units.flatMap((unit) => unit.attributes?.() ?? []))
        .flatMap(({ names }) => names.map((name) => ({ name, kind: Kind.Field })));
    case "type":
    case "nothing":
      return typesIn(projects);
  }
}

/** `Users` after `Users.` or `Users+.`. Empty after a pattern, and undefined where no dot comes before. */
function ownerBefore(before: string): string | undefined {
  if (!/(?<![(,\s.])\.{1,2}$/.test(before)) return undefined;
  return /(?<![*\p{ID_Continue}$])([\p{ID_Continue}$]+)\+?\.$/u.exec(before.slice(-200))?.[1] ?? "";
}

/** What the innermost open parenthesis takes. */
function contentsAfter(before: string): Contents {
  const open: Contents[] = ["pointcut"];
  for (const [token, name = ""] of before.matchAll(/(@?[\w$*]*)\(|\)/g)) {
    const outer = open.at(-1)!;
    if (token === ")") open.splice(Math.max(open.length - 1, 1));
    else if (outer !== "pointcut") open.push("type");
    else open.push(name === "" ? outer : (designatorNamed(name)?.takes ?? "values"));
  }
  return open.at(-1)!;
}

function named(declaration: Declaration): Name {
  const { name, location } = declaration;
  const kinds = { method: Kind.Method, constructor: Kind.Constructor, field: Kind.Field, interface: Kind.Interface };
  return {
    name,
    location,
    kind: Object.hasOwn(kinds, declaration.kind) ? kinds[declaration.kind as keyof typeof kinds] : Kind.Class,
  };
}

function typesIn(projects: readonly Project[]): Name[] {
  return projects.flatMap((project) => project.types).map(named);
}

function membersOf(projects: readonly Project[], { scope }: PointcutPlace, owner: string): Name[] {
  const local = scope.resolve(owner);
  const found = projects.flatMap((project) =>
    project
      .declarationsNamed(owner)
      .filter(
        (declaration) => !local || declaration.location.fileName === local.location.fileName || projects.length > 1,
      )
      .flatMap((declaration) => project.declaredMembers.of(declaration)),
  );
  // The word may also be a folder or a module, which comes before a type.
  return found.length > 0 ? found.map(({ member }) => named(member)) : typesIn(projects);
}

function annotationsIn(projects: readonly Project[]): Name[] {
  const sites = projects.flatMap(({ units }) => units.flatMap(({ annotations }) => annotations ?? []));
  const used = sites.flatMap(({ decorators }) =>
    decorators.flatMap(({ uses }) => uses.flatMap(({ decorator }) => decorator ?? [])),
  );
  const all = [...sites.flatMap(({ exported }) => exported), ...used];
  return all.filter((each) => !isDirective(each)).map((each) => ({ ...named(each), kind: Kind.Function }));
}

function namedPointcuts({ weaving: { plan, config }, fileName }: Cursor): Name[] {
  const members = plan.project.aspectSources
    .flatMap((source) => (source.unit.fileName === fileName ? lineageOf(source) : []))
    .flatMap((source) => source.members.filter((member) => directiveNamed(member, "Pointcut")));
  const shared = [...config.pointcuts].map(([name, { location }]) => ({ name, location }));
  return [...members.map(({ member }) => member), ...shared].map(({ name, location }) => ({
    name,
    location,
    kind: Kind.Reference,
  }));
}

function parametersOf({ member }: PointcutPlace): Name[] {
  const parameters = member?.isMethod ? member.member.forms[0]!.parameters : [];
  return parameters.flatMap(({ name, type }, index) =>
    /^(?:Proceeding)?JoinPoint\b/.test(type.text)
      ? []
      : { name, kind: Kind.Variable, location: member!.parameterLocations[index] },
  );
}
