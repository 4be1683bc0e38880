// Writes the tables of docs/api.md. An export gets a link to the page that covers it, or else the first paragraph of its TSDoc.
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

/** The exports that each page covers. */
const COVERED = {
  "advice.md": "Before AfterReturning AfterThrowing After Around Order DeclarePrecedence JoinPoint ProceedingJoinPoint",
  "aspects.md": "Aspect aspectOf provideAspect DeclareParents",
  "pointcuts.md": "Pointcut",
  "annotations.md": "annotation marked DeclareAnnotation Annotation",
  "rules.md": "DeclareError DeclareWarning",
  "lint-rules.md": "SuppressWeaveWarnings",
  "getting-started.md": "assertWoven",
  "configuration.md": "MethodInterceptor",
  "testing.md": "disableAspect resetAspects",
  "logs-and-spans.md": "Logged useLogger Traced Timed",
  "guards.md": "Authorized PermitAll Validated useAuthorizer AuthorizationError ValidationError",
  "cache.md": "Cached Evicts CacheStore",
  "resilience.md": "Retry CircuitBreaker Timeout currentSignal",
  "transactions.md":
    "Transactional useDatabase useTransactions currentTransaction outsideTransaction afterCommit TransactionError CommitUnknownError",
  "databases.md": "pgAdapter kyselyAdapter drizzleAdapter prismaAdapter typeormAdapter mikroOrmAdapter DatabaseAdapter",
  "front-end.md": "FlowContextManager",
  "built-in-aspects.md": "Telemetry Logging Guard Caching Resilience Transactions",
};

/** `RetryOptions` is covered where `Retry` is. */
function linkFor(exported) {
  const name = exported.replace(/Options$/, "");
  const page = Object.keys(COVERED).find((each) => COVERED[each].split(" ").includes(name));
  if (!page) return undefined;
  const text = readFileSync(inCheckout(`docs/${page}`), "utf8");
  if (!new RegExp(`\\b${name}\\b`).test(text)) throw new Error(`docs/${page} does not mention ${name}.`);
  return `[${/^# (.+)/.exec(text)[1]}](${page})`;
}

/** The exports that one page covers share a row. Those rows come first. */
function exportsTable(exports) {
  const links = [...new Set(exports.flatMap(({ link }) => link ?? []))];
  const headsFor = (link) => exports.filter((each) => each.link === link).map(({ head }) => head);
  return table(
    ["Export", "Description"],
    [
      ...links.map((link) => [headsFor(link).join(", "), link]),
      ...exports.filter(({ link }) => !link).map(({ head, summary }) => [head, summary]),
    ],
  );
}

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
        `${dotDotDotToken ? "..." : ""}${name.text ?? "options"}${questionToken ? "?" : ""}`,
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
  const describe = (symbol, where) => ({
    head: `\`${headOf(checker, symbol)}\``,
    summary: summaryOf(checker, symbol, where),
    link: linkFor(symbol.name),
  });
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
      tools.push([`\`${name}\``, describe(symbol, name).head]);
      continue;
    }
    const exports = checker.getExportsOfModule(module).map((symbol) => describe(target(symbol), name));
    const isType = ({ head }) => head.startsWith("`type ");
    const valuesFirst = [...exports.filter((each) => !isType(each)), ...exports.filter(isType)];
    modules.push(`## ${name}\n\n${exportsTable(valuesFirst)}`);
  }
  const api = modules.splice(
    modules.findIndex((text) => text.startsWith("## aspect-weaver/api")),
    1,
  );
  return { modules: [...modules, ...api].join("\n\n"), tools: table(["Entry", "Default export"], tools) };
}

export const renderApiPage = () => withSections(PAGE, sections());

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await renderApiPage());
