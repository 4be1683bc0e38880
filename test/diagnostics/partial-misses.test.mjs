// Advice that still matches somewhere, and has lost one of its places.
import { expect } from "chai";
import { weaveFiles } from "../support/in-process.mjs";

const IMPORTS = 'import { Aspect, Before, SuppressWeaveWarnings } from "aspect-weaver";';
const BANK = `export class Accounts {
  takeOut(userId: string): void {}
  deposit(userId: string, cents: number): void {}
  transfer(reason: string, userId: string): void {}
}
export class Loans { grant(userId: string): void {} }
export function open(): void {}`;

function weave(member, files = {}) {
  const aspect = `${IMPORTS} @Aspect() export class Watch { ${member} }`;
  return weaveFiles({ "src/bank.ts": BANK, "src/watch.ts": aspect, ...files });
}

const before = (pointcut, parameters = "") => `@Before(${JSON.stringify(pointcut)}) note(${parameters}) {}`;

/** The one message, and the pointcut that it says to write, which must then be free of warnings. */
function expectWarning(rule, pointcut, parameters, corrected) {
  const { rules, messages } = weave(before(pointcut, parameters));
  expect(rules, messages.join("\n")).to.deep.equal([rule]);
  expect(/Write: (.*)/.exec(messages[0])?.[1]).to.equal(corrected);
  if (corrected) expect(weave(before(corrected, parameters)).messages).to.deep.equal([]);
  return messages[0];
}

describe("unknownMemberName", () => {
  for (const [pointcut, corrected] of [
    ["execution(Accounts.{withdraw,deposit})"],
    ["execution(Accounts.withdraw) || execution(Accounts.deposit)"],
    ["execution(Accounts.*) && !execution(Accounts.withdraw)"],
    ["execution({Accounts,Loans}.deposit)"],
    ["execution(Accounts.{takeOtu,deposit})", "execution(Accounts.{takeOut,deposit})"],
  ]) {
    it(`tells of ${pointcut}`, () => void expectWarning("unknownMemberName", pointcut, "", corrected));
  }

  for (const [pointcut, corrected] of [
    ["within(Accounts) && execution({grant,deposit})"],
    ["execution(Accounts.*) && !execution(grant)"],
    ["!within(Loans) && execution({grant,deposit})"],
    ["within(Accounts) && execution({grunt,deposit})"],
    ["execution(Accounts.*) && !execution(depsit)", "execution(Accounts.*) && !execution(deposit)"],
  ]) {
    it(`goes by the place in ${pointcut}`, () => {
      const message = expectWarning("unknownMemberName", pointcut, "", corrected);
      if (!corrected) expect(message).not.to.include("Did you mean");
    });
  }

  for (const pointcut of [
    "within(Accounts || Loans) && execution({deposit,grant})",
    "execution(Accounts.*) && !execution({deposit,toString})",
    "execution({Accounts,Loans}.{deposit,grant})",
    "execution(Accounts.*) && !execution(*.toString) && !execution(legacy*)",
    "execution(Accounts.deposit) || call(JSON.parse)",
  ]) {
    it(`passes ${pointcut}`, () => expect(weave(before(pointcut)).messages).to.deep.equal([]));
  }

  it("tells of a method that has become a wrapped function", () => {
    const wrapped = "const retry = <F>(work: F) => work; export class Till { open() {} close = retry(() => {}); }";
    const messagesFor = (pointcut) => weave(before(pointcut), { "src/till.ts": wrapped }).messages;
    expect(messagesFor("execution(Till.{open,close})").join()).to.match(
      /unknownMemberName.*: callback\(Till\.close\)$/s,
    );
    expect(messagesFor("execution(Till.{open,close}) || callback(Till.close)")).to.deep.equal([]);
  });

  it("checks the config's pointcuts", () => {
    const config = { pointcuts: { money: "execution(Accounts.{withdraw,deposit})" } };
    const { messages } = weave(before("money"), { "weaver.config.json": config });
    expect(messages).to.have.length(1);
    expect(messages[0]).to.match(/^weaver\.config\.json.*withdraw/);
  });

  it("can be suppressed", () => {
    const advice = `@SuppressWeaveWarnings("unknownMemberName") ${before("execution(Accounts.{withdraw,deposit})")}`;
    expect(weave(advice).messages).to.deep.equal([]);
  });
});

describe("args()", () => {
  it("tells of a method that it passes over for its further parameters", () => {
    const pointcut = "execution(Accounts.{takeOut,deposit}) && args(userId)";
    const message = expectWarning(
      "unmatchedArgumentCount",
      pointcut,
      "userId: string",
      pointcut.replace("userId", "userId, .."),
    );
    expect(message).to.include("deposit");
  });

  it("tells of a method that it matches only while its rest parameter is empty", () => {
    const files = { "src/cart.ts": "export class Cart { add(item: string, ...more: string[]) {} }" };
    const messagesFor = (args) => weave(before(`execution(Cart.add) && ${args}`, "item: string"), files).messages;
    expect(messagesFor("args(item)").join()).to.match(/when that is given further arguments.*args\(item, \.\.\)$/s);
    expect(messagesFor("args(item, ..)")).to.deep.equal([]);
  });

  it("is silent where that method has another name in the place", () => {
    const advice = before("execution(Accounts.{takeOut,transfer}) && args(id)", "id: string");
    expect(weave(advice).messages).to.deep.equal([]);
  });

  it("tells of a parameter of the bound name in another place", () => {
    const pointcut = "execution(Accounts.transfer) && args(userId, ..)";
    expectWarning("argumentAtOtherPosition", pointcut, "userId: string", pointcut.replace("userId", "*, userId"));
  });

  it("offers no rewrite that would be wrong for the other methods", () => {
    const message = expectWarning(
      "argumentAtOtherPosition",
      "execution(Accounts.*) && args(userId, ..)",
      "userId: string",
    );
    expect(message).to.include(
      'Leave transfer out of this pointcut, and match it in another branch of "||" with args(*, userId, ..).',
    );
  });
});

describe("ambiguousFolderName", () => {
  const files = { "src/bank/rates.ts": "export function rate(): void {}" };

  it("gives both spellings, and each is then free of it", () => {
    const { rules, messages } = weave(before("execution(*) && within(bank)"), files);
    expect(rules).to.deep.equal(["ambiguousFolderName"]);
    const spellings = [...messages[0].matchAll(/write (within.*)/g)].map(([, text]) => text);
    expect(spellings).to.deep.equal(["within(bank..*)", 'within("src/bank.ts")']);
    for (const text of spellings) expect(weave(before(`execution(*) && ${text}`), files).messages).to.deep.equal([]);
  });
});

describe("an advised set-up module", () => {
  const weaveSetUp = (setUp, logger) =>
    weaveFiles(
      {
        "src/settings.ts":
          "export const settings = { level: 'info', port: 0 }; export function configure(level: string) { settings.level = level; }",
        "src/instrument.ts": `import { configure, settings } from "./settings.js"; function prepare() {} prepare(); ${setUp}`,
        "src/logger.ts": `import { settings } from "./settings.js"; ${logger}`,
        "src/watch.ts": `${IMPORTS} import { level } from "./logger.js";
          @Aspect() export class Watch { @Before("execution(prepare)") note() { console.log(level); } }`,
        "src/main.ts": 'import "./instrument.js"; import "./logger.js";',
        "src/console.d.ts": "",
      },
      { compilerOptions: { types: ["node"] }, packages: ["@types/node"] },
    );

  for (const [setUp, logger] of [
    ['process.env.LEVEL = "debug";', "export const level = process.env.LEVEL;"],
    ['process.env["LEVEL"] ??= "debug";', "export const { LEVEL: level } = process.env;"],
    ["process.loadEnvFile();", "const read = () => process.env.LEVEL; export const level = read();"],
    ["(globalThis as any).LEVEL = 1;", "export const level = (globalThis as any).LEVEL;"],
    ['configure("debug");', "export const level = settings.level;"],
  ]) {
    it(`gets a warning for ${setUp}`, () => {
      const { rules, messages } = weaveSetUp(setUp, logger);
      expect(rules).to.deep.equal(["aspectImportCycle"]);
      expect(messages[0]).to.include("loads src/logger.ts ahead of src/instrument.ts");
    });
  }

  for (const [setUp, logger] of [
    ['process.env.PORT = "1"; settings.port = 1;', "export const level = process.env.LEVEL ?? settings.level;"],
    ['process.env.LEVEL = "debug";', "export const level = () => process.env.LEVEL;"],
  ]) {
    it(`gets none for ${logger}`, () => expect(weaveSetUp(setUp, logger).messages).to.deep.equal([]));
  }
});
