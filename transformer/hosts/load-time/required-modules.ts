// `require()` of an ES module, before Node 22.15.
//
// There Node resolves and loads the module's own imports without asking any hook. It does look in its cache, so they
// are evaluated beforehand, in their order, and each specifier is replaced with the URL under which Node keeps it.
import { fileURLToPath } from "node:url";
import type { Loader } from "./loader.js";
import { loadError } from "./protocol.js";

/** Runs an ES module at once, unless Node already has one for that file, and gives its exports. */
type Evaluate = (code: string, fileName: string) => unknown;

export class RequiredModules {
  private readonly evaluated = new Set<string>();
  private readonly pending: string[] = [];
  private count = 0;

  constructor(
    private readonly loader: Loader,
    private readonly evaluate: Evaluate,
  ) {}

  /** Evaluates what the module imports, and gives the code that will find it. */
  prepare(fileName: string): string {
    if (this.pending.includes(fileName)) throw this.cycleError(fileName);
    this.pending.push(fileName);
    try {
      return this.link(fileName);
    } finally {
      this.pending.pop();
    }
  }

  private link(fileName: string): string {
    const { service } = this.loader;
    const code = service.compile(fileName);
    const resolve = this.evaluateBeside(fileName, "export default import.meta.resolve;") as (name: string) => string;
    let [linked, position] = ["", 0];
    for (const { specifier, start, end } of service.importsOf(fileName)) {
      const url = resolve(specifier);
      this.load(url, fileName);
      linked += code.slice(position, start) + JSON.stringify(url);
      position = end;
    }
    return linked + code.slice(position);
  }

  private load(url: string, importer: string): void {
    if (!url.startsWith("file:") || this.evaluated.has(url)) return;
    const fileName = fileURLToPath(url);
    if (this.loader.formatOf(fileName) === "esm") this.evaluate(this.prepare(fileName), fileName);
    else if (this.loader.isSource(fileName)) this.evaluate(this.loader.facadeOf(fileName, false), fileName);
    else if (!fileName.endsWith(".json"))
      this.evaluateBeside(importer, `import ${JSON.stringify(url)}; export default 0;`);
    this.evaluated.add(url);
  }

  /** Gives the default export of a module that exists only in memory, in the same folder as the file. */
  private evaluateBeside(fileName: string, code: string): unknown {
    return (this.evaluate(code, `${fileName}.${this.count++}.mjs`) as { default: unknown }).default;
  }

  private cycleError(fileName: string): Error {
    const cycle = [...this.pending.slice(this.pending.indexOf(fileName)), fileName];
    return loadError(
      `On Node ${process.versions.node}, require() cannot weave ES modules that import one another:\n` +
        `    ${cycle.join("\n    ")}\n` +
        "  Load them with import, or use Node 22.15 or later.",
    );
  }
}
