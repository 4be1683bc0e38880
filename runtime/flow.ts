// Tracks control flow for `cflow` and `percflow`. Only programs that use one import this. As in `woven.ts`, all is hoisted.
import type { AspectSlot } from "./aspect-instances.js";
import { flowStorage } from "./carrier.js";
import { isKept, settle } from "./promises/settle.js";
import { state } from "./state.js";

export {
  Carrier,
  firstInThisFlow,
  flowStorage,
  inThisFlow,
  ownTimer,
  proceedingInThisFlow,
  requesting,
  thenInFlows,
  timerInFlows,
} from "./carrier.js";
export { Resources } from "./resources.js";
export { asyncStorage, syncStorage, type Storage } from "./storage.js";

/** One join point that has been entered. */
interface Frame {
  /** Undefined once the join point has ended. A timer or a socket keeps the frames that it was made under. */
  values: readonly unknown[] | undefined;
  readonly outer: Frame | undefined;
}

type Body = (...args: unknown[]) => unknown;

type Resumable = Record<"next" | "throw" | "return", (value?: unknown) => unknown>;

export interface Flow {
  /** What the innermost running join point of the flow bound. Undefined outside the flow. */
  values(): readonly unknown[] | undefined;
  /** The flow lasts until a returned promise settles, if `mayPromise` is set. With `same`, other code holds that promise too. */
  enter(values: readonly unknown[], body: Body, mayPromise: boolean | "same", ...args: unknown[]): unknown;
  /** A generator is in the flow while it runs, and its consumer is not. */
  iterate(values: readonly unknown[], generator: Resumable): Resumable;
}

export function flow(key: string): Flow {
  const flows = (state().flows ??= new Map<string, Flow>());
  if (!flows.has(key)) flows.set(key, createFlow());
  return flows.get(key)!;
}

/** The flow of a `percflow` aspect, whose one value is the instance. There is no slot while the aspect is loading. */
export function flowOf(slot: (AspectSlot & { flow?: Flow }) | undefined): Flow {
  if (!slot) return flow("");
  slot.find ??= () => slot.flow?.values()?.[0] as object | undefined;
  return (slot.flow ??= createFlow());
}

function createFlow(): Flow {
  const storage = flowStorage<Frame>();
  const current = (): Frame | undefined => {
    let frame = storage.getStore();
    while (frame && !frame.values) frame = frame.outer;
    return frame;
  };
  const enter: Flow["enter"] = (values, body, mayPromise, ...args) => {
    const frame: Frame = { values, outer: current() };
    const leave = (): void => void (frame.values = undefined);
    let result: unknown;
    try {
      result = storage.run(frame, body, ...args);
    } catch (error) {
      leave();
      throw error;
    }
    if (mayPromise) return settle(result, leave, leave, mayPromise === "same" || isKept(result) ? "same" : undefined);
    leave();
    return result;
  };
  return {
    values: () => current()?.values,
    enter,
    iterate(values, generator) {
      const resume = (name: keyof Resumable) => (value?: unknown) => enter(values, () => generator[name](value), true);
      const iterator = { next: resume("next"), throw: resume("throw"), return: resume("return") };
      return Object.assign(iterator, {
        [Symbol.asyncIterator in generator ? Symbol.asyncIterator : Symbol.iterator]: () => iterator,
      });
    },
  };
}
