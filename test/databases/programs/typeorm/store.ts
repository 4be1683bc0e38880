import { Entry } from "./entities.js";
import { dataSource, db } from "./typeorm.js";

export { db };
type Client = ReturnType<typeof db>;

/** `save` begins a transaction of its own if it finds none. */
export function insertion(client: Client, id: number, step: string): () => Promise<unknown> {
  const repository = client.getRepository(Entry);
  return () => repository.save({ id, step });
}

export async function stepsOf(client: Client, id: number): Promise<string[]> {
  const rows = await client.findBy(Entry, { id });
  return rows.map(({ step }) => step);
}

export function rowsOf(client: Client, text: string): Promise<unknown[]> {
  return client.query(text);
}

export const close = () => dataSource.destroy();
