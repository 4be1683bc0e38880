import { database, db } from "./drizzle.js";
import { entries } from "./schema.js";

export { db };
type Client = ReturnType<typeof db>;

export function insertion(client: Client, id: number, step: string): () => Promise<unknown> {
  const query = client.insert(entries).values({ id, step }).prepare("");
  return () => query.execute();
}

export async function stepsOf(client: Client, id: number): Promise<string[]> {
  const rows = await client.query.entries.findMany({ where: (entry, { eq }) => eq(entry.id, id) });
  return rows.map(({ step }) => step);
}

/** Postgres.js gives the rows, and node-postgres an object that has them. */
export async function rowsOf(client: Client, text: string): Promise<unknown[]> {
  const result = (await client.execute(text)) as unknown[] | { rows: unknown[] };
  return Array.isArray(result) ? result : result.rows;
}

/** Without a timeout, Postgres.js 3 waits for ever for the last query of a connection that it has lost. */
export function close(): Promise<void> {
  const client = database.$client as { end(options?: object): Promise<void> };
  return client.end("totalCount" in client ? undefined : { timeout: 0 });
}
