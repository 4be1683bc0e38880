// How to weave with each tool, as `init` prints it. `docs/toolchains.md` has the whole recipes.
import path from "node:path";
import { isTs5 } from "../../transformer/compilers/load-typescript.js";
import { relativePath } from "../../transformer/paths.js";
import type { Site } from "./init-project.js";

interface Route {
  readonly tool: string;
  /** A project that depends on any of these uses the tool. */
  readonly packages: readonly string[];
  /** Whether the tool produces the project's build, which a test runner does not. */
  readonly builds: boolean;
  /** For a tool that stops at TypeScript 6: the packages to install in place of 7. */
  readonly needsTs5?: string;
  readonly instruction: string;
  readonly lines: readonly string[];
}

function plugin(tool: string, packages: readonly string[], entry: string, place: string, builds = true): Route {
  const lines = [`import weaver from "aspect-weaver/${entry}";`, "plugins: [weaver()],"];
  return { tool, packages, builds, instruction: `list the weaver first among the plugins in ${place}`, lines };
}

const ROUTES: readonly Route[] = [
  {
    tool: "Nest",
    packages: ["@nestjs/cli"],
    builds: true,
    needsTs5: "typescript@6",
    instruction: 'add this to "compilerOptions" in nest-cli.json, and do not use the swc builder, which cannot weave',
    lines: ['"plugins": ["aspect-weaver/transformer"]'],
  },
  {
    tool: "ts-patch",
    packages: ["ts-patch"],
    builds: true,
    needsTs5: "typescript@6 ts-patch@4",
    instruction: 'add this to "compilerOptions" in your tsconfig, and build with tspc',
    lines: ['"plugins": [{ "transform": "aspect-weaver/plugin", "transformProgram": true }]'],
  },
  plugin("Vite", ["vite"], "vite", "your Vite config"),
  plugin("Rspack", ["@rspack/core", "@rspack/cli"], "rspack", "your Rspack config"),
  {
    ...plugin("webpack", ["webpack", "webpack-cli"], "webpack", "your webpack config"),
    lines: ['const weaver = require("aspect-weaver/webpack");', "plugins: [weaver()],"],
  },
  plugin("Rollup", ["rollup"], "rollup", "your Rollup config"),
  plugin("esbuild", ["esbuild"], "esbuild", "your build script"),
  plugin("Vitest", ["vitest"], "vite", "your Vitest or Vite config", false),
  {
    tool: "ts-jest",
    packages: ["ts-jest"],
    builds: false,
    needsTs5: "typescript@6 ts-jest@latest",
    instruction: "put this in your Jest config, in place of the ts-jest preset or transform",
    lines: [
      String.raw`transform: { "\\.tsx?$": ["aspect-weaver/transformer", {}] },`,
      String.raw`moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": "$1" },`,
    ],
  },
  {
    tool: "running sources without a build",
    packages: ["tsx", "ts-node"],
    builds: false,
    instruction: "have Node weave them as it loads them",
    lines: ["node --import aspect-weaver/register src/main.ts"],
  },
];

function paragraph(heading: string, lines: readonly string[]): string {
  return [`${heading}:`, "", ...lines.map((line) => `  ${line}`)].join("\n");
}

/** The paragraphs to print. `entry` is the file to run after a build, if that is known. */
export function routesFor({ manifest, typescript, tsconfig }: Site, entry: string | undefined): string[] {
  const installed = { ...manifest.dependencies, ...manifest.devDependencies };
  const used = ROUTES.filter(({ packages }) => packages.some((name) => name in installed));
  const works = (route: Route): boolean => !route.needsTs5 || isTs5(typescript.version);
  const describe = (route: Route): string =>
    works(route)
      ? paragraph(`For ${route.tool}, ${route.instruction}`, route.lines)
      : `${route.tool} cannot weave on TypeScript ${typescript.version}. To use it, run: npm install --save-dev ${route.needsTs5}`;
  const hasBrokenLoader = "ts-loader" in installed && !isTs5(typescript.version);
  const isBuilt = used.some((route) => route.builds && works(route));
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

/** As one word of a shell command. */
function quoted(fileName: string): string {
  return /^[\w@./-]+$/.test(fileName) ? fileName : `'${fileName.replaceAll("'", `'\\''`)}'`;
}
