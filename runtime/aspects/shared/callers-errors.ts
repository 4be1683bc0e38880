// The errors that say something about a call, and nothing about the service that it went to.
import { currentContext } from "./context.js";
import { signalsOf } from "./signals.js";

interface Fields {
  readonly name?: unknown;
  readonly status?: unknown;
  readonly statusCode?: unknown;
  readonly cause?: Fields | null;
}

/** Whether the call was aborted. `AbortSignal.timeout` inside the method is the service's slowness, and does not count. */
export function isAbort(error: unknown, args: readonly unknown[]): boolean {
  const { name, cause } = Object(error) as Fields;
  if (name === "AbortError" && cause?.name !== "TimeoutError") return true;
  return signalsOf(args, currentContext()).some(({ aborted }) => aborted);
}

/** An abort, or a status from 400 to 499, as the guards' errors have. 408 and 429 ask for another try. */
export function isCallersError(error: unknown, args: readonly unknown[]): boolean {
  const { status, statusCode } = Object(error) as Fields;
  const isClientStatus = (code: unknown): boolean =>
    typeof code === "number" && code >= 400 && code <= 499 && code !== 408 && code !== 429;
  return isClientStatus(status) || isClientStatus(statusCode) || isAbort(error, args);
}
