import assert from "node:assert/strict";
import pl from "nodejs-polars";
import { Dataset } from "../../lib/data/dataset.ts";
import { capturing, refuses } from "./helpers.ts";

const PARSED = [
  {
    agent: "007",
    deck: "1",
    fare: " 7.25",
    born: "1968-04-13",
    aboard: "TRUE",
  },
  { agent: "12", deck: "2", fare: "N/A", born: "", aboard: "false" },
];
const TYPED = [
  {
    agent: "007",
    deck: 1,
    fare: 7.25,
    born: new Date("1968-04-13"),
    aboard: true,
  },
  { agent: "12", deck: 2, fare: null, born: null, aboard: false },
];

Deno.test("fromRecords() types records of nothing but text as readCsv() would", async () => {
  assert.deepEqual(await Dataset.fromRecords(PARSED).collect(), TYPED);
});

Deno.test("fromRecords() leaves text alone among typed values", async () => {
  const rows = [{ deck: "1", note: " NA ", age: 30 }, {
    deck: "2",
    note: "",
    age: null,
  }];
  assert.deepEqual(await Dataset.fromRecords(rows).collect(), rows);
});

Deno.test("fromRecords() follows its options over both rules", async () => {
  const first = async (...given: Parameters<typeof Dataset.fromRecords>) =>
    (await Dataset.fromRecords(...given).collect())[0];
  assert.equal((await first(PARSED, { types: { deck: "string" } })).deck, "1");
  assert.deepEqual(await first(PARSED, { inferSchema: false }), PARSED[0]);
  assert.deepEqual(await first([{ a: "1", b: 2 }], { inferSchema: true }), {
    a: 1,
    b: 2,
  });
  assert.deepEqual(
    await first([{ a: "1", b: 2 }], { types: { b: "string" } }),
    { a: "1", b: "2" },
  );
});

Deno.test("fromRecords() takes every kind of value, and a missing key as null", async () => {
  const sparse = { size: 2, indices: [1], values: [3] };
  const data = Dataset.fromRecords([
    { v: new Float32Array([1, 2]), id: 2n ** 53n + 1n, constructor: 1 },
    { v: sparse, at: new Date(-5), id: undefined },
  ]);
  assert.deepEqual(await data.drop("id").collect(), [
    { v: [1, 2], constructor: 1, at: null },
    { v: sparse, constructor: null, at: new Date(-5) },
  ]);
  const ids = (await data.toPolars()).getColumn("id").cast(pl.String);
  assert.deepEqual(ids.toArray(), ["9007199254740993", null]);
});

/** The values of a column, what they become, the notice, and any options. */
const COLUMNS: [unknown[], unknown[], RegExp?, object?][] = [
  [[3, "", 5.5, "NA", "7"], [3, null, 5.5, null, 7]],
  [["a", 7, "b", NaN], ["a", "7", "b", null]],
  [[1, 2, "4+"], ["1", "2", "4+"], /"4\+" in row 3, among numbers.*nullValue/],
  [[true, "", false], [true, null, false]],
  [[new Date(5), ""], [new Date(5), null]],
  [[1.234, "2,5"], [1.234, 2.5], undefined, { decimal: "," }],
  [[-999, 2], [null, 2], undefined, { nullValue: "-999.0" }],
  [[-999, 2, "?!"], [null, 2, null], undefined, { nullValue: [-999, "?!"] }],
  [[2n ** 64n, 2n ** 64n + 1n], [
    "18446744073709551616",
    "18446744073709551617",
  ]],
];
for (const [values, expected, notice = /^$/, options] of COLUMNS) {
  Deno.test(`fromRecords() reads ${Deno.inspect(values)}`, async () => {
    const data = Dataset.fromRecords(values.map((x) => ({ x, n: 1 })), options);
    const { result, lines } = await capturing("warn", () => data.collect());
    assert.deepEqual(result.map(({ x }) => x), expected);
    assert.match(lines.join(), notice);
  });
}

const REFUSED: [string, unknown, RegExp][] = [
  [
    "mixed types",
    [{ x: 1 }, { x: true }],
    /"x" has true in row 2 among values like 1/,
  ],
  ["a nested object", [{ x: { y: 1 } }], /"x" has { y: 1 } in row 1/],
  ["an invalid date", [{ x: new Date(NaN) }], /Invalid Date in row 1/],
  ["rows that are lists", [["a", "b"]], /row 1 is .*skipFirstRow/],
  ["a null row", [{ x: 1 }, null], /row 2 is null/],
  [
    "ragged vectors",
    [{ v: [1] }, { v: [1, 2] }],
    /"v" as vectors: row 2 has 2 entries/,
  ],
  ["a list of text", [{ v: ["a"] }], /"v" as vectors: row 1 holds "a"/],
  [
    "disordered indices",
    [{ v: { size: 3, indices: [2, 1], values: [1, 1] } }],
    /ascending/,
  ],
  [
    "a huge vector",
    [{ v: { size: 2e9, indices: [], values: [] } }],
    /over the limit/,
  ],
  ["a stream", ReadableStream.from([]), /fromStream/],
  ["columns", { x: [1, 2] }, /give a list of objects/],
];
for (const [what, records, message] of REFUSED) {
  Deno.test(`fromRecords() refuses ${what}`, () =>
    refuses(() => Dataset.fromRecords(records as object[]).count(), message));
}

Deno.test("fromStream() reads to the end, and reports a stream that fails", async () => {
  const data = await Dataset.fromStream(ReadableStream.from(PARSED));
  assert.deepEqual(await data.collect(), TYPED);
  const broken = new ReadableStream({
    pull: (stream) => stream.error(new Error("bad line")),
  });
  await refuses(
    () => Dataset.fromStream(broken),
    /Cannot read the stream: bad line/,
  );
  await refuses(
    () => Dataset.fromStream(ReadableStream.from(["a,b"]) as never),
    /row 1 is "a,b"/,
  );
});
