// All that differs between the databases.

import { DendroError, quote } from "../common/error.ts";

/** A database whose SQL can be written. */
export type SqlDialect = "sqlite" | "postgresql" | "duckdb" | "spark";

/** A class in a contest, as SQL. */
export interface Contender {
  readonly score: string;
  readonly label: string;
}

export interface Dialect {
  name(column: string): string;
  text(value: string): string;
  /** A finite number as a literal that is read as a double, never as an integer or a decimal. */
  double(value: number): string;
  /** Where NaN exists, it counts as larger than every number. */
  readonly nan?: string;
  entry(array: string, index: number): string;
  /** A time as whole milliseconds since 1970. */
  milliseconds(time: string, type: "date" | "timestamp"): string;
  tanh(x: string): string;
  /** The label of the first largest score. No score is written, or computed, more than twice. */
  winner(contenders: readonly Contender[]): string;
}

const enclosed = (mark: string) => (text: string): string =>
  mark + text.replaceAll(mark, mark + mark) + mark;

const withPoint = (value: number): string =>
  /[.e]/.test(String(value)) ? String(value) : `${value}.0`;

const builtInTanh = (x: string): string => `tanh(${x})`;

/** These databases compute the subject of a CASE once. */
const winnerByCase =
  (greatest: string) => (contenders: readonly Contender[]): string => {
    const scores = contenders.map(({ score }) => score);
    const cases = contenders.slice(0, -1)
      .map(({ score, label }) => `WHEN ${score} THEN ${label}`);
    return [
      `CASE ${greatest}(${scores.join(",\n")})`,
      ...cases,
      `ELSE ${contenders.at(-1)!.label} END`,
    ].join("\n");
  };

/** These would copy the subject of a CASE into each branch, but they can compare structs. */
const winnerByStruct =
  (struct: (score: string, rank: number, label: string) => string) =>
  (contenders: readonly Contender[]): string => {
    const structs = contenders
      .map(({ score, label }, k) => struct(score, -k, label));
    return `(greatest(${structs.join(",\n")})).label`;
  };

export const DIALECTS: Readonly<Record<SqlDialect, Dialect>> = {
  sqlite: {
    // A double-quoted name that matches no column would be read as text.
    name: enclosed("`"),
    text: enclosed("'"),
    double: withPoint,
    entry: (array, index) => `json_extract(${array}, '$[${index}]')`,
    milliseconds: (time) =>
      `round((julianday(${time}) - 2440587.5) * 86400000)`,
    // Many builds, Deno's among them, have no mathematical functions. A tiny number is its own
    // tanh, and tanh(2x) follows from tanh(x).
    tanh: (x) =>
      `(WITH RECURSIVE doubling(n, t) AS (SELECT 0, (${x}) / ${2 ** 40}.0 ` +
      "UNION ALL SELECT n + 1, 2 * t / (1 + t * t) FROM doubling WHERE n < 40) " +
      "SELECT t FROM doubling WHERE n = 40)",
    winner: winnerByCase("max"),
  },
  postgresql: {
    name: enclosed('"'),
    // What a backslash means in a plain string depends on a setting.
    text: (value) =>
      (value.includes("\\") ? "E" : "") +
      enclosed("'")(value.replaceAll("\\", "\\\\")),
    double: (value) => `${value}::float8`,
    nan: "'NaN'::float8",
    entry: (array, index) => `${array}[${index + 1}]`,
    milliseconds: (time) => `floor(extract(epoch FROM ${time}) * 1000)`,
    tanh: builtInTanh,
    winner: winnerByCase("greatest"),
  },
  duckdb: {
    name: enclosed('"'),
    text: enclosed("'"),
    double: (value) => String(value).includes("e") ? `${value}` : `${value}e0`,
    nan: "'NaN'::DOUBLE",
    entry: (array, index) => `${array}[${index + 1}]`,
    milliseconds: (time) => `floor(epoch_us(${time}) / 1000)`,
    tanh: builtInTanh,
    winner: winnerByStruct((score, rank, label) =>
      `{'score': ${score}, 'rank': ${rank}, 'label': ${label}}`
    ),
  },
  spark: {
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
    entry: (array, index) => `${array}[${index}]`,
    milliseconds: (time, type) =>
      type === "date"
        ? `(unix_date(${time}) * 86400000L)`
        : `unix_millis(CAST(${time} AS TIMESTAMP))`,
    tanh: builtInTanh,
    winner: winnerByStruct((score, rank, label) =>
      `named_struct('score', ${score}, 'rank', ${rank}, 'label', ${label})`
    ),
  },
};
