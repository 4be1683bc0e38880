// Throwaway projects that see this checkout as `aspect-weaver`.
import { spawn } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const checkout = fileURLToPath(new URL("../..", import.meta.url));
export const cli = path.join(checkout, "dist/bin/aspect-weaver.js");

/** The packages that each supported compiler is installed as. */
export const toolchains = {
  5.4: { typescript: "typescript-5.4", "ts-patch": "ts-patch" },
  5.9: { typescript: "typescript", "ts-patch": "ts-patch" },
  6: { typescript: "typescript-6", "ts-patch": "ts-patch-4" },
  7: { typescript: "typescript-7" },
};

export const defaultCompilerOptions = {
  strict: true,
  target: "es2022",
  module: "nodenext",
  lib: ["es2022"],
  types: [],
  rootDir: "src",
  outDir: "dist",
  skipLibCheck: true,
};

/** The heavy tools have a package of their own. `npm ci --prefix test/tools` installs them. */
export const tools = path.join(checkout, "test/tools");

const homes = new Map();
process.on("exit", () => {
  for (const home of process.env.KEEP_SCRATCH ? [] : homes.values()) rmSync(home, { recursive: true, force: true });
});

function homeIn(folder) {
  mkdirSync(folder, { recursive: true });
  if (!homes.has(folder)) homes.set(folder, realpathSync(mkdtempSync(path.join(folder, "aspect-weaver-"))));
  return homes.get(folder);
}

export class Scratch {
  /**
   * `packages` names further development dependencies to link in. With `hasTools` the project lies where it finds the
   * heavy tools, and has a copy of the weaver, since some of them do not follow links.
   */
  constructor({ typescript = "5.9", packages = [], hasTools = false } = {}) {
    if (hasTools && !existsSync(path.join(tools, "node_modules"))) throw new Error("Run: npm ci --prefix test/tools");
    this.folder = mkdtempSync(path.join(homeIn(hasTools ? path.join(tools, "projects") : tmpdir()), "project-"));
    if (hasTools) this.installWeaver();
    else this.link("aspect-weaver", checkout);
    for (const [name, installed] of Object.entries(toolchains[typescript]))
      this.link(name, path.join(checkout, "node_modules", installed));
    for (const name of packages) this.link(name, path.join(checkout, "node_modules", name));
  }

  installWeaver() {
    for (const name of ["dist", "package.json"])
      this.copy(path.join(checkout, name), `node_modules/aspect-weaver/${name}`);
    const { dependencies } = JSON.parse(this.read("node_modules/aspect-weaver/package.json"));
    for (const name of Object.keys(dependencies))
      this.link(`aspect-weaver/node_modules/${name}`, path.join(checkout, "node_modules", name));
  }

  /** A project of ES modules with its sources in `src`, which can use `console.log`. */
  static with(files, { compilerOptions, type = "module", ...settings } = {}) {
    return new Scratch(settings).write({
      "package.json": { type },
      "tsconfig.json": { compilerOptions: { ...defaultCompilerOptions, ...compilerOptions }, include: ["src"] },
      "src/console.d.ts": "interface Console { log(...values: unknown[]): void }\ndeclare var console: Console;\n",
      ...files,
    });
  }

  path(...names) {
    return path.join(this.folder, ...names);
  }

  link(name, target) {
    mkdirSync(path.dirname(this.path("node_modules", name)), { recursive: true });
    symlinkSync(realpathSync(target), this.path("node_modules", name), "junction");
  }

  /** An object is written as JSON. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(path.dirname(this.path(name)), { recursive: true });
      const isRaw = typeof content === "string" || Buffer.isBuffer(content);
      writeFileSync(this.path(name), isRaw ? content : JSON.stringify(content, null, 2));
    }
    return this;
  }

  copy(from, to = ".") {
    cpSync(from, this.path(to), { recursive: true });
    return this;
  }

  read(name) {
    return readFileSync(this.path(name), "utf8");
  }

  /** The text of each file under a folder, by its path there. */
  readAll(folder) {
    const entries = readdirSync(this.path(folder), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const names = entries
      .map((entry) => path.relative(this.path(folder), path.join(entry.parentPath, entry.name)))
      .sort();
    return Object.fromEntries(names.map((name) => [name, this.read(path.join(folder, name))]));
  }

  /** Starts Node. `done` gives the exit status and the output; `until` waits for output that has not been seen yet. With `isGroup`, `stop` also ends the processes that it has started. */
  start(args, { env, command = process.execPath, cwd = ".", isGroup = false } = {}) {
    const child = spawn(command, args, {
      cwd: this.path(cwd),
      detached: isGroup,
      // A linked ts-patch would otherwise patch the compiler beside its real folder.
      env: { ...process.env, NO_COLOR: "1", TSP_COMPILER_TS_PATH: this.path("node_modules/typescript"), ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const result = { status: undefined, stdout: "", stderr: "", output: "" };
    let [seen, notify] = [0, () => {}];
    for (const stream of ["stdout", "stderr"]) {
      child[stream].setEncoding("utf8").on("data", (text) => {
        result[stream] += text;
        result.output += text;
        notify();
      });
    }
    const done = new Promise((resolve, reject) =>
      child.on("error", reject).on("close", (status) => resolve({ ...result, status })),
    );
    const until = (pattern) =>
      new Promise((resolve, reject) => {
        notify = () => {
          const fresh = result.output.slice(seen);
          if (!pattern.test(fresh)) return;
          [seen, notify] = [result.output.length, () => {}];
          resolve(fresh);
        };
        notify();
        done.then(() => reject(new Error(`It ended before printing ${pattern}:\n${result.output}`)), reject);
      });
    const kill = (signal) =>
      isGroup && child.exitCode === null ? process.kill(-child.pid, signal) : child.kill(signal);
    return { done, until, output: () => result.output, pid: child.pid, stop: (signal) => (kill(signal), done) };
  }

  node(...args) {
    return this.start(args).done;
  }

  command(...args) {
    return this.node(cli, ...args);
  }

  weave(...flags) {
    return this.command("weave", ...flags);
  }

  tspc(...flags) {
    return this.node("node_modules/ts-patch/bin/tspc.js", ...flags);
  }

  /** Runs a built file, which must succeed, and returns the lines that it printed. */
  async run(entry = "dist/main.js", ...nodeFlags) {
    const { status, stdout, output } = await this.node(...nodeFlags, entry);
    if (status !== 0) throw new Error(`${entry} exited with ${status}:\n${output}`);
    return stdout.split("\n").slice(0, -1);
  }
}
