import { db, prisma } from "./prisma.js";

export { db };
type Client = ReturnType<typeof db>;

/** Prisma sends a query when it is awaited. */
export function insertion(client: Client, id: number, step: string): () => Promise<unknown> {
  const query = client.entry.create({ data: { id, step } });
  return async () => await query;
}

export async function stepsOf(client: Client, id: number): Promise<string[]> {
  const rows = await client.entry.findMany({ where: { id } });
  return rows.map(({ step }) => step);
}

export function rowsOf(client: Client, text: string): Promise<unknown[]> {
  return client.$queryRawUnsafe<unknown[]>(text);
}

export const close = () => prisma.$disconnect();
