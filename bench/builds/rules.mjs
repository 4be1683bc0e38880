// Build rules on effect's sources, beside the compiler's own check and dependency-cruiser, and on generated projects.
import assert from "node:assert/strict";
import path from "node:path";
import { rulesFile } from "../../test/support/projects/build-rules.mjs";
import { checkout, cli, Scratch } from "../../test/support/scratch.mjs";
import { effectProject, SELECTIVE, TSC } from "./code-bases.mjs";
import { inTurns, row } from "./rows.mjs";

const CRUISER = path.join(checkout, "bench/node_modules/dependency-cruiser/bin/dependency-cruise.mjs");

const TEN_RULES = {
  layers: "uses(src/{http,sql,cluster}/**) && within(src/internal)",
  values: "uses(!type src/internal/**) && within(src/testing)",
  environment: "uses(process.env) && !within(src/ConfigProvider.ts)",
  deprecated: "uses(@deprecated *)",
  files: 'uses("node:fs".*Sync)',
  clock: "uses(Date.now) && !within(src/internal)",
  folders: "cycles(src/* && !src/*.ts)",
  parsing: "execution(decode*) && contains(call(JSON.parse))",
  swallowed: "handler(*) && !contains(uses(fail))",
  random: "execution(make*) && within(src/cluster) && reaches(call(Math.random))",
};

function timed(project, args, check) {
  return async () => {
    const start = performance.now();
    const result = await project.node(...args);
    const time = performance.now() - start;
    check(result);
    return { time };
  };
}

/** With `seesTypes`, it also follows the imports that the compiler erases. It needs the API of TypeScript 5. */
function cruising(project, seesTypes) {
  const name = `cruiser-${seesTypes}.json`;
  const forbidden = [
    { name: "cycles", from: {}, to: { circular: true } },
    { name: "layers", from: { path: "^src/internal/" }, to: { path: "^src/(http|sql|cluster)/" } },
  ];
  project.write({
    [name]: { forbidden, options: { tsPreCompilationDeps: seesTypes, tsConfig: { fileName: "tsconfig.json" } } },
  });
  return [CRUISER, "src", "--config", name, "--output-type", "json"];
}

function checking(project) {
  return timed(project, [...TSC, "--noEmit"], ({ status, output }) => assert.equal(status, 0, output));
}

function linting(project) {
  return timed(project, [cli, "lint"], ({ output }) =>
    assert.ok(/Rules\.folders/.test(output) && !/warning TS/.test(output), output),
  );
}

export async function* rulesOnEffect() {
  const project = effectProject("7", SELECTIVE).write({ "src/tracing.ts": rulesFile(TEN_RULES) });
  const [tsc, lint, cruiser] = await inTurns(5, [
    checking(project),
    linting(project),
    timed(project, cruising(project, true), ({ stdout }) =>
      assert.ok(JSON.parse(stdout).summary.violations.length > 0),
    ),
  ]);
  yield row("Ten build rules on effect, on TypeScript 7", "time", lint, ["tsc --noEmit", tsc], 1);
  yield row("Ten build rules on effect, beside two rules on imports", "time", lint, ["dependency-cruiser", cruiser]);
  const older = effectProject("6", SELECTIVE).write({ "src/tracing.ts": rulesFile(TEN_RULES) });
  const [olderTsc, olderLint] = await inTurns(3, [checking(older), linting(older)]);
  yield row("Ten build rules on effect, on TypeScript 6", "time", olderLint, ["tsc --noEmit", olderTsc], 1);
}

/** The imports on which the weaver and dependency-cruiser disagree, each as `importer -> imported`. */
export async function differencesOnEffect() {
  const project = effectProject("7", SELECTIVE).write({ "src/tracing.ts": "" });
  // As it is, effect has no cycle that remains in the JavaScript.
  project.write({ "src/Array.ts": `${project.read("src/Array.ts")}\nimport "./Schema.ts";\n` });
  const edgesOf = async (seesTypes, isWanted) => {
    const { modules } = JSON.parse((await project.node(...cruising(project, seesTypes))).stdout);
    return modules.flatMap(({ source, dependencies }) =>
      dependencies.filter((each) => isWanted(source, each)).map(({ resolved }) => `${source} -> ${resolved}`),
    );
  };
  const compare = async (pointcut, theirs) => {
    const { status, stdout, stderr } = await project.command("match", pointcut);
    assert.equal(status, 0, stderr);
    const own = new Set(
      [...stdout.matchAll(/^(\S+?):\d+:\d+ +uses\("(.+)"\)$/gm)].map(([, from, to]) => `${from} -> ${to}`),
    );
    const importers = new Set(theirs.map((edge) => edge.split(" ")[0]));
    return {
      pointcut,
      agreed: new Set(theirs.filter((edge) => own.has(edge))).size,
      onlyWeaver: [...own].filter((edge) => !theirs.includes(edge)),
      onlyCruiser: theirs.filter((edge) => !own.has(edge)),
      usersWithoutImport: [...new Set(stdout.match(/^[^:]+/gm))].filter(
        (file) => file.trim() && !importers.has(file.trim()),
      ),
    };
  };
  const intoInternal = (source, { resolved }) =>
    !source.startsWith("src/internal/") && resolved.startsWith("src/internal/");
  return [
    await compare("uses(src/internal/**) && !within(src/internal)", await edgesOf(true, intoInternal)),
    await compare("cycles(src/**)", await edgesOf(false, (_, { circular }) => circular)),
  ];
}

/** One ring of imports and of calls through all files. Only the first has the call that is looked for. */
function ring(files, pointcut, matches) {
  const sources = Array.from({ length: files }, (_, index) => {
    const next = (index + 1) % files;
    const body = `${index === 0 ? "Date.now(); " : ""}if (depth > 0) step${next}(depth - 1);`;
    return [
      `src/ring/file${index}.ts`,
      `import { step${next} } from "./file${next}.js";\nexport function step${index}(depth: number): void { ${body} }`,
    ];
  });
  const project = Scratch.with(
    { ...Object.fromEntries(sources), "src/rules.ts": rulesFile({ rule: pointcut }) },
    { typescript: "7" },
  );
  return timed(project, [cli, "lint"], ({ stdout }) => assert.equal(stdout.match(/error TS91111/g)?.length, matches));
}

export async function* growthOfRules() {
  for (const [name, pointcut] of [
    ["reaches", "execution(step*) && reaches(call(Date.now))"],
    ["cycles", "cycles(src/ring/*)"],
  ]) {
    const [small, large] = await inTurns(
      3,
      [500, 5000].map((files) => ring(files, pointcut, files)),
    );
    yield row(`A rule with \`${name}\` that matches in each of 5,000 files`, "time", large, ["500 files", small], 12);
  }
}

if (process.argv[2] === "--differences") console.log(JSON.stringify(await differencesOnEffect(), undefined, 2));
