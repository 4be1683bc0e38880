// A service with some code that its test leaves out, and advice of every kind on it.
export const SERVICE = `import { marked } from "aspect-weaver"; import { rate, Tag } from "./rates.js";

export class Orders {
  count = 0;
  constructor(private readonly owner: string) {}

  greet(name: string): string {
    return "hi " + name;
  }

  async load(id: string, fresh = false): Promise<string> {
    await null;
    if (fresh) {
      return "new " + id;
    }
    return id;
  }

  price(cents: number): number {
    this.count++;
    const factor = cents > 100 ? rate("big") : rate("small");
    return cents * factor;
  }

  fail(): void {
    throw new Error(this.owner);
  }

  unused(note: string): number {
    const length = note.length;
    return length || rate(note);
  }

  empty(): void {}
}

export function total(prices: number[]): number {
  return prices.map((price) => price + 1).reduce((sum, price) => sum + price, 0);
}

export const twice = (value: number): number => value * 2;

export const never = (value: number): number => value * 3;

export function* each(items: string[]): Generator<string> {
  for (const item of items) {
    yield item;
  }
}

export function describe({ name }: { name: string }): string {
  rate(name);
  return name;
}

export async function refused(): Promise<number> {
  await Promise.reject(new Error("no"));
  rate("never");
  return 1;
}

export function recover(count: number): number {
  try {
    count++;
  } catch (error) {
    rate(String(error));
  }
  return count;
}

export function pick(kind: number): string {
  switch (kind) {
    case 1:
      return "a";
    default:
      return "b";
  }
}

export const idle = marked(Tag(), (name: string): number => name.length);

export function* closed(): Generator<number> {
  yield 1;
  rate("never");
}

export class Basket {
  items: string[] = [];
  onEmpty = (): number => this.items.length;
  onFull = (): number => {
    return this.items.length;
  };
  size(): number { return this.items.length; }
  clear(): void { this.items = []; }
}

export function classify(kind: number): string {
  let name = "";
  switch (kind) {
    case 1:
      name = rate("a").toFixed();
      break;
    case 2:
      name = "b";
      break;
  }
  return name;
}

export function countOf(orders?: Orders): number | undefined {
  return orders?.count;
}

export function priceOf(orders?: Orders): number | undefined {
  return orders?.price(1);
}

export function padded(text: string, width = rate("width"), { fill = " " } = {}): string {
  return text.padEnd(width, fill);
}

export function early(count: number): number {
  if (count > 0) return count;
  for (const step of [1, 2]) {
    if (step > count) {
      return rate("step");
    }
  }
  return 0;
}

export const busy = marked(Tag(), async (name: string): Promise<number> => {
  return name.length;
});
`;

/** A call of `marked` is woven without any advice, so here the function stands by itself. */
const UNMARKED = SERVICE.replace(/marked\(Tag\(\), ([^]*?)\);\n/g, "$1;\n");

const USE = `import { Basket, busy, classify, closed, countOf, describe, early, padded, priceOf, each, Orders, pick, recover, refused, total, twice } from "./orders.js";
export async function use(): Promise<unknown[]> {
  const orders = new Orders("ada");
  try { orders.fail(); } catch {}
  orders.empty();
  new Basket().size(), classify(1), countOf(orders), priceOf(), padded("a"), early(1), await busy("a");
  for (const _ of closed()) break;
  await refused().catch(() => recover(pick(1).length));
  return [orders.greet("ada"), await orders.load("1"), orders.price(5), total([1]), twice(1), [...each(["a"])], describe({ name: "a" })];
}`;

const ADVICE = {
  before: '@Before("POINTS") before(jp: JoinPoint): void { note(jp.args); }',
  after: `@AfterReturning("POINTS") returned(): void { note(); }
    @AfterThrowing("POINTS") threw(): void { note(); }
    @After("POINTS") ended(): void { note(); }`,
  finally: '@After("POINTS") ended(): void { note(); }',
  around: '@Around("POINTS") around(jp: ProceedingJoinPoint): unknown { note(jp.args); return jp.proceed(); }',
};

const POINTS = {
  executions: "(execution(*) || execution(*.new) || callback(*))",
  "calls and fields": "(call(rate) || call(price) || get(count) || set(count))",
};

const aspect =
  (advice, points) =>
  (folder) => `import { After, AfterReturning, AfterThrowing, Around, Aspect, Before } from "aspect-weaver";
import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
const note = (_?: unknown): void => { (globalThis as { isAdvised?: boolean }).isAdvised = true; };
@Aspect()
export class Watch { ${advice.replaceAll("POINTS", `${points} && within(src/${folder}/orders.ts)`)} }`;

/** Each folder has the same service. `plain` has no aspect. */
export const FOLDERS = {
  plain: undefined,
  ...Object.fromEntries(
    Object.entries(ADVICE).flatMap(([kind, advice]) =>
      Object.entries(POINTS).map(([where, points]) => [`${kind}-${where.split(" ")[0]}`, aspect(advice, points)]),
    ),
  ),
  "before-initialization": aspect(ADVICE.before, "initialization(*.new)"),
  "after-initialization": aspect(ADVICE.after, "initialization(*.new)"),
  handlers: aspect(ADVICE.before, "(handler(*) || execution(twice))"),
  stacked: aspect([ADVICE.before, ADVICE.after, ADVICE.around].join("\n"), `(${Object.values(POINTS).join(" || ")})`),
};

/** `runAll` in `src/all.ts` uses each service, and throws where the advice has not run. */
export const coveredFiles = {
  ...Object.fromEntries(
    Object.entries(FOLDERS).flatMap(([folder, watch]) => [
      [`src/${folder}/orders.ts`, watch ? SERVICE : UNMARKED],
      [
        `src/${folder}/rates.ts`,
        'import { annotation } from "aspect-weaver"; export const Tag = annotation();' +
          "export const rate = (_: string): number => 2;",
      ],
      [`src/${folder}/use.ts`, USE],
      ...(watch ? [[`src/${folder}/watch.ts`, watch(folder)]] : []),
    ]),
  ),
  "src/all.ts": `${Object.keys(FOLDERS)
    .map((folder, index) => `import { use as use${index} } from "./${folder}/use.js";`)
    .join("\n")}
export async function runAll(): Promise<void> {
  const state = globalThis as { isAdvised?: boolean };
  for (const [index, use] of [${Object.keys(FOLDERS).map((_, index) => `use${index}`)}].entries()) {
    state.isAdvised = false;
    await use();
    if (state.isAdvised !== index > 0) throw new Error("Wrong advice in folder " + index);
  }
}`,
};
