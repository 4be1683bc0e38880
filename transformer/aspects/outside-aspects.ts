// The named pointcuts that can be used where there is no aspect: in the config's `annotate`, and on the command line.
import { didYouMean } from "../diagnostics/spelling.js";
import { NO_IMPORTS } from "../model/aspect-source.js";
import type { Project } from "../model/model.js";
import { DESIGNATORS } from "../pointcut/designators.js";
import { directiveNamed } from "./directives.js";
import { NamedPointcuts } from "./named-pointcuts.js";
import { asMethodFix, invalid, type LookUp } from "./resolve.js";
import { resolveShared, type SharedPointcuts } from "./shared-pointcuts.js";

export function lookUpOutsideAspects(project: Project, shared: SharedPointcuts): LookUp {
  const sources = project.aspectSources;
  const pointcuts = new NamedPointcuts(sources, [], shared);
  const [anySource] = sources;
  const inClasses = anySource && pointcuts.lookUpFrom(anySource, { ...anySource, scope: NO_IMPORTS });
  const has = (path: readonly string[]): boolean =>
    path.length > 1 ? (inClasses?.has?.(path) ?? false) : shared.has(path[0]!);
  const lookUp: LookUp = (reference, text) => {
    if (inClasses && reference.path.length > 1) return inClasses(reference, text);
    const name = reference.path.join(".");
    if (shared.has(name)) return resolveShared(shared, name, NO_IMPORTS, lookUp);
    const inAspects = pointcutMethodsIn(project).map((each) => `${each.owner}.${each.name}`);
    const known = [...shared.keys(), ...inAspects];
    const qualified = known.find((candidate) => candidate.endsWith(`.${name}`));
    const fix = qualified ? `Name its aspect too: ${qualified}()` : didYouMean(name, [...DESIGNATORS, ...known]);
    const problem = `there is no designator or pointcut named "${name}"`;
    throw invalid(text, reference, problem, fix ?? asMethodFix(reference, text));
  };
  return Object.assign(lookUp, { has });
}

/** Every `@Pointcut` method, with the name of its class. */
export function pointcutMethodsIn(project: Project): { owner: string; name: string }[] {
  return project.aspectSources.flatMap(({ declaration, members }) =>
    members
      .filter((source) => directiveNamed(source, "Pointcut"))
      .map(({ member }) => ({ owner: declaration.name, name: member.name })),
  );
}
