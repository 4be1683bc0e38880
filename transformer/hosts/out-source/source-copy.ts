// Keeps a folder that mirrors a project, with its sources woven.
import { readFileSync } from "node:fs";
import path from "node:path";
import { entriesUnder, isFile, statusOf } from "../../files.js";
import type { WeaverOptions } from "../../project/finding/weaver-options.js";
import { realName } from "../../project/finding/solution.js";
import { imitatingLinking } from "../../project/finding/specifiers.js";
import { outDirsOf } from "../../project/finding/tsconfig-chain.js";
import { membersOf } from "../../project/finding/workspaces.js";
import { UsageError } from "../../diagnostics/levels.js";
import { derived } from "../../lazy.js";
import type { Project } from "../../model/model.js";
import { relativePath, specifierFrom } from "../../paths.js";
import { inlineMap } from "../../rewrite/apply/source-maps.js";
import { followChanges } from "../shared/follow-changes.js";
import { reportUnreached } from "../shared/missed-dependencies.js";
import { ProjectService } from "../shared/project-service.js";
import { wovenText, type ServedFile } from "../shared/served-file.js";
import { contains } from "../shared/watch-list.js";
import { OwnedFolder } from "./owned-folder.js";

const NO_CHECK = "// @ts-nocheck\n";

/** Besides hidden folders, such as `.git`, and the `outDir` of each project. */
const NOT_COPIED = ["node_modules", "dist", "coverage"];

export class SourceCopy {
  private readonly service: ProjectService;
  private readonly target: OwnedFolder;
  private readonly outDirs: readonly string[];

  constructor(tsconfig: string, options: WeaverOptions, folder: string) {
    const start = path.posix.join(realName(path.dirname(tsconfig)), path.basename(tsconfig));
    const linkings = derived((project: Project) => imitatingLinking(project, false, true));
    this.service = new ProjectService(start, options, (_, project) => linkings(project));
    this.target = new OwnedFolder(folder);
    if (contains(this.target.folder, this.service.root))
      throw new UsageError(
        "--outSource names the project's own folder, or one above it. Name a new one, such as .woven",
      );
    this.outDirs = membersOf(start).flatMap((member) => outDirsOf(member.tsconfig));
  }

  writeOnce(): void {
    try {
      reportUnreached(this.service, console.warn);
      this.write();
    } finally {
      this.service.close();
    }
  }

  follow(): void {
    // The compiler's watcher reports errors. The copy then stays as it was.
    const update = (): void => void (this.service.snapshot.errors.length > 0 || this.write());
    update();
    const ignores = (name: string): boolean => contains(this.service.root, name) && this.isLeftOut(name);
    followChanges(this.service, update, { folders: [this.service.root], ignores, persistent: true });
  }

  private write(): void {
    const { root, snapshot } = this.service;
    if (snapshot.errors.length > 0) throw new UsageError(snapshot.errors.join("\n"));
    const files = new Map<string, () => string | Buffer>();
    for (const name of this.otherFilesIn(root)) files.set(relativePath(root, name), () => readFileSync(name));
    for (const [name, file] of [...snapshot.files].filter(([, { unit }]) => !unit.dependency)) {
      const place = relativePath(root, name);
      const shown = relativePath(process.cwd(), name);
      if (contains(this.target.folder, name))
        throw new UsageError(
          `The project compiles ${shown}, which is in the folder of --outSource. Name a hidden folder, such as .woven, or add it to "exclude" in the tsconfig.`,
        );
      if (contains(root, name)) files.set(place, () => this.copyOf(file, name, place));
      // A referenced project elsewhere is built by itself, and is imported by the name of its package.
      else if (file.unit.path.startsWith("../"))
        throw new UsageError(
          `--outSource copies only the folder of the tsconfig, and ${shown} lies outside it. Move the tsconfig up.`,
        );
    }
    this.target.update(files);
  }

  /** No source is checked again: a woven function may have lost the type from which another file infers its own. */
  private copyOf(file: ServedFile, name: string, place: string): string {
    const { code, map } = wovenText(file, specifierFrom(path.join(this.target.folder, place), name));
    const [shebang = ""] = /^#!.*\n/.exec(code) ?? [];
    const mappings = shebang ? map.mappings.replace(";", ";;") : `;${map.mappings}`;
    const rest = code.slice(shebang.length).replace(/^\uFEFF/, " ");
    return `${shebang}${NO_CHECK}${rest}\n${inlineMap({ ...map, mappings })}\n`;
  }

  private isLeftOut(name: string): boolean {
    const base = path.basename(name);
    const isTop = path.dirname(name) === path.normalize(this.service.root);
    const isHiddenFolder =
      base.startsWith(".") && !contains(name, this.service.root) && statusOf(name)?.isDirectory() === true;
    const isOutput = [this.target.folder, ...this.outDirs].some(
      (folder) => contains(folder, name) && !contains(folder, this.service.root),
    );
    return (
      isOutput ||
      isHiddenFolder ||
      base === "node_modules" ||
      base.endsWith(".tsbuildinfo") ||
      (isTop && NOT_COPIED.includes(base))
    );
  }

  private otherFilesIn(folder: string): string[] {
    const names = [...entriesUnder(folder, (name) => !this.isLeftOut(name))].map(({ name }) => name);
    return names.filter(isFile);
  }
}
