import { Collection, EntitySchema } from "@mikro-orm/postgresql";

export class Entry {
  key?: number;
  id!: number;
  step!: string;
}

export class Author {
  id!: number;
  name!: string;
  books = new Collection<Book>(this);
}

export class Book {
  id!: number;
  author!: Author;
}

const id = { type: "integer", primary: true } as const;

export const entities = [
  new EntitySchema({
    class: Entry,
    tableName: "entries",
    properties: { key: id, id: { type: "integer" }, step: { type: "text" } },
  }),
  new EntitySchema({
    class: Author,
    tableName: "authors",
    properties: { id, name: { type: "text" }, books: { kind: "1:m", entity: () => Book, mappedBy: "author" } },
  }),
  new EntitySchema({
    class: Book,
    tableName: "books",
    properties: { id, author: { kind: "m:1", entity: () => Author } },
  }),
];
