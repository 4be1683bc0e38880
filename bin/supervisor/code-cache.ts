// Loads the weaver's own modules with the code that V8 compiled for them in an earlier run. Node would take longer to
// find and compile them than a small build takes in all.
//
// V8 trusts that such code belongs to the source, and is intact. So each entry has the hash of its source, and the file
// starts with its own.
import { readFileSync } from "node:fs";
import Module, { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { deserialize, serialize } from "node:v8";
import { Script } from "node:vm";
import { contentOf } from "../../transformer/files.js";
import { hashOf } from "../../transformer/hash.js";
import { attempt, cacheFolderFor, makeRoom } from "../../transformer/project/inputs/cache-folder.js";
import type * as WriteFile from "../../transformer/project/write-file.js";

interface Compiled {
  readonly hash: string;
  readonly code: Buffer;
}

type ModuleBody = (exports: unknown, require: Require, module: Module, fileName: string, folder: string) => void;
type Require = (specifier: string) => unknown;

const HASH_LENGTH = hashOf("").length;

export class CodeCache {
  private readonly nodeRequire = createRequire(__filename);
  private readonly fileName: string | undefined;
  /** By the name of the module's file. */
  private readonly entries: Map<string, Compiled>;
  private readonly loaded = new Map<string, { readonly hash: string; readonly script: Script }>();
  private hasMissed = false;

  constructor() {
    const folder = cacheFolderFor(__dirname);
    // V8 refuses code that was compiled under other flags.
    const engine = [__dirname, process.version, process.arch, process.execArgv, process.env.NODE_OPTIONS];
    this.fileName = folder && path.join(folder, `code-${hashOf(JSON.stringify(engine))}`);
    this.entries = this.read() ?? new Map<string, Compiled>();
  }

  /** Like `require`, and it shares its modules with that. They cannot use `import()`, which the build replaces. */
  load(fileName: string): unknown {
    const { cache } = this.nodeRequire;
    if (cache[fileName]) return cache[fileName].exports;
    const module = (cache[fileName] = new Module(fileName));
    module.filename = fileName;
    const folder = path.dirname(fileName);
    const require: Require = (specifier) => {
      if (specifier.startsWith(".")) return this.load(path.join(folder, specifier));
      return isBuiltin(specifier) ? module.require(specifier) : createRequire(fileName)(specifier);
    };
    this.compile(fileName).call(module.exports, module.exports, require, module, fileName, folder);
    module.loaded = true;
    return module.exports;
  }

  /** Call it at the end of the run, when V8 has also compiled the functions that were used. */
  save(): void {
    const { fileName, entries } = this;
    if (!this.hasMissed || fileName === undefined) return;
    for (const [name, { hash, script }] of this.loaded) entries.set(name, { hash, code: script.createCachedData() });
    const content = serialize(entries);
    attempt(() => {
      const { writeWhole } = this.load(
        path.join(__dirname, "../../transformer/project/write-file.js"),
      ) as typeof WriteFile;
      makeRoom(path.dirname(fileName));
      writeWhole(fileName, Buffer.concat([Buffer.from(hashOf(content)), content]), { flush: false });
    });
  }

  private compile(fileName: string): ModuleBody {
    const source = readFileSync(fileName, "utf8");
    const hash = hashOf(source);
    const entry = this.entries.get(fileName);
    const cachedData = entry?.hash === hash ? entry.code : undefined;
    const wrapped = `(function (exports, require, module, __filename, __dirname) {${source}\n})`;
    const script = new Script(wrapped, { filename: fileName, cachedData });
    this.hasMissed ||= !cachedData || script.cachedDataRejected === true;
    this.loaded.set(fileName, { hash, script });
    return script.runInThisContext() as ModuleBody;
  }

  private read(): Map<string, Compiled> | undefined {
    const whole = this.fileName === undefined ? undefined : contentOf(this.fileName);
    const content = whole?.subarray(HASH_LENGTH);
    const isIntact = content && whole!.toString("latin1", 0, HASH_LENGTH) === hashOf(content);
    return isIntact ? (deserialize(content) as Map<string, Compiled>) : undefined;
  }
}
