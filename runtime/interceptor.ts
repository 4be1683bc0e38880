import type { ProceedingJoinPoint } from "./join-point.js";

/** Around advice that knows nothing of where it applies. An entry of `advisors` in the config binds it. */
export interface MethodInterceptor {
  invoke(invocation: ProceedingJoinPoint): unknown;
}
