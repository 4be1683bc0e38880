import { attempt, log, test } from "./harness.js";

class Cell {
  field: any = 1;
  "a b" = 1;
  #stored: any = 1;
  static shared = 1;
  constructor(public given = 5, readonly other?: string) {}
  get value(): any { return log(this.#stored, "get"); }
  set value(value: any) { this.#stored = log(value, "set"); }
  get #hidden(): number { return log(this.#stored, "get hidden"); }
  set #hidden(value: number) { this.#stored = log(value, "set hidden"); }
  get fixed() { return 1; }
  inside() {
    [this.#hidden] = [3];
    return [this.#hidden++, (this.#hidden += 2), (this.#hidden &&= 9), --this.#stored, (this.#stored **= 2), (this.#stored ??= 0)];
  }
}

test("compound assignment", () => {
  const cell = new Cell();
  function the() { log("object"); return cell; }
  log((the().value = log(2)), (the().value += log(3)), (the().value **= 2), (the().value -= 1 - 2), (the()["value"] *= 2 + 1));
  log((the().field = log(2)), (the().field += (the().field = 10)), (the()["a b"] <<= 2), (Cell.shared += 1), cell);
  log((the().value = the().field = the().value += 1), ((the().value as number) += 1), (the().value! = 3));
});

test("increments", () => {
  const cell = new Cell();
  log(cell.value++, ++cell.value, cell.value--, --cell.field, cell.field++, -cell.field--, cell.field++ * 2, ++cell.field * 2);
  cell.value = cell.field = "5";
  log(typeof cell.value++, typeof cell.field++);
  cell.value = cell.field = BigInt(1);
  log(cell.value++, ++cell.field);
});

test("logical assignment", () => {
  const cell = new Cell();
  log((cell.value ??= log(2)), (cell.value &&= log(0)), (cell.value ||= log(4)), (cell.field ??= log(5)), (cell.field &&= null));
  log((cell.field ??= () => 1), (cell.value = function () {}), (cell.field = class {}));
});

test("destructuring into properties", () => {
  const cell = new Cell();
  function the() { log("object"); return cell; }
  log(([the().value, the().field = log(7), ...the().value] = [1, undefined, 3, 4]));
  log(({ a: the().value = log(8), b: [the().field], ...the().value } = { a: undefined, b: [2], c: 3 }));
  for (the().value of [1, 2]) log(cell.field);
  for (the().field in { a: 1 }) log(cell.field);
  [cell.field, cell.given] = [cell.given, cell.field];
  const { value, field } = cell;
  log(value, field, { ...cell });
});

test("private names and parameter properties", () => {
  const cell = new Cell(undefined, "other");
  log(cell.inside(), Object.keys(cell), cell.given, cell.other);
});

test("writes that fail", () => {
  const frozen: Cell = Object.freeze(new Cell()) as Cell;
  attempt(() => (frozen.field = 2));
  attempt(() => frozen.field++);
  // @ts-ignore
  attempt(() => (frozen.fixed = 2));
  attempt(() => delete frozen.field);
  attempt(() => frozen.value);
});

test("await in the value that is stored", async () => {
  const [a, b] = [new Cell(), new Cell()];
  async function add(cell: Cell, amount: number) { return (cell.value += await amount) + (cell.field += await amount); }
  log(await add(a, 1), await add(b, 2), a, b);
});

test("stores on lines without semicolons", () => {
  const cell = new Cell()
  cell.value++
  [cell.given] = [7]
  cell.value = cell.field-- // a comment
  (() => log(2))()
  cell.value = () => {}
  [cell.field] = [cell.given]
  ++cell.field
  log(cell.field)
});

test("fields on lines without semicolons", () => {
  const key = "computed"
  class Terse {
    first = () => {}
    [key] = 1
    second = ({ a }: { a: number }) => { return a }
    *steps() { yield this.second({ a: 2 }) }
    #third = class {}
    name() { return this.#third }
    last = 3 }
  const terse = new Terse()
  log(terse, terse.first, terse.second, [...terse.steps()], terse.name())
});

test("fields keep their names and definitions", () => {
  const key = "computed", symbol = Symbol("described");
  class Base { set shadowed(value: number) { log("setter", value); } }
  class Named extends Base {
    // @ts-ignore
    shadowed = 1;
    [key] = () => 1;
    [symbol] = class {};
    static 5 = function () {};
    accessor stored = () => 2;
    *[Symbol.iterator]() { yield this.stored(); }
  }
  const named = new Named();
  log(named[key], Named[5], [...named], Object.getOwnPropertyDescriptor(named, "shadowed"), named[symbol]);
});

test("order of initialisation", () => {
  class Base {
    static first = log("static field");
    static { log("static block", this.first); }
    early = log("base field");
    constructor(a = log("base default")) { log("base body"); this.describe(); }
    describe() { log("base"); }
  }
  class Implicit extends Base { late = log("implicit field"); describe() { log(this.late); } }
  class Explicit extends Implicit {
    own = log("explicit field");
    constructor(public a: number, { b } = { b: log(2) }) { log("before super"); super(); log("after super", this.a, b); if (a) return; log("end"); }
  }
  class Replaced { constructor() { return { replaced: true }; } }
  class Bare extends Base { constructor(...all: []) { if (all.length === 0) super(); else throw new RangeError(String(all)); log(arguments.length); } }
  const Anonymous = class { static self = this.name; };
  log(new Implicit(), new Explicit(0), new Explicit(1), new Replaced(), new Bare(), Base, Implicit, Explicit, Anonymous, Anonymous.self);
  attempt(() => new Bare(...([1] as unknown as [])));
  log(Object.getOwnPropertyNames(Implicit.prototype), Object.keys(Base), new Implicit instanceof Base);
});

test("catch clauses", async () => {
  function raise(value: unknown) { throw value; }
  function bare() { try { raise(0); } catch { return "bare"; } }
  function pattern() { try { raise({ get a() { return log(1); } }); } catch ({ a, b = log(2) }: any) { return [a, b]; } }
  function changed() { try { raise(1); } catch (error) { error = 2; var kept = error; } return kept; }
  function loops() { for (const a of [1, 2, 3]) try { raise(a); } catch (error) { if (error === 1) continue; log(error); break; } }
  function* steps() { try { raise(3); } catch (error) { yield error; throw error; } }
  async function later() { try { raise(4); } catch (error) { return await error; } }
  log(bare(), pattern(), changed(), loops(), await later());
  attempt(() => [...steps()]);
});

test("a last field that is named like a modifier", () => {
  // @ts-ignore
  class Getter { get
  }
  // @ts-ignore
  class Static { static
  }
  log(new Getter(), new Static());
});

test("computed keys", async () => {
  const names = { get next() { return log("read"); } };
  const key = (name: string) => log(name);
  function* make(): Generator<number, any, string> {
    // @ts-ignore
    return class { [yield 1] = () => 1; [key("a")] = function () {}; [names.next] = () => 2; static [key("b")] = class {}; [yield 2]() {} get [key("c")]() { return 3; } };
  }
  const steps = make();
  steps.next();
  steps.next("first");
  const Made = steps.next("second").value;
  log(Object.entries(new Made()), Object.entries(new Made()), Made.b, new Made().second, new Made().c);
  // @ts-ignore
  class Later { [await key("d")] = () => 4; }
  log(Object.entries(new Later()), Object.entries({ [await key("e")]: () => 5, [key("f")]() {}, get [key("g")]() { return 6; } }));
});

test("fields of a proxy that a base constructor returns", () => {
  class Base { constructor(first: number) { return new Proxy(this, { defineProperty: (target, key, value) => Reflect.defineProperty(target, log(key), value) }); } }
  class Derived extends Base { a = log(1); readonly b: () => void = () => {}; }
  log(Object.entries(new Derived(0)), Derived);
});
