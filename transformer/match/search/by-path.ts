// Rules files out by `within(src/api)`, before their trees are read.
import type { Pointcut } from "../../aspects/aspect.js";
import type { Origin } from "../../model/model.js";
import { isCycles } from "../designators/cycles.js";
import { hasOnlyPaths, matchesOrigin } from "../patterns/names.js";

/**
 * What the pointcut gives for every shadow of a file. Undefined where that depends on the shadow.
 * With `isLocal`, it is only about the uses of the file's own local variables.
 */
export function verdictIn(pointcut: Pointcut, origin: Origin, isLocal = false): boolean | undefined {
  switch (pointcut.kind) {
    case "and":
    case "or": {
      const decisive = pointcut.kind === "or";
      const verdicts = pointcut.operands.map((operand) => verdictIn(operand, origin, isLocal));
      return verdicts.includes(decisive) ? decisive : verdicts.includes(undefined) ? undefined : !decisive;
    }
    case "not": {
      const verdict = verdictIn(pointcut.operand, origin, isLocal);
      return verdict === undefined ? undefined : !verdict;
    }
    case "within":
      return hasOnlyPaths(pointcut.type) ? matchesOrigin(pointcut.type, origin) : undefined;
    case "kinded": {
      if (isCycles(pointcut)) return matchesOrigin(pointcut.type, origin) ? undefined : false;
      const used = isLocal ? pointcut.used?.type : undefined;
      return used && hasOnlyPaths(used) && !matchesOrigin(used, origin) ? false : undefined;
    }
    default:
      return undefined;
  }
}
