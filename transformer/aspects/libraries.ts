// The aspects that packages bring.
import type { Config } from "../config/config.js";
import { ABOUT_UNUSED_ADVICE, finding, type Finding, type RuleName } from "../diagnostics/rules.js";
import { didYouMean } from "../diagnostics/spelling.js";
import { installedPackages } from "../frontend/installed-packages.js";
import { overlay } from "../lazy.js";
import { NO_IMPORTS, type AspectSource, type Directive, type Text } from "../model/aspect-source.js";
import { isOfBuiltInModule, TRACER } from "../model/built-in-aspects.js";
import type { LibraryProblem } from "../model/library.js";
import type { Project } from "../model/model.js";
import { relativePath } from "../paths.js";
import type { Aspect } from "./aspect.js";
import { conditionsIn } from "./bindings.js";
import { invalidConfig } from "./class-references.js";
import { lineageOf } from "./directives.js";

/** A library offers more advice than any one consumer uses. A sub-aspect is the consumer's own, and gets every rule. */
export function waivedFor({ library, declaration }: AspectSource): RuleName[] {
  // These become errors at the marked member: `markerNeedsPromise` and `markerNotWoven`.
  if (isOfBuiltInModule(declaration)) return [...ABOUT_UNUSED_ADVICE, "incompatibleReturnType", "cannotWeave"];
  return library ? [...ABOUT_UNUSED_ADVICE] : [];
}

/** The project's own sources, those that the listed packages export, and the libraries' classes that either uses. */
export function withLibraryAspects(project: Project, config: Config, findings: Finding[]): AspectSource[] {
  const exported = config.aspectPackages.flatMap((name) =>
    sourcesOfPackage(project, name, config.workspace !== undefined, findings),
  );
  // A set visits what is added during the loop.
  const sources = new Set([
    ...project.aspectSources,
    ...exported.map((source) => withTracedPointcut(source, config)),
    ...project.builtInAspects(),
  ]);
  for (const source of sources) {
    for (const used of project.libraryClassesUsedBy(source)) sources.add(used);
  }
  return [...sources];
}

/** The aspect of the `trace` command gets that command's pointcut, which may use those of the project's config. */
function withTracedPointcut(source: AspectSource, { traced, pointcuts }: Config): AspectSource {
  if (traced === undefined || source.library?.export?.specifier !== TRACER) return source;
  const members = source.members.map((member) => {
    const directives = member.directives.map((directive): Directive => ({
      ...directive,
      arguments: [{ kind: "string", value: traced, location: directive.location }],
    }));
    return overlay(member, { directives });
  });
  return overlay(source, { members, scope: NO_IMPORTS, library: { ...source.library, pointcuts } });
}

function sourcesOfPackage(
  project: Project,
  { value: name, location }: Text,
  isShared: boolean,
  findings: Finding[],
): AspectSource[] {
  const reject = (problem: string, fix: string): AspectSource[] => {
    findings.push(invalidConfig(location, problem, fix));
    return [];
  };
  const found = project.aspectPackage(name);
  if (!found) {
    const others = installedPackages(project.root).filter((other) => other !== name);
    const fix = isShared
      ? `Build it first, and have the package in ${relativePath(process.cwd(), project.root) || "."} depend on it.`
      : "Install it, or if it is a referenced project, link it into node_modules and build it.";
    return reject(`the compiler finds no declarations for the package ${name}`, didYouMean(name, others) ?? fix);
  }
  if (!found.isBuilt) {
    const fix = 'Point its "types" at what aspect-weaver weave emits. Or compile its sources here, and do not list it.';
    return reject(`${name} leads to the source file ${found.path}, not to declarations`, fix);
  }
  if (found.sources.length > 0) return [...found.sources];
  const fix = `Export the aspect classes from ${name}, and build it with aspect-weaver weave or tspc, with "declaration": true.`;
  return reject(`${name} exports no aspects`, fix);
}

/** What stands in the way of reading a library, and of calling the advice that applies from it. */
export function checkLibraries(project: Project, aspects: readonly Aspect[]): Finding[] {
  const applying = new Set(aspects.flatMap(({ source }) => lineageOf(source)));
  const problems = project.aspectSources.flatMap((source): LibraryProblem[] => {
    const { unreadable, unusableMembers = [] } = source.library ?? {};
    return unreadable ? [unreadable] : applying.has(source) ? [...unusableMembers] : [];
  });
  return [...problems, ...aspects.flatMap(unreachableConditions)].map(({ location, problem, fix }) =>
    finding("invalidAspectLibrary", location, [problem], [fix]),
  );
}

/** An `if()` is a static method, which woven code calls through its class. */
function unreachableConditions({ advice, perClause }: Aspect): LibraryProblem[] {
  const conditions = [...advice, ...(perClause ? [perClause] : [])].flatMap(({ pointcut }) => conditionsIn(pointcut));
  return conditions
    .map(({ owner }) => owner)
    .filter(({ library }) => library && !library.export)
    .map(({ declaration: { name, location } }) => ({
      location,
      problem: `woven code cannot reach the if() pointcuts of ${name}`,
      fix: `In the library, export ${name} from the package.`,
    }));
}
