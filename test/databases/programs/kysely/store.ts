import { sql } from "kysely";
import { db, pool } from "./kysely.js";

export { db };
type Client = ReturnType<typeof db>;

/** It is compiled at once, and sent through a derived object, which are the two ways around a plugin. */
export function insertion(client: Client, id: number, step: string): () => Promise<unknown> {
  const query = client.insertInto("entries").values({ id, step }).compile();
  const derived = client.withSchema("public").withoutPlugins();
  return () => derived.executeQuery(query);
}

export async function stepsOf(client: Client, id: number): Promise<string[]> {
  const rows = await client.selectFrom("entries").select("step").where("id", "=", id).execute();
  return rows.map(({ step }) => step);
}

export async function rowsOf(client: Client, text: string): Promise<unknown[]> {
  return (await sql.raw(text).execute(client)).rows;
}

export const close = () => pool.end();
