import type { Annotation } from "./annotations.js";
import type { JoinPointKind, ProceedingJoinPoint, Signature, SourceLocation } from "./join-point.js";
import { state } from "./state.js";

/** The part of a join point that is the same each time that it runs. */
interface Site {
  readonly kind: JoinPointKind;
  readonly text: string;
  readonly signature: Signature;
  readonly location: SourceLocation;
  readonly annotationKeys: readonly string[];
}

type SiteRow = [
  kind: JoinPointKind,
  text: string,
  line: number,
  column: number,
  name: string,
  declaringType: string,
  qualifiedName: string,
  modifiers: string[],
  parameterNames: string[],
  parameterTypes: string[],
  returnType: string,
  ...annotationKeys: string[],
];

/** Expands a woven module's table, which is kept terse because every join point in it adds a row. */
export function sites(file: string, rows: SiteRow[]): Site[] {
  return rows.map(
    ([
      kind,
      text,
      line,
      column,
      name,
      declaringType,
      qualifiedName,
      modifiers,
      parameterNames,
      parameterTypes,
      returnType,
      ...annotationKeys
    ]) => {
      const signature = { name, declaringType, qualifiedName, modifiers, parameterNames, parameterTypes, returnType };
      return { kind, text, signature, location: { file, line, column }, annotationKeys };
    },
  );
}

/** Drops the optional parameters at the end that got no value. */
export function given(args: unknown[], required: number): unknown[] {
  while (args.length > required && args[args.length - 1] === undefined) args.pop();
  return args;
}

/** A spread costs more than all the rest of `proceed()`, so the usual lengths are spelt out. */
function callWith(run: (...args: unknown[]) => unknown, args: readonly unknown[]): unknown {
  switch (args.length) {
    case 0:
      return run();
    case 1:
      return run(args[0]);
    case 2:
      return run(args[0], args[1]);
    case 3:
      return run(args[0], args[1], args[2]);
    default:
      return run(...args);
  }
}

export class Invocation implements ProceedingJoinPoint {
  readonly this: unknown;

  constructor(
    private readonly site: Site,
    self: unknown,
    readonly target: unknown,
    readonly args: readonly unknown[],
    /** Only around advice has one. */
    private readonly rest?: (...args: unknown[]) => unknown,
  ) {
    this.this = self;
  }

  get kind(): JoinPointKind {
    return this.site.kind;
  }

  get signature(): Signature {
    return this.site.signature;
  }

  get location(): SourceLocation {
    return this.site.location;
  }

  /** A bound function, so that it can be handed on: `retry(jp.proceed)`, `({ proceed }) => ...`. */
  get proceed(): (...args: unknown[]) => unknown {
    return (...replaced) => callWith(this.rest!, replaced.length ? replaced : this.args);
  }

  annotations<D>(decorator: D): Annotation<D>[] {
    return this.site.annotationKeys.flatMap((key) => {
      const noted = state().annotations.get(key);
      return noted && noted.decorator === decorator ? [noted.annotation as Annotation<D>] : [];
    });
  }

  toString(): string {
    return this.site.text;
  }
}
