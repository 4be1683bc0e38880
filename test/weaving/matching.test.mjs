import { describePointcuts } from "../support/probe.mjs";

describePointcuts("names", {
  files: {
    "src/shop/cart.ts": `export class Cart { add() {} }`,
    "src/admin/cart.ts": `export class Cart { audit() {} }`,
    "src/admin/user.service.ts": `export class UserService { find() {} } export function reset() {}`,
    "src/util/url-tools.ts": `export function parse() { function inner() {} inner(); [1].forEach(() => {}); }`,
    "src/net/client.ts": `
      export const api = { get() {}, put: () => {}, nested: { drop: function () {} } };
      export namespace Retry { export function wait() {} }`,
    "src/main.ts": `
      import { Cart } from "./shop/cart.js";
      import { Cart as AdminCart } from "./admin/cart.js";
      import { reset, UserService } from "./admin/user.service.js";
      import { parse as read } from "./util/url-tools.js";
      import * as client from "./net/client.js";
      new Cart().add(); new AdminCart().audit(); new UserService().find(); reset(); read();
      client.api.get(); client.api.put(); client.api.nested.drop(); client.Retry.wait();
      Math.max(1, 2); JSON.stringify([3].map(String));`,
  },
  imports: `import type { Cart as ShopCart } from "./shop/cart.js"; import type { parse as parseUrl } from "./util/url-tools.js";`,
  rows: [
    ["execution(* Cart.*(..))", "Cart.add Cart.audit"],
    ["execution(* shop.Cart.*(..))", "Cart.add"],
    ["execution(* hop.Cart.*(..))", ""],
    ["execution(* ShopCart.*(..))", "Cart.add"],
    ["execution(* src.*.*(..))", ""],
    ["execution(* src..*Service.*(..))", "UserService.find"],
    ["execution(* src.util..*(..))", "url-tools.parse url-tools.inner"],
    ["execution(public * url-tools.*(..))", "url-tools.parse"],
    ["execution(private * *(..))", "url-tools.inner"],
    ["execution(* admin.user.service.*(..))", "user.service.reset"],
    ["execution(* src.net.api.*(..))", "api.get api.put"],
    ["execution(* api.nested.*(..))", "nested.drop"],
    ["call(* Retry.wait())", "Retry.wait"],
    ['within("src/**/*.service.ts")', "UserService.find user.service.reset"],
    ['execution(* "src/shop".*(..))', "Cart.add"],
    ["call(* parse(..))", "url-tools.parse"],
    ["call(* parseUrl(..))", "url-tools.parse"],
    ["call(* *(..)) && withincode(* parse())", "url-tools.inner Array.forEach"],
    ["withincode(* parse())", "url-tools.inner"],
    ["call(* Math.*(..)) or call(string JSON.*(..))", "Math.max JSON.stringify"],
    ["call(* Array.map(..)) and not within(Cart)", "Array.map"],
  ],
});

describePointcuts("packages", {
  packages: ["@types/node", "undici-types"],
  compilerOptions: { types: ["node"] },
  files: {
    "src/main.ts": `
      import { existsSync } from "node:fs";
      import * as fs from "fs";
      import path from "node:path";
      import { EventEmitter } from "node:events";
      function take(value: unknown) {}
      existsSync("."); fs.statSync("."); path.join("a"); take(new EventEmitter()); take(new Map());`,
  },
  imports: `import type { EventEmitter } from "node:events";`,
  rows: [
    ['call(* "node:fs".*Sync(..))', "fs.existsSync fs.statSync"],
    ['call(* "path".join(..))', "PlatformPath.join"],
    ["args(EventEmitter)", "main.take"],
    ["args(Map)", "main.take"],
  ],
});

describePointcuts("signatures", {
  files: {
    "src/main.ts": `
      type UserId = string;
      type Page<T> = { items: T[] };
      interface User { id: UserId }
      enum Role { Admin }
      abstract class Store<T> { abstract save(item: T): void; }
      class Users extends Store<User> {
        save(user: User) {}
        byId(id: UserId): User | undefined { return undefined; }
        byName(name?: string, role = Role.Admin) { return [] as User[]; }
        async load(mode: "fast" | "slow"): Promise<User> { return { id: mode }; }
        page(...tags: string[]): Page<User> { return { items: [] }; }
        parse(text: string): string;
        parse(count: number): number;
        parse(value: unknown) { return value; }
        get size() { return this.#count(); }
        set size(value: number) {}
        #count() { return 1; }
        protected static create() { return true; }
        static make() { return Users.create(); }
        onChange = (listener: () => void) => {};
      }
      const users = new Users();
      users.save({ id: "" }); users.byId(""); users.byName(); void users.load("fast"); users.page(); users.parse(1);
      users.size += 1; Users.make(); users.onChange(() => {});`,
  },
  rows: [
    ["execution(* Store.*(..))", "Users.save"],
    ["execution(* Store.save(User))", "Users.save"],
    ["execution(* *(UserId))", "Users.byId"],
    ["execution(* *(string))", "Users.byId Users.load Users.parse"],
    ["execution(* *(string, Role))", "Users.byName"],
    ["execution(* *(string...))", "Users.page"],
    ["execution(* *(Function))", "Users.onChange"],
    ["execution(User | undefined *(..))", "Users.byId"],
    ["execution(User *(..))", ""],
    ["execution(User[] *(..))", "Users.byName"],
    ["execution(Promise<User> *(..))", "Users.load"],
    ["execution(Promise<string> *(..))", ""],
    ["execution(async Promise *(..))", "Users.load"],
    ["execution(Page<*> *(..))", "Users.page"],
    ["execution(boolean *())", "Users.make Users.create"],
    ["execution(protected static * *(..))", "Users.create"],
    ["execution(private * Users.#*(..))", "Users.#count"],
    ["execution(get * *(..))", "Users.size"],
    ["call(set * *(..)) && args(value)", "Users.size=2", "value: number"],
    ["call(* size(..))", "Users.size Users.size"],
    ["call(* parse(string))", ""],
    ["call(number parse(number))", "Users.parse"],
    ["call(* onChange(..))", "Users.onChange"],
  ],
});

describePointcuts("values", {
  files: {
    "src/model.ts": `
      export interface Named { name: string }
      export interface Point { x: number }
      export class Animal { kind = "animal"; }
      export class Dog extends Animal implements Named { name = "rex"; }
      export class Lookalike { kind = "fake"; name = "fake"; }
      export class Imitation implements Animal { kind = "imitation"; }`,
    "src/main.ts": `
      import { Animal, Dog, Imitation, Lookalike, type Point } from "./model.js";
      function open(value: unknown) {}
      function maybe(point?: Point) {}
      function greet(name = "world") {}
      function sum(...numbers: number[]) {}
      function move({ x }: Point) {}
      for (const value of [new Animal(), new Dog(), new Lookalike(), new Imitation(), "text", 4, null, [5], new RangeError()]) open(value);
      maybe(); maybe({ x: 1 }); greet(); sum(); sum(1, 2, 3); move({ x: 2 });`,
  },
  imports: `import type { Animal, Named, Point } from "./model.js";`,
  rows: [
    [
      "execution(* open(..)) && args(value)",
      'main.open={"kind":"animal"} main.open={"kind":"animal","name":"rex"} main.open={"kind":"imitation"}',
      "value: Animal",
    ],
    ["execution(* open(..)) && args(value)", 'main.open={"kind":"animal","name":"rex"}', "value: Named"],
    ["execution(* open(..)) && args(value)", 'main.open="text" main.open=4', "value: string | number"],
    ["execution(* open(..)) && args(value)", 'main.open="text"', 'value: "text" | "other"'],
    ["execution(* open(..)) && args(value)", "main.open=null main.open=[5]", "value: unknown[] | null"],
    ["execution(* open(..)) && args(Error)", "main.open"],
    ["execution(* open(..)) && args(TypeError)", ""],
    ["execution(* open(..)) && !args(object)", "main.open main.open main.open"],
    ["execution(* m*(..)) && args(point)", 'main.maybe={"x":1} main.move={"x":2}', "point: Point"],
    ["execution(* maybe(..)) && args(point)", 'main.maybe=undefined main.maybe={"x":1}', "point?: Point"],
    ["execution(* greet(..)) && args(name)", 'main.greet="world"', "name: string"],
    ["call(* greet(..)) && args(*)", ""],
    ["execution(* sum(..)) && args(first, .., last)", "main.sum=3=1", "last: number, first: number"],
    ["execution(* sum(..)) && args()", "main.sum"],
  ],
});

describePointcuts("kinds and annotations", {
  files: {
    "src/tags.ts": `
      import { annotation } from "aspect-weaver";
      export const Tag = annotation<[value: unknown]>();
      export function sealed(..._: unknown[]) {}`,
    "src/main.ts": `
      import { sealed, Tag, Tag as Renamed } from "./tags.js";
      let evaluations = 0;
      class Service {
        @Tag(++evaluations) @Renamed("second") run() {}
        @sealed stop() {}
      }
      const service = new Service();
      service.run(); service.run(); service.stop();`,
  },
  imports: `import type { Tag } from "./tags.js";
    export class Shared { @Pointcut("@annotation(tag)") tagged(tag: Annotation<typeof Tag>) {} }`,
  rows: [
    ["@annotation(Tag)", "Service.run Service.run"],
    ["@annotation(sealed)", "Service.stop"],
    ["call(* stop()) || @annotation(Tag)", "Service.run Service.run Service.stop"],
    ["target(Service) && (call(* stop()) || @annotation(sealed))", "Service.stop Service.stop"],
    ["target(Service) && !execution(* run())", "Service.stop"],
    ["!(!call(* stop()) || !target(Service))", "Service.stop"],
    [
      "Shared.tagged(first)",
      'Service.run={"name":"Tag","args":[1]} Service.run={"name":"Tag","args":[1]}',
      "first: Annotation<typeof Tag>",
    ],
    ["call(@sealed * *(..)) && !Shared.tagged(*)", "Service.stop"],
    [
      "call(* *(..)) && @annotation(all)",
      Array(2).fill('Service.run=[{"name":"Tag","args":[1]},{"name":"Tag","args":["second"]}]').join(" "),
      "all: Annotation<typeof Tag>[]",
    ],
  ],
});

describePointcuts("constructors, fields and flows", {
  files: {
    "src/main.ts": `
      class Base { static count = 0; #secret = 1; constructor(public id: number) { this.#secret++; } }
      class Implicit extends Base {}
      function* numbers() { leaf(1); yield; leaf(3); }
      function leaf(n: number) {}
      function outer(label: string) { leaf(0); return new Promise<void>((resolve) => void Promise.resolve().then(() => (leaf(4), resolve()))); }
      function detach() { void Promise.resolve().then(() => leaf(5)); }
      Base.count = new Implicit(7).id;
      for (const _ of numbers()) leaf(2);
      await outer("first");
      detach();`,
  },
  rows: [
    ["execution(Base+.new(..))", "Base.new Implicit.new"],
    ["call(Implicit.new(number)) && args(id)", "Implicit.new=7", "id: number"],
    ["call(Promise.new(..))", "Promise.new"],
    [
      "set(* Base.*) && args(value)",
      "Base.count=0 Base.#secret=1 Base.id=7 Base.#secret=2 Base.count=7",
      "value: number",
    ],
    ["get(private * *)", "Base.#secret"],
    ["get(* Implicit.*)", ""],
    ["set(static * *) && within(Base)", "Base.count"],
    ["staticinitialization(Base+)", "Base.static Implicit.static"],
    ["execution(* leaf(..)) && args(n) && cflow(execution(* numbers()))", "main.leaf=1 main.leaf=3", "n: number"],
    [
      "execution(* leaf(..)) && args(n) && cflow(execution(* outer(..)) && args(label))",
      'main.leaf=0="first" main.leaf=4="first"',
      "n: number, label: string",
    ],
    ["execution(* leaf(..)) && cflow(execution(* detach()))", ""],
    ["execution(* outer(..)) && cflow(execution(* outer(..)))", "main.outer"],
    ["execution(* outer(..)) && cflowbelow(execution(* outer(..)))", ""],
  ],
});

describePointcuts("implementations and aliases", {
  files: {
    "src/model.ts": `
      import { annotation } from "aspect-weaver";
      export interface Repo { save(): void; drop(): void }
      export const Role = annotation<[name: string]>();`,
    "src/main.ts": `
      import { Role, type Repo } from "./model.js";
      const Alias = Role, Admin = Role("admin");
      const Stamped = <B extends new (...args: any[]) => {}>(Base: B) => class extends Base { stamp() {} };
      class Whole implements Repo { @Alias("a") save() {} @Admin drop() {} }
      class Part implements Pick<Repo, "save"> { save() {} }
      class Mixed extends Stamped(Whole) {}
      const frozen: Repo = Object.freeze({ save() {}, drop() {} });
      function take(repo?: Repo) {}
      new Whole().save(); new Part().save(); frozen.save(); new Mixed().stamp(); new Mixed().drop(); take(frozen); take();`,
  },
  imports: `import type { Repo, Role } from "./model.js";`,
  rows: [
    ["execution(* Repo.save())", "Whole.save Part.save frozen.save"],
    ["call(* Repo+.stamp())", "Mixed.stamp"],
    ["execution(* take(..)) && args(repo)", "main.take={}", "repo: Repo"],
    [
      "@annotation(role)",
      'Whole.save={"name":"Role","args":["a"]} Whole.drop={"name":"Role","args":["admin"]}',
      "role: Annotation<typeof Role>",
    ],
    ["@annotation(Admin)", "Whole.drop"],
    ["@annotation(annotation)", ""],
  ],
});
