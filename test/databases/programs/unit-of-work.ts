// Tries MikroORM's entities in transactions and savepoints, and prints what is stored after each.
import { Author, Book } from "./database/entities.js";
import { db, orm } from "./database/mikro-orm.js";
import { Run } from "./run.js";
import { latch, outcomeOf, Refusal } from "./support.js";

async function stored(): Promise<string[]> {
  const authors = await orm.em.fork().findAll(Author, { populate: ["books"], orderBy: { id: "asc" } });
  return authors.map(({ name, books }) => [name, ...books.getIdentifiers().sort()].join(" "));
}

await Run.plain(async () => {
  const author = db().create(Author, { id: 1, name: "Ada" });
  db().create(Book, { id: 1, author });
});
const flushed = await stored();

let restored!: unknown;
await Run.plain(async () => {
  const author = await db().findOneOrFail(Author, 1, { populate: ["books"] });
  const book = author.books[0];
  db().create(Author, { id: 2, name: "Before" });
  const rolledBack = latch();
  let late!: Promise<string>;
  await outcomeOf(() =>
    Run.nested(async () => {
      const kept = db();
      author.name = "Flushed";
      kept.create(Book, { id: 2, author });
      await kept.flush();
      author.name = "Not flushed";
      kept.create(Book, { id: 3, author });
      kept.remove(book);
      late = rolledBack.opened.then(() => outcomeOf(async () => kept.create(Author, { id: 3, name: "Late" })));
      throw new Refusal();
    }),
  );
  rolledBack.open();
  restored = {
    name: author.name,
    books: author.books.getIdentifiers(),
    isSameEntity: (await db().findOne(Author, 1)) === author && author.books[0] === book,
    undoneBook: await db().findOne(Book, 2),
    late: await late,
  };
  author.name = "Grace";
  await Run.nested(async () => db().create(Book, { id: 4, author }));
});
const afterSavepoints = await stored();

const failedFlush = await outcomeOf(() => Run.plain(async () => db().create(Author, { id: 1, name: "Duplicate" })));

const [kept, author] = await Run.plain(async () => [db(), await db().findOneOrFail(Author, 1)] as const);
author.name = "Too late";
const lateFlush = await outcomeOf(() => kept.flush());

console.log(JSON.stringify({ flushed, restored, afterSavepoints, failedFlush, lateFlush, atLast: await stored() }));
await orm.close();
