// Reads the config's `annotate`, which is AspectJ's `declare @annotation`.
import { splitReference, type AnnotateEntry, type Config } from "../config/config.js";
import type { Finding } from "../diagnostics/rules.js";
import { didYouMean } from "../diagnostics/spelling.js";
import { factsOf, literalsOf, usesOf, type AnnotationUse } from "../model/annotations.js";
import { NO_IMPORTS } from "../model/aspect-source.js";
import type { Member, Project } from "../model/model.js";
import type { ConfiguredAnnotation, Pointcut } from "./aspect.js";
import { invalidConfig, isOfAnotherProject, unitNamedBy } from "./class-references.js";
import { mistakeIn } from "./configured-arguments.js";
import { lookUpOutsideAspects } from "./outside-aspects.js";
import type { BareNameCheck } from "./read.js";
import { findDynamic, pickingJoinPoints, invalid, resolvePointcut, Unresolved } from "./resolve.js";

export function readAnnotate(
  project: Project,
  config: Config,
  checkBareNames: BareNameCheck,
  findings: Finding[],
): ConfiguredAnnotation[] {
  return config.annotate.flatMap((entry) => {
    if (isOfAnotherProject(project, config, entry.with)) return [];
    try {
      const uses = usesFor(entry, decoratorNamedBy(project, config, entry));
      const pointcut = pointcutOf(project, config, entry);
      const unknown = checkBareNames(pointcut, { project, shared: [...config.pointcuts.keys()], isMissReported: true });
      if (unknown.length > 0) throw new Unresolved(unknown);
      return { name: `the "annotate" entry for @${uses[0]!.name}`, location: entry.location, pointcut, uses };
    } catch (error) {
      if (!(error instanceof Unresolved)) throw error;
      findings.push(...error.findings);
      return [];
    }
  });
}

function pointcutOf(project: Project, config: Config, { pointcut: text }: AnnotateEntry): Pointcut {
  const lookUp = lookUpOutsideAspects(project, config.pointcuts);
  const pointcut = resolvePointcut({ text, scope: NO_IMPORTS, variables: [], joinPoint: undefined, lookUp });
  const dynamic = findDynamic(pointcut);
  if (!dynamic) return pickingJoinPoints(pointcut);
  const problem = '"annotate" cannot use a test that only the running program can make';
  throw invalid(
    dynamic.text,
    dynamic.syntax,
    problem,
    "Use within() or withincode(), or put the test in the pointcut of the advice.",
  );
}

function reject({ with: { location } }: AnnotateEntry, problem: string, fix: string): never {
  throw new Unresolved([invalidConfig(location, problem, fix)]);
}

function decoratorNamedBy(project: Project, config: Config, entry: AnnotateEntry): Member {
  const { module, name } = splitReference(entry.with);
  const unit = unitNamedBy(project, config, entry.with);
  const mayBePackage = config.markerPackages.some(({ value }) => value === module);
  if ("rule" in unit && !mayBePackage) throw new Unresolved([unit]);
  const found = project.valueNamed("rule" in unit ? module : unit, name);
  if (!found && "rule" in unit) {
    const fix = 'Install the package, or correct the name. The path of a file starts with "./".';
    reject(entry, `the compiler finds no package ${module} that exports "${name}"`, fix);
  }
  if (!found) {
    const known = "rule" in unit ? [] : (unit.annotations?.exported ?? []).map((member) => member.name);
    reject(
      entry,
      `${module} declares nothing named "${name}"`,
      didYouMean(name, known) ?? `Declare it there: export const ${name} = annotation();`,
    );
  }
  if (!("asDecorator" in found) || !(found.isFunction || isCallable(found)))
    reject(entry, `${name} is not a decorator`, "Name a marker that annotation() has made, or another decorator.");
  if (!("rule" in unit) && !found.origin.unit) {
    reject(
      entry,
      `${module} only passes ${name} on`,
      `Name the package that it comes from, ${found.origin.packages[0] ?? found.origin.path}.`,
    );
  }
  return found;
}

/** A value that cannot be called has one form, with no parameters and no known result. */
function isCallable({ forms }: Member): boolean {
  return forms.some(({ parameters, returnType }) => parameters.length > 0 || returnType.kind !== "any");
}

/** The running program never calls the decorator. So what a composed one stands for must have known arguments. */
function usesFor(entry: AnnotateEntry, decorator: Member): AnnotationUse[] {
  const { composition, markerOptions } = decorator.asDecorator!;
  const isBare = composition?.isFunction === false && composition.parts.some((part) => part.arguments);
  const mistake = (markerOptions || composition?.isFunction || isBare) && mistakeIn(entry.args, decorator, isBare);
  if (mistake) reject(entry, ...mistake);
  const args = isBare ? undefined : entry.args.map((value) => ({ kind: "literal", value }) as const);
  const written = { key: "", decorator, spelling: [], arguments: args, source: undefined };
  return usesOf(written, entry.location).flatMap((use): AnnotationUse | [] => {
    if (use.calls[0]!.key !== "") return { ...use, home: decorator.origin.unit ?? splitReference(entry.with).module };
    const { origin, name, declaringType } = use.decorator as Member;
    const { module, name: exported } = splitReference(entry.with);
    const isOfPackage = !decorator.origin.unit && origin.packages[0] === decorator.origin.packages[0];
    const configuredFrom =
      factsOf(use.decorator)?.statementEnd !== undefined && origin.unit?.module.format !== "script"
        ? origin.unit
        : isOfPackage && { specifier: module, name: use.decorator === decorator ? exported : name };
    const literals = literalsOf(use);
    if (literals && configuredFrom)
      return { ...use, key: `${declaringType.key}.${name} ${JSON.stringify(literals)}`, calls: [], configuredFrom };
    if (use.decorator === decorator)
      reject(entry, `woven code cannot reach ${name}`, "Declare it at the top level of a module.");
    // Such as the `SetMetadata` in a framework's decorator, which advice will hardly ask for.
    if (!origin.unit && !factsOf(use.decorator)?.markerOptions) return [];
    return reject(
      entry,
      `${decorator.name} stands for ${name} in a way that only running it would show`,
      `Name ${name} itself, with its "args".`,
    );
  });
}
