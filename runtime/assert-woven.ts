/** Throws, unless the file that calls it went through the weaver, which removes the call. */
export function assertWoven(): void {
  throw new Error(
    "This file did not go through aspect-weaver, so no advice will run. " +
      "Build with `aspect-weaver weave`, or add the aspect-weaver plugin to the tool that compiles it.",
  );
}
