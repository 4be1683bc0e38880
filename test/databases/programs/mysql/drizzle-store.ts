import { drizzleAdapter, useDatabase } from "aspect-weaver/aspects/transaction";
import { eq } from "drizzle-orm";
import { int, mysqlTable, text } from "drizzle-orm/mysql-core";
import { drizzle } from "drizzle-orm/mysql2";

const entries = mysqlTable("entries", { id: int().notNull(), step: text().notNull() });
const database = drizzle(process.env.DATABASE_URL!);

export const db = useDatabase(drizzleAdapter(database));
type Client = ReturnType<typeof db>;

export function insertion(client: Client, id: number, step: string): () => Promise<unknown> {
  const query = client.insert(entries).values({ id, step });
  return async () => await query;
}

export async function stepsOf(client: Client, id: number): Promise<string[]> {
  const rows = await client.select().from(entries).where(eq(entries.id, id));
  return rows.map(({ step }) => step);
}

export const close = () => database.$client.end();
