import { readFileSync } from "node:fs";
import path from "node:path";

export function version(): string {
  return (JSON.parse(readFileSync(path.join(__dirname, "../../package.json"), "utf8")) as { version: string }).version;
}
