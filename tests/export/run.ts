import { DatabaseSync } from "node:sqlite";
import { toJavaScript, type Traceable } from "../../mod.ts";
import type { Case } from "./cases.ts";

/** The value of each expression for each row. */
export function inSqlite(
  { columns, rows }: Pick<Case, "columns" | "rows">,
  expressions: string[],
) {
  using database = new DatabaseSync(":memory:");
  const names = columns.map(({ name }) => `"${name.replaceAll('"', '""')}"`);
  database.exec(`CREATE TABLE cars (${names})`);
  const insert = database.prepare(
    `INSERT INTO cars VALUES (${names.map(() => "?")})`,
  );
  for (const row of rows) {
    insert.run(...columns.map(({ name, type }) => {
      const value = row[name];
      if (value === null || Number.isNaN(value)) return null;
      if (type === "vector") return JSON.stringify(value);
      if (type === "integer" || type === "boolean") return BigInt(value);
      if (type === "date") return value.toISOString().slice(0, 10);
      return type === "timestamp" ? value.toISOString() : value;
    }));
  }
  const list = expressions.map((sql, i) => `${sql} AS c${i}`);
  return database.prepare(`SELECT ${list} FROM cars ORDER BY rowid`).all()
    .map(Object.values);
}

export function moduleOf(model: Traceable) {
  return import(
    `data:text/javascript,${encodeURIComponent(toJavaScript(model))}`
  );
}
