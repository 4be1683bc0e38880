import picomatch from "picomatch";

/** Unlike {@link globTest}, it takes a folder for that folder alone. */
export function exactGlobTest(glob: string): (path: string) => boolean {
  const expression = picomatch.makeRe(glob, { dot: true });
  return (path) => path === glob || expression.test(path);
}

/** Tests a path, with forward slashes, against a glob. A folder stands for all that is in it. */
export function globTest(glob: string, options: picomatch.PicomatchOptions = {}): (path: string) => boolean {
  const expressions = [glob, `${glob}/**`].map((each) => picomatch.makeRe(each, { dot: true, ...options }));
  const matches = (path: string): boolean => expressions.some((expression) => expression.test(path));
  const known = new Map([[glob, true]]);
  return (path) => known.get(path) ?? known.set(path, matches(path)).get(path)!;
}
