// An instance of an aspect for each application, and `aspect-weaver/testing`.
import { expect } from "chai";
import { linesOf } from "../support/built-in.mjs";

describe("provideAspect with a function", () => {
  it("is asked at each join point, also for one inside another", async () => {
    const lines =
      await linesOf(`import { After, Around, Aspect, aspectOf, Before, provideAspect, type ProceedingJoinPoint } from "aspect-weaver";
@Aspect() export class Audit {
  constructor(readonly name: string) {}
  @Around("execution(* Shop.buy(..))") around(jp: ProceedingJoinPoint) { say("around", this.name); return jp.proceed(); }
  @Before("execution(* Shop.buy(..))") before() { say("before", this.name); }
  @After("execution(* Shop.buy(..))") after() { say("after", this.name); }
}
class Shop { constructor(readonly audit?: Audit) {} async buy(other?: Shop) { await other?.buy(); } }
async function main() {
  provideAspect(Audit, (self: Shop) => self.audit);
  const [a, b] = [new Shop(new Audit("a")), new Shop(new Audit("b"))];
  await a.buy(b);
  say(aspectOf(Audit, b).name, await failure(() => new Shop().buy()));
  provideAspect(Audit, new Audit("one"));
  await b.buy();
}`);
    expect(lines).to.deep.equal([
      ...["around a", "before a", "around b", "before b", "after b", "after a"],
      "b TypeError: The function that provides Audit gave no instance for this object.",
      ...["around one", "before one", "after one"],
    ]);
  });

  it("keeps two NestJS applications in one process to their own databases", async () => {
    const source = `import "reflect-metadata";
import { Controller, Inject, Module, Post } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { provideAspect } from "aspect-weaver";
import { currentTransaction, Transactional, Transactions } from "aspect-weaver/aspects/transaction";
@Controller() class Orders {
  constructor(@Inject(Transactions) readonly transactions: Transactions) {}
  @Post() @Transactional() async place() { await sleep(1); currentTransaction<string[]>()!.push("order"); }
}
provideAspect(Transactions, (self: Orders) => self.transactions);
async function start(rows: string[]) {
  @Module({ controllers: [Orders], providers: [{ provide: Transactions, useValue: new Transactions((work) => work(rows)) }] }) class App {}
  const app = await NestFactory.create(App, { logger: false, forceCloseConnections: true });
  await app.listen(0, "127.0.0.1");
  return app;
}
async function main() {
  const databases: string[][] = [[], []];
  const apps = [await start(databases[0]!), await start(databases[1]!)];
  await Promise.all([0, 0, 1].map(async (index) => fetch(await apps[index]!.getUrl(), { method: "POST" })));
  say(databases);
  for (const app of apps) await app.close();
}`;
    const packages = ["@nestjs/common", "@nestjs/core", "@nestjs/platform-express", "reflect-metadata", "rxjs"];
    const lines = await linesOf(source, { packages, compilerOptions: { experimentalDecorators: true } });
    expect(lines).to.deep.equal(['[["order","order"],["order"]]']);
  });
});

describe("aspect-weaver/testing", () => {
  it("switches an aspect off without constructing it, and on again", async () => {
    const lines = await linesOf(`import { Around, Aspect, Before, type ProceedingJoinPoint } from "aspect-weaver";
import { disableAspect } from "aspect-weaver/testing";
@Aspect() export class Twice {
  constructor() { say("constructed"); }
  @Around("execution(* Cart.total())") double(jp: ProceedingJoinPoint<number>) { return 2 * jp.proceed(); }
}
@Aspect("perthis(execution(* Cart.total()))") export class Each { @Before("execution(* Cart.total())") note() { say("each"); } }
class Cart { total() { return 1; } }
async function main() {
  const cart = new Cart();
  const [first, second, each] = [disableAspect(Twice), disableAspect(Twice), disableAspect(Each)];
  say(cart.total(), (first(), first(), cart.total()));
  second();
  say(cart.total());
  each();
  disableAspect(Twice);
  say(cart.total());
}`);
    expect(lines).to.deep.equal(["1 1", "constructed", "2", "each", "1"]);
  });

  it("resets instances, caches, settings and what was disabled", async () => {
    const lines = await linesOf(`import { Cached } from "aspect-weaver/aspects/cache";
import { Transactional, Transactions, useTransactions } from "aspect-weaver/aspects/transaction";
import { disableAspect, resetAspects } from "aspect-weaver/testing";
let runs = 0;
class Orders { @Cached() count() { return ++runs; } @Transactional() async place() { return "placed"; } }
async function main() {
  const orders = new Orders();
  useTransactions(() => Promise.reject(new Error("no database")));
  disableAspect(Transactions);
  say(orders.count(), orders.count(), await orders.place());
  resetAspects();
  say(orders.count(), await failure(() => orders.place()));
}`);
    expect(lines).to.deep.equal([
      "1 1 placed",
      "2 TransactionError: Orders.place cannot begin a transaction. Call useDatabase first, or in a unit test disableAspect(Transactions).",
    ]);
  });
});
