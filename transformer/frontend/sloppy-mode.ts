/** Why no advice can be woven into a function that is outside strict mode. */
export function sloppyObstacle(parameters: readonly string[], rebindsArguments: boolean): string | undefined {
  const twice = parameters.find((name, index) => parameters.indexOf(name) < index);
  if (twice) return `it has two parameters named "${twice}"`;
  return rebindsArguments ? 'it uses "arguments" as a variable of its own' : undefined;
}
