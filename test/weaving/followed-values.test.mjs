// Functions and promises that get to their place by a roundabout way.
import { expect } from "chai";
import { Scratch } from "../support/scratch.mjs";

const ROUTER = `export type Handler = () => void;
export class Router { get(path: string, handler: Handler) { handler(); } }
export const router = new Router();`;

const aspect = (advice) => `import { AfterReturning, Aspect, Before } from "aspect-weaver";
@Aspect() export class Watch { ${advice} }`;

for (const typescript of ["6", "7"]) {
  describe(`roundabout ways, on TypeScript ${typescript}`, () => {
    const passing = (main, pointcut = "passedto(Router.get)") =>
      Scratch.with(
        {
          "src/router.ts": ROUTER,
          "src/users.ts": `export class Users { list() { console.log("imported"); } } export const users = new Users();`,
          "src/watch.ts": aspect(`@Before("${pointcut}") note() { console.log("advice"); }`),
          "src/main.ts": `import { router, type Handler } from "./router.js";\n${main}`,
        },
        { typescript },
      );

    it("passedto follows Object.assign, patterns, and classes that fit a type without declaring it", async () => {
      const project = passing(`import { users } from "./users.js";
const route: { handler: Handler } = { handler() {} };
Object.assign(route, { handler: () => console.log("assigned") });
router.get("", route.handler);
let listed: Handler = () => {}, named: Handler = () => {};
[listed] = [() => console.log("listed")];
({ named } = { named: () => console.log("named") });
router.get("", listed), router.get("", named);
interface Controller { list(): void }
const register = (controller: Controller) => router.get("", controller.list);
class Orders { list = () => console.log("field"); }
class Unrelated { list() { console.log("unrelated"); } }
register(new Orders()), register(users), new Unrelated().list();`);
      expect(await project.weave()).to.include({ status: 0, output: "" });
      const advised = ["assigned", "listed", "named", "field", "imported"].flatMap((name) => ["advice", name]);
      expect(await project.run()).to.deep.equal([...advised, "unrelated"]);
    });

    it("passedto tells of a member of a type that nothing is known to implement", async () => {
      const project = passing(`router.get("", () => {});
const make = () => ({ show() {} });
const register = (controller: { show(): void }) => router.get("", controller.show);
register(make());`);
      expect((await project.weave()).output).to.include("cannot tell which function controller.show is");
    });

    it("passedto tells of a method that is taken from its object", async () => {
      const main = `router.get("", () => {});
const get = router.get.bind(router);
get("", () => console.log("bound"));`;
      const { output } = await passing(`${main}\nrouter.get.call(router, "", () => {});`).weave();
      expect(output.match(/cannot tell which functions router\.get\.\w+/g)).to.have.length(2);
      expect(output).to.include("|| passedto(get)");
      const project = passing(main, "passedto(Router.get) || passedto(get)");
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal(["advice", "advice", "bound"]);
    });

    it("after advice leaves a stored promise alone behind a structural type or a pattern", async () => {
      const project = Scratch.with(
        {
          "src/watch.ts": aspect(`@AfterReturning("execution(via*)") note() {}`),
          "src/main.ts": `const stored = Promise.resolve(1);
class Source { load() { return stored; } }
const literal = { read: () => stored };
interface Loads { load(): Promise<number> }
const { read } = literal;
const viaType = (source: Loads) => source.load();
const viaLiteral = (source: { read: () => Promise<number> }) => source.read();
const viaPattern = () => read();
console.log([viaType(new Source()), viaLiteral(literal), viaPattern()].map((each) => each === stored).join());`,
        },
        { typescript },
      );
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal(["true,true,true"]);
    });
  });
}
