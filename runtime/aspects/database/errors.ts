/** A transaction could not begin, be joined or be committed. Nothing of it has been stored. */
export class TransactionError extends Error {
  override readonly name: string = "TransactionError";
}

/** The connection was lost during the commit, so the work may have been stored or not. `@Retry` never repeats it. */
export class CommitUnknownError extends TransactionError {
  override readonly name = "CommitUnknownError";

  constructor(cause: unknown) {
    super("The connection was lost during the commit, so it is unknown whether the transaction was committed.", {
      cause,
    });
  }
}

/** It goes by the name, since the adapter may come from the other of the package's two builds. */
export function isCommitUnknown(error: unknown): boolean {
  return (error as Partial<Error> | null | undefined)?.name === "CommitUnknownError";
}
