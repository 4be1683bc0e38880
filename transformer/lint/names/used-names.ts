// Looks up a name in `uses()`. It may be that of any declaration, or of a package.
import { isBuiltin } from "node:module";
import { respell } from "../../diagnostics/spelling.js";
import { installedPackages } from "../../frontend/installed-packages.js";
import { least } from "../../least.js";
import { reaches } from "../../match/designators/kinds.js";
import { matchesUsed, namesUsedBy } from "../../match/designators/uses.js";
import { localMeaning, matchesDeclaration } from "../../match/patterns/names.js";
import type { Scope } from "../../model/aspect-source.js";
import type { Declaration, Project } from "../../model/model.js";
import { printName } from "../../pointcut/print.js";
import { ELLIPSIS, isExact, namePattern, type NamePattern } from "../../pointcut/syntax.js";
import { hasWildcard, matchesQualifiedName, matchesWord } from "../../pointcut/wildcards.js";
import { FOUND, type Verdict } from "./name.js";

export function lookUpUsedName(project: Project, pattern: NamePattern, scope: Scope): Verdict {
  const { segments } = pattern;
  // `legacy*` may be a convention that nothing follows yet, so only the words before a wildcard are checked.
  const open = segments.findIndex((word) => word === ELLIPSIS || hasWildcard(word));
  const exact = open < 0 ? pattern : namePattern(segments.slice(0, open));
  const isFolder = (): boolean =>
    project.units.some(({ path }) => `/${path}`.includes(`/${exact.segments.join("/")}/`));
  if (open === 0 || (open > 0 && isFolder()) || exists(project, exact, scope)) return FOUND;
  const written = printName(exact.segments);
  const problem = `${written}, but nothing of that name is declared`;
  if (isFolder())
    return { status: "unknown", problem, hint: `That is a folder. Write: "**/${exact.segments.join("/")}"` };
  const near = nearestTo(project, exact);
  return { status: "unknown", problem, near, hint: near && `Did you mean ${near}?` };
}

/** The cheapest searches come first. */
function exists(project: Project, pattern: NamePattern, scope: Scope): boolean {
  const { segments } = pattern;
  const name = segments.at(-1)!;
  const isNamed = (declaration: Declaration): boolean => matchesQualifiedName(segments, declaration.segments);
  const { declaredMembers } = project;
  return (
    localMeaning(pattern, scope) !== undefined ||
    isReachedByDots(project, segments, scope) ||
    declaredMembers.spelt(name).some(({ member }) => isNamed(member)) ||
    project.declarationsNamed(name).some(isNamed) ||
    (segments.length === 1 && (isBuiltin(name) || installedPackages(project.root).includes(name))) ||
    declaredMembers.modules("project").some((module) => matchesDeclaration(pattern, module, scope)) ||
    isUsed(project, pattern, scope) ||
    declaredMembers.named((other) => other === name, "libraries", name).some(({ member }) => isNamed(member))
  );
}

/** `Date.now`, `SqlRepo.save`. Whatever follows `process.env` counts, as its keys are not declared. */
function isReachedByDots(project: Project, segments: readonly string[], scope: Scope): boolean {
  const written = segments.join(".");
  if (/^(?:globalThis\.)?process\.env\.|^import\.meta\b|^globalThis$/.test(written)) return true;
  const [root, ...rest] = segments[0] === "globalThis" ? segments.slice(1) : segments;
  const local = scope.resolve(root!);
  const membersOf = (owners: readonly Declaration[], name: string): readonly Declaration[] =>
    owners
      .flatMap((owner) => project.declaredMembers.of(owner))
      .flatMap(({ member }) => (member.name === name ? member : []));
  return rest.reduce(membersOf, local ? [local] : project.declarationsNamed(root!)).length > 0;
}

/** Some names are known only from their uses, such as that of a parameter. */
function isUsed(project: Project, pattern: NamePattern, scope: Scope): boolean {
  const used = { type: { ...pattern, subtypes: false }, member: undefined, isErased: undefined };
  const names = namesUsedBy(used, scope);
  return project.units.some((unit) =>
    unit
      .shadows("use", (name, scope) => scope !== "tagged" && reaches(names, name), true)
      .some((shadow) => matchesUsed(used, shadow, scope)),
  );
}

function nearestTo(project: Project, { segments }: NamePattern): string | undefined {
  const name = segments.at(-1)!;
  const owners = segments.length > 1 ? project.declarationsNamed(segments.at(-2)!) : undefined;
  const members = owners
    ? owners.flatMap((owner) => project.declaredMembers.of(owner))
    : project.declaredMembers.named((other) => respell(name, other) !== undefined, "project");
  const choices = [...members.map(({ member }) => member), ...(owners ? [] : project.types)];
  const best = least(
    choices.filter((choice) => choice.name !== name && respell(name, choice.name)),
    (choice) => respell(name, choice.name)!.edits,
  );
  return best && printName([...segments.slice(0, -1), best.name]);
}

/** For `Repo+.save` and `"node:fs".readFile`, whose owners are looked up by themselves. */
export function lookUpUsedMember(project: Project, name: string): Verdict {
  const isDeclared = (among: "project" | "libraries"): boolean =>
    project.declaredMembers.named((other) => matchesWord(name, other), among, name).length > 0;
  if (!isExact(namePattern([name])) || isDeclared("project") || isDeclared("libraries")) return FOUND;
  // After a package or a path, it may be a type.
  if (project.declarationsNamed(name).length > 0) return FOUND;
  return { status: "unknown", problem: `${name}, but there is no such member` };
}
