// Projects for build rules. A line that a rule must match ends with a comment that has the rule's name.
import { Scratch } from "../scratch.mjs";

/** `rules` has the pointcut of each `Rules.NAME`. */
export function rulesFile(rules, head = "") {
  const fields = Object.entries(rules).map(
    ([name, pointcut]) =>
      `  @DeclareError(${JSON.stringify(pointcut)})\n  static readonly ${name} = "Breaks ${name}.";`,
  );
  return `import { Aspect, DeclareError } from "aspect-weaver";${head}\n@Aspect()\nexport class Rules {\n${fields.join("\n")}\n}\n`;
}

/** What `lint` reports, as `FILE:LINE RULE`, with the diagnostics themselves and the run. */
export async function lint(project, ...flags) {
  const run = await project.command("lint", "--format", "json", ...flags);
  if (!run.stdout.startsWith("{")) throw new Error(run.output);
  const { diagnostics } = JSON.parse(run.stdout);
  const places = diagnostics.map(
    ({ file, line, rule, buildRule }) => `${file}:${line} ${buildRule?.split(".")[1] ?? rule}`,
  );
  return { ...run, diagnostics, places: places.sort() };
}

/** The same list, from the comments of the form `// => a b`. */
export function markedPlaces(files) {
  const places = Object.entries(files).flatMap(([name, text]) =>
    String(text)
      .split("\n")
      .flatMap((line, index) =>
        (/\/\/ => (.+)$/.exec(line)?.[1].split(" ") ?? []).map((rule) => `${name}:${index + 1} ${rule}`),
      ),
  );
  return places.sort();
}

export function projectWith(rules, files, settings) {
  return Scratch.with({ "src/rules.ts": rulesFile(rules, settings?.head), ...files }, settings);
}
