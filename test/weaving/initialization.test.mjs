// The `initialization` join point, and `jp.enclosing`.
import { expect } from "chai";
import { outputOf, weaveFiles } from "../support/in-process.mjs";

const IMPORTS = `import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, annotation, type JoinPoint } from "aspect-weaver";`;
const aspect = `${IMPORTS}
  @Aspect() export class Watch {
    @Before("initialization(*.new(..)) && within(src/main.ts)") start(jp: JoinPoint) { console.log("start", String(jp), jp.args.join(), (jp.this as { size?: number }).size); }
    @Before("execution(*.new(..))") body(jp: JoinPoint) { console.log("body", jp.signature.declaringType); }
    @AfterReturning("execution(*.new(..))") bodyDone() { console.log("body done"); }
    @AfterReturning("initialization(*.new(..))") done(jp: JoinPoint) { console.log("done", jp.kind); }
    @AfterThrowing({ pointcut: "initialization(*.new(..))", throwing: "error" }) failed(error: Error) { console.log("failed", error.message); }
  }`;

describe("initialization", () => {
  for (const useDefineForClassFields of [true, false]) {
    const run = (main, watch = aspect) =>
      outputOf(
        { "src/watch.ts": watch, "src/main.ts": `${main}\nexport {};` },
        { compilerOptions: { useDefineForClassFields } },
      );

    it(`runs from super() through the fields to the end of the constructor, with fields defined: ${useDefineForClassFields}`, async () => {
      const output = await run(`const say = (text: string) => (console.log(text), text.length);
        class Base { size = say("base field"); constructor(name: string) { say("base body"); } }
        class Child extends Base { #own = say("child field"); constructor(id: number) { say("before super"); super("b"); say("child body " + this.#own); } }
        class Bare extends Child { last = say("bare field") }
        new Bare(7);`);
      expect(output).to.deep.equal([
        "before super",
        ...[
          "start initialization(Base.new(string)) b undefined",
          "base field",
          "body Base",
          "base body",
          "body done",
          "done initialization",
        ],
        ...[
          "start initialization(Child.new(number)) 7 10",
          "child field",
          "body Child",
          "child body 11",
          "body done",
          "done initialization",
        ],
        ...["start initialization(Bare.new())  10", "bare field", "body Bare", "body done", "done initialization"],
      ]);
    });

    it(`takes in a field that throws, with fields defined: ${useDefineForClassFields}`, async () => {
      const output = await run(`function fail(): never { throw new Error("no"); }
        class A { a = fail(); } class B { b = fail(); constructor() {} }
        for (const Each of [A, B]) try { new Each(); } catch { console.log("caught"); }`);
      expect(output.filter((line) => !line.startsWith("start"))).to.deep.equal([
        "failed no",
        "caught",
        "failed no",
        "caught",
      ]);
    });

    it(`leaves the object as it would be, with fields defined: ${useDefineForClassFields}`, async () => {
      const watch = `${IMPORTS} @Aspect() export class Watch {
        @After("initialization(*.new(..))") done(jp: JoinPoint) { void jp.args; }
        @Before("call(*.new(..)) && cflow(initialization(Form.new(..)))") inside() { console.log("inside"); }
        @After("set(Form.count) && this(form)") stored(form: object) { console.log("stored", (form as { count: number }).count); }
      }`;
      const main = `const outer = "outer";
        class Base { tag = "base"; }
        class Form extends Base {
          tag: string = (this as Base).tag + "!"; count = 1; seen = outer; onClick = () => {}; "two words" = new Map().size;
          constructor(name: string, { id }: { id: number }, readonly kept = 5) { super(); var name: string; this.count += id; if (name) return; throw 0; }
        }
        const form = new Form("inner", { id: 2 });
        console.log(JSON.stringify(form), form.onClick.name, Form.length);`;
      const woven = weaveFiles(
        { "src/watch.ts": watch, "src/main.ts": `${main}\nexport {};` },
        { compilerOptions: { useDefineForClassFields } },
      );
      const [unwoven] = await woven.run("unwoven");
      expect(await run(main, watch)).to.deep.equal([
        "stored 1",
        "inside",
        "stored 3",
        useDefineForClassFields ? unwoven : unwoven.replace(/} \w* /, "} onClick "),
      ]);
    });
  }

  it("says where it cannot be woven, and what a signature must be", () => {
    const { messages } = weaveFiles({
      "src/main.ts": `${IMPORTS} const Column = annotation();
        class Row { @Column() made = Date.now(); } class Flag { @Column() on = true; }
        @Aspect() class Watch {
          @Around("initialization(Flag.new(..))") wrap() {}
          @Before("initialization({Row,Flag}.new(..))") start() {}
          @Before("initialization(Row)") wrong() {}
        }`,
    });
    expect(messages.join("\n"))
      .to.contain("initialization cannot be wrapped")
      .and.contain("ahead of the field made")
      .and.contain("Write: initialization(Row.new(..))")
      .and.not.contain("field on");
  });
});

describe("jp.enclosing", () => {
  it("is the function around a call, an access or a handler, its own at an execution, and none at the top level", async () => {
    const output = await outputOf({
      "src/watch.ts": `${IMPORTS} @Aspect() export class Watch {
        @Before("call(save) || get(Cart.size) || handler(*) || execution(save)") show(jp: JoinPoint) {
          console.log(jp.kind, jp.enclosing?.qualifiedName, jp.enclosing?.parameterTypes.join());
        }
      }`,
      "src/main.ts": `function save(id: number) {}
        class Cart { size = 1; constructor(a: boolean) { try { throw 0; } catch {} } close(note: string) { [1].forEach(() => save(this.size)); } }
        new Cart(true).close(""); save(1);
        export {};`,
    });
    expect(output).to.deep.equal([
      "exception-handler src.Cart.new boolean",
      "field-get src.Cart.close string",
      "method-call src.Cart.close string",
      "method-execution src.main.save number",
      "method-call undefined undefined",
      "method-execution src.main.save number",
    ]);
  });
});
