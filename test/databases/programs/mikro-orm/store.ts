import { Entry } from "./entities.js";
import { db, orm } from "./mikro-orm.js";

export { db };
type Client = ReturnType<typeof db>;

export function insertion(client: Client, id: number, step: string): () => Promise<unknown> {
  return () => client.insert(Entry, { id, step });
}

export async function stepsOf(client: Client, id: number): Promise<string[]> {
  const rows = await client.find(Entry, { id });
  return rows.map(({ step }) => step);
}

export function rowsOf(client: Client, text: string): Promise<unknown[]> {
  return client.execute(text);
}

export const close = () => orm.close();
