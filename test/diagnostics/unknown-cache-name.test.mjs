import { expect } from "chai";
import { weaveFiles } from "../support/in-process.mjs";

const reportOf = (members, files = {}) =>
  weaveFiles(
    {
      "src/main.ts": `import { Cached, Evicts } from "aspect-weaver/aspects/cache";
        const NAME = "prices", OPTIONS = { name: NAME, key() { return 1; } }, Shared = Cached({ name: "shared" });
        const Composed = () => Cached({ name: "composed" });
        declare const computed: string;
        export function find() { return 1; }
        export class Prices { ${members} }`,
      ...files,
    },
    { packages: ["@types/node"], compilerOptions: { types: ["node"] } },
  ).messages.join("\n");

describe("unknownCacheName", () => {
  const misspelt = `@Cached({ name: "prices" }) get() { return 1; } @Evicts({ name: "price" }) set() {}`;

  it("is an error with the near name, and says how to turn it off", () => {
    expect(reportOf(misspelt)).to.match(/error.*"price".*Did you mean "prices".*"unknownCacheName": "ignore"/s);
    expect(reportOf(misspelt, { "weaver.config.json": { lint: { unknownCacheName: "ignore" } } })).to.equal("");
  });

  it("follows constants, composed decorators and the config", () => {
    const annotate = [
      { with: "aspect-weaver/aspects/cache#Cached", pointcut: "execution(find)", args: [{ name: "found" }] },
    ];
    const members = `@Cached(OPTIONS) a() { return 1; } @Shared b() { return 1; } @Composed() c() { return 1; } @Cached() d() { return 1; }
      @Evicts({ name: NAME }) @Evicts({ name: "shared" }) @Evicts({ name: "composed" }) @Evicts({ name: "found" }) set() {}
      @Evicts({ name: computed }) unknown() {} @Evicts({ name: NAME + "!" }) wrong() {}`;
    const report = reportOf(members, { "weaver.config.json": { annotate } });
    expect(report.match(/names the cache "[^"]*"/g)).to.deep.equal(['names the cache "prices!"']);
  });

  it("is quiet where a cache has a name that only the running program knows", () => {
    expect(reportOf(`${misspelt} @Cached({ name: computed }) other() { return 1; }`)).to.equal("");
  });
});
