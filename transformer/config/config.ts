// What `weaver.config.json` says. Every name keeps its place in the file, so that a mistake in it can be pointed at.
import type { Levels } from "../diagnostics/levels.js";
import type { Finding } from "../diagnostics/rules.js";
import type { Json } from "../model/annotations.js";
import type { AdviceKind, Text } from "../model/aspect-source.js";
import type { Component } from "../model/components.js";
import type { Location } from "../model/model.js";
import { noBaseline, type Baseline } from "./baseline.js";

export const CONFIG_NAME = "weaver.config.json";

export interface Config {
  /** Absolute, with forward slashes. The paths in the config start at its folder. It need not exist. */
  readonly fileName: string;
  /** The decoded text, which locations are offsets into. Undefined if there is no such file. */
  readonly text: string | undefined;
  /** The other files that have decided that this is the project's config. Some may not exist. */
  readonly searched: readonly string[];
  /** Set where the config serves other projects too. */
  readonly workspace: Workspace | undefined;
  readonly lint: Levels;
  /** The project's `.vue` and `.svelte` files, which are read along with the config. */
  readonly components: readonly Component[];
  /** It lies beside the config. */
  readonly baseline: Baseline;
  /** Globs of the files whose join points are left alone. */
  readonly exclude: readonly Text[];
  readonly aspectPackages: readonly Text[];
  /** The JavaScript packages to weave. */
  readonly dependencies: readonly Text[];
  readonly pointcuts: ReadonlyMap<string, Text>;
  readonly aspects: readonly AspectEntry[];
  readonly advisors: readonly AdvisorEntry[];
  readonly annotate: readonly AnnotateEntry[];
  /** The modules that `annotate` names, where they may be packages. */
  readonly markerPackages: readonly Text[];
  /** The pointcut of the `trace` command. No file can give it. */
  readonly traced?: string | undefined;
  /** Its mistakes. If there are any, all the rest is empty. */
  readonly findings: readonly Finding[];
}

export interface Workspace {
  /** That of the config. */
  readonly folder: string;
  /** The project is one of the config's `aspectPackages`, so its advice is meant for the other projects. */
  readonly isAspectPackage: boolean;
  /** Whether the tsconfig of another project includes the file. */
  readonly isIncludedElsewhere: (fileName: string) => boolean;
}

export interface ClassEntry {
  /** `./src/logging.ts#Logging` */
  readonly ref: Text;
  readonly order: { readonly value: number; readonly location: Location } | undefined;
}

export interface AspectEntry extends ClassEntry {
  readonly advice: readonly AdviceEntry[];
}

export interface AdviceEntry {
  readonly kind: AdviceKind;
  readonly location: Location;
  readonly method: Text;
  readonly pointcut: Text;
  /** `returning` or `throwing`. */
  readonly outcome: Text | undefined;
}

export interface AdvisorEntry extends ClassEntry {
  readonly location: Location;
  /** A pointcut, or else a regular expression. */
  readonly text: Text;
  /** The regular expression, anchored at both ends. */
  readonly pattern: RegExp | undefined;
}

export interface AnnotateEntry {
  readonly location: Location;
  /** `./src/markers.ts#Traced`, `@acme/aspects#Traced` */
  readonly with: Text;
  readonly pointcut: Text;
  readonly args: readonly Json[];
}

/** `./src/logging.ts#Logging`  =>  the module and the name */
export function splitReference({ value }: Text): { module: string; name: string } {
  const separator = value.lastIndexOf("#");
  return { module: value.slice(0, separator).replaceAll("\\", "/"), name: value.slice(separator + 1) };
}

export function emptyConfig(fileName: string): Config {
  return {
    fileName,
    text: undefined,
    searched: [],
    workspace: undefined,
    lint: {},
    components: [],
    baseline: noBaseline(fileName),
    exclude: [],
    aspectPackages: [],
    dependencies: [],
    pointcuts: new Map(),
    aspects: [],
    advisors: [],
    annotate: [],
    markerPackages: [],
    findings: [],
  };
}
