// Tries many pointcuts on one program, in one build.
import { expect } from "chai";
import { outputOf } from "./in-process.mjs";

/**
 * Declares one test for each row of `[pointcut, expected, parameters?]`. Each pointcut gets before advice that prints
 * the join point as `Type.name`, followed by the bound values. `expected` is what it printed, separated by spaces.
 */
export function describePointcuts(title, { files, imports = "", rows, ...settings }) {
  describe(title, () => {
    let lines;
    before(async () => {
      const advice = rows.map(([pointcut, , parameters = ""], index) => {
        const names = [...parameters.matchAll(/(\w+)\??:/g)].map(([, name]) => name);
        return `@Before(${JSON.stringify(pointcut)}) a${index}(jp: JoinPoint, ${parameters}) { note(${index}, jp, ${names}); }`;
      });
      const probe = `
        import { Aspect, Before, Pointcut, type Annotation, type JoinPoint } from "aspect-weaver";
        ${imports}
        function note(row: number, { signature }: JoinPoint, ...values: unknown[]) {
          console.log(\`\${row}|\${signature.declaringType}.\${signature.name}\${values.map((value) => "=" + JSON.stringify(value)).join("")}\`);
        }
        @Aspect() export class Probe { ${advice.join("\n")} }`;
      const config = { exclude: ["src/probe.ts"], lint: { adviceDidNotMatch: "ignore" } };
      lines = await outputOf({ ...files, "src/probe.ts": probe, "weaver.config.json": config }, settings);
    });
    rows.forEach(([pointcut, expected, parameters], index) => {
      it(parameters ? `${pointcut} with (${parameters})` : pointcut, () => {
        const own = lines
          .filter((line) => line.startsWith(`${index}|`))
          .map((line) => line.slice(line.indexOf("|") + 1));
        expect(own.join(" ")).to.equal(expected);
      });
    });
  });
}
