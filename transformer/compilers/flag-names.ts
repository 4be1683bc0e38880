// How `tsc` spells its flags. The command's main thread loads this file as it starts, so it imports nothing.

/**
 * `tsc` takes one dash or two, and any letter case: `-outDir` => `outdir`. Undefined for an argument that is no flag.
 */
export function flagName(arg: string): string | undefined {
  return /^--?(.*)/s.exec(arg)?.[1]!.toLowerCase();
}

export function isWatchFlag(arg: string): boolean {
  return ["w", "watch"].includes(flagName(arg) ?? "");
}
