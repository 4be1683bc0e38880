import { kyselyAdapter, useDatabase } from "aspect-weaver/aspects/transaction";
import { Kysely, MysqlDialect } from "kysely";
import { createPool } from "mysql2";
import type { Tables } from "./tables.js";

export const pool = createPool(process.env.DATABASE_URL!);

export const db = useDatabase(kyselyAdapter(new Kysely<Tables>({ dialect: new MysqlDialect({ pool }) })));
