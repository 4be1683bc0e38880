// The language calls the disposers of `using` and `await using`, and waits for them, where no code can be put. So in a
// function that carries flows, a scope collects its resources, and declares stand-ins for them as it is left:
//
//   const resources = new Resources(carrier);
//   try { const file = open(), added = resources.add(file, true); ... }
//   catch (error) { resources.fail(error); }
//   finally {
//     disposal: try { if (!resources.next()) break disposal; await using resource0 = resources.current; resources.next(); }
//     finally { carrier.resume(); }
//   }
//
// It is still the engine, or a compiler's helper, that disposes of them. So the ticks and the errors stay the same.
import { inThisFlow, withThenInThisFlow, type Carrier } from "./carrier.js";

interface Resource {
  readonly key: symbol;
  readonly dispose: () => unknown;
}

/** Where the engine lacks the symbol, the helpers of esbuild, Oxc and Babel look for the registered one. */
function symbolNamed(name: "dispose" | "asyncDispose"): symbol {
  return (Symbol as { [key in typeof name]?: symbol })[name] ?? Symbol.for(`Symbol.${name}`);
}

function resourceOf(value: unknown, isAsync: boolean): Resource {
  const methods = (Object(value) === value ? value : {}) as Partial<Record<symbol, (this: unknown) => unknown>>;
  const asyncMethod = isAsync ? methods[symbolNamed("asyncDispose")] : undefined;
  const method = asyncMethod ?? methods[symbolNamed("dispose")];
  if (typeof method !== "function") throw new TypeError("Object not disposable.");
  return asyncMethod
    ? { key: symbolNamed("asyncDispose"), dispose: () => withThenInThisFlow(method.call(value)) }
    : { key: symbolNamed("dispose"), dispose: () => method.call(value) };
}

export class Resources {
  /** What the next declaration takes. */
  current: object | null = null;
  private readonly added: (Resource | null)[] = [];
  private failure: { readonly error: unknown } | undefined;

  constructor(private readonly carrier: Carrier) {}

  add(value: unknown, isAsync: boolean): void {
    this.added.push(value === null || value === undefined ? null : resourceOf(value, isAsync));
  }

  fail(error: unknown): void {
    this.failure = { error };
  }

  /** Whether the scope has got as far as another resource. After the last it pauses, and throws what the scope threw. */
  next(): boolean {
    this.carrier.resume();
    const resource = this.added.shift();
    if (resource === undefined) {
      this.carrier.pause();
      if (this.failure) throw this.failure.error;
      return false;
    }
    this.current = resource && { [resource.key]: inThisFlow(resource.dispose) };
    return true;
  }
}
