import { EntitySchema } from "typeorm";

export const Entry = new EntitySchema<{ key: number; id: number; step: string }>({
  name: "entries",
  columns: { key: { type: "int", primary: true, generated: true }, id: { type: "int" }, step: { type: "text" } },
});

export const entities = [Entry];
