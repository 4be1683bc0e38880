// What `@Transactional` needs of a database library. `adapters/` has this for the common ones.

export const ISOLATION_LEVELS = ["read uncommitted", "read committed", "repeatable read", "serializable"] as const;

/** The isolation levels of SQL. */
export type Isolation = (typeof ISOLATION_LEVELS)[number];

/** How a {@link DatabaseAdapter} is to run one transaction. It throws a {@link TransactionError} for what it cannot honour. */
export interface TransactionSettings {
  /** Undefined for the database's default. */
  readonly isolation: Isolation | undefined;
  readonly readOnly: boolean;
  /**
   * To be called before each statement that the program sends through the transaction, in the async context of the code
   * that sends it. If it throws, the statement must not be sent. So a query that was built earlier, or a client that
   * the program has kept, cannot reach a connection that has gone back to the pool.
   */
  readonly beforeStatement: () => void;
}

/** Runs transactions with one database library. `Client` is what the program sends its queries to. */
export interface DatabaseAdapter<Client> {
  /** For queries outside a transaction. */
  readonly client: Client;
  /**
   * Begins a transaction, and calls `work` with its client. If that fails, it rolls back, and fails with the same error.
   * Otherwise it commits. It succeeds only if the commit has happened, and throws a {@link CommitUnknownError} if it
   * cannot tell.
   */
  transaction(work: (transaction: Client) => Promise<unknown>, settings: TransactionSettings): Promise<unknown>;
  /**
   * The same for a savepoint in a running transaction. If `work` succeeds but has left the transaction unable to go on,
   * it rolls back to the savepoint and fails. Two savepoints are open at once only if one is inside the other.
   */
  savepoint?(transaction: Client, work: (transaction: Client) => Promise<unknown>): Promise<unknown>;
  /**
   * Makes a client like `client`, which awaits `ready()` before it asks the pool for a connection, and fails if that does.
   * It serves code whose caller holds a connection. A pool that limits the wait by itself needs none.
   */
  waitingClient?(ready: () => Promise<void>): Client;
}
