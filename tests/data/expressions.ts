// One table of expressions for both back ends. The expected values are Spark's:
// tests/spark/scenarios/verbs.ts holds a server to them, and verbs_test.ts the local code.

import assert from "node:assert/strict";
import { Dataset, pl, sql } from "../../mod.ts";
import { refuses } from "./helpers.ts";

const TIMES = [
  "2024-01-31T10:20:30Z",
  "1969-12-28T23:00:00Z",
  null,
  "2024-02-29",
]
  .map((text) => text && new Date(text));
const [MORNING, , , LEAP_DAY] = TIMES;

export const TABLE = Dataset.from(
  pl.DataFrame({
    id: [1, 2, 3, 4],
    i: [7, -7, null, 0],
    x: [2.5, NaN, null, -0.5],
    s: ["Ab", "it's", null, " é😀 "],
    b: [true, false, null, true],
    t: TIMES,
    v: [[1, 2], [3, 4], [5, 6], [7, 8]],
    "body mass": [10, 20, 30, 40],
    "Sepal.Length": [1, 2, 3, 4],
    "^.*$": [5, 6, 7, 8],
    "`": [0, 0, 0, 1],
    end: [1, 2, 3, 4],
    year: [1, 1, 2, 2],
    Twin: [1, 1, 1, 1],
    twin: [2, 2, 2, 2],
  }).withColumns(
    pl.col("id").cast(pl.UInt8),
    pl.col("i").cast(pl.Int8),
    pl.col("s").cast(pl.Categorical),
    pl.col("t").cast(pl.Date).alias("date"),
  ),
);

/** Text that would end a literal, start a comment or be replaced, if it were taken as SQL. */
const HOSTILE = "' OR 1=1; -- \\' \"s\" `s` ${env:HOME} /* \n\0\ufffc";

/** An expression, its type, and its values as Spark casts them to text. */
// deno-fmt-ignore
export const SAME = [
  ["i / 2", "double", "3.5|-3.5|NULL|0.0"],
  ["(3299 + id) / 1000", "double", "3.3|3.301|3.302|3.303"],
  ["(3299 + id) / -(10 * 100) >= -3.3", "boolean", "true|false|false|false"],
  ["i * 100", "integer", "700|-700|NULL|0"],
  ["id - 5", "integer", "-4|-3|-2|-1"],
  ["i * 1.5", "double", "10.5|-10.5|NULL|0.0"],
  ["id % 2", "integer", "1|0|1|0"],
  ["1e-7", "double", "1.0E-7|1.0E-7|1.0E-7|1.0E-7"],
  ["x > 1", "boolean", "true|true|NULL|false"],
  ["x IS NULL", "boolean", "false|false|true|false"],
  ["isnan(x)", "boolean", "false|true|false|false"],
  ["i == 7 OR NOT b", "boolean", "true|true|NULL|false"],
  ["i <=> NULL", "boolean", "false|false|true|false"],
  ["i NOT IN (-7, 0.5)", "boolean", "true|false|NULL|true"],
  ["i BETWEEN -7 AND 0", "boolean", "false|true|NULL|true"],
  ["CASE WHEN i > 0 THEN 'up' WHEN i < 0 THEN 'down' END", "string", "up|down|NULL|NULL"],
  ["if(b, 1, 0.5)", "double", "1.0|0.5|0.5|1.0"],
  ["nvl(nullif(i, 7), -1)", "integer", "-1|-7|-1|0"],
  ["greatest(i, 1)", "integer", "7|1|1|1"],
  ["round(x)", "double", "3.0|NaN|NULL|-1.0"],
  ["round(1.005 * id / id, 2)", "double", "1.01|1.01|1.01|1.01"],
  ["floor(i / 2)", "integer", "3|-4|NULL|0"],
  ["pow(2, i)", "double", "128.0|0.0078125|NULL|1.0"],
  ["round(log(i), 3)", "double", "1.946|NULL|NULL|NULL"],
  ["round(log(2, 8), 3)", "double", "3.0|3.0|3.0|3.0"],
  ["CAST(b AS INT)", "integer", "1|0|NULL|1"],
  ["TRY_CAST(s AS DOUBLE)", "double", "NULL|NULL|NULL|NULL"],

  [`s = "Ab"`, "boolean", "true|false|NULL|false"],
  [String.raw`s = 'it''s' AND s = 'it\'s'`, "boolean", "false|true|NULL|false"],
  [String.raw`length('a\n\\\u00e9')`, "integer", "4|4|4|4"],
  [String.raw`s RLIKE r'^\w+$'`, "boolean", "true|false|NULL|false"],
  ["s ILIKE 'a%'", "boolean", "true|false|NULL|false"],
  ["concat(upper(trim(s)), '-', i)", "string", "AB-7|IT'S--7|NULL|É😀-0"],
  ["length(s) - 5", "integer", "-3|-1|NULL|-1"],
  ["substr(s, -3, 2)", "string", "A|t'|NULL|é😀"],
  ["substring(s, 0, 2)", "string", "Ab|it|NULL| é"],
  ["contains(s, 'b') OR startswith(s, 'it')", "boolean", "true|true|NULL|false"],
  ["replace(s, 'b', '; SELECT')", "string", "A; SELECT|it's|NULL| é😀 "],

  ["year(t) + year", "double", "2025.0|1970.0|NULL|2026.0"],
  ["extract(year FROM date)", "integer", "2024|1969|NULL|2024"],
  ["hour(t) * 60 + minute(t)", "integer", "620|1380|NULL|0"],
  ["dayofweek(date)", "integer", "4|1|NULL|5"],
  ["datediff(t, '2024-01-01')", "integer", "30|-19727|NULL|59"],
  ["date + INTERVAL 1 MONTH", "date", "2024-02-29|1970-01-28|NULL|2024-03-29"],
  ["t > '2024-01-31'", "boolean", "true|false|NULL|true"],
  ["CAST(t AS date) > DATE '2024-01-31'", "boolean", "false|false|NULL|true"],

  ["`body mass` + Sepal.Length + `^.*$` + ````", "double", "16.0|28.0|40.0|53.0"],
  ["CASE WHEN ID > 2 THEN end ELSE Twin - twin END", "double", "-1.0|-1.0|3.0|4.0"],
  ["v[1] - v[0] /* a comment */ * 2 -- another", "double", "0.0|-2.0|-4.0|-6.0"],
  ["id - avg(id) OVER ()", "double", "-1.5|-0.5|0.5|1.5"],
  ["sum(i) OVER (PARTITION BY b)", "integer", "7|-7|NULL|7"],
  ["row_number() OVER (PARTITION BY year ORDER BY id DESC) - 2", "integer", "0|-1|0|-1"],

  [sql`${HOSTILE}`, "string", Array(4).fill(HOSTILE).join("|")],
  [sql`s IN ${["it's", HOSTILE]}`, "boolean", "false|true|NULL|false"],
  [sql`x IN (${[2.5, 1, -0.5]})`, "boolean", "true|false|NULL|true"],
  [sql`i NOT IN ${[]}`, "boolean", "true|true|NULL|true"],
  [sql`i -${-1} + ${2n ** 62n} - ${2n ** 62n}`, "integer", "8|-6|NULL|1"],
  [sql`x < ${Infinity} AND b = ${true}`, "boolean", "true|false|NULL|true"],
  [sql`2 * ${sql`i + ${1}`}`, "integer", "16|-12|NULL|2"],
  [sql`t > ${MORNING}`, "boolean", "false|false|NULL|true"],
  [sql`t IN ${[LEAP_DAY, MORNING]}`, "boolean", "true|false|NULL|true"],
  [sql`date NOT IN ${[LEAP_DAY]}`, "boolean", "true|true|NULL|false"],
];

/** The same, for the groups of `b`: null, false and true. */
// deno-fmt-ignore
export const AGGREGATES = [
  ["count(*) - 2", "integer", "-1|-1|0"],
  ["count(i)", "integer", "0|1|2"],
  ["count(DISTINCT year)", "integer", "1|1|2"],
  ["count_if(i > 0)", "integer", "0|0|1"],
  ["sum(1)", "integer", "1|1|2"],
  ["sum(i * 100)", "integer", "NULL|-700|700"],
  ["sum(id) FILTER (WHERE i > 0)", "integer", "NULL|NULL|1"],
  ["avg(x)", "double", "NULL|NaN|1.0"],
  ["round(mean(i) - 1)", "double", "NULL|-8.0|3.0"],
  ["median(id)", "double", "3.0|2.0|2.5"],
  ["variance(i)", "double", "NULL|NULL|24.5"],
  ["min(s)", "string", "NULL|it's| é😀 "],
  ["max(date)", "date", "NULL|1969-12-28|2024-02-29"],
  ["avg(v[0])", "double", "5.0|3.0|4.0"],
];

/** What docs/expressions.md lists as differing: the local values, then Spark's. A pattern is an error. */
// deno-fmt-ignore
export const DIFFERENT = [
  ["i % 3", "1|2|NULL|0", "1|-1|NULL|0"],
  ["7 / i", "1.0|-1.0|NULL|Infinity", /DIVIDE_BY_ZERO/],
  ["(id + 9223372036854775806) < 0", "false|true|true|true", /ARITHMETIC_OVERFLOW/],
  ["max(x) OVER ()", "2.5|2.5|2.5|2.5", "NaN|NaN|NaN|NaN"],
  ["floor(x)", "2|NULL|NULL|-1", "2|0|NULL|-1"],
  ["round(i)", "7.0|-7.0|NULL|0.0", "7|-7|NULL|0"],
  ["row_number() OVER (ORDER BY i DESC)", "2|4|1|3", "1|3|4|2"],
  ["rank() OVER (ORDER BY i)", "3|1|NULL|2", "4|2|1|3"],
  ["count(*) OVER (ORDER BY year)", "1|2|3|4", "2|2|4|4"],
  ["extract(dow FROM date)", "3|0|NULL|4", "4|1|NULL|5"],
  ["hour(CAST(date + INTERVAL 2 HOURS AS TIMESTAMP))", "0|0|NULL|0", "2|2|NULL|2"],
  ["length(CAST(t AS STRING))", "26|26|NULL|26", "19|19|NULL|19"],
  [String.raw`length(trim('a\t'))`, "1|1|1|1", "2|2|2|2"],
  ["position('b' IN s)", "2|0|0|0", "2|0|NULL|0"],
  [String.raw`s RLIKE r'^ \w'`, "false|false|NULL|true", "false|false|NULL|false"],
  ["i - avg(i)", "7.0|-7.0|NULL|0.0", /use a window/],
  ["b + 1", "2|1|NULL|2", /DATATYPE_MISMATCH/],
  ["i = '7'", /mixes text and numbers/, "true|false|NULL|false"],
  ["initcap(s)", /initcap\(\) is unknown on local data/, "Ab|It's|NULL| É😀 "],
  ["i DIV 2", /operator DIV is unknown/, "3|-3|NULL|0"],
  [String.raw`s LIKE 'A\%'`, /LIKE takes no backslash/, "false|false|NULL|false"],
];

/** Conditions that both back ends refuse. */
// deno-fmt-ignore
export const REFUSED = [
  ["yeer > 1", /^Cannot filter by "yeer > 1": there is no column "yeer"; did you mean "year"\? The columns are "id", "i", /],
  ["s = Chinstrap", /no column "Chinstrap"; if it is text, put it in single quotes/],
  ["Sepal.Lenght > 1", /did you mean "Sepal.Length"/],
  ["`body mas` > 1", /did you mean `body mass`/],
  ["body mass > 1", /write `body mass`, in backticks/],
  [`"body mass" > 1`, /double quotes mean text, but "body mass" names a column/],
  ["TWIN > 1", /could be any of "Twin", "twin"/],
  ["i >", /^Cannot filter by "i >": .* The columns are/],
  ["nosuch(i) > 1", /nosuch/],
  ["i + 1", /gives numbers, not true or false/],
  ["0 < i < 5", /one comparison follows another/],
  ["i NOT IN (1, NULL)", /test with IS NULL/],
  ["s != null", /never true; use IS NULL, IS NOT NULL/],
  ["v > 1", /"v" holds vectors; take one entry/],
  ["v[2] > 1", /a number from 0 to 1/],
  [" -- nothing", /it is empty/],
  ["b, b", /comma outside brackets/],
  ["s = 'Ab", /never closed/],
  ["s = ‘Ab’", /"‘" is not part of SQL/],
  ["b; DROP TABLE t", /semicolon/],
  ["b) FROM read_csv('none.csv') WHERE (true", /brackets do not pair up/],
  ["i IN (sElEcT a FROM read_csv('none.csv'))", /starts a query/],
  ["i IN (/**/FROM csv.none)", /starts a query/],
  ["reflect('java.lang.Math', 'abs', 1) = '1'", /could run any code/],
  [Array(5000).fill("i = 1").join(" OR "), /over 2,000 parts/],
  [`${"(".repeat(5000)}b${")".repeat(5000)}`, /over 40 deep/],
  [sql`s = '${"Ab"}'`, /a value is inside quotes/],
  [sql`s = ${undefined}`, /undefined cannot be used as a value/],
  [sql`s = ${{ texts: ["s"], values: [] }}`, /cannot be used as a value/],
];

/** Each column's type and values, as the tables above give them. */
async function resultsOf(data: Dataset) {
  return [...(await data.plan.table()).columns.values()].map((column) => [
    column.type,
    column.toTexts().map((text) => text ?? "NULL").join("|"),
  ]);
}

export async function checkSame(data: Dataset) {
  // Spark is slow on one long plan, and on many short ones.
  for (let start = 0; start < SAME.length; start += 10) {
    const cases = SAME.slice(start, start + 10),
      names = cases.map((_, i) => `r${i}`);
    const computed = cases.reduce(
      (all, [expression], i) => all.withColumn(names[i], expression),
      data,
    );
    const results = await resultsOf(computed.orderBy("id").select(...names));
    assert.deepEqual(
      results.map((result, i) => [cases[i][0], ...result]),
      cases,
    );
  }
}

export async function checkAggregates(data: Dataset) {
  // Each is named as it is written.
  const named = Object.fromEntries(AGGREGATES.map(([text]) => [text, text]));
  const results = await resultsOf(data.groupBy("b").agg(named).drop("b"));
  assert.deepEqual(
    results.map((result, i) => [AGGREGATES[i][0], ...result]),
    AGGREGATES,
  );
  await refuses(
    () =>
      data.groupBy("b").agg({ fine: "max(i)", loose: "avg(i) + i" }).count(),
    /^Cannot compute column "loose" as "avg\(i\) \+ i": it has a value for each row/,
  );
}

export async function checkDifferent(data: Dataset, place: "here" | "spark") {
  for (const [expression, here, spark] of DIFFERENT) {
    const expected = place === "here" ? here : spark;
    const run = () =>
      resultsOf(data.withColumn("r", expression).orderBy("id").select("r"));
    if (expected instanceof RegExp) await refuses(run, expected);
    else {assert.deepEqual([expression, (await run())[0][1]], [
        expression,
        expected,
      ]);}
  }
}

export async function checkRefused(data: Dataset) {
  for (const [condition, message] of REFUSED) {
    await refuses(() => data.filter(condition).count(), message);
  }
}
