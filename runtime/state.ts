import type { Annotation, NotedAnnotation } from "./annotations.js";
import type { AppliedMarkers } from "./applied-markers.js";
import type { AspectSlot } from "./aspect-instances.js";
import type { Carrier, Context, Request } from "./carrier.js";
import type { Flow } from "./flow.js";
import type { HeldCall } from "./held-calls.js";
import type { RunningOverrides } from "./running-overrides.js";
import type { Storage } from "./storage.js";

export interface SettingState {
  /** Those that have not been undone, the latest last. */
  uses: readonly { readonly value: unknown }[];
  /** That of the latest. */
  value: unknown;
}

interface State {
  readonly aspects: Map<object, AspectSlot>;
  readonly annotations: Map<string, NotedAnnotation>;
  /** The uses whose arguments belong to one object, by their keys. */
  usesByObject?: WeakMap<object, Map<string, Annotation>>;
  settings?: Map<string, SettingState>;
  /** What the project's files have registered for its woven dependencies. */
  registry?: Map<string, () => unknown>;
  flows?: Map<string, Flow>;
  /** The flows that are running, where there is no `AsyncLocalStorage`. */
  context?: Context | undefined;
  request?: Request | undefined;
  /** The carriers of async generators, by the object that woven code has called. */
  generators?: WeakMap<object, Carrier>;
  /** What woven code hands on in the place of each timer. */
  timers?: WeakMap<object, unknown>;
  /** For the promises that woven code has noted: whether other code holds them. */
  keptPromises?: WeakMap<object, boolean>;
  applied?: AppliedMarkers | undefined;
  /** The calls that a decorator has not passed on to its method yet, by their object. */
  heldCalls?: WeakMap<object, Set<HeldCall>>;
  /** What stands for each object among the arguments of those calls. */
  tokens?: WeakMap<object, symbol>;
  overrides?: RunningOverrides | undefined;
  overridesAcrossAwait?: Storage<RunningOverrides> | undefined;
  /** True while a decorator that the weaver has seen is being applied. */
  isInWovenDecorator?: boolean | undefined;
}

// eslint-disable-next-line no-var -- In an import cycle, this module's functions can run before it has.
var found: State | undefined;

/** Kept on the global object, so that the ES module build and the CommonJS build see the same. */
export function state(): State {
  return (found ??= (globalThis as Record<symbol, State | undefined>)[Symbol.for("aspect-weaver")] ??=
    {
      aspects: new Map(),
      annotations: new Map(),
    });
}

/** What the `use…` functions of the aspects that come with the package have been given, by the function's name. */
export function settings(): Map<string, SettingState> {
  return (state().settings ??= new Map<string, SettingState>());
}
