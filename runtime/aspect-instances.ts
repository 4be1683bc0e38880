import { state } from "./state.js";

export type AspectClass<T> = abstract new (...args: never[]) => T;

/** Stores an instance in the variable of a woven module. With none, that module links again at its next join point. */
export type Update = (instance: object | undefined) => void;

/** Holds an aspect's instance. The aspect's module exports it, and woven modules link to it. */
export class AspectSlot {
  instance?: object | undefined;
  /** For `perthis` and `pertarget`: the instance of each object. */
  instances?: WeakMap<object, object>;
  /** For `percflow` and `pertypewithin`: the instance of the running flow, or of a class or its key. */
  declare find?: (owner?: object | string) => object | undefined;
  /** The aspect's name, if its constructor needs arguments. */
  unconstructable?: string | undefined;
  private constructing?: boolean;
  readonly links: Update[] = [];
  /** For `pertypewithin`: the instance of each class, by its key. */
  declare instancesByKey?: Map<string, object | undefined>;

  constructor(readonly aspect: AspectClass<object>) {}

  /** Undefined while the aspect is being constructed: join points that its constructor reaches run unadvised. */
  get(): object | undefined {
    return this.instance ?? (this.instance = this.construct());
  }

  /**
   * Returns the instance, if there can be one yet. `update` is then called with it, and again when it is replaced. Woven
   * code also passes the `this` of its join point, for an override of this method.
   */
  link(update: Update): object | undefined {
    const instance = this.get();
    if (instance) {
      this.links.push(update);
      update(instance);
    }
    return instance;
  }

  construct(): object | undefined {
    if (this.constructing) return undefined;
    const name = this.unconstructable;
    if (name) throw new Error(`${name} needs constructor arguments. Call provideAspect(${name}, instance) first.`);
    this.constructing = true;
    try {
      return new (this.aspect as new () => object)();
    } finally {
      this.constructing = false;
    }
  }
}

export function slotOf(aspect: AspectClass<object>): AspectSlot {
  const { aspects } = state();
  if (!aspects.has(aspect)) aspects.set(aspect, new AspectSlot(aspect));
  return aspects.get(aspect)!;
}

export function defineAspect(aspect: AspectClass<object>, unconstructable?: string): AspectSlot {
  const slot = slotOf(aspect);
  slot.unconstructable = unconstructable;
  return slot;
}

/** The slot of an aspect that a package exports. `name` says which, in case the package has lost it since the build. */
export function packagedAspect(exported: unknown, name: string): AspectSlot {
  // To an ES module, the default export of CommonJS is an object that holds the real one.
  const aspect = typeof exported === "function" ? exported : (exported as { default?: unknown } | undefined)?.default;
  if (typeof aspect === "function") return slotOf(aspect as AspectClass<object>);
  throw new Error(`This code was woven with the aspect ${name}, which is no longer exported. Build it again.`);
}

/** Gives the object an instance of a `perthis` or `pertarget` aspect, unless it has one. */
export function bindAspect(slot: AspectSlot | undefined, object: unknown): void {
  if (!slot || Object(object) !== object || slot.instances?.has(object as object)) return;
  const instance = slot.construct();
  if (instance) (slot.instances ??= new WeakMap()).set(object as object, instance);
}

/** Makes the slot that of a `pertypewithin` aspect. Each matching class has a getter, named `mark`, for its key. */
export function perClass(slot: AspectSlot, mark: symbol): void {
  const instances = (slot.instancesByKey = new Map<string, object | undefined>());
  const keyOf = (owner: { prototype?: object } | undefined): unknown =>
    Object.getOwnPropertyDescriptor(owner?.prototype ?? {}, mark)?.get?.();
  slot.find = (owner) => {
    const key = typeof owner === "string" ? owner : keyOf(owner);
    if (typeof key !== "string") return undefined;
    return instances.get(key) ?? instances.set(key, slot.construct()).get(key);
  };
}
