import { state } from "./state.js";

type AspectClass<T> = abstract new (...args: never[]) => T;

/** Holds an aspect's instance. The aspect's module exports it, and woven modules ask it at each join point. */
export class AspectSlot {
  instance: object | undefined = undefined;
  /** The aspect's name, if its constructor needs arguments. */
  unconstructable: string | undefined = undefined;
  private constructing = false;

  constructor(private readonly aspect: AspectClass<object>) {}

  /** Undefined while the aspect is being constructed: join points that its constructor reaches run unadvised. */
  get(): object | undefined {
    return this.instance ?? this.construct();
  }

  construct(): object | undefined {
    if (this.constructing) return undefined;
    const name = this.unconstructable;
    if (name) throw new Error(`${name} needs constructor arguments. Call provideAspect(${name}, instance) first.`);
    this.constructing = true;
    try {
      return (this.instance = new (this.aspect as new () => object)());
    } finally {
      this.constructing = false;
    }
  }
}

function slotOf(aspect: AspectClass<object>): AspectSlot {
  const { aspects } = state();
  if (!aspects.has(aspect)) aspects.set(aspect, new AspectSlot(aspect));
  return aspects.get(aspect)!;
}

export function defineAspect(aspect: AspectClass<object>, unconstructable?: string): AspectSlot {
  const slot = slotOf(aspect);
  slot.unconstructable = unconstructable;
  return slot;
}

/** The instance on which the aspect's advice runs. */
export function aspectOf<T extends object>(aspect: AspectClass<T>): T {
  const instance = slotOf(aspect).get();
  if (!instance) throw new Error(`aspectOf(${aspect.name}) was called while that aspect was being constructed.`);
  return instance as T;
}

/** Supplies the instance on which the aspect's advice runs from now on. */
export function provideAspect<T extends object>(aspect: AspectClass<T>, instance: T): void {
  slotOf(aspect).instance = instance;
}
