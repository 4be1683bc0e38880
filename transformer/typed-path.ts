/** A path as a user gave it. Like `tsc`, the weaver takes a backslash for a separator on every system. */
export function typedPath(text: string): string {
  return text.replaceAll("\\", "/");
}
