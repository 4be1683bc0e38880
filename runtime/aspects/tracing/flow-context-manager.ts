import { ROOT_CONTEXT, type Context, type ContextManager } from "@opentelemetry/api";
import { flowStorage, type Storage } from "aspect-weaver/woven/flow";

/**
 * An OpenTelemetry context manager for browsers, which needs no zone.js. In a project that names it, the weaver carries the
 * active span across `await`, and into the callbacks of promises and timers.
 */
export class FlowContextManager implements ContextManager {
  #storage: Storage<Context> = flowStorage();

  active(): Context {
    return this.#storage.getStore() ?? ROOT_CONTEXT;
  }

  with<Args extends unknown[], Body extends (...args: Args) => ReturnType<Body>>(
    context: Context,
    body: Body,
    self?: ThisParameterType<Body>,
    ...args: Args
  ): ReturnType<Body> {
    return this.#storage.run(context, () => body.apply(self, args));
  }

  /** Only a function can be bound. Anything else comes back as it is. */
  bind<Target>(context: Context, target: Target): Target {
    if (typeof target !== "function") return target;
    const run = (self: unknown, args: unknown[]): unknown =>
      this.with(context, () => target.apply(self, args) as unknown);
    return new Proxy(target, { apply: (_, self, args: unknown[]) => run(self, args) });
  }

  enable(): this {
    return this;
  }

  /** Forgets the contexts that are active. */
  disable(): this {
    this.#storage = flowStorage();
    return this;
  }
}
