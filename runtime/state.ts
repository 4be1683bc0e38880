import type { NotedAnnotation } from "./annotations.js";
import type { AspectSlot } from "./aspect-instances.js";
import type { Flow } from "./flow.js";

interface State {
  readonly aspects: WeakMap<object, AspectSlot>;
  readonly annotations: Map<string, NotedAnnotation>;
  flows?: Map<string, Flow>;
  /** True while a decorator that the weaver has seen is being applied. */
  isInWovenDecorator?: boolean | undefined;
}

/** Kept on the global object, so that the ES module build and the CommonJS build see the same. */
export function state(): State {
  const key = Symbol.for("aspect-weaver");
  return ((globalThis as Record<symbol, State | undefined>)[key] ??= {
    aspects: new WeakMap(),
    annotations: new Map(),
  });
}
