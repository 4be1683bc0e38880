// How to weave with each tool, as `init` prints it. `docs/toolchains.md` has the whole recipes.
import { existsSync } from "node:fs";
import path from "node:path";
import { isTs5 } from "../../transformer/compilers/load-typescript.js";
import { contentOf } from "../../transformer/files.js";
import { relativePath } from "../../transformer/paths.js";
import type { Site } from "./init-project.js";

interface Route {
  readonly tool: string;
  /** A project that depends on any of these uses the tool. */
  readonly packages: readonly string[];
  /** So does one for which this holds. */
  readonly isUsed?: (site: Site) => boolean;
  /** The command that runs the tool, as a pattern. Undefined for a tool that does not produce the project's build. */
  readonly command?: RegExp;
  /** The tools that it is built on or stands in for. Their own routes do not work under it. */
  readonly hides?: readonly string[];
  /** For a tool that stops at TypeScript 6: the packages to install in place of 7. */
  readonly needsTs5?: string;
  readonly instruction: string;
  readonly lines: readonly string[];
}

function plugin(tool: string, packages: readonly string[], entry: string, place = `your ${tool} config`): Route {
  const lines = [`import weaver from "aspect-weaver/${entry}";`, "plugins: [weaver()],"];
  const command = new RegExp(`\\b${tool}\\b`, "i");
  return { tool, packages, command, instruction: `list the weaver first among the plugins in ${place}`, lines };
}

function viteWith(framework: string, name: string, call: string): Route {
  const lines = ['import weaver from "aspect-weaver/vite";', `plugins: [weaver(), ${call}],`];
  const instruction =
    "list the weaver first among the plugins in your Vite config. It weaves the scripts of components too";
  return { tool: `Vite with ${framework}`, packages: [name], command: /\bvite\b/, hides: ["Vite"], instruction, lines };
}

function jest(transformer: string, packages: readonly string[]): Route {
  const transform =
    transformer === "ts-jest"
      ? '"aspect-weaver/transformer", {}'
      : `"aspect-weaver/jest", { "transformer": "${transformer}" }`;
  return {
    tool: transformer,
    packages,
    instruction: `put this in each Jest config, in place of the ${transformer} preset or transform`,
    lines: [
      String.raw`"transform": { "\\.tsx?$": [${transform}] },`,
      '"dependencyExtractor": "aspect-weaver/jest",',
      String.raw`"moduleNameMapper": { "^(\\.{1,2}/.*)\\.js$": "$1" }`,
    ],
  };
}

function outSource(tool: string, project: string, build: string): Pick<Route, "tool" | "instruction" | "lines"> {
  const lines = [`npx aspect-weaver weave ${project}--outSource .woven`, `cd .woven && npx ${build}`];
  return { tool, instruction: "build in a woven copy of the project, and add .woven to .gitignore", lines };
}

const has = ({ tsconfig }: Site, name: string): boolean => existsSync(path.join(tsconfig, "..", name));
const scriptsOf = ({ manifest }: Site): string => Object.values(manifest.scripts ?? {}).join("\n");

function usesNestWithSwc(site: Site): boolean {
  const settings = contentOf(path.join(site.tsconfig, "../nest-cli.json"))?.toString() ?? "";
  return /"(?:builder|type)"\s*:\s*"swc"/.test(settings) || /\bnest\b.*(?:-b|--builder)[ =]swc/.test(scriptsOf(site));
}

const BUNDLERS = ["Vite", "Rspack", "webpack", "Rollup", "Rolldown", "esbuild"];

const ROUTES: readonly Route[] = [
  {
    tool: "Next.js",
    packages: ["next"],
    command: /\bnext\b/,
    hides: BUNDLERS,
    instruction: "wrap what your Next config exports",
    lines: ['import withWeaver from "aspect-weaver/next";', "export default withWeaver(nextConfig);"],
  },
  {
    tool: "Metro",
    packages: ["metro", "react-native", "expo"],
    command: /\b(?:metro|react-native|expo)\b/,
    hides: BUNDLERS,
    instruction: "wrap what your Metro config exports",
    lines: ['const withWeaver = require("aspect-weaver/metro");', "module.exports = withWeaver(config);"],
  },
  {
    ...outSource("Angular", "-p tsconfig.app.json ", "ng build"),
    packages: ["@angular/cli", "@angular/build"],
    command: /\bng\b/,
    hides: BUNDLERS,
  },
  {
    ...outSource("Nest's swc builder", "", "nest build --builder swc"),
    packages: [],
    isUsed: usesNestWithSwc,
    command: /\bnest\b/,
    hides: ["Nest"],
    needsTs5: "typescript@6",
  },
  {
    tool: "Nest",
    packages: ["@nestjs/cli"],
    command: /\bnest\b/,
    needsTs5: "typescript@6",
    instruction: 'add this to "compilerOptions" in nest-cli.json',
    lines: ['"plugins": ["aspect-weaver/transformer"]'],
  },
  {
    tool: "ts-patch",
    packages: ["ts-patch"],
    command: /\btsp?c\b/,
    needsTs5: "typescript@6 ts-patch@4",
    instruction: 'add this to "compilerOptions" in your tsconfig, and build with tspc',
    lines: ['"plugins": [{ "transform": "aspect-weaver/plugin", "transformProgram": true }]'],
  },
  {
    tool: "Bun",
    packages: ["@types/bun", "bun-types"],
    isUsed: (site) =>
      has(site, "bunfig.toml") || /\bbun (?:test|build|\S+ )?\S*\.tsx?\b|\bbun test\b/.test(scriptsOf(site)),
    command: /\bbun\b/,
    instruction: "put this in bunfig.toml, and give Bun.build the plugin that aspect-weaver/bun exports",
    lines: ['preload = ["aspect-weaver/bun"]', "[test]", 'preload = ["aspect-weaver/bun"]'],
  },
  viteWith("Vue", "@vitejs/plugin-vue", "vue()"),
  viteWith("Svelte", "@sveltejs/vite-plugin-svelte", "svelte()"),
  plugin("Vite", ["vite"], "vite"),
  plugin("Rspack", ["@rspack/core", "@rspack/cli"], "rspack"),
  {
    ...plugin("webpack", ["webpack", "webpack-cli"], "webpack"),
    lines: ['const weaver = require("aspect-weaver/webpack");', "plugins: [weaver()],"],
  },
  plugin("Rollup", ["rollup"], "rollup"),
  { ...plugin("tsdown", ["tsdown"], "rolldown"), hides: ["Rolldown"] },
  plugin("Rolldown", ["rolldown"], "rolldown"),
  plugin("esbuild", ["esbuild"], "esbuild", "your build script"),
  { ...plugin("Vitest", ["vitest"], "vite", "your Vitest or Vite config"), command: undefined },
  { ...jest("ts-jest", ["ts-jest"]), needsTs5: "typescript@6 ts-jest@latest" },
  { ...jest("@swc/jest", ["@swc/jest"]), hides: ["babel-jest"] },
  jest("babel-jest", ["babel-jest", "@babel/preset-typescript"]),
  {
    tool: "running sources without a build",
    packages: ["tsx", "ts-node"],
    instruction: "have Node weave them as it loads them, in place of tsx or ts-node",
    lines: ["node --import aspect-weaver/register src/main.ts"],
  },
  {
    tool: "Deno",
    packages: [],
    isUsed: (site) => has(site, "deno.json") || has(site, "deno.jsonc"),
    needsTs5: "typescript@6",
    instruction: "have it weave the sources as it loads them",
    lines: ["deno run -A --preload ./node_modules/aspect-weaver/dist/transformer/hosts/register.mjs src/main.ts"],
  },
];

/** Where the "build" script names its tools, a bundler that no script runs is only installed for another's sake. */
function routesInUse(site: Site): Route[] {
  const installed = { ...site.manifest.dependencies, ...site.manifest.devDependencies };
  const found = ROUTES.filter(({ packages, isUsed }) => packages.some((name) => name in installed) || isUsed?.(site));
  const build = site.manifest.scripts?.build ?? "";
  const isBuildKnown = runsTsc(site) || found.some(({ command }) => command?.test(build));
  const isRun = ({ command }: Route): boolean => !command || !isBuildKnown || command.test(scriptsOf(site));
  return found.filter(
    (route) => isRun(route) && !found.some((other) => isRun(other) && other.hides?.includes(route.tool)),
  );
}

/** The "build" script is `tsc` and nothing that compiles after it. */
function runsTsc({ manifest }: Site): boolean {
  const build = manifest.scripts?.build ?? "";
  return (
    /\btsc\b/.test(build) &&
    !/--noEmit/.test(build) &&
    !ROUTES.some(({ tool, command }) => tool !== "ts-patch" && command?.test(build))
  );
}

function paragraph(heading: string, lines: readonly string[]): string {
  return [`${heading}:`, "", ...lines.map((line) => `  ${line}`)].join("\n");
}

/** The paragraphs to print. `entry` is the file to run after a build, if that is known. */
export function routesFor(site: Site, entry: string | undefined): string[] {
  const { manifest, typescript, tsconfig } = site;
  const installed = { ...manifest.dependencies, ...manifest.devDependencies };
  const used = routesInUse(site);
  const works = (route: Route): boolean => !route.needsTs5 || isTs5(typescript.version);
  const started = /\b(?:tsx|ts-node|deno)\b[^&|\n]*?\s([\w./-]+\.[cm]?tsx?)\b/.exec(scriptsOf(site))?.[1];
  const withOwnEntry = (line: string): string => line.replace("src/main.ts", started ?? "src/main.ts");
  const describe = (route: Route): string =>
    works(route)
      ? paragraph(`For ${route.tool}, ${route.instruction}`, route.lines.map(withOwnEntry))
      : `${route.tool} cannot weave on TypeScript ${typescript.version}. To use it, run: npm install --save-dev ${route.needsTs5}`;
  const hasBrokenLoader = "ts-loader" in installed && !isTs5(typescript.version);
  const isBuilt = used.some((route) => route.command && works(route) && (!runsTsc(site) || route.tool === "ts-patch"));
  return [
    ...(isBuilt ? [] : [weaveRoute(tsconfig, entry)]),
    ...used.map(describe),
    ...(hasBrokenLoader
      ? [`ts-loader does not run on TypeScript ${typescript.version}. Use esbuild-loader in its place.`]
      : []),
    ...(used.length > 0 ? ["The whole recipes are in node_modules/aspect-weaver/docs."] : []),
  ];
}

function weaveRoute(tsconfig: string, entry: string | undefined): string {
  const isHere = path.resolve(tsconfig) === path.resolve("tsconfig.json");
  const project = isHere ? "" : ` -p ${quoted(relativePath(process.cwd(), tsconfig))}`;
  const lines = [`npx aspect-weaver weave${project}`, ...(entry ? [`node ${quoted(entry)}`] : [])];
  return paragraph("Build with this in place of tsc", lines);
}

/** As one word of a shell command. cmd.exe knows only double quotes, and no name on Windows has one. */
function quoted(fileName: string): string {
  if (/^[\w@./-]+$/.test(fileName)) return fileName;
  const keepsMeaning = process.platform === "win32" || !/["$`\\!]/.test(fileName);
  return keepsMeaning ? `"${fileName}"` : `'${fileName.replaceAll("'", `'\\''`)}'`;
}
