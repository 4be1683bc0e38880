// Runs cases one after another. Each prints what it logged, and then how often advice ran in it.
const cases: [string, () => unknown][] = [];
let trace: string[] = [];
let runs = 0;

/** Where the compiler lowers classes, it loses or invents the names of anonymous functions and classes itself. */
const keepsNames = new (class { field = () => {} })().field.name === "field";

function show(value: unknown): string {
  if (typeof value === "function") return `function ${keepsNames ? value.name : ""}/${value.length}`;
  if (value instanceof Error) return value.name;
  if (Array.isArray(value)) return `[${value.map(show)}]`;
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

export function log<T>(value: T, ...more: unknown[]): T {
  trace.push([value, ...more].map(show).join(" "));
  return value;
}

let argument: unknown;

/** For the rest of the case, each execution must have this as its first argument. */
export function expected<T>(value: T): T {
  return (argument = value);
}

export function seen(joinPoint?: { kind: string; args: readonly unknown[] }): void {
  runs++;
  if (argument && joinPoint?.kind === "method-execution" && joinPoint.args[0] !== argument) log("wrong argument");
}

export function attempt(action: () => unknown): void {
  try {
    log("returned", action());
  } catch (error) {
    log("threw", error);
  }
}

export function test(name: string, run: () => unknown): void {
  cases.push([name, run]);
}

export async function runAll(): Promise<void> {
  for (const [name, run] of cases) {
    [trace, runs, argument] = [[], 0, undefined];
    let failure: string | undefined;
    try {
      await run();
    } catch (error) {
      failure = String(error);
    }
    console.log(JSON.stringify({ name, trace, failure, runs }));
  }
}
