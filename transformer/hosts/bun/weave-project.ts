// Weaves a whole project at once. Bun runs this file in Node where the compiler's API does not work under Bun.
import { readFileSync } from "node:fs";
import { describeFailure } from "../../diagnostics/fault.js";
import { inlineMap } from "../../rewrite/apply/source-maps.js";
import { openService } from "../shared/project-service.js";
import type { ProjectOptions, WatchList } from "../shared/public-types.js";
import { COMPONENT, wovenText } from "../shared/served-file.js";
import { warnOfDependencies } from "../shared/shared-services.js";

export interface Request {
  readonly root: string;
  readonly options: ProjectOptions;
  /** Asks only about this file, which the last answer did not have. */
  readonly outside?: string;
}

export interface Answer {
  /** By real name, each source's woven text, or null if it stays as it is. */
  readonly files: Readonly<Record<string, string | null>>;
  readonly notices: readonly string[];
  readonly errors: readonly string[];
  /** What the whole project was woven from, and when. */
  readonly inputs?: WatchList & { readonly time: number };
}

export function weaveProject({ root, options, outside }: Request): Answer {
  const notices: string[] = [];
  const warn = (message: string): void => void notices.push(message);
  const service = openService(root, options);
  try {
    if (outside !== undefined)
      return { files: { [outside]: service.weave(outside, undefined, warn)?.code ?? null }, notices, errors: [] };
    const { snapshot } = service;
    const inputs = { ...service.watchList(), time: snapshot.time };
    if (snapshot.errors.length > 0) return { files: {}, notices: snapshot.notices, errors: snapshot.errors, inputs };
    warnOfDependencies(service, warn);
    const own = [...snapshot.files].filter(([name, { unit }]) => !unit.dependency && !COMPONENT.test(name));
    for (const [, { unit }] of own.filter(([name, file]) => /\.[cm]?jsx?$/.test(name) && file.edits().length > 0))
      warn(
        `${unit.path} is not woven under Bun, whose plugins cannot supply CommonJS. Make it a .ts file, or build with aspect-weaver weave.`,
      );
    const files = own.map(
      ([name, file]) => [name, file.edits().length > 0 ? withMap(wovenText(file, name)) : null] as const,
    );
    return { files: Object.fromEntries(files), notices: [...snapshot.notices, ...notices], errors: [], inputs };
  } finally {
    service.close();
  }
}

function withMap({ code, map }: ReturnType<typeof wovenText>): string {
  return `${code}\n${inlineMap(map)}\n`;
}

if (require.main === module) {
  const STDIN = 0;
  try {
    process.stdout.write(JSON.stringify(weaveProject(JSON.parse(readFileSync(STDIN, "utf8")) as Request)));
  } catch (error) {
    process.stdout.write(JSON.stringify({ files: {}, notices: [], errors: [describeFailure(error)] } satisfies Answer));
  }
}
