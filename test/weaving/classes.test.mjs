// Computed keys, added constructors and the stores of fields, as the program and its tools see them.
import { expect } from "chai";
import { APPLIERS, outputOf, weaveFiles } from "../support/in-process.mjs";

const watching = (
  pointcut,
) => `import { After, Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "aspect-weaver";
@Aspect() export class Watch {
  @Around(${JSON.stringify(pointcut)}) around(jp: ProceedingJoinPoint): unknown { return jp.proceed(); }
  @After(${JSON.stringify(pointcut)}) after(jp: JoinPoint) { (globalThis as any).seen?.(jp); }
}`;

/** Runs the program unwoven and through each applier. `advised` is what it prints only when it is woven. */
async function expectOutput(files, settings, expected, advised) {
  const woven = weaveFiles(files, { typeCheck: false, ...settings });
  expect(woven.messages).to.deep.equal([]);
  expect(await woven.run("unwoven")).to.deep.equal([...expected, ""]);
  for (const applier of APPLIERS) expect(await woven.run(applier), applier).to.deep.equal([...expected, advised]);
}

for (const useDefineForClassFields of [true, false]) {
  describe(`with useDefineForClassFields ${useDefineForClassFields}`, () => {
    const compilerOptions = { useDefineForClassFields };

    it("evaluates a computed key once, where it stands", async () => {
      const main = `const log: unknown[] = [];
        const flush = (...values: unknown[]) => console.log([...log.splice(0), ...values].join(" "));
        const key = (name: string) => (log.push(name), name);
        const kinds = new Set<string>();
        (globalThis as any).seen = (jp: any) => kinds.add(jp.kind);
        function* make(): any {
          class Box {
            [yield 1] = () => "field";
            static [yield 2] = function () {};
            [yield 3]() { return "method"; }
            get [yield 4]() { return "getter"; }
            set [arguments[0]](value: unknown) {}
          }
          return [Box, { [yield 5]: () => "property", [yield 6]() { return "shorthand"; } }];
        }
        function drive(...keys: string[]) {
          const steps = (make as any)("setter");
          return [undefined, ...keys].map((sent) => steps.next(sent)).pop().value;
        }
        const [[Box, literal], [Other]] = [drive("a", "b", "c", "d", "e", "f"), drive("A", "B", "C", "D", "E", "F")];
        flush(new Box().a(), new Box().a.name, new Other().A.name, Box.b.name, new Box().c(), new Box().d, "setter" in new Box());
        flush(literal.e(), literal.e.name, literal.f());
        async function later() {
          return class { [await key("g")] = class {}; [key("h")] = () => {}; [key("i")] = 1; [key("j")]() {} };
        }
        const Later: any = await later();
        flush("made", new Later().g.name, new Later().h.name, new Later().i);
        let changing = "k";
        const symbol = Symbol("l");
        class Top { [changing] = () => {}; [symbol] = () => {}; static [key("m")] = () => {} }
        changing = "wrong";
        flush((new Top() as any).k.name, new Top()[symbol].name, (Top as any).m.name);
        const mixin = (name: string) => class { [name] = () => {} };
        const many: any[] = ["n", "o"].map(mixin);
        for (const name of ["p", "q"]) many.push(class { [name] = () => {} });
        for (const name of ["r", "s"]) { many.push(class { [key(name)] = () => {} }); }
        flush(...many.map((Each) => Object.values<any>(new Each())[0]?.name));
        console.log([...kinds].sort().join(" "));
        export {};`;
      const files = {
        "src/watch.ts": watching('(set(* *) || execution(* *(..))) && within("src/main.ts") && !execution(* seen(..))'),
        "src/main.ts": main,
      };
      const woven = weaveFiles(files, { compilerOptions, typeCheck: false });
      const unwoven = await woven.run("unwoven");
      const expected = [
        "field a A b method getter true",
        "property e shorthand",
        "g h i j made g h 1",
        "m k [l] m",
        "r s n o p q r s",
      ];
      // Where it assigns fields, the compiler itself loses the names of functions.
      if (useDefineForClassFields) expect(unwoven).to.deep.equal([...expected, ""]);
      for (const applier of APPLIERS)
        expect(await woven.run(applier), applier).to.deep.equal([...expected, "field-set method-execution"]);
    });

    it("stores a field once on a proxy that a base constructor returns, before after advice runs", async () => {
      const main = `const [traps, found]: string[][] = [[], []];
        (globalThis as any).seen = (jp: any) => found.push(jp.target[jp.signature.name]);
        function observed(object: object) {
          const proxy = new Proxy(object, {
            has: (target, key) => (traps.push("has"), key in target),
            set: (target: any, key, value) => (traps.push("set " + String(key)), (target[key] = value), true),
            defineProperty: (target, key, attributes) => (traps.push("define " + String(key)), Reflect.defineProperty(target, key, attributes)),
          });
          return proxy;
        }
        class Model { constructor() { return observed(this); } }
        class Named extends Model {}
        class User extends Named { private readonly id: number = 1; "full name" = "Ann"; greet = () => {}
          last = this.id + 1 }
        console.log(Object.keys(new User()).join(), traps.join());
        class Single { static one: Single; constructor() { return (Single.one ??= this); } }
        class Again extends Single { count = 3; }
        console.log(new Again() === new Again());
        console.log(found.map((value: any) => value.name ?? value).join());
        export {};`;
      const store = useDefineForClassFields ? "define" : "set";
      const names = ["id", "full name", "greet", "last"];
      await expectOutput(
        { "src/watch.ts": watching("set(* User.*) || set(* Again.*)"), "src/main.ts": main },
        { compilerOptions },
        [`${names.join()} ${names.map((name) => `${store} ${name}`).join()}`, "true"],
        "1,Ann,greet,2,3,3",
      );
    });
  });
}

describe("after advice at a field's initialiser", () => {
  it("can correct the value", async () => {
    const main = `import { AfterReturning, Aspect } from "aspect-weaver";
      @Aspect() class Clamp {
        @AfterReturning("set(* Dial.level) && target(dial) && args(level)")
        clamp(dial: Dial, level: number) { if (level > 10) dial.level = 10; }
      }
      class Dial { level = 11; }
      console.log(new Dial().level);`;
    expect(await outputOf({ "src/main.ts": main })).to.deep.equal(["10"]);
  });
});

describe("a class that has no constructor", () => {
  for (const target of ["es2022", "es2020"]) {
    it(`gets its inherited dependencies by name from awilix, at target ${target}`, async () => {
      const main = `import { asClass, asValue, createContainer, InjectionMode } from "awilix";
        const made: string[] = [];
        (globalThis as any).seen = (jp: any) => made.push(jp.signature.declaringType);
        class Base { constructor(readonly db: string, readonly cache = "no cache") {} }
        class UserService extends Base {}
        const AdminService = class extends UserService { list() {} };
        const logged = <T extends new (...args: any[]) => object>(Inner: T) => class extends Inner {};
        class MixedService extends logged(Base) {}
        class Single { static one: Single; constructor(readonly db: string) { return (Single.one ??= this); } }
        class SingleService extends Single {}
        class SoleService extends logged(Single) {}
        console.log(new SoleService("db") === new SoleService("db"));
        const container = createContainer({ injectionMode: InjectionMode.CLASSIC }).register({ db: asValue("db") });
        for (const type of [UserService, AdminService, SingleService, SingleService${target === "es2022" ? ", MixedService" : ""}]) {
          const { db, cache } = container.build(asClass<any>(type));
          console.log(type.name, type.length, db, cache);
        }
        console.log(made.join());`;
      const mixed = target === "es2022" ? ["MixedService"] : [];
      await expectOutput(
        { "src/watch.ts": watching("execution(*Service.new(..))").replace(/.*@Around.*/, ""), "src/main.ts": main },
        { compilerOptions: { target }, packages: ["awilix"] },
        [
          "true",
          "UserService 0 db no cache",
          "AdminService 0 db no cache",
          "SingleService 0 db undefined",
          "SingleService 0 db undefined",
          ...mixed.map((name) => `${name} 0 db no cache`),
        ],
        [
          "SoleService",
          "SoleService",
          "UserService",
          "UserService",
          "AdminService",
          "SingleService",
          "SingleService",
          ...mixed,
        ].join(),
      );
    });
  }
});
