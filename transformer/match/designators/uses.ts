// `uses()`: the places that name a declaration.
import { overlay } from "../../lazy.js";
import type { Scope } from "../../model/aspect-source.js";
import type { Declaration, Shadow, TypeDeclaration } from "../../model/model.js";
import { segmentsOf } from "../../paths.js";
import {
  isAnything,
  isExact,
  type AnnotationPattern,
  type NamePattern,
  type TypePattern,
  type UsePattern,
} from "../../pointcut/syntax.js";
import { matchesQualifiedName, matchesWord } from "../../pointcut/wildcards.js";
import { hasOnlyPaths, localMeaning, matchesAnnotations, matchesDeclaration, matchesLogic } from "../patterns/names.js";

export function matchesUsed(pattern: UsePattern, shadow: Shadow, scope: Scope): boolean {
  const { isErased, type, member } = pattern;
  const use = shadow.use!;
  if (use.isNameless && !shadow.annotations!.some(({ name }) => namesUsedBy(pattern, scope).includes(`@${name}`)))
    return false;
  const matches = (declaration: Declaration): boolean => {
    const site = { shadow, declaration, scope };
    const isNamed =
      member === undefined
        ? matchesNamed(type, site)
        : matchesMember(type, member, site) || matchesExport(type, member, site);
    return isNamed && (isErased === undefined || isErased === (use.isErased || isOnlyTyped(type, declaration)));
  };
  return use.declarations.some(matches);
}

/** To read `row.id`, where a folder declares the interface `Row`, needs none of that folder's code. */
function isOnlyTyped(pattern: TypePattern, declaration: Declaration): boolean {
  const kind = "declaringType" in declaration ? declaration.declaringType.kind : undefined;
  return hasOnlyPaths(pattern) && (kind === "interface" || kind === "alias");
}

/** One of the declarations that a use names. */
interface Site {
  readonly shadow: Shadow;
  readonly declaration: Declaration;
  readonly scope: Scope;
}

function matchesNamed(pattern: TypePattern, site: Site): boolean {
  return matchesLogic(pattern, (leaf) => {
    if (leaf.kind === "annotated") return matchesNamed(leaf.type, site) && hasAnnotations(leaf.annotations, site);
    return leaf.kind === "name" ? matchesName(leaf, site) : matchesDeclaration(leaf, site.declaration, site.scope);
  });
}

/** In `@deprecated Repo+.save`, the annotation is the member's. */
function matchesMember(owner: TypePattern, name: string, site: Site): boolean {
  if (!matchesWord(name, site.declaration.name)) return false;
  if (owner.kind === "annotated")
    return matchesMember(owner.type, name, site) && hasAnnotations(owner.annotations, site);
  return ownersAt(site).some((type) => matchesDeclaration(owner, type, site.scope));
}

/** `"pg".Pool` may be a type. `"zod".enum` may be declared under another name, or in another package. */
function matchesExport(module: TypePattern, name: string, { shadow, declaration, scope }: Site): boolean {
  if (!hasOnlyPaths(module)) return false;
  const isType = "supertypes" in declaration && declaration.kind !== "module";
  if (isType && matchesWord(name, declaration.name) && matchesDeclaration(module, declaration, scope)) return true;
  if (module.kind !== "path") return false;
  const written = shadow.use!.globalName;
  if (!written || !matchesWord(name, written.at(-1)!)) return false;
  return segmentsOf(module.glob).every((segment, index) => segment === written[index] && index < written.length - 1);
}

function hasAnnotations(patterns: readonly AnnotationPattern[], { shadow, declaration, scope }: Site): boolean {
  return patterns.every((pattern) => {
    const annotations = shadow.use!.annotationsOf(declaration, exactNameOf(pattern.type));
    return matchesAnnotations([pattern], { annotations }, scope);
  });
}

function exactNameOf(pattern: TypePattern): string | undefined {
  return pattern.kind === "name" && isExact(pattern) ? pattern.segments.at(-1) : undefined;
}

function matchesName(pattern: NamePattern, site: Site): boolean {
  const { shadow, declaration, scope } = site;
  const { segments, subtypes } = pattern;
  const local = localMeaning(pattern, scope);
  if (local && !subtypes) return local === declaration;
  // `Model+` is about types, and not about a variable that happens to be named so.
  if (subtypes || segments.length === 1)
    return (!subtypes || "supertypes" in declaration) && matchesDeclaration(pattern, declaration, scope);
  const name = segments.at(-1)!;
  if (!matchesWord(name, declaration.name)) return false;
  const { globalName } = shadow.use!;
  if (globalName && matchesQualifiedName(segments, globalName)) return true;
  const owner = overlay(pattern, { segments: segments.slice(0, -1) });
  const isOfImport = localMeaning(owner, scope) !== undefined && "declaringType" in declaration;
  if (!isOfImport && matchesQualifiedName(segments, declaration.segments)) return true;
  return matchesMember(owner, name, site);
}

/** As for a call: the type that declares a member, that through which it is reached, and their supertypes that have it. */
function ownersAt({ shadow, declaration }: Site): TypeDeclaration[] {
  if (!("declaringType" in declaration)) return [];
  const { declaringType } = declaration;
  if (declaration !== shadow.member || declaringType.kind === "module") return [declaringType];
  return [declaringType, ...[shadow.signature, ...shadow.inheritedSignatures].map((each) => each.declaringType)];
}

/** The patterns of which the name at a use must match one. `@deprecated` stands for all that has this annotation. */
export function namesUsedBy({ type, member }: UsePattern, scope: Scope): readonly string[] {
  const namesOf = (pattern: TypePattern): readonly string[] => {
    switch (pattern.kind) {
      case "name":
        return pattern.subtypes
          ? ["*"]
          : [pattern.segments.at(-1)!, ...[localMeaning(pattern, scope)?.name ?? []].flat()];
      case "or":
      case "union":
        return pattern.operands.flatMap(namesOf);
      case "and":
        return pattern.operands.map(namesOf).find((names) => !names.includes("*")) ?? ["*"];
      case "annotated": {
        const wanted = pattern.annotations.find(({ negated }) => !negated)?.type;
        const tags = (wanted && tagsNamedBy(wanted, scope)) ?? [];
        if (tags.length > 0 && isAnything(pattern.type)) return tags;
        const names = namesOf(pattern.type);
        // A call that names nothing is found only by its tags.
        return names.includes("*") ? [...names, ...tags] : names;
      }
      default:
        return ["*"];
    }
  };
  return member === undefined ? namesOf(type) : [member];
}

/** Each with its `@`. Undefined unless the pattern is a plain name, or a choice of such. */
function tagsNamedBy(pattern: TypePattern, scope: Scope): string[] | undefined {
  if (pattern.kind === "name")
    return isExact(pattern) && !localMeaning(pattern, scope) ? [`@${pattern.segments.at(-1)}`] : undefined;
  if (pattern.kind !== "or" && pattern.kind !== "union") return undefined;
  const choices = pattern.operands.map((each) => tagsNamedBy(each, scope));
  return choices.every((tags) => tags !== undefined) ? choices.flat() : undefined;
}
