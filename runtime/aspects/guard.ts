// `aspect-weaver/aspects/guard`: who may call a method, and with what.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import {
  Around,
  Aspect,
  Order,
  type Annotation,
  type JoinPoint,
  type Marker,
  type ProceedingJoinPoint,
} from "aspect-weaver";
import { inThisFlow } from "aspect-weaver/woven/flow";
import { askGuard, prepareForGuards } from "./shared/asked-guards.js";
import { fail, marker, nameOf, parameterName, restIndex } from "./shared/markers.js";
import { Setting } from "./shared/process-state.js";
import { isThenable } from "./shared/promises.js";

/** Decides on a call. Only `true` lets it through. `needs` are the arguments of one use of {@link Authorized}. */
export type Authorizer = (needs: readonly string[], jp: JoinPoint) => boolean | PromiseLike<boolean>;

/** The authorizer has refused a call, or there is none. Express and NestJS answer it with its `statusCode`. */
export class AuthorizationError extends Error {
  override readonly name = "AuthorizationError";
  readonly statusCode = 403;
}

/** A schema has refused an argument. Express and NestJS answer it with its `statusCode`. */
export class ValidationError extends Error {
  override readonly name = "ValidationError";
  readonly statusCode = 400;

  constructor(
    message: string,
    readonly issues: readonly StandardSchemaV1.Issue[],
  ) {
    super(message);
  }
}

function checkNeeds(needs: readonly unknown[]): readonly string[] {
  if (needs.every((need) => typeof need === "string")) return needs;
  throw new TypeError('@Authorized takes strings: @Authorized("admin")');
}

function checkSchemas(schemas: readonly unknown[]): readonly (StandardSchemaV1 | undefined)[] {
  const isSchema = (schema: unknown): schema is StandardSchemaV1 | undefined =>
    schema === undefined || "~standard" in Object(schema);
  if (schemas.some(Boolean) && schemas.every(isSchema)) return schemas;
  throw new TypeError("@Validated takes a Standard Schema, as zod and Valibot make them, for each argument.");
}

/** Refuses the call unless the authorizer accepts these needs. Every use on the method and on its class must pass. */
export const Authorized: Marker<[...needs: string[]], "inherited" | "required"> = marker(checkNeeds);

function checkBases(bases: readonly unknown[]): void {
  if (!bases.every((base) => typeof base === "function"))
    throw new TypeError("@PermitAll takes classes: @PermitAll(EventEmitter)");
}

/**
 * Leaves a member open, although its class or the method that it overrides is {@link Authorized}. On a class,
 * `@PermitAll(Base)` leaves open what the class inherits from `Base`.
 */
export const PermitAll: Marker<[...bases: { readonly prototype: unknown }[]], "inherited" | "required"> =
  marker(checkBases);

/**
 * Checks each argument against its schema, and passes the schema's output on. `undefined` skips an argument. The schema
 * of a rest parameter checks each of its values.
 */
export const Validated: Marker<[...schemas: (StandardSchemaV1 | undefined)[]], "inherited" | "required"> =
  marker(checkSchemas);

prepareForGuards();

const AUTHORIZER = new Setting<Authorizer>("authorizer");

/** Says who may call what is {@link Authorized}. Returns the function that undoes this. */
export function useAuthorizer(authorizer: Authorizer): () => void {
  if (typeof authorizer !== "function") throw new TypeError("useAuthorizer takes a function: (needs, jp) => boolean");
  return AUTHORIZER.use(authorizer);
}

/** The schema for the argument at that index. */
interface Check {
  readonly index: number;
  readonly schema: StandardSchemaV1.Props;
}

/** The aspect behind {@link Authorized} and {@link Validated}. */
@Aspect()
@Order(300)
export class Guard {
  /** `authorizer` comes before that of {@link useAuthorizer}. */
  constructor(private readonly authorizer?: Authorizer) {}

  // The weaver knows this advice by its name, and gives `@marked(Authorized)` the wider reach that a guard needs.
  @Around("@marked(uses)")
  authorize(jp: ProceedingJoinPoint, uses: Annotation<typeof Authorized>[]): unknown {
    const authorizer = this.authorizer ?? AUTHORIZER.value;
    if (!authorizer) return fail(jp, refusal(jp, "there is no authorizer. Call useAuthorizer first"));
    return authorizeFrom(0, jp, uses, authorizer);
  }

  // A method's own schemas take the place of its class's.
  @Around("@annotation(uses) || (@marked(uses) && !@annotation(Validated))")
  validate(jp: ProceedingJoinPoint, uses: Annotation<typeof Validated>[]): unknown {
    return validateFrom(0, jp, checksOf(jp, uses), jp.args);
  }
}

function checksOf(jp: JoinPoint, uses: readonly Annotation<typeof Validated>[]): readonly Check[] {
  return uses.length === 1 ? checksOfUse(jp, uses[0]!) : uses.flatMap((use) => checksOfUse(jp, use));
}

const checksByUse = new WeakMap<Annotation, readonly Check[]>();

function checksOfUse(jp: JoinPoint, use: Annotation<typeof Validated>): readonly Check[] {
  const checks = checksByUse.get(use) ?? readChecks(use);
  const last = use.args.length - 1;
  if (jp.args.length === use.args.length || restIndex(jp) < 0 || last < restIndex(jp)) return checks;
  // A last schema that stands for a rest parameter is for each of its values, however many there are.
  const schema = use.args[last]?.["~standard"];
  const ofRest = schema ? jp.args.slice(last).map((_, offset) => ({ index: last + offset, schema })) : [];
  return [...checks.filter(({ index }) => index < last), ...ofRest];
}

function readChecks(use: Annotation<typeof Validated>): readonly Check[] {
  const checks = checkSchemas(use.args).flatMap((schema, index) =>
    schema ? { index, schema: schema["~standard"] } : [],
  );
  checksByUse.set(use, checks);
  return checks;
}

function refusal(jp: JoinPoint, reason: string): Error {
  return new AuthorizationError(`${nameOf(jp)} was refused: ${reason}.`);
}

function authorizeFrom(
  first: number,
  jp: ProceedingJoinPoint,
  uses: readonly Annotation<typeof Authorized>[],
  authorizer: Authorizer,
): unknown {
  for (let step = first; step < uses.length; step++) {
    const answer = askGuard(authorizer, uses[step]!.args, jp, AUTHORIZER);
    if (answer !== true) return afterAnswer(answer, step, jp, uses, authorizer);
  }
  return jp.proceed();
}

function afterAnswer(
  answer: unknown,
  step: number,
  jp: ProceedingJoinPoint,
  uses: readonly Annotation<typeof Authorized>[],
  authorizer: Authorizer,
): unknown {
  if (answer === true) return authorizeFrom(step + 1, jp, uses, authorizer);
  if (!isThenable(answer)) return fail(jp, refusal(jp, `it needs ${uses[step]!.args.join(", ") || "authorization"}`));
  if (!canWait(jp, answer)) throw refusal(jp, "the authorizer is async, and the method is not");
  return Promise.resolve(answer).then(inThisFlow((known) => afterAnswer(known, step, jp, uses, authorizer)));
}

/** `known` is the result of the first check, which has been waited for. */
function validateFrom(
  first: number,
  jp: ProceedingJoinPoint,
  checks: readonly Check[],
  args: readonly unknown[],
  known?: StandardSchemaV1.Result<unknown>,
): unknown {
  for (let step = first; step < checks.length; step++) {
    const { index, schema } = checks[step]!;
    const result = (step === first && known) || schema.validate(args[index]);
    if (isThenable(result)) {
      if (!canWait(jp, result))
        throw new TypeError(
          `${nameOf(jp)} cannot be validated: a schema answered with a promise, and the method is not async. ` +
            "The schema is async, or one of its transforms or refinements threw.",
        );
      return result.then(inThisFlow(validateFrom.bind(undefined, step, jp, checks, args)));
    }
    if (result.issues) return fail(jp, invalid(jp, index, result.issues));
    if (!Object.is(result.value, args[index])) args = withItem(args, index, result.value);
  }
  return args === jp.args ? jp.proceed() : jp.proceed(...args);
}

/** `Array.with` refuses an index past the end, where an optional argument is left out. */
function withItem(items: readonly unknown[], index: number, item: unknown): unknown[] {
  const copy = items.slice();
  copy[index] = item;
  return copy;
}

/** A synchronous method must stay synchronous. Then nothing waits for the answer, whose failure must not end the process. */
function canWait(jp: JoinPoint, answer: PromiseLike<unknown>): boolean {
  if (jp.signature.returnsPromise) return true;
  Promise.resolve(answer).catch(() => {});
  return false;
}

function invalid(jp: JoinPoint, index: number, issues: readonly StandardSchemaV1.Issue[]): ValidationError {
  const parameter = parameterName(jp, index);
  const lines = issues.map(({ path = [], message }) => {
    const keys = path.map((part) => String(typeof part === "object" ? part.key : part));
    return `${[parameter, ...keys].join(".")}: ${message}`;
  });
  return new ValidationError(`${nameOf(jp)} was given an invalid argument. ${lines.join("; ")}`, issues);
}
