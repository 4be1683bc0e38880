// Checks the options of a marker, for callers that have no types, and for the ranges that types cannot state.
import type { Annotation, JoinPoint, Signature } from "aspect-weaver";

/** What an option must be, in words and as a test. */
export interface Rule {
  readonly expected: string;
  readonly test: (value: unknown) => boolean;
  readonly isRequired?: boolean;
}

export const TEXT: Rule = {
  expected: "a string that is not empty",
  test: (value) => typeof value === "string" && value !== "",
};
export const FLAG: Rule = { expected: "true or false", test: (value) => typeof value === "boolean" };
export const FUNCTION: Rule = { expected: "a function", test: (value) => typeof value === "function" };
export const OBJECT: Rule = { expected: "an object", test: (value) => typeof value === "object" && value !== null };
export const COUNT: Rule = {
  expected: "a whole number from 1 up",
  test: (value) => Number.isSafeInteger(value) && Number(value) >= 1,
};
export const NAMES: Rule = {
  expected: "a list of names",
  test: (value) => Array.isArray(value) && value.every(TEXT.test),
};

/** A timer takes no more than 2³¹ − 1. */
export function milliseconds(least: number, most = 2 ** 31 - 1): Rule {
  return {
    expected: `a number of milliseconds from ${least} to ${most}`,
    test: (value) => typeof value === "number" && value >= least && value <= most,
  };
}

export function oneOf(...choices: readonly string[]): Rule {
  return { expected: `one of ${choices.join(", ")}`, test: (value) => choices.some((choice) => choice === value) };
}

export function either(first: Rule, second: Rule): Rule {
  return {
    expected: `${first.expected}, or ${second.expected}`,
    test: (value) => first.test(value) || second.test(value),
  };
}

export function withMethods(...names: readonly string[]): Rule {
  return {
    expected: `an object with ${names.join(" and ")}`,
    test: (value) => names.every((name) => FUNCTION.test(Reflect.get(Object(value) as object, name))),
  };
}

export function required(rule: Rule): Rule {
  return { ...rule, isRequired: true };
}

const NO_OPTIONS = {};

/** The options of one marker, which takes at most one object. */
export class MarkerOptions<Options extends object> {
  private readonly checkedPlaces = new WeakSet<Signature>();

  constructor(
    private readonly marker: string,
    private readonly rules: Record<keyof Options, Rule>,
  ) {}

  /** Throws unless the marker's arguments are right. */
  readonly check = ([options = NO_OPTIONS, ...rest]: readonly unknown[]): Options => {
    const { marker, rules } = this;
    if (!OBJECT.test(options) || rest.length > 0)
      throw new TypeError(`@${marker} takes one object of options: @${marker}({ ... })`);
    const given = options as Record<string, unknown>;
    const unknown = Object.keys(given).find((key) => !Object.hasOwn(rules, key));
    if (unknown !== undefined)
      throw new TypeError(`@${marker} has no option "${unknown}". It has: ${Object.keys(rules).join(", ")}.`);
    for (const [key, { expected, test, isRequired }] of Object.entries<Rule>(rules)) {
      if (given[key] === undefined ? isRequired : !test(given[key]))
        throw new TypeError(`The "${key}" of @${marker} must be ${expected}.`);
    }
    return options as Options;
  };

  /** A use that comes from the config has never been passed to the marker, so the first call at each place checks it. */
  of({ signature }: JoinPoint, { args }: Annotation): Options {
    if (!this.checkedPlaces.has(signature)) {
      this.check(args);
      this.checkedPlaces.add(signature);
    }
    return (args[0] ?? NO_OPTIONS) as Options;
  }
}
