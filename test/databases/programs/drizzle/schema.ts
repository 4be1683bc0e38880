import { integer, pgTable, text } from "drizzle-orm/pg-core";

export const entries = pgTable("entries", { id: integer().notNull(), step: text().notNull() });
