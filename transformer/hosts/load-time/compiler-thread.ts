// Weaves the project once, and then compiles each file when the program asks for it.
import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { inspect } from "node:util";
import { workerData } from "node:worker_threads";
import { openSession } from "../../compilers/session.js";
import { findTsconfig, nearestTsconfig } from "../../compilers/tsconfig.js";
import { explained, explainsItself } from "../../diagnostics/fault.js";
import { UsageError } from "../../diagnostics/levels.js";
import { formatPlain } from "../../diagnostics/plain-format.js";
import { forwardSlashes } from "../../paths.js";
import { serve, signed, type Assignment, type Line, type Opening, type Settings } from "./protocol.js";
import { WovenFiles } from "./woven-files.js";

function open(settings: Settings, lines: readonly Line[]): Opening {
  const tsconfig = forwardSlashes(realpathSync(tsconfigFor(settings)));
  const session = openSession(tsconfig, { config: settings.config });
  try {
    const weaving = session.weaving();
    const notices = [...session.warnings(), ...weaving.diagnostics.map((diagnostic) => formatPlain(diagnostic))];
    if (weaving.hasErrors) return { exitCode: 1, notices };
    const files = new WovenFiles(tsconfig, weaving);
    for (const line of lines) serve(line, files, describe);
    return { contents: files.contents, notices };
  } finally {
    session.close();
  }
}

function tsconfigFor({ folder, project }: Settings): string {
  if (project !== undefined) {
    if (existsSync(project.endsWith(".json") ? project : path.join(project, "tsconfig.json")))
      return findTsconfig(project);
    throw new UsageError(`There is no tsconfig at ${project}, which ASPECT_WEAVER_PROJECT names.`);
  }
  const nearest = nearestTsconfig(folder);
  if (nearest) return nearest;
  throw new UsageError(
    `There is no tsconfig.json in ${folder} or above it. Name one in ASPECT_WEAVER_PROJECT, or make one with: npx tsc --init`,
  );
}

function describe(thrown: unknown): string {
  const error = explained(thrown);
  return explainsItself(error) ? error.message : `An internal fault. Please report it.\n${inspect(error)}`;
}

function tryToOpen(settings: Settings, lines: readonly Line[]): Opening {
  try {
    return open(settings, lines);
  } catch (error) {
    return { exitCode: error instanceof UsageError ? 2 : 1, notices: [signed(describe(error))] };
  }
}

const { settings, lines, openingPort } = workerData as Assignment;
openingPort.postMessage(tryToOpen(settings, lines));
