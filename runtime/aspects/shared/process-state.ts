// State of which a process has one. A program can load both the ES module build and the CommonJS build of this package.
import { settings, type SettingState } from "aspect-weaver/woven";

/** Makes the value of that name, unless the other build has. */
export function oncePerProcess<Value extends object>(name: string, create: () => Value): Value {
  const home = globalThis as Record<symbol, Value | undefined>;
  return (home[Symbol.for(`aspect-weaver ${name}`)] ??= create());
}

/** What a `use…` function has been given. `resetAspects()` clears it. */
export class Setting<Value> {
  private readonly shared: SettingState;

  constructor(name: string) {
    this.shared = settings().get(name) ?? { uses: [], value: undefined };
    settings().set(name, this.shared);
  }

  get value(): Value | undefined {
    return this.shared.value as Value | undefined;
  }

  /** Returns the function that undoes this. */
  use(value: Value): () => void {
    const use = { value };
    this.keep([...this.shared.uses, use]);
    return () => this.keep(this.shared.uses.filter((each) => each !== use));
  }

  /** Forgets the earlier values. */
  replace(value: Value): void {
    this.keep([{ value }]);
  }

  private keep(uses: SettingState["uses"]): void {
    this.shared.uses = uses;
    this.shared.value = uses.at(-1)?.value;
  }
}
