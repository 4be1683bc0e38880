import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { aspectWith, misspelt, shop, versioned } from "../support/projects/audited-shop.mjs";
import { launchChromium } from "../support/tools.mjs";

describe("the report, in Chromium", () => {
  let browser, page, faults;

  before(async () => (browser = await launchChromium()));
  after(() => browser?.close());
  afterEach(async () => {
    await page.context().close();
    expect(faults).to.deep.equal([]);
  });

  /** A request for anything else, an error and a breach of the page's own policy all count as faults. */
  async function open(project, status = 0) {
    expect((await project.command("report")).status).to.equal(status);
    const url = pathToFileURL(project.path("weaver-report.html")).href;
    [page, faults] = [await (await browser.newContext({ offline: true })).newPage(), []];
    page.on("request", (request) => request.url() === url || faults.push(request.url()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => faults.push(message.text()));
    await page.goto(url);
  }

  const textsOf = (selector) => page.locator(selector).allTextContents();
  const arrivesAt = (name) => page.getByRole("heading", { level: 1, name }).waitFor();
  const focused = () => page.locator(":focus").textContent();

  async function tabTo(text) {
    for (let presses = 0; presses < 30; presses++) {
      await page.keyboard.press("Tab");
      if ((await textsOf(":focus"))[0]?.includes(text)) return;
    }
    throw new Error(`Tab does not reach ${text}`);
  }

  it("lists the introductions, and notes each at its class", async () => {
    await open(shop(versioned));
    const section = page.getByRole("region", { name: "Introductions" });
    expect(await section.textContent()).to.contain(
      "Versioning.versioned gives the members of Versioned (version, touch) to Cart",
    );
    await section.getByRole("link", { name: "Cart" }).click();
    await arrivesAt("src/shop/cart.ts");
    expect(await textsOf('[data-line="1"] .notes')).to.deep.equal([
      "Versioning.versioned adds the members of Versioned: version, touch",
    ]);
  });

  it("shows the warnings, and each aspect's reach by folder", async () => {
    await open(shop({ ...misspelt, "src/unadvised/secret.ts": "export const key = 'swordfish';" }));
    expect((await textsOf(".problem"))[0])
      .to.contain("Extra.note has not been applied")
      .and.contain("Cart.remove");
    expect(await textsOf(".legend button")).to.deep.equal(["Audit5 join points in 2 folders", "Extraapplies nowhere"]);
    expect(await textsOf(".folder > p")).to.deep.equal(["src1", "src/shop4"]);
    expect(await textsOf(".untouched a")).to.deep.equal(["src/unadvised"]);
    expect(await page.locator("rect:visible").count()).to.equal(4);
    await tabTo("Extraapplies");
    await page.keyboard.press("Space");
    expect(await page.locator("rect:visible").count()).to.equal(0);
    expect(await page.content()).not.to.contain("swordfish");
  });

  it("leads from advice to source and back by keyboard alone", async () => {
    await open(shop());
    await tabTo("Audit.time");
    await page.keyboard.press("Enter");
    await arrivesAt("Audit.time");
    await tabTo("Cart.add");
    await page.keyboard.press("Enter");
    await arrivesAt("src/shop/cart.ts");
    expect(await focused()).to.contain("add(item: string): number {");
    expect(await textsOf("#target li")).to.deep.equal([
      "around Audit.time",
      "before Audit.check",
      "execution(Cart.add(item: string): number)",
      "after Audit.inner",
      "after Audit.outer",
    ]);
    await tabTo("Audit.check");
    await page.keyboard.press("Enter");
    await arrivesAt("Audit.check");
    await page.goBack();
    await arrivesAt("src/shop/cart.ts");
  });

  it("searches from the keyboard", async () => {
    await open(shop());
    await page.keyboard.type("/REMOVE cart");
    expect(await textsOf('[aria-label="Join points"] a')).to.deep.equal([
      "execution(Cart.remove(item: string): number)",
    ]);
    await page.keyboard.press("Enter");
    await page.keyboard.press("Enter");
    await arrivesAt("src/shop/cart.ts");
    expect(await focused()).to.contain("remove(item: string)");
    await page.keyboard.type("/(*[");
    await arrivesAt("No results");
  });

  const retried = {
    "src/rates.ts": `import { Retry } from "aspect-weaver/aspects/resilience";
      export class Rates { @Retry() async load(): Promise<void> {} }`,
  };
  const withRetry = () => shop(retried, { packages: ["cockatiel"] });
  const follow = (name) => page.getByRole("link", { name }).first().click();

  it("finds advice by its marker, and leaves a library's declarations out of the search", async () => {
    await open(withRetry());
    await page.keyboard.type("/@Retry");
    expect(await textsOf('[aria-label="Advice"] li')).to.deep.equal([
      "around Resilience.retry@Retry @marked(use)1 join point",
    ]);
    expect(await textsOf('[aria-label="Source lines"] .aside')).to.deep.equal(["src/rates.ts:2"]);
  });

  it("does not show a library's unused advice as a warning", async () => {
    await open(withRetry());
    expect(await textsOf(".advice:has-text('@Timeout') .aside")).to.deep.equal(["not used"]);
    expect(await textsOf(".idle")).to.deep.equal([]);
  });

  it("says which files a search covers", async () => {
    await open(shop({ "src/plain.ts": "export const swordfish = 1;" }));
    await page.keyboard.type("/swordfish");
    await arrivesAt("No results");
    expect((await textsOf(".heading p"))[0]).to.contain("covers the text of 3 of 4 files");
  });

  it("keeps a bookmark's meaning in a later report, or says that its subject is gone", async () => {
    const project = shop({ "src/extra.ts": aspectWith("execution(Cart.add)") });
    await open(project);
    const bookmarks = [];
    for (const name of ["Audit.time", "Cart.remove", "All files in this folder", "Weaving report", "Extra.note"]) {
      const before = await page.title();
      await follow(name);
      await page.waitForFunction((title) => globalThis.document.title !== title, before);
      bookmarks.push(page.url());
    }
    project.write({
      "src/a/first.ts": aspectWith("execution(Cart.add)").replace("Extra", "First"),
      "src/extra.ts": "",
    });
    expect((await project.command("report")).status).to.equal(0);
    await page.reload();
    await arrivesAt("Extra.note is not in this report");
    for (const [index, name] of ["Audit.time", "src/shop/cart.ts", /^src\/shop$/].entries()) {
      await page.evaluate((url) => globalThis.location.assign(url), bookmarks[index]);
      await arrivesAt(name);
    }
  });

  const manyFunctions = (count) => ({
    "src/big.ts": Array.from({ length: count }, (_, index) => `export function f${index}x(): void {}`).join("\n"),
    "src/extra.ts": aspectWith("execution(f*x)"),
  });

  it("comes back to the scroll position, the focus, the longer list and the chosen aspect", async () => {
    const scrolled = () => page.evaluate(() => globalThis.scrollY);
    await open(shop(manyFunctions(300)));
    await page.getByRole("button", { name: "Extra" }).click();
    await follow("Extra.note");
    await page.getByRole("button", { name: "Show more" }).click();
    await page.getByRole("link", { name: "big.f180x" }).focus();
    const position = await scrolled();
    expect(position).to.be.above(1000);
    await page.keyboard.press("Enter");
    await arrivesAt("src/big.ts");
    await page.goBack();
    await arrivesAt("Extra.note");
    expect([await scrolled(), await focused()]).to.deep.equal([position, "execution(big.f180x(): void)"]);
    expect(await textsOf(".more")).to.deep.equal(["Show more (100 left)"]);
    await page.goBack();
    expect(await page.getByRole("button", { pressed: true }).textContent()).to.match(/^Extra/);
  });

  it("keeps the file's name in sight at a line far down", async () => {
    await open(shop(manyFunctions(90)));
    await follow("Extra.note");
    await follow("big.f80x");
    await arrivesAt("src/big.ts");
    expect((await page.locator("h1").boundingBox()).y).to.be.below(0);
    expect((await page.locator("header").getByText("src/big.ts").boundingBox()).y).to.be.within(0, 50);
  });

  it("links the places in a warning's notes", async () => {
    const ledger = { "src/old (v1)/ledger.ts": "export class Ledger {\n  balance(): void {}\n}" };
    await open(shop({ ...ledger, "src/extra.ts": aspectWith("execution(Ledger.balanse)") }));
    await page.locator(".problem pre").getByRole("link", { name: "src/old (v1)/ledger.ts:2" }).click();
    await arrivesAt("src/old (v1)/ledger.ts");
    expect(await focused()).to.contain("balance(): void");
  });

  it("folds the warnings of one rule into one row", async () => {
    const missing = (index) => aspectWith(`execution(missing${index})`).replace("Extra", `Extra${index}`);
    const files = Array.from({ length: 16 }, (_, index) => [`src/extra${index}.ts`, missing(index)]);
    await open(shop(Object.fromEntries(files)));
    expect((await page.getByRole("heading", { name: "Reach" }).boundingBox()).y).to.be.below(400);
    await page.getByText("16 warnings").click();
    expect(await page.locator("div.problem:visible").count()).to.equal(16);
  });

  it("lists only the advice of the chosen aspect", async () => {
    await open(shop(misspelt));
    await page.getByRole("button", { name: "Extra" }).click();
    expect(await textsOf(".advice .chip")).to.deep.equal(["before Extra.note"]);
    await page.getByRole("button", { name: "Extra" }).click();
    expect(await textsOf(".advice .chip")).to.have.length(5);
  });

  it("has a key to the dots in a folder", async () => {
    await open(shop({ "src/extra.ts": aspectWith("execution(Cart.add)") }));
    await follow(/^src\/shop$/);
    await arrivesAt("src/shop");
    expect(await textsOf(".dots span:has(.dot)")).to.deep.equal(["Audit", "Extra"]);
  });

  it("keeps source, names, paths and messages as text", async () => {
    const markup = "</script><!--<script><img src=x onerror=alert(1)>&amp;$&";
    const lines = [`// ${markup}`, `export const api = { ${JSON.stringify(markup)}() { return \`\${1}\`; } };`];
    const files = { "src/<b>/<i>.ts": lines.join("\r\n"), "src/bad.ts": aspectWith(markup) };
    await open(shop({ ...files, "src/extra.ts": aspectWith("execution(* api.*(..))") }), 1);
    expect((await textsOf(".problem pre")).join()).to.contain(markup);
    await page.getByRole("link", { name: "src/<b>", exact: true }).click();
    await page.getByRole("link", { name: "<i>.ts" }).click();
    await arrivesAt("src/<b>/<i>.ts");
    expect(await textsOf(".line > code")).to.deep.equal(lines);
    expect((await textsOf(".itself"))[0]).to.contain(markup);
    expect(await page.locator("img, b, i").count()).to.equal(0);
  });

  it("reaches any of 10,000 join points, and builds only a part of them at a time", async () => {
    await open(shop(manyFunctions(10_000)));
    expect(await page.locator("*").count()).to.be.below(500);
    await page.getByRole("link", { name: "Extra.note" }).click();
    await page.getByRole("heading", { name: "10,000 join points" }).waitFor();
    await page.getByRole("button", { name: "Show more (9,900 left)" }).press("Enter");
    expect(await focused()).to.equal("execution(big.f100x(): void)");
    await page.keyboard.type("/f9999x");
    await page.keyboard.press("Enter");
    await page.keyboard.press("Enter");
    await arrivesAt("src/big.ts");
    expect(await page.locator(":focus").getAttribute("data-line")).to.equal("10000");
    expect(await page.locator(".line").count()).to.equal(1000);
    await page.locator(".turn a").click();
    await page.locator('#target[data-line="9000"]').waitFor();
  });
});
