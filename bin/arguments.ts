// The command line of the commands that read the plan.
import { parseArgs } from "node:util";
import { UsageError } from "../transformer/diagnostics/levels.js";
import { didYouMean } from "../transformer/diagnostics/spelling.js";

interface Flag {
  readonly type: "string" | "boolean";
  readonly short?: string;
  readonly multiple?: boolean;
}

type Flags = Readonly<Record<string, Flag>>;
type ValueOf<F extends Flag> = F["type"] extends "boolean" ? boolean : F["multiple"] extends true ? string[] : string;
type Values<F extends Flags> = { readonly [Name in keyof F]?: ValueOf<F[Name]> };

const PROJECT_FLAGS = { project: { type: "string", short: "p" }, config: { type: "string" } } as const;
export const XLINT_FLAG = { Xlint: { type: "string", multiple: true } } as const;

export type ProjectValues = Values<typeof PROJECT_FLAGS & typeof XLINT_FLAG>;

export const PROJECT_HELP = `  -p, --project PATH    A tsconfig file, or its folder. By default the nearest tsconfig.json.
  --config FILE         The weaver's config. By default weaver.config.json, beside the tsconfig.`;

export const XLINT_HELP = `  --Xlint LEVEL         Set the lint rules to ignore, warning or error.
  --Xlint RULE=LEVEL    Set one rule. May be repeated.`;

export interface Syntax<F extends Flags> {
  readonly command: string;
  /** Besides `-p` and `--config`. */
  readonly flags: F;
  /** What the one argument that is no flag stands for, if the command takes one. */
  readonly operand?: string;
}

export function parseArguments<const F extends Flags>(
  args: readonly string[],
  { command, flags, operand }: Syntax<F>,
): { values: Values<F & typeof PROJECT_FLAGS>; operand: string | undefined } {
  const options: Flags = { ...PROJECT_FLAGS, ...flags };
  // Not strict, because the parser's own messages neither suggest a spelling nor point to the help.
  const { values, positionals, tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  for (const token of tokens) {
    const problem = token.kind === "option" ? problemWith(token, options) : undefined;
    if (problem) throw wrongUsage(command, problem);
  }
  const extra = positionals[operand ? 1 : 0];
  if (extra !== undefined) {
    const fix = operand ? `Give one ${operand}, in quotes if it has spaces.` : "To name a project, use -p.";
    throw wrongUsage(command, `Unexpected argument "${extra}". ${fix}`);
  }
  return { values: values as Values<F & typeof PROJECT_FLAGS>, operand: positionals[0] };
}

export function wrongUsage(command: string, problem: string): UsageError {
  return new UsageError(`${problem} See aspect-weaver ${command} --help.`);
}

interface GivenFlag {
  readonly name: string;
  readonly rawName: string;
  readonly value: string | undefined;
  readonly inlineValue: boolean | undefined;
}

function problemWith({ name, rawName, value, inlineValue }: GivenFlag, flags: Flags): string | undefined {
  if (!Object.hasOwn(flags, name)) {
    const known = Object.keys(flags).map((flag) => `--${flag}`);
    return `${rawName} is not an option. ${didYouMean(rawName, known) ?? ""}`.trimEnd();
  }
  if (flags[name]!.type === "boolean") return value === undefined ? undefined : `${rawName} takes no value.`;
  const isNextFlag = !inlineValue && /^-\D/.test(value ?? "");
  return !value || isNextFlag ? `${rawName} needs a value.` : undefined;
}
