import picomatch from "picomatch";
import { boundedTest } from "./regular-expressions.js";

/** Tests a path, with forward slashes, against a glob. A folder stands for all that is in it. */
export function globTest(glob: string, options: picomatch.PicomatchOptions = {}): (path: string) => boolean {
  const tests = [glob, `${glob}/**`].map((each) => boundedTest(picomatch.makeRe(each, { dot: true, ...options })));
  const known = new Map([[glob, true]]);
  return (path) =>
    known.get(path) ??
    known
      .set(
        path,
        tests.some((test) => test(path)),
      )
      .get(path)!;
}
