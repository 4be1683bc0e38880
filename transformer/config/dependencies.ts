// The config's `dependencies`: published JavaScript that joins the project.
import { listed } from "../diagnostics/places.js";
import { finding, type Finding } from "../diagnostics/rules.js";
import { didYouMean } from "../diagnostics/spelling.js";
import { addDependencies, type ProjectWithDependencies } from "../frontend/babel/project.js";
import type { Text } from "../model/aspect-source.js";
import type { Project } from "../model/model.js";
import { PACKAGE } from "../model/plain-types.js";
import type { Config } from "./config.js";
import { excludedUnits } from "./exclusion.js";

export function withDependencies(own: Project, config: Config): { project: Project; findings: readonly Finding[] } {
  if (config.dependencies.length === 0) return { project: own, findings: [] };
  const names = config.dependencies.map(({ value }) => value).filter((name) => name !== PACKAGE);
  const found = addDependencies(own, names, (units) => excludedUnits(config, units));
  return { project: found.project, findings: config.dependencies.flatMap((entry) => check(entry, found, config)) };
}

function check({ value: name, location }: Text, found: ProjectWithDependencies, config: Config): Finding[] {
  const mistake = (problem: string, fix: string): Finding[] => [finding("invalidConfig", location, [problem], [fix])];
  if (name === PACKAGE) return mistake(`${PACKAGE} cannot weave its own runtime`, "Remove it from the list.");
  if (config.aspectPackages.some(({ value }) => value === name)) {
    return mistake(
      `"${name}" is an aspect package, whose advice would advise itself`,
      "Remove it from one of the two lists.",
    );
  }
  if (!found.installations.some((installation) => installation.name === name)) {
    const fix = didYouMean(name, found.known) ?? "Install it, or remove it from the list.";
    return mistake(`the dependency "${name}" is not installed`, fix);
  }
  const files = found.files.filter(({ dependency }) => dependency.name === name);
  const excluded = excludedUnits(config, files);
  const broken = files.filter((file) => !excluded.has(file) && file.syntax.problem !== undefined);
  if (broken.length === 0) return [];
  const notes = [
    ...listed(broken, ({ path, syntax }) => `${path} does not parse: ${syntax.problem}`),
    'If the program does not run these files, add them to "exclude".',
  ];
  return [finding("dependencyNotWoven", location, [`some files of "${name}" are not woven`], notes)];
}
