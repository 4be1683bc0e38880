import picomatch from "picomatch";
import { boundedTest } from "./regular-expressions.js";

/** A glob with at most this many wildcards and no groups cannot backtrack far, so the much faster `RegExp` runs it. */
const FEW_WILDCARDS = 3;

/** Tests a path, with forward slashes, against a glob. A folder stands for all that is in it. */
export function globTest(glob: string, options: picomatch.PicomatchOptions = {}): (path: string) => boolean {
  const isTame = !/[({[]/.test(glob) && (glob.match(/\*+/g) ?? []).length <= FEW_WILDCARDS;
  const tests = [glob, `${glob}/**`].map((each) => {
    const expression = picomatch.makeRe(each, { dot: true, ...options });
    return isTame ? (path: string) => expression.test(path) : boundedTest(expression);
  });
  const matches = (path: string): boolean => tests.some((test) => test(path));
  const known = new Map([[glob, true]]);
  return (path) => known.get(path) ?? known.set(path, matches(path)).get(path)!;
}
