// The three places that aspects come from: decorators, packages and the config.
import type { Config } from "../config/config.js";
import type { Finding } from "../diagnostics/rules.js";
import { overlay } from "../lazy.js";
import type { Project } from "../model/model.js";
import { readAnnotate } from "./annotate.js";
import type { ConfiguredAnnotation } from "./aspect.js";
import { withConfiguredAspects } from "./configured.js";
import { checkLibraries, withLibraryAspects } from "./libraries.js";
import { readAspects, type BareNameCheck, type Declared } from "./read.js";
import { checkShared } from "./shared-pointcuts.js";

export interface Gathered extends Declared {
  /** The project, with the classes of packages and of the config among its aspect sources. */
  readonly project: Project;
  readonly annotate: readonly ConfiguredAnnotation[];
}

export function gatherAspects(compiled: Project, config: Config, checkBareNames: BareNameCheck): Gathered {
  const findings: Finding[] = checkShared(config.pointcuts);
  const decorated = withLibraryAspects(compiled, config, findings);
  const project = overlay(compiled, { aspectSources: withConfiguredAspects(compiled, config, decorated, findings) });
  const declared = readAspects(project, config.pointcuts, checkBareNames);
  const annotate = [
    ...declared.aspects.flatMap(({ annotations }) => annotations),
    ...readAnnotate(project, config, checkBareNames, findings),
  ];
  return {
    ...declared,
    project,
    annotate,
    findings: [...findings, ...checkLibraries(project, declared.aspects), ...declared.findings],
  };
}
