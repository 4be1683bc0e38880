// What a build on TypeScript 7 read and wrote, so that the next can skip a project in which nothing has changed.
//
// The API neither reads nor writes `.tsbuildinfo` files. The record takes that file's place, under a version that
// no compiler has: `tsc` then starts afresh instead of keeping woven files, and `--clean` removes it.
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import path from "node:path";

export interface BuildRecord {
  readonly fingerprint: string;
  /** The hash of each output, by file name. */
  readonly outputs: Readonly<Record<string, string>>;
  /** What the build printed. */
  readonly report: string;
  readonly errorCount: number;
}

const VERSION = "aspect-weaver";

export function hashOf(content: string | Buffer): string {
  return createHash("sha256").update(content).digest("base64url");
}

/** A file that cannot be read counts as absent. If it is needed, the compiler says so. */
function contentOf(fileName: string): Buffer | undefined {
  try {
    return readFileSync(fileName);
  } catch {
    return undefined;
  }
}

function hashOfFile(fileName: string): string | undefined {
  const content = contentOf(fileName);
  return content && hashOf(content);
}

export function fingerprintOf(settings: unknown, inputs: readonly string[]): string {
  // Two installations from Git can have the same version number.
  const weaver = [hashOfFile(path.join(__dirname, "../../../package.json")), statSync(__filename).mtimeMs];
  return hashOf(JSON.stringify([weaver, settings, inputs.map((fileName) => [fileName, hashOfFile(fileName)])]));
}

/** If so, the compiler may have read other text than the fingerprint covers. */
export function changedBetween(inputs: readonly string[], start: number, end: number): boolean {
  return inputs.some((fileName) => {
    const changedAt = Math.floor(statSync(fileName, { throwIfNoEntry: false })?.ctimeMs ?? 0);
    return changedAt > start && changedAt <= end;
  });
}

export function isCurrent(record: BuildRecord, fingerprint: string): boolean {
  return (
    record.fingerprint === fingerprint &&
    Object.entries(record.outputs).every(([fileName, hash]) => hashOfFile(fileName) === hash)
  );
}

export function recordText(record: BuildRecord): string {
  return JSON.stringify({ version: VERSION, record });
}

export function readRecord(fileName: string): BuildRecord | undefined {
  try {
    const { version, record } = JSON.parse(String(contentOf(fileName))) as { version: unknown; record: BuildRecord };
    return version === VERSION && record.outputs ? record : undefined;
  } catch {
    // A missing or damaged record only costs a full build.
    return undefined;
  }
}
