import { expect } from "chai";
import { linesOf } from "../support/built-in.mjs";

const IMPORT = 'import { Authorized, useAuthorizer, Validated, ValidationError } from "aspect-weaver/aspects/guard";';

describe("@Authorized", () => {
  it("refuses without an authorizer, and needs every use on the method and its classes to pass", async () => {
    const lines = await linesOf(`${IMPORT}
@Authorized("staff") class Base { list() { return "listed"; } private own() {} }
class Admin extends Base { @Authorized("a", "b") @Authorized("c") remove() { return "removed"; } }
async function main() {
  say(await failure(() => new Base().list()));
  const asked: string[] = [];
  let lacks = "";
  const undo = useAuthorizer((needs, jp) => (asked.push(jp.signature.name + ":" + needs), !needs.includes(lacks)));
  say(new Admin().remove(), asked.sort());
  for (lacks of ["staff", "b", "c"]) say(await failure(() => new Admin().remove()));
  useAuthorizer(() => "yes" as never)();
  say(new Admin().list());
  undo();
  say(await failure(() => new Admin().list()));
}`);
    const none = "AuthorizationError: Base.list was refused: there is no authorizer. Call useAuthorizer first.";
    expect(lines).to.deep.equal([
      none,
      'removed ["remove:a,b","remove:c","remove:staff"]',
      ...["staff", "a, b", "c"].map((needs) => `AuthorizationError: Admin.remove was refused: it needs ${needs}.`),
      "listed",
      none,
    ]);
  });

  it("guards a class's wrapped handlers, and forgets authorizers that are undone in any order", async () => {
    const lines = await linesOf(`${IMPORT}
const wrap = (handler: () => string) => () => handler();
@Authorized() class Routes { save = wrap(() => "saved"); names = ["a"].map((name) => name); }
async function main() {
  useAuthorizer(() => false);
  const undo = [useAuthorizer(() => true), useAuthorizer(() => true)];
  say(new Routes().save());
  for (const each of undo) each();
  say(new Routes().names, await failure(() => new Routes().save()));
}`);
    expect(lines).to.deep.equal([
      "saved",
      '["a"] AuthorizationError: Routes.save was refused: it needs authorization.',
    ]);
  });

  it("waits for an async authorizer only in an async method, and takes nothing but true for yes", async () => {
    const lines = await linesOf(`${IMPORT}
class Api { @Authorized() now() { say("ran"); } @Authorized() async later() { return "ran later"; } }
async function main() {
  useAuthorizer(async () => true);
  say(await new Api().later(), await failure(() => new Api().now()));
  useAuthorizer(() => "yes" as never);
  say(await new Api().later().catch((error) => error.statusCode));
  useAuthorizer(() => { throw new Error("no session"); });
  say(await new Api().later().catch(String));
}`);
    expect(lines).to.deep.equal([
      "ran later AuthorizationError: Api.now was refused: the authorizer is async, and the method is not.",
      "403",
      "Error: no session",
    ]);
  });
});

const SCHEMAS = {
  zod: `import { z } from "zod";
const User = z.object({ name: z.string().trim(), age: z.number() });
const Slow = z.string().refine(async (text) => text === "free");`,
  valibot: `import * as v from "valibot";
const User = v.object({ name: v.pipe(v.string(), v.trim()), age: v.number() });
const Slow = v.pipeAsync(v.string(), v.checkAsync(async (text) => text === "free"));`,
};

describe("@Validated", () => {
  for (const [library, schemas] of Object.entries(SCHEMAS)) {
    it(`passes on the output of ${library}'s schemas, and says which argument is wrong`, async () => {
      const source = `${IMPORT}
${schemas}
class Users {
  @Validated(undefined, User) save(id: number, user: unknown, note?: string) { return [id, user, note]; }
  @Validated(Slow) async claim(name: string) { return name; }
  @Validated(Slow) claimNow(name: string) { return name; }
}
async function main() {
  const users = new Users();
  say(users.save(1, { name: " Ada ", age: 3, extra: true }, "kept"));
  try { users.save(1, { name: "Ada" }); } catch (error) {
    if (error instanceof ValidationError) say(error.statusCode, error.issues.length, error.message.split(":")[0]);
  }
  say(await users.claim("free"), await users.claim("taken").catch((error) => error.name));
  say(await failure(() => users.claimNow("free")));
}`;
      expect(await linesOf(source, { packages: [library] })).to.deep.equal([
        '[1,{"name":"Ada","age":3},"kept"]',
        "400 1 Users.save was given an invalid argument. user.age",
        "free ValidationError",
        "TypeError: Users.claimNow cannot be validated: a schema answered with a promise, and the method is not async. " +
          "The schema is async, or one of its transforms or refinements threw.",
      ]);
    });
  }
});
