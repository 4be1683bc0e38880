// Runs the packed extension in real VS Code, which code-server serves to Chromium, and takes the manual's screenshot.
// First run `npm run pack:vscode`, and `npm ci --prefix test/tools`, which has the Node 24 that code-server needs.
// The first run installs code-server, several hundred MB, into the temporary folder.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { checkout, Scratch, tools } from "../test/support/scratch.mjs";
import { freePort, whileServing, withPage } from "../test/support/tools.mjs";
import { saveScreenshot } from "./save-screenshot.mjs";

const home = path.join(tmpdir(), "aspect-weaver-code-server");
const vscode = path.join(home, "node_modules/code-server/lib/vscode");
if (!existsSync(path.join(vscode, "node_modules"))) {
  mkdirSync(home, { recursive: true });
  writeFileSync(path.join(home, "package.json"), "{}");
  const install = (cwd, ...args) =>
    execFileSync("npm", ["install", "--ignore-scripts", ...args], { cwd, stdio: "inherit" });
  install(home, "code-server@4.139.1");
  install(vscode, "--omit=dev");
}

const project = Scratch.with(
  {
    "src/orders.ts": `import { AdminOnly } from "./guard.js";

export class Orders {
  place(item: string): string {
    return \`One \${item}\`;
  }

  @AdminOnly()
  cancel(id: number): boolean {
    return id > 0;
  }

  refund(id: number): void {}
}
`,
    "src/guard.ts": `import { annotation, Around, Aspect, Before } from "aspect-weaver";
import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";

export const AdminOnly = annotation();

@Aspect()
export class Guard {
  @Around("@annotation(AdminOnly) && within(Orders)")
  check(jp: ProceedingJoinPoint): unknown {
    return jp.proceed();
  }

  @Before("execution(public Orders.{place,cancel}(..))")
  log(jp: JoinPoint): void {}

  @Before("execution(Orders.refnud)")
  audit(): void {}
}
`,
    ".data/User/settings.json": {
      "telemetry.telemetryLevel": "off",
      "update.mode": "none",
      "extensions.autoCheckUpdates": false,
      "workbench.startupEditor": "none",
      "workbench.secondarySideBar.defaultVisibility": "hidden",
      "workbench.colorTheme": "Default Dark Modern",
      "editor.minimap.enabled": false,
      "editor.hover.above": false,
      "editor.occurrencesHighlight": "off",
      "chat.disableAIFeatures": true,
      "typescript.disableAutomaticTypeAcquisition": true,
    },
  },
  { typescript: "7" },
);

const port = await freePort();
const codeServer = (...args) =>
  project.start(
    [
      path.join(home, "node_modules/code-server/out/node/entry.js"),
      "--user-data-dir",
      ".data",
      "--config",
      ".data/config.yaml",
      ...args,
    ],
    {
      command: path.join(tools, "node_modules/.bin/node"),
      env: { EXTENSIONS_GALLERY: "{}" },
      isGroup: true,
    },
  );
const installed = await codeServer("--install-extension", path.join(checkout, "editors/vscode/aspect-weaver.vsix"))
  .done;
assert.equal(installed.status, 0, installed.output);

const flags = [
  "--bind-addr",
  `127.0.0.1:${port}`,
  "--auth",
  "none",
  "--disable-telemetry",
  "--disable-update-check",
  "--disable-workspace-trust",
];
await whileServing(codeServer(...flags), /listening/, () =>
  withPage(async (page) => {
    page.setDefaultTimeout(30_000);
    await page.setViewportSize({ width: 1280, height: 560 });
    await page.route(
      (url) => url.hostname !== "127.0.0.1",
      (route) => route.abort(),
    );
    await page.goto(`http://127.0.0.1:${port}/?folder=${project.folder}`);
    await page.getByText("tsconfig.json").first().waitFor();
    const pick = async (text) => {
      await page.keyboard.press("Control+P");
      await page.locator(".quick-input-box input").fill(text);
      await page
        .locator(".quick-input-list .monaco-list-row.focused", { hasText: text.replace(/^>|^.*\//g, "") })
        .waitFor();
      await page.keyboard.press("Enter");
    };
    await pick("src/orders.ts");
    await page.getByText("around Guard.check, before Guard.log").waitFor();
    await pick(">Toggle Primary Side Bar Visibility");
    await page.keyboard.press("Control+Backslash");
    await pick("src/guard.ts");
    await page.getByText("2 join points").waitFor();
    await page.locator(".squiggly-warning").first().waitFor();
    await page.locator('.glyph-margin-widgets [class*="TextEditorDecorationType"]').first().waitFor();
    await pick(">Clear All Notifications");
    await page
      .locator(".view-line span span", { hasText: /^cancel$/ })
      .first()
      .hover();
    await page.getByText("Runs in this order").waitFor();
    await saveScreenshot(page, "editor.png");

    await page.keyboard.press("Control+1");
    await pick(">Show This File Woven");
    await page.locator(".monaco-diff-editor .view-line", { hasText: "_Guard$" }).first().waitFor();
    console.log("The lenses, the gutter marks, the warning, the hover and the woven view are there.");
  }),
);
