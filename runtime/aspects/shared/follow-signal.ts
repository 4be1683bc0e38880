// `AbortSignal.any`, which on Node 20 keeps a record in the long-lived signal of each one that was ever made from it.
import { getOrCreate } from "./maps.js";

/** The controllers to abort when one signal is aborted. They are held weakly. */
class Followers {
  private readonly controllers = new Set<WeakRef<AbortController>>();

  constructor(private readonly source: AbortSignal) {}

  add(controller: AbortController): void {
    const reference = new WeakRef(controller);
    if (this.controllers.size === 0) this.source.addEventListener("abort", this.abortAll, { once: true });
    this.controllers.add(reference);
    collected.register(controller, { followers: this, reference });
  }

  remove(reference: WeakRef<AbortController>): void {
    this.controllers.delete(reference);
    if (this.controllers.size === 0) this.source.removeEventListener("abort", this.abortAll);
  }

  private readonly abortAll = (): void => {
    for (const reference of this.controllers) reference.deref()?.abort(this.source.reason);
  };
}

const collected = new FinalizationRegistry<{ followers: Followers; reference: WeakRef<AbortController> }>(
  ({ followers, reference }) => followers.remove(reference),
);
const followersOf = new WeakMap<AbortSignal, Followers>();

/** Whoever holds a signal thereby holds its controller. */
const controllerOf = new WeakMap<AbortSignal, AbortController>();

/**
 * Has the controller aborted along with any of the sources, and returns its signal. That lasts for as long as anything
 * holds the signal, since a result may go on using it, as a response's body does.
 */
export function abortWith(controller: AbortController, sources: readonly AbortSignal[]): AbortSignal {
  for (const source of sources) {
    if (source.aborted) controller.abort(source.reason);
    else getOrCreate(followersOf, source, () => new Followers(source)).add(controller);
  }
  if (sources.length > 0) controllerOf.set(controller.signal, controller);
  return controller.signal;
}
