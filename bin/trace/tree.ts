// Prints calls as a tree. A call is printed when it has ended, with all that it called, so overlapping ones stay apart.
import { duration, escaped, isLowerBound, now, type Call, type Output } from "./calls.js";

interface Branch {
  readonly call: Call;
  children: Branch[];
  isOver: boolean;
  /** It has been printed as running. */
  isShown: boolean;
}

/** What has ended under a call that takes longer is printed this often, or when there is this much of it. */
const PATIENCE_MS = 1000;
const MOST_HELD = 2000;
const MOST_CHARACTERS = 160;
const MOST_INDENTATION = 60;

export class Tree implements Output {
  private readonly branches = new WeakMap<Call, Branch>();
  private readonly roots = new Set<Branch>();
  private held = 0;
  private readonly timer = setInterval(() => this.printSlow(), PATIENCE_MS).unref();

  constructor(private readonly write: (text: string) => void) {}

  started(call: Call): void {
    const branch: Branch = { call, children: [], isOver: false, isShown: false };
    this.branches.set(call, branch);
    if (call.parent) this.branches.get(call.parent)!.children.push(branch);
    else this.roots.add(branch);
    if (++this.held > MOST_HELD) this.printAll();
  }

  ended(call: Call): void {
    const branch = this.branches.get(call)!;
    branch.isOver = true;
    if (this.roots.has(branch)) this.print(branch);
  }

  close(): void {
    clearInterval(this.timer);
    this.printAll();
  }

  private printSlow(): void {
    const limit = now() - PATIENCE_MS * 1000;
    for (const root of [...this.roots]) if (root.call.start <= limit) this.print(root);
  }

  private printAll(): void {
    for (const root of [...this.roots]) this.print(root);
    this.held = 0;
  }

  /** Prints what is new under a root, and keeps only what still runs. It does not recurse, as calls nest deeply. */
  private print(root: Branch): void {
    const rows: { readonly branch: Branch; readonly depth: number; readonly above: number }[] = [];
    for (const pending = [{ branch: root, depth: 0, above: -1 }]; pending.length > 0;) {
      const row = pending.pop()!;
      rows.push(row);
      for (const branch of row.branch.children.toReversed())
        pending.push({ branch, depth: row.depth + 1, above: rows.length - 1 });
    }
    const isNew = rows.map(({ branch }) => branch.isOver || !branch.isShown);
    for (let index = rows.length - 1; index > 0; index--) isNew[rows[index]!.above] ||= isNew[index]!;
    const lines = rows
      .filter((_, index) => isNew[index])
      .map(({ branch, depth }) => `${"  ".repeat(Math.min(depth, MOST_INDENTATION))}${lineOf(branch)}\n`);
    if (lines.length > 0) this.write(lines.join(""));
    for (const { branch } of rows) {
      const running = branch.children.filter(({ isOver }) => !isOver);
      // A call that outlives its caller goes on as a tree of its own.
      if (branch.isOver) for (const child of running) this.roots.add(child);
      Object.assign(branch, { isShown: true, children: branch.isOver ? [] : running });
    }
    if (root.isOver) this.roots.delete(root);
    this.held = Math.max(0, this.held - rows.length);
  }
}

function short(text: string): string {
  return escaped(
    text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS).replace(/[\uD800-\uDBFF]$/, "")}…` : text,
  );
}

/** `Cart.add("tea") → 1  0.12 ms` */
function lineOf({ call: { name, args, netStart, outcome }, isOver }: Branch): string {
  const head = `${escaped(name)}(${args.map(short).join(", ")})`;
  if (!outcome) return `${head} … ${isOver ? "did not end" : "running"}`;
  const { hasThrown, value, netEnd, unknownTime } = outcome;
  const result = hasThrown ? ` threw ${short(value)}` : value === "undefined" ? "" : ` → ${short(value)}`;
  const time = netEnd - netStart;
  return `${head}${result}  ${isLowerBound(time, unknownTime) ? "at least " : ""}${duration(time)}`;
}
