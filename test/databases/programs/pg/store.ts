import { db, pool } from "./pg.js";

export { db };
type Client = ReturnType<typeof db>;

export function insertion(client: Client, id: number, step: string): () => Promise<unknown> {
  return () => client.query("INSERT INTO entries (id, step) VALUES ($1, $2)", [id, step]);
}

export async function stepsOf(client: Client, id: number): Promise<string[]> {
  const { rows } = await client.query<{ step: string }>("SELECT step FROM entries WHERE id = $1", [id]);
  return rows.map(({ step }) => step);
}

/** This takes a callback, so that the programs use that form of `query` too. */
export function rowsOf(client: Client, text: string): Promise<unknown[]> {
  return new Promise((resolve, reject) =>
    client.query(text, (error, result) => (error ? reject(error) : resolve(result.rows))),
  );
}

export const close = () => pool.end();
