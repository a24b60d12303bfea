// Spark's SQL in the words of Polars' SQL, where the two differ in name or in meaning.

import { doubleText } from "../../common/number_text.ts";
import {
  type ColumnToken,
  type Group,
  keywordOf,
  SqlFault,
  type Token,
} from "./tokens.ts";

/** The column that numbers the rows, which the table of every query has. */
export const ROW = "_row";

const extracted = (part: string): string =>
  `CAST(EXTRACT(${part} FROM $1) AS BIGINT)`;
const dayNumber = (date: string): string =>
  `CAST(CAST(${date} AS DATE) AS BIGINT)`;
const above = (least: number, value: string): string =>
  `CASE WHEN ${value} > ${least} THEN ${value} END`;
/** Spark counts a negative start from the end, and takes 0 for 1. */
const START =
  "CASE WHEN $2 < 0 THEN CAST(LENGTH($1) AS BIGINT) + $2 + 1 WHEN $2 = 0 THEN 1 ELSE $2 END";
/** Polars rounds a half to even, and Spark away from zero. So a half is first moved just past. */
const rounded = (digits: string): string =>
  `ROUND($1 * CASE WHEN ABS($1) < POW(10.0, 13 - ${digits}) THEN 1.0000000000000004 ELSE 1.0 END, ${digits}) + 0.0`;

/**
 * Functions by name and number of arguments. `$1` is the first argument, and `$rest` any FILTER
 * or OVER clause.
 */
const FUNCTIONS: Readonly<Record<string, string>> = {
  "isnull/1": "$1 IS NULL",
  "isnotnull/1": "$1 IS NOT NULL",
  "isnan/1": "COALESCE($1 = CAST('NaN' AS DOUBLE), false)",
  "nvl/2": "COALESCE($1, $2)",

  "round/1": rounded("0"),
  "round/2": rounded("$2"),
  "ln/1": `LN(${above(0, "$1")})`,
  "log/1": `LN(${above(0, "$1")})`,
  "log/2": `LN(${above(0, "$2")}) / LN(${above(0, "$1")})`,
  "log2/1": `LOG2(${above(0, "$1")})`,
  "log10/1": `LOG10(${above(0, "$1")})`,
  "log1p/1": `LOG1P(${above(-1, "$1")})`,
  "pow/2": "POW(CAST($1 AS DOUBLE), $2)",
  "power/2": "POW(CAST($1 AS DOUBLE), $2)",

  "substr/2": `SUBSTR($1, ${START})`,
  "substr/3": `SUBSTR($1, ${START}, $3)`,
  "substring/2": `SUBSTR($1, ${START})`,
  "substring/3": `SUBSTR($1, ${START}, $3)`,
  "contains/2": "CASE WHEN $1 || $2 IS NOT NULL THEN STRPOS($1, $2) > 0 END",
  "startswith/2": "STARTS_WITH($1, $2)",
  "endswith/2": "ENDS_WITH($1, $2)",

  "year/1": extracted("year"),
  "quarter/1": extracted("quarter"),
  "month/1": extracted("month"),
  "weekofyear/1": extracted("week"),
  "day/1": extracted("day"),
  "dayofmonth/1": extracted("day"),
  "dayofweek/1": `${extracted("dow")} + 1`,
  "dayofyear/1": extracted("doy"),
  "hour/1": extracted("hour"),
  "minute/1": extracted("minute"),
  "second/1": extracted("second"),
  "to_date/1": "CAST($1 AS DATE)",
  "datediff/2": `${dayNumber("$1")} - ${dayNumber("$2")}`,

  // Polars sums no values to 0, a constant only once, and small integers in their own width.
  "sum/1": `CASE WHEN COUNT($1) $rest > 0 THEN SUM($1 + 0 * ${ROW}) $rest END`,
  "count_if/1": `SUM(CASE WHEN $1 THEN 1 ELSE 0 END + 0 * ${ROW}) $rest`,
  // Without the sum, the mean of text would be null, and no error.
  "avg/1": "AVG($1 + 0) $rest",
  "mean/1": "AVG($1 + 0) $rest",
};

/** Polars gives these in 8 bits, unsigned or as doubles: `length(s) - 5` would wrap round. */
const WHOLE_NUMBERS = new Set(
  ("count length char_length character_length octet_length position extract date_part " +
    "floor ceil ceiling row_number rank dense_rank").split(" "),
);

/**
 * @param nameOf Gives the name that a column has in the query's table.
 * @param isPerRow Whether there is a result for each row, and not for each group.
 */
export function polarsSql(
  tokens: readonly Token[],
  nameOf: (column: ColumnToken) => string,
  isPerRow: boolean,
): string {
  const all = (tokens: readonly Token[]): string => {
    const texts = [];
    for (let i = 0; i < tokens.length;) {
      const phrase = callAt(tokens, i) ?? tokens.slice(i, i + 1);
      const interval = intervalAt(tokens, i);
      const before = tokens.slice(Math.max(0, i - 3), i);
      const text = interval ??
        (phrase.length > 1 ? call(phrase) : one(tokens[i], before));
      // Polars would multiply by a constant's reciprocal, which makes 3300 / 1000 more than 3.3.
      const isSpread = isPerRow && isConstantDivisor(phrase, before);
      texts.push(isSpread ? `(${text} + 0 * ${ROW})` : text);
      i += interval ? 3 : phrase.length;
    }
    return texts.join(" ");
  };

  const call = ([word, group, ...clauses]: readonly Token[]): string => {
    const name = keywordOf(word)!, { items } = group as Group;
    const args = items.map(all), rest = all(clauses);
    const template = FUNCTIONS[`${name}/${args.length}`];
    if (name === "concat") return `('' || (${args.join(") || (")}))`;
    if (template && keywordOf(items[0][0]) !== "distinct") {
      const filled = template.replace(
        /\$(\d|rest)/g,
        (_, key) => key === "rest" ? rest : `(${args[key - 1]})`,
      );
      return `(${filled})`;
    }
    const text = `${name}(${args.join(", ")}) ${rest}`;
    return WHOLE_NUMBERS.has(name) ? `TRY_CAST(${text} AS BIGINT)` : text;
  };

  const one = (token: Token, before: readonly Token[]): string => {
    const previous = before.at(-1);
    switch (token.kind) {
      case "column":
        return nameOf(token);
      case "text":
        checkPattern(token.text, previous);
        return `'${token.text.replaceAll("'", "''")}'`;
      case "integer":
        return String(token.value);
      case "double":
        return doubleText(token.value);
      case "[":
        throw new SqlFault(
          "only a column of vectors takes square brackets locally; use pipe() for lists",
        );
      case "(": {
        const items = keywordOf(previous) === "in"
          ? asList(token.items, before)
          : token.items;
        return `(${items.map(all).join(", ")})`;
      }
      default:
        return token.text;
    }
  };
  return all(tokens);
}

function isConstantDivisor(
  phrase: readonly Token[],
  before: readonly Token[],
): boolean {
  const isConstant = (token: Token): boolean =>
    "items" in token
      ? token.items.flat().every(isConstant)
      : token.kind !== "column";
  const operator = before.map(keywordOf).findLast((word) =>
    word !== "-" && word !== "+"
  );
  return operator === "/" && keywordOf(phrase.at(-1)) === undefined &&
    phrase.every(isConstant);
}

/** The tokens of a call that is written anew, with its FILTER and OVER clauses. */
function callAt(tokens: readonly Token[], start: number): Token[] | undefined {
  const name = keywordOf(tokens[start]) ?? "", group = tokens[start + 1];
  if (group?.kind !== "(") return undefined;
  const isKnown = name === "concat" || WHOLE_NUMBERS.has(name) ||
    `${name}/${group.items.length}` in FUNCTIONS;
  if (!isKnown) return undefined;
  let end = start + 2;
  while (["filter", "over"].includes(keywordOf(tokens[end]) ?? "")) end += 2;
  return tokens.slice(start, end);
}

/** Spark's `INTERVAL 7 DAYS` is `INTERVAL '7 days'`. */
function intervalAt(
  tokens: readonly Token[],
  start: number,
): string | undefined {
  const [word, count, unit] = tokens.slice(start, start + 3);
  return keywordOf(word) === "interval" && count?.kind === "integer" &&
      unit?.kind === "word"
    ? `INTERVAL '${count.value} ${keywordOf(unit)}'`
    : undefined;
}

/** Polars wants the values after IN to be of one type, and at least one. It passes over NULL. */
function asList(
  items: Group["items"],
  before: readonly Token[],
): Group["items"] {
  if (items.length === 0) return [[{ kind: "word", text: "NULL" }]];
  const hasDouble = items.some((item) => item.at(-1)?.kind === "double");
  const tested = before.findLast((token) => token.kind === "column");
  return items.map((item) =>
    item.map((token): Token => {
      if (token.kind === "integer" && hasDouble) {
        return { kind: "double", value: Number(token.value) };
      }
      return token.kind === "constant" && tested?.type === "timestamp"
        ? {
          ...token,
          text: token.text.replace(/^DATE '(.*)'/, "TIMESTAMP '$1 00:00:00'"),
        }
        : token;
    })
  );
}

function checkPattern(text: string, previous: Token | undefined): void {
  if (!/^i?like$/.test(keywordOf(previous) ?? "") || !text.includes("\\")) {
    return;
  }
  throw new SqlFault(
    "locally, LIKE takes no backslash; use contains(), startswith() or RLIKE",
  );
}
