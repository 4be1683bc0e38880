// What the markers of this folder share: checked options, state for each join point, and settings.
import { annotation, type Annotation, type JoinPoint, type Marker, type Signature } from "aspect-weaver";
import { settings, type SettingState } from "aspect-weaver/woven";

/** What an option must be, in words and as a test. */
export type Rule = readonly [expected: string, test: (value: unknown) => boolean, isRequired?: boolean];

export const TEXT: Rule = ["a string that is not empty", (value) => typeof value === "string" && value !== ""];
export const FLAG: Rule = ["true or false", (value) => typeof value === "boolean"];
export const FUNCTION: Rule = ["a function", (value) => typeof value === "function"];
export const OBJECT: Rule = ["an object", (value) => typeof value === "object" && value !== null];
export const COUNT: Rule = ["a whole number from 1 up", (value) => Number.isSafeInteger(value) && Number(value) >= 1];

/** A timer takes no more than 2³¹ − 1. */
export function milliseconds(least: number, most = 2 ** 31 - 1): Rule {
  return [
    `a number of milliseconds from ${least} to ${most}`,
    (value) => typeof value === "number" && value >= least && value <= most,
  ];
}

export function oneOf(...choices: readonly string[]): Rule {
  return [`one of ${choices.join(", ")}`, (value) => choices.some((choice) => choice === value)];
}

export const required = ([expected, test]: Rule): Rule => [expected, test, true];

/** Gives a function that throws unless its arguments are at most one object with these options, and returns that. */
export function optionsOf<Options extends object>(
  name: string,
  rules: Record<keyof Options, Rule>,
): (args: readonly unknown[]) => Options {
  return ([options = {}, ...rest]) => {
    if (!OBJECT[1](options) || rest.length > 0)
      throw new TypeError(`@${name} takes one object of options: @${name}({ ... })`);
    const given = options as Record<string, unknown>;
    const unknown = Object.keys(given).find((key) => !Object.hasOwn(rules, key));
    if (unknown !== undefined)
      throw new TypeError(`@${name} has no option "${unknown}". It has: ${Object.keys(rules).join(", ")}.`);
    for (const [key, [expected, test, isRequired]] of Object.entries<Rule>(rules))
      if (given[key] === undefined ? isRequired : !test(given[key]))
        throw new TypeError(`The "${key}" of @${name} must be ${expected}.`);
    return options as Options;
  };
}

/** An inherited and required marker whose arguments are checked when its class is defined. */
export function marker<Args extends unknown[]>(
  check: (args: readonly unknown[]) => unknown,
): Marker<Args, "inherited" | "required"> {
  const inner = annotation<Args>({ inherited: true, required: true });
  return (...args) => {
    check(args);
    return inner(...args);
  };
}

interface Entry<State> {
  readonly signature: Signature;
  readonly state: State;
}

/** What is worked out once for each place that is advised. A place has the same signature object each time. */
export class PerJoinPoint<State, Uses = Annotation> {
  private readonly entries = new WeakMap<Signature, Entry<State>>();
  /** It spares a loop the lookup, which takes as long as a small job. */
  private last: Entry<State> | undefined;

  /** The arguments of a use that comes from the config have not been checked yet. */
  constructor(private readonly create: (uses: Uses, jp: JoinPoint) => State) {}

  get(jp: JoinPoint, uses: Uses): State {
    const { signature } = jp;
    return (this.last?.signature === signature ? this.last : this.find(signature, jp, uses)).state;
  }

  private find(signature: Signature, jp: JoinPoint, uses: Uses): Entry<State> {
    const known = this.entries.get(signature);
    this.last = known ?? { signature, state: this.create(uses, jp) };
    if (!known) this.entries.set(signature, this.last);
    return this.last;
  }
}

/** `Orders.place` */
export function nameOf({ signature: { declaringType, name } }: JoinPoint): string {
  return `${declaringType}.${name}`;
}

/** Whether the caller expects a promise. It goes by the declared type, since the answer is needed before the call. */
export function returnsPromise({ signature: { modifiers, returnType } }: JoinPoint): boolean {
  return modifiers.includes("async")
    ? !/^Async(?:Generator|Itera)/.test(returnType)
    : /^Promise(?:Like)?<.*>$/s.test(returnType);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === "function";
}

/** What a `use…` function has been given. Advice reads it at each call, so it is a field, and not an entry of a map. */
export class Setting<Value> {
  private readonly shared: SettingState;

  /** By the name, the ES module build and the CommonJS build find the same. */
  constructor(name: string) {
    this.shared = settings().get(name) ?? { uses: [], value: undefined };
    settings().set(name, this.shared);
  }

  get value(): Value | undefined {
    return this.shared.value as Value | undefined;
  }

  /** Returns the function that undoes this. */
  use(value: Value): () => void {
    const [{ shared }, use] = [this, { value }];
    const keep = (uses: SettingState["uses"]): void => void Object.assign(shared, { uses, value: uses.at(-1)?.value });
    keep([...shared.uses, use]);
    return () => keep(shared.uses.filter((each) => each !== use));
  }
}
