// Writes the tables of docs/lint-rules.md from the catalogue. The text around them is edited in the page itself.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { rules } from "../dist/transformer/diagnostics/rules.js";

export const PAGE = fileURLToPath(new URL("../docs/lint-rules.md", import.meta.url));

function table(headings, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [headings, headings.map(() => "---"), ...rows].map(line).join("\n");
}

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

export async function renderRulesPage() {
  let page = readFileSync(PAGE, "utf8");
  for (const [name, text] of Object.entries(tables())) {
    const [start, end] = [`<!-- generated: ${name} -->`, `<!-- end: ${name} -->`];
    const [from, to] = [page.indexOf(start), page.indexOf(end)];
    if (from < 0 || to < from) throw new Error(`${PAGE} needs the markers ${start} and ${end}.`);
    page = `${page.slice(0, from)}${start}\n\n${text}\n\n${page.slice(to)}`;
  }
  return format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await renderRulesPage());
