// Clean builds of real libraries, with type checking, from the start of the process to its end.
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { inTurns, row } from "./rows.mjs";
import {
  checkOutput,
  effectProject,
  EVERYTHING,
  SELECTIVE,
  TSC,
  WEAVE,
  WITH_CALLS,
  zodProject,
} from "./code-bases.mjs";

const peakMemory = fileURLToPath(new URL("peak-memory.cjs", import.meta.url));

function building(command, typescript, pointcut, open = zodProject) {
  const project = open(typescript, pointcut);
  return async () => {
    rmSync(project.path("dist"), { recursive: true, force: true });
    // TypeScript 7 runs in a process of its own, which the preloaded script cannot see.
    const isTs7 = typescript === "7";
    const start = performance.now();
    const { status, output } = await project.node(...(isTs7 ? [] : ["--require", peakMemory]), ...command);
    const time = performance.now() - start;
    assert.equal(status, 0, output);
    await checkOutput(project, command);
    return { time, memory: isTs7 ? NaN : Number(project.read("peak-memory.txt")) };
  };
}

export async function* classicBuilds(typescript, rounds) {
  const [tsc, selective, everything] = await inTurns(rounds, [
    building(TSC, typescript, SELECTIVE),
    building(WEAVE, typescript, SELECTIVE),
    building(WEAVE, typescript, EVERYTHING),
  ]);
  const name = `zod on TypeScript ${typescript}`;
  yield row(`Building ${name}, selective aspect`, "time", selective, ["tsc", tsc], 1.1);
  yield row(`Building ${name}, every function`, "time", everything, ["tsc", tsc], 1.35);
  yield row(`Peak memory for ${name}, selective aspect`, "memory", selective, ["tsc", tsc], 1.25);
  yield row(`Peak memory for ${name}, every function`, "memory", everything, ["tsc", tsc], 1.25);
}

export async function* nativeBuild() {
  const builds = [building(TSC, "7", SELECTIVE), building(WEAVE, "7", SELECTIVE), building(WEAVE, "7", WITH_CALLS)];
  const [tsc, selective, withCalls] = await inTurns(7, builds);
  yield row("Building zod on TypeScript 7, selective aspect", "time", selective, ["tsc", tsc], 1.5);
  yield row("Building zod on TypeScript 7, executions and calls", "time", withCalls, ["tsc", tsc], 1.5);
}

export async function* largeBuild() {
  const project = effectProject("7", SELECTIVE);
  const matching = async () => {
    const start = performance.now();
    const { status, output } = await project.command("match", SELECTIVE);
    assert.ok(status === 0 && /\d+ join points/.test(output), output);
    return { time: performance.now() - start };
  };
  const builds = [
    building(TSC, "7", EVERYTHING, effectProject),
    building(WEAVE, "7", SELECTIVE, effectProject),
    building(WEAVE, "7", EVERYTHING, effectProject),
  ];
  const [tsc, selective, everything, match] = await inTurns(5, [...builds, matching]);
  yield row("Building effect on TypeScript 7, selective aspect", "time", selective, ["tsc", tsc], 1.3);
  yield row("Building effect on TypeScript 7, every function", "time", everything, ["tsc", tsc], 2);
  yield row("The match command on effect, on TypeScript 7", "time", match, ["tsc", tsc], 0.3);
}
