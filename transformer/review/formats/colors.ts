import picocolors from "picocolors";

export type Colors = ReturnType<typeof picocolors.createColors>;

/** The library's own test would colour a pipe in CI and on Windows. */
export function colorsFor(stream: NodeJS.WriteStream): Colors {
  return picocolors.createColors(stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb");
}
