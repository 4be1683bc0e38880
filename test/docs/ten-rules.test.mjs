// The manual's rules to copy, each on code that breaks it and on code that keeps it.
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { lint, markedPlaces, projectWith } from "../support/projects/build-rules.mjs";
import { checkout } from "../support/scratch.mjs";

/** In the table's order. */
const NAMES = "layers values env deprecated disk ring middleware check swallow models".split(" ");

const files = {
  "src/console.d.ts": "",
  "src/config.ts": "export const port = process.env.PORT;",
  "src/server/db.ts": `import { readFileSync } from "node:fs";
export interface Row {}
export const read = () => readFileSync("rows");`,
  "src/app/page.ts": `import type { Row } from "../server/db.js"; // => layers
import { read } from "../server/db.js"; // => layers values
read(); // => layers values
import "node:fs"; // => disk
process.env.PORT; // => env`,
  "src/modules/a/a.ts": `import "../b/b.js"; // => ring`,
  "src/modules/b/b.ts": `import "../a/a.js"; // => ring`,
  "src/main.ts": `interface Router { post(...handlers: (() => void)[]): void; put(): void; delete(): void }
declare const router: Router;
declare function requireAuth(): void;
function authorize(): void {}
function report(): void {}
/** @deprecated */
function old(): void {}
old(); // => deprecated
router.post(requireAuth, () => authorize());
router.post(() => {}); // => check middleware
try {} catch { report(); }
try {} catch {} // => swallow
class Model { static find(): void {} }
class User extends Model {}
class UserService { list() { User.find(); } }
class UserController { list() { User.find(); } } // => models
export {};`,
};

it("the manual's ten rules find what they say", async () => {
  const page = readFileSync(path.join(checkout, "docs/rules.md"), "utf8");
  const [table] = /^\| To say[^]*?\n\n/m.exec(page);
  const pointcuts = [...table.matchAll(/`([^`]+)` +\|$/gm)].map(([, pointcut]) => pointcut);
  const rules = Object.fromEntries(pointcuts.map((pointcut, index) => [NAMES[index], pointcut]));
  const settings = { typescript: "7", packages: ["@types/node"], compilerOptions: { types: ["node"] } };
  expect((await lint(projectWith(rules, files, settings))).places).to.deep.equal(markedPlaces(files));
});
