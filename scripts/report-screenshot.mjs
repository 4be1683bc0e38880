// Takes the manual's picture of the report, from the example shop. First run `npm ci --prefix test/tools`.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { checkout, cli } from "../test/support/scratch.mjs";
import { launchChromium } from "../test/support/tools.mjs";
import { saveScreenshot } from "./save-screenshot.mjs";

const folder = mkdtempSync(path.join(tmpdir(), "weaver-report-"));
const report = path.join(folder, "report.html");
execFileSync(process.execPath, [cli, "report", "--out", report], {
  cwd: path.join(checkout, "fixtures/examples/shop-service"),
});
const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1100, height: 810 } });
await page.goto(pathToFileURL(report).href);
await saveScreenshot(page, "report.png");
await browser.close();
rmSync(folder, { recursive: true });
