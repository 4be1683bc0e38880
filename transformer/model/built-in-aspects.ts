// The aspects that come with the package. To import one of these modules is enough to have its aspect applied.
import type { AnnotationUse, Declaration } from "./model.js";
import { PACKAGE } from "./plain-types.js";

interface Library {
  readonly peer: string;
  /** The major versions that the module works with. */
  readonly majors: readonly number[];
  /** The major version of Node that a major version of the library needs, where this package runs on an older one. */
  readonly needsNode?: Readonly<Record<number, number>>;
}

/** The library that each module loads. */
export const BUILT_IN: Readonly<Record<string, Library | undefined>> = {
  telemetry: { peer: "@opentelemetry/api", majors: [1] },
  log: undefined,
  guard: undefined,
  cache: { peer: "lru-cache", majors: [10, 11] },
  resilience: { peer: "cockatiel", majors: [3, 4], needsNode: { 4: 22 } },
  transaction: undefined,
};

/** The markers that each module exports. */
export const MARKERS_BY_MODULE: Readonly<Record<string, readonly string[]>> = {
  telemetry: ["Traced", "Timed"],
  log: ["Logged"],
  guard: ["Authorized", "PermitAll", "Validated"],
  cache: ["Cached", "Evicts"],
  resilience: ["Retry", "CircuitBreaker", "Timeout"],
  transaction: ["Transactional"],
};

/** The entry that has the aspect of the `trace` command. */
export const TRACER = `${PACKAGE}/woven/tracer`;

/** `cache`, for the declarations of a module of that name in a folder such as ours. */
export function builtInModuleOf(fileName: string): string | undefined {
  const name = fileName.endsWith(".d.ts")
    ? /\/dist\/(?:esm|runtime)\/aspects\/(\w+)\.d\.ts$/.exec(fileName)?.[1]
    : undefined;
  return name !== undefined && Object.hasOwn(BUILT_IN, name) ? name : undefined;
}

export function isOfBuiltInModule({ origin, location }: Declaration): boolean {
  return origin.packages.includes(PACKAGE) && builtInModuleOf(location.fileName) !== undefined;
}

/** Whether the use is of the built-in marker of that name. */
export function isBuiltIn({ decorator }: AnnotationUse, name: string): boolean {
  return decorator?.name === name && isOfBuiltInModule(decorator);
}

/** `@Authorized`, `@PermitAll` or `@Validated` */
export function isOfGuardModule(use: AnnotationUse): boolean {
  return MARKERS_BY_MODULE.guard!.some((name) => isBuiltIn(use, name));
}
