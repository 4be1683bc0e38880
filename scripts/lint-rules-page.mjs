// Writes the tables of docs/lint-rules.md from the catalogue. The text around them is edited in the page itself.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { rules } from "../dist/transformer/diagnostics/rules.js";
import { table, withSections } from "./generated-sections.mjs";

export const PAGE = fileURLToPath(new URL("../docs/lint-rules.md", import.meta.url));

function tables() {
  const all = Object.entries(rules).sort(([, a], [, b]) => a.code - b.code);
  const settable = all.filter(([, { level }]) => level !== "fatal");
  const fatal = all.filter(([, { level }]) => level === "fatal");
  return {
    rules: table(
      ["Rule", "Code", "Default", "When"],
      settable.map(([name, { code, level, when }]) => [`\`${name}\``, `TS${code}`, level, when]),
    ),
    errors: table(
      ["Error", "Code", "When"],
      fatal.map(([name, { code, when }]) => [`\`${name}\``, `TS${code}`, when]),
    ),
  };
}

export const renderRulesPage = () => withSections(PAGE, tables());

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await renderRulesPage());
