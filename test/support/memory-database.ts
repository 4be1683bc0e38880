// A database of rows in memory, for tests of how the markers agree. test/databases/ has the real libraries and server.
import { CommitUnknownError, type DatabaseAdapter, type TransactionSettings } from "aspect-weaver/aspects/transaction";

const sleep = (ms: number) => new Promise<void>((resolve) => setTimeout(resolve, ms));

export interface Rows {
  insert(row: string): void;
  all(): string[];
}

export class MemoryDatabase implements DatabaseAdapter<Rows> {
  readonly committed: string[] = [];
  readonly begun: Omit<TransactionSettings, "beforeStatement">[] = [];
  /** How long each of BEGIN, COMMIT and the statements of a savepoint takes. */
  latencyMs = 0;
  /** Is asked at each commit. Under `lost` the rows are stored, but the answer does not arrive. */
  atCommit: (rows: string[]) => "stored" | "refused" | "lost" = () => "stored";
  readonly client: Rows = { insert: (row) => void this.committed.push(row), all: () => [...this.committed] };
  private readonly pending = new WeakMap<Rows, string[]>();
  private readonly waiting: (() => void)[] = [];

  constructor(public freeConnections = 100) {}

  async transaction(work: (rows: Rows) => Promise<unknown>, settings: TransactionSettings): Promise<void> {
    const { beforeStatement, ...mode } = settings;
    if (this.freeConnections-- <= 0) await new Promise<void>((resolve) => this.waiting.push(resolve));
    const pending: string[] = [];
    const rows: Rows = {
      insert: (row) => (beforeStatement(), void pending.push(row)),
      all: () => (beforeStatement(), [...this.committed, ...pending]),
    };
    this.pending.set(rows, pending);
    this.begun.push(mode);
    try {
      await this.roundTrip();
      await work(rows);
      await this.roundTrip();
      const outcome = this.atCommit(pending);
      if (outcome === "refused") throw new Error("could not serialize");
      this.committed.push(...pending);
      if (outcome === "lost") throw new CommitUnknownError(new Error("connection reset"));
    } finally {
      this.freeConnections++;
      this.waiting.shift()?.();
    }
  }

  async savepoint(rows: Rows, work: (rows: Rows) => Promise<unknown>): Promise<void> {
    const pending = this.pending.get(rows)!;
    const { length } = pending;
    await this.roundTrip();
    try {
      await work(rows);
      await this.roundTrip();
    } catch (error) {
      await this.roundTrip();
      pending.length = length;
      throw error;
    }
  }

  private async roundTrip(): Promise<void> {
    if (this.latencyMs > 0) await sleep(this.latencyMs);
  }
}
