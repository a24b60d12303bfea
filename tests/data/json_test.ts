import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { readJson } from "../../lib/data/read/mod.ts";
import { read, refuses, worksOrRefuses } from "./helpers.ts";

const json = (content, options = {}) => read(content, options, readJson);

const RECORDS = [
  { town: 'Köln "],{', zip: "50667", kg: 1.5, ok: true, day: "2024-01-31" },
  { town: "Ulm", zip: "89073", kg: null, ok: false, day: "2024-02-01" },
];
const ROWS = RECORDS.map((row) => ({ ...row, day: new Date(row.day) }));
const ARRAY = JSON.stringify(RECORDS, null, 2);
const LINES = RECORDS.map((record) => `${JSON.stringify(record)}\n`).join("");

const SAVED: Record<string, [string | Uint8Array, RegExp?]> = {
  "as an array": [ARRAY],
  "as lines": [LINES],
  "as lines from Windows": [`\ufeff${LINES.replaceAll("\n", "\r\n\r\n")}`],
  "by PowerShell": [Buffer.from(`\ufeff${ARRAY}`, "utf16le")],
  "as Windows-1252": [Buffer.from(ARRAY, "latin1"), /windows-1252/],
  "by jq": [
    RECORDS.map((record) => JSON.stringify(record, null, 2)).join("\n"),
  ],
  "by Python": [LINES.replace("null", "NaN")],
  "with a blank for a missing number": [LINES.replace("null", '""')],
  "without its nulls": [LINES.replace('"kg":null,', "")],
  "with the day first": [
    LINES.replaceAll(/(\d{4})-(\d\d)-(\d\d)/g, "$3/$2/$1"),
  ],
  "gzipped": [gzipSync(LINES)],
  "within an answer": [`{"count": 2, "items": ${ARRAY}}`, /the list "items"/],
};
for (const [way, [content, notice = /^$/]] of Object.entries(SAVED)) {
  Deno.test(`readJson() reads records saved ${way}`, async () => {
    const { rows, types, notices } = await json(content);
    assert.deepEqual(rows, ROWS);
    assert.deepEqual(types, ["string", "string", "double", "boolean", "date"]);
    assert.match(notices, notice);
  });
}

/** Lines, and the rows that they give. */
const VALUES: [string, object[]][] = [
  ['{"a":{"b":1,"c":{"d":"x"}}} {"a":null}', [{ "a.b": 1, "a.c.d": "x" }, {
    "a.b": null,
    "a.c.d": null,
  }]],
  ['{"v":[1,2]} {"v":{"type":1,"values":[3,4]}}', [{ v: [1, 2] }, {
    v: [3, 4],
  }]],
  ['{"v":["a"]} {"v":[]}', [{ v: '["a"]' }, { v: "[]" }]],
  ['{"x":-Infinity,"t":"NaN"}', [{ x: -Infinity, t: "NaN" }]],
  ['{"n":"1.5","t":"a"}', [{ n: 1.5, t: "a" }]],
];
for (const [content, expected] of VALUES) {
  Deno.test(`readJson() reads ${content}`, async () => {
    assert.deepEqual((await json(content)).rows, expected);
  });
}

Deno.test("readJson() tells of fractions in quotes, unless their type is given", async () => {
  const content = '{"n":1,"price":"3.50"} {"n":2,"price":"4"}';
  assert.match((await json(content)).notices, /"price" has numbers in quotes/);
  const typed = await json(content, { types: { price: "double" } });
  assert.deepEqual([typed.rows[0].price, typed.notices], [3.5, ""]);
});

const REFUSED: [string, string, RegExp][] = [
  [
    "a broken line",
    `${LINES}{"a": 1,,}\n`,
    /line 3 starts a value that is not JSON/,
  ],
  [
    "an array cut short",
    ARRAY.slice(0, -1),
    /line 1 opens a list that never closes/,
  ],
  [
    "rows that are lists",
    "[\n[1, 2]]",
    /line 2 has \[ 1, 2 \] in place of a record/,
  ],
  ["pandas' columns", '{"a":{"0":1,"1":2}}', /orient="records"/],
  ["lists by column", '{"a":[1,2],"b":[3,4]}', /orient="records"/],
  [
    "a name twice",
    '[{"a.b":1,"a":{"b":2}}]',
    /"a.b" both as a name and as a nested member/,
  ],
  ["two types", '[{"a":1},{"a":true}]', /"a" has true in record 2/],
  ["a comment", `// exported\n${LINES}`, /line 1 .* JSON has no comments/],
  ["CSV", "a,b\n1,2\n", /use readCsv/],
  ["no records", "[]", /no records/],
];
for (const [what, content, message] of REFUSED) {
  Deno.test(`readJson() refuses ${what}`, () =>
    refuses(() => json(content), message));
}

Deno.test("readJson() reads or refuses any JSON, whole or cut", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(
        fc.dictionary(
          fc.constantFrom("a", "b", "__proto__"),
          fc.jsonValue({ maxDepth: 2 }),
        ),
        { maxLength: 3 },
      ),
      fc.nat(200),
      (records, length) =>
        worksOrRefuses(() => json(JSON.stringify(records).slice(0, length))),
    ),
    { seed: 4, numRuns: 100 },
  ));
