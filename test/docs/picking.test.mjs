// The table from "I want to pick" to a pointcut, tried on one small project.
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { checkout, Scratch } from "../support/scratch.mjs";

const files = {
  "src/shop/cart.ts": `import { annotation } from "aspect-weaver";
export const Audited = annotation();
export class Cart { total = 0; add(count: number, item: string): void { this.total = count; } }
export class GiftCart extends Cart { @Audited() wrap(): void {} }`,
  "src/main.ts": `export class PayService { async pay(): Promise<void> {} private log(): void {} }
/** @deprecated */
export function checkout(text: string): unknown { return JSON.parse(text); }`,
  "src/ui/page.tsx": "function save() {}\nexport const Page = () => <button onClick={save} />;",
};

/** For each pointcut, in the table's order. */
const PICKED = [
  "main.checkout",
  "Cart.add",
  "Cart.add",
  "Cart.add GiftCart.wrap",
  "PayService.pay",
  "Cart.add GiftCart.wrap",
  "PayService.pay",
  "page.Page",
  "page.save",
  "GiftCart.wrap",
  "main.checkout",
  "Cart.add",
  "JSON.parse",
  "Cart.total Cart.total",
];

it("the manual's table of pointcuts picks what it says", async () => {
  const page = readFileSync(path.join(checkout, "docs/pointcuts.md"), "utf8");
  const [table] = /^\| I want to pick[^]*?\n\n/m.exec(page);
  const project = Scratch.with(files, { typescript: "7", compilerOptions: { jsx: "preserve" } });
  const picked = [];
  for (const [, pointcut] of table.matchAll(/`(.+?)`/g)) {
    const { output } = await project.command("match", pointcut);
    picked.push([...output.matchAll(/^src\S+ +\w+\((?:async )?([\w.]+)/gm)].map(([, name]) => name).join(" "));
  }
  expect(picked).to.deep.equal(PICKED);
});
