// Writes the tables of docs/api.md from the first paragraph of each export's TSDoc, so that the editor says the same.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { table, withSections } from "./generated-sections.mjs";

const inCheckout = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
export const PAGE = inCheckout("docs/api.md");

/** The page itself describes the others, which export nothing for users to call. */
const entries = Object.entries(JSON.parse(readFileSync(inCheckout("package.json"), "utf8")).exports)
  .filter(([entry]) => !/woven|register|\.json$/.test(entry))
  .map(([entry, target]) => ({
    name: `aspect-weaver${entry.slice(1)}`,
    fileName: inCheckout((target.require ?? target).types),
  }));

function summaryOf(checker, symbol, where) {
  const text = ts.displayPartsToString(symbol.getDocumentationComment(checker)).replace(/\{@link (\w+) ?\}/g, "`$1`");
  if (!text) throw new Error(`${symbol.name} of ${where} has no TSDoc.`);
  return text.split("\n\n")[0].replaceAll("\n", " ");
}

/** `@Before(pointcut)`, `aspectOf(aspect, object?)`, `type JoinPoint` */
function headOf(checker, symbol) {
  if (symbol.flags & ts.SymbolFlags.Class) return `class ${symbol.name}`;
  if (!(symbol.flags & ts.SymbolFlags.Value)) return `type ${symbol.name}`;
  const signature = checker.getTypeOfSymbol(symbol).getCallSignatures().at(-1);
  const { parameters } = checker.signatureToSignatureDeclaration(
    signature,
    ts.SyntaxKind.FunctionType,
    undefined,
    ts.NodeBuilderFlags.IgnoreErrors,
  );
  const names = parameters
    .filter(({ name }) => name.text !== "this")
    .map(
      ({ dotDotDotToken, name, questionToken }) =>
        `${dotDotDotToken ? "..." : ""}${name.text}${questionToken ? "?" : ""}`,
    );
  return `${/^[A-Z]/.test(symbol.name) ? "@" : ""}${symbol.name}(${names.join(", ")})`;
}

function sections() {
  const program = ts.createProgram(
    entries.map(({ fileName }) => fileName),
    { module: ts.ModuleKind.NodeNext, strict: true, types: [] },
  );
  const checker = program.getTypeChecker();
  const target = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const rowOf = (symbol, where) => [`\`${headOf(checker, symbol)}\``, summaryOf(checker, symbol, where)];
  const [modules, tools] = [[], []];
  for (const { name, fileName } of entries) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(fileName));
    const whole = module.exports.get("export=");
    if (whole) {
      const [isCallable, type] = [
        (each) => each.getCallSignatures().length > 0,
        checker.getTypeOfSymbol(target(whole)),
      ];
      const symbol = isCallable(type) ? target(whole) : checker.getTypeOfSymbol(type.getProperties()[0]).symbol;
      tools.push([`\`${name}\``, ...rowOf(symbol, name)]);
      continue;
    }
    const rows = checker.getExportsOfModule(module).map((symbol) => rowOf(target(symbol), name));
    const isType = ([head]) => head.startsWith("`type ");
    modules.push(
      `## ${name}\n\n${table(["Export", "Description"], [...rows.filter((row) => !isType(row)), ...rows.filter(isType)])}`,
    );
  }
  const api = modules.splice(
    modules.findIndex((text) => text.startsWith("## aspect-weaver/api")),
    1,
  );
  return { modules: [...modules, ...api].join("\n\n"), tools: table(["Entry", "Export", "Description"], tools) };
}

export const renderApiPage = () => withSections(PAGE, sections());

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await renderApiPage());
