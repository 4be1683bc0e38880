// Expands the table in which a woven module lists its join points.
import type { JoinPointKind, Signature, SourceLocation } from "./join-point.js";

/** The part of a join point that is the same each time that it runs. */
export interface Site {
  readonly kind: JoinPointKind;
  readonly text: string;
  readonly signature: Signature;
  readonly location: SourceLocation;
  /** The keys under which the member's decorators are noted. */
  readonly annotations: readonly string[];
}

type Row = [
  line: number,
  column: number,
  name: string,
  returnType: string,
  parameterNames: string[],
  parameterTypes: string[],
  modifiers: string[],
  declaringType: string,
  /** What the qualified name has before the name. */
  qualifier: string,
  kind: JoinPointKind,
  /** Empty for the execution of a method, whose text follows from the other cells. */
  text: string,
  annotations: string[],
];

/** A cell that a row leaves out is the same as in the row above. */
export function siteTable(file: string, rows: Partial<Row>[]): Site[] {
  const cells = [] as unknown as Row;
  return rows.map((row) => {
    const [
      line,
      column,
      name,
      returnType,
      parameterNames,
      parameterTypes,
      modifiers,
      declaringType,
      qualifier,
      kind,
      text,
      annotations,
    ] = Object.assign<Row, unknown>(cells, row);
    return {
      kind,
      text: text || `execution(${returnType} ${declaringType}.${name}(${parameterTypes.join(", ")}))`,
      signature: {
        name,
        declaringType,
        qualifiedName: qualifier + name,
        modifiers,
        parameterNames,
        parameterTypes,
        returnType,
      },
      location: { file, line, column },
      annotations,
    };
  });
}

/** Reads the table of code that earlier versions have woven, whose rows are complete and in another order. */
export function sites(file: string, rows: unknown[][]): Site[] {
  const reordered = rows.map(
    ([kind, text, line, column, name, owner, qualified, modifiers, names, types, result, ...keys]) => {
      const qualifier = String(qualified).slice(0, String(qualified).length - String(name).length);
      return [line, column, name, result, names, types, modifiers, owner, qualifier, kind, text, keys] as Row;
    },
  );
  return siteTable(file, reordered);
}
