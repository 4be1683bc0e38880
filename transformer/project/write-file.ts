// The two ways in which the weaver writes a file. Both make its folder, and throw the system's error.
import { randomUUID } from "node:crypto";
import { chmodSync, chownSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { statusOf } from "../files.js";
import { realName } from "./finding/solution.js";

/** For what the next build can write again. It is the quicker way, and shows a watcher no other file. */
export function writeInPlace(fileName: string, content: string | Buffer): void {
  mkdirSync(path.dirname(fileName), { recursive: true });
  writeFileSync(fileName, content);
}

/**
 * Writes all of the text or none of it, by way of a draft that takes the file's place. A link to the file stays a link.
 * `flush` waits until the disk has the draft, so that a power cut cannot leave an empty file.
 *
 * The library write-file-atomic would not do. The write that fills a disk reports no error, only a smaller count, and
 * the library then puts the part that fitted in the file's place.
 */
export function writeWhole(fileName: string, text: string | Buffer, { flush = true } = {}): void {
  const target = realName(fileName);
  const draft = path.join(path.dirname(target), `.aspect-weaver-${randomUUID()}`);
  mkdirSync(path.dirname(target), { recursive: true });
  try {
    writeFileSync(draft, text, { flush });
    copyPermissions(target, draft);
    renameSync(draft, target);
  } catch (error) {
    if (statusOf(draft)) rmSync(draft);
    throw error;
  }
}

function copyPermissions(from: string, to: string): void {
  const stats = statusOf(from);
  if (!stats) return;
  try {
    chmodSync(to, stats.mode);
    chownSync(to, stats.uid, stats.gid);
  } catch {
    // Only root may give a file away, and some file systems have no permissions.
  }
}
