// The calls that Vitest and Jest move above a file's imports. They find them by their spelling.
import type TS from "typescript";
import { shared } from "../../../lazy.js";
import type { Shadow } from "../../../model/model.js";
import type { HoistedMocks } from "../../../model/shapes.js";
import type { Compiler, Syntax } from "../compiler.js";
import { indexOf } from "./file-index.js";
import { importBindingsOf } from "./imports.js";

const OBJECTS = /^(?:vi|vitest|jest)$/;
const METHODS = /^(?:mock|unmock|hoisted|deepUnmock|enableAutomock|disableAutomock)$/;

/** The `vi` of `vi.mock`, or the `jest` of `jest.mock("a").mock`. Undefined for any other expression. */
function mockingObjectOf(ts: Syntax, callee: TS.Node): string | undefined {
  for (let node = callee; ts.isPropertyAccessExpression(node) && METHODS.test(node.name.text);) {
    const object: TS.Expression = node.expression;
    if (ts.isIdentifier(object)) return OBJECTS.test(object.text) ? object.text : undefined;
    node = ts.isCallExpression(object) ? object.expression : object;
  }
  return undefined;
}

const mockingCalleesIn = shared((compiler: Compiler, file: TS.SourceFile): readonly TS.PropertyAccessExpression[] => {
  const { ts } = compiler;
  if (!/\b(?:vi|vitest|jest)\s*\./.test(file.text)) return [];
  return indexOf(compiler, file)
    .calls.flatMap((node) =>
      ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression) ? node.expression : [],
    )
    .filter((callee) => mockingObjectOf(ts, callee));
});

/** A stand-in in place of such a call, or of the read of its method, would not be moved. */
export function withoutMockingCalls(compiler: Compiler, file: TS.SourceFile, shadows: Shadow[]): Shadow[] {
  if (shadows.length === 0) return shadows;
  const names = new Set(mockingCalleesIn(compiler, file).map(({ name }) => name.getStart()));
  return names.size === 0 ? shadows : shadows.filter(({ location }) => !names.has(location.start));
}

/** `isDeclared` says whether the file declares a name anywhere. */
export function hoistedMocksIn(
  compiler: Compiler,
  file: TS.SourceFile,
  isDeclared: (name: string) => boolean,
): HoistedMocks | undefined {
  const callees = mockingCalleesIn(compiler, file);
  if (callees.length === 0) return undefined;
  const objectOf = (callee: TS.Node): string => mockingObjectOf(compiler.ts, callee)!;
  const isAtTopLevel = (name: string): boolean => importBindingsOf(compiler, file).has(name) || !isDeclared(name);
  const hoisting = callees.find((callee) => callee.name.text === "hoisted" && isAtTopLevel(objectOf(callee)));
  return {
    usesJest: callees.some((callee) => objectOf(callee) === "jest"),
    hoister: hoisting && `${objectOf(hoisting)}.hoisted`,
  };
}
