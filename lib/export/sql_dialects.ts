// All that differs between the databases.

import type { DatePart } from "../common/date_parts.ts";
import { DendroError, quote } from "../common/error.ts";

/** A database whose SQL can be written. */
export type SqlDialect = "sqlite" | "postgresql" | "duckdb" | "spark";

/** A class and its score, as SQL. */
export interface ClassScore {
  readonly score: string;
  readonly label: string;
}

export interface SqlSyntax {
  /** What a very large expression meets in this database. */
  readonly whenLarge: string;
  name(column: string): string;
  text(value: string): string;
  /** A finite number as a literal that is read as a double, never as an integer or a decimal. */
  double(value: number): string;
  /** Where NaN exists, it counts as larger than every number. */
  readonly nan?: string;
  entry(array: string, index: number): string;
  /** Text with plain spaces for no-break ones, and no spaces, tabs or line ends around it. */
  cleaned(text: string): string;
  /** A time as whole milliseconds since 1970. */
  milliseconds(time: string, type: "date" | "timestamp"): string;
  /** The parts of such a time, in UTC whatever the session's zone. */
  dateParts(milliseconds: string): Record<DatePart, string>;
  /** The functions that pick one of their arguments. */
  readonly least: string;
  readonly greatest: string;
  /** e to the power of `x`, which is written once. Overflow is no error. */
  exp(x: string): string;
  /** The label of the first largest score. No score is written, or computed, more than twice. */
  argMax(classes: readonly ClassScore[]): string;
}

const enclosed = (mark: string) => (text: string): string =>
  mark + text.replaceAll(mark, mark + mark) + mark;

const withPoint = (value: number): string =>
  /[.e]/.test(String(value)) ? String(value) : `${value}.0`;

/** PostgreSQL raises an error where a result overflows or underflows. */
const builtInExp = (x: string): string =>
  `exp(greatest(least(${x}, 700), -700))`;

const extracted = (time: string): Record<DatePart, string> => ({
  weekday: `extract(isodow FROM ${time}) - 1`,
  month: `extract(month FROM ${time}) - 1`,
  day: `extract(day FROM ${time})`,
  hour: `extract(hour FROM ${time})`,
});

/** These databases compute the subject of a CASE once. */
const argMaxByCase =
  (greatest: string) => (classes: readonly ClassScore[]): string => {
    const scores = classes.map(({ score }) => score);
    const cases = classes.slice(0, -1)
      .map(({ score, label }) => `WHEN ${score} THEN ${label}`);
    return [
      `CASE ${greatest}(${scores.join(",\n")})`,
      ...cases,
      `ELSE ${classes.at(-1)!.label} END`,
    ].join("\n");
  };

/** These would copy the subject of a CASE into each branch, but they can compare structs. */
const argMaxByStruct =
  (struct: (score: string, rank: number, label: string) => string) =>
  (classes: readonly ClassScore[]): string => {
    const structs = classes
      .map(({ score, label }, k) => struct(score, -k, label));
    return `(greatest(${structs.join(",\n")})).label`;
  };

export const DIALECTS: Readonly<Record<SqlDialect, SqlSyntax>> = {
  sqlite: {
    whenLarge:
      "some builds of SQLite refuse a statement of over 1 MB (SQLITE_MAX_SQL_LENGTH)",
    // A double-quoted name that matches no column would be read as text.
    name: enclosed("`"),
    text: enclosed("'"),
    double: withPoint,
    cleaned: (text) =>
      `trim(replace(${text}, char(160), ' '), char(32, 9, 10, 13))`,
    entry: (array, index) => `json_extract(${array}, '$[${index}]')`,
    milliseconds: (time) =>
      `round((julianday(${time}) - 2440587.5) * 86400000)`,
    dateParts(milliseconds) {
      const field = (code: string): string =>
        `CAST(strftime('%${code}', ${milliseconds} / 1000.0, 'unixepoch') AS INTEGER)`;
      return {
        weekday: `(${field("w")} + 6) % 7`,
        month: `${field("m")} - 1`,
        day: field("d"),
        hour: field("H"),
      };
    },
    least: "min",
    greatest: "max",
    // Many builds, Deno's among them, have no mathematical functions. This is the Taylor series
    // for |x|, whose terms cannot cancel.
    exp: (x) =>
      `(WITH RECURSIVE series(x, n, term, total) AS (SELECT ${x}, 1, 1.0, 1.0 ` +
      "UNION ALL SELECT x, n + 1, abs(x) / n * term, total + abs(x) / n * term " +
      "FROM series WHERE term > total * 1e-17) " +
      "SELECT CASE WHEN x < 0 THEN 1 / max(total) ELSE max(total) END FROM series)",
    argMax: argMaxByCase("max"),
  },
  postgresql: {
    whenLarge:
      "PostgreSQL can take many minutes and gigabytes to compile it unless you first run SET jit = off",
    name: enclosed('"'),
    // What a backslash means in a plain string depends on a setting.
    text: (value) =>
      (value.includes("\\") ? "E" : "") +
      enclosed("'")(value.replaceAll("\\", "\\\\")),
    double: (value) => `${value}::float8`,
    nan: "'NaN'::float8",
    // As bytes, since a database with no encoding refuses a Unicode escape.
    cleaned: (text) =>
      String.raw`btrim(replace(${text}::text, E'\xc2\xa0', ' '), E' \t\n\r')`,
    entry: (array, index) => `${array}[${index + 1}]`,
    milliseconds: (time) => `floor(extract(epoch FROM ${time}) * 1000)`,
    dateParts: (milliseconds) =>
      extracted(
        `to_timestamp(floor(${milliseconds} / 1000)) AT TIME ZONE 'UTC'`,
      ),
    least: "least",
    greatest: "greatest",
    exp: builtInExp,
    argMax: argMaxByCase("greatest"),
  },
  duckdb: {
    whenLarge: "DuckDB needs much time and memory to plan so large a query",
    name: enclosed('"'),
    text: enclosed("'"),
    double: (value) => String(value).includes("e") ? `${value}` : `${value}e0`,
    nan: "'NaN'::DOUBLE",
    cleaned: (text) =>
      String.raw`trim(replace(${text}::VARCHAR, chr(160), ' '), E' \t\n\r')`,
    entry: (array, index) => `${array}[${index + 1}]`,
    milliseconds: (time) => `floor(epoch_us(${time}) / 1000)`,
    dateParts: (milliseconds) => extracted(`epoch_ms(${milliseconds}::BIGINT)`),
    least: "least",
    greatest: "greatest",
    exp: builtInExp,
    argMax: argMaxByStruct((score, rank, label) =>
      `{'score': ${score}, 'rank': ${rank}, 'label': ${label}}`
    ),
  },
  spark: {
    whenLarge:
      "Spark cannot compile a method of over 64 KB, so it runs such a query slowly or fails",
    // Spark fills in ${variables} before it parses, even between quotes.
    name(column) {
      if (!/\$\{\S+\}/.test(column)) return enclosed("`")(column);
      throw new DendroError(
        `Cannot write SQL: Spark would fill in a variable in the name ${
          quote(column)
        }; rename the column and fit again`,
      );
    },
    text: (value) =>
      `'${value.replace(/['\\]/g, "\\$&").replaceAll("${", "\\u0024{")}'`,
    double: (value) => `${value}D`,
    nan: "double('NaN')",
    cleaned: (text) =>
      String.raw`btrim(replace(${text}, '\u00a0', ' '), ' \t\n\r')`,
    entry: (array, index) => `${array}[${index}]`,
    milliseconds: (time, type) =>
      type === "date"
        ? `(unix_date(${time}) * 86400000L)`
        : `unix_millis(CAST(${time} AS TIMESTAMP))`,
    dateParts(milliseconds) {
      const date = `date_from_unix_date(int(floor(${milliseconds} / 864e5)))`;
      return {
        weekday: `weekday(${date})`,
        month: `month(${date}) - 1`,
        day: `day(${date})`,
        hour: `pmod(floor(${milliseconds} / 36e5), 24)`,
      };
    },
    least: "least",
    greatest: "greatest",
    exp: builtInExp,
    argMax: argMaxByStruct((score, rank, label) =>
      `named_struct('score', ${score}, 'rank', ${rank}, 'label', ${label})`
    ),
  },
};
