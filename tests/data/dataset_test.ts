import assert from "node:assert/strict";
import * as fc from "fast-check";
import pl from "nodejs-polars";
import { range } from "../../lib/common/arrays.ts";
import { checkLimit, LIMITS } from "../../lib/common/limits.ts";
import { Dataset } from "../../lib/data/dataset.ts";
import { readLibsvm, readParquet } from "../../lib/data/read/mod.ts";
import { sortedRows } from "../../lib/data/row_order.ts";
import { capturing, fixture, refuses, SPARK } from "./helpers.ts";

const mixed = await readParquet(fixture("mixed"));
const pets = await readParquet(fixture("pets"));

async function ids(data: Dataset) {
  return (await data.collect()).map(({ id }) => id);
}

Deno.test("randomSplit() gives Spark's parts of range(20)", async () => {
  const data = Dataset.from(pl.DataFrame({ id: range(20).reverse() }));
  const [first, second] = data.randomSplit([0.7, 0.3], 42);
  assert.deepEqual(await ids(first), [
    0,
    1,
    3,
    4,
    5,
    7,
    10,
    11,
    12,
    16,
    17,
    18,
  ]);
  assert.deepEqual(await ids(second), [2, 6, 8, 9, 13, 14, 15, 19]);
});

Deno.test("randomSplit() gives Spark's counts on the LIBSVM sample", async () => {
  const data = await readLibsvm(
    new URL("../../data/sample_libsvm_data.txt", import.meta.url),
  );
  const counts = (seed: number) =>
    Promise.all(data.randomSplit([7, 3], seed).map((part) => part.count()));
  assert.deepEqual([await counts(42), await counts(1234)], [[65, 35], [
    67,
    33,
  ]]);
});

for (const { columns, ids: expected } of SPARK.splits) {
  Deno.test(`randomSplit() sorts by ${columns.join(", ")} as Spark does`, async () => {
    const [first] = mixed.select(...columns, "id").randomSplit([0.6, 0.4], 7);
    assert.deepEqual(await ids(first), expected);
  });
}

Deno.test("rows sort as a plain stable sort would have them", () => {
  const ASCENDING = [
    null,
    -Infinity,
    -(2 ** 53),
    -1,
    0,
    0.5,
    1,
    2,
    2 ** 40,
    2 ** 53,
    Infinity,
    NaN,
  ];
  const column = fc.subarray(range(ASCENDING.length), {
    minLength: 1,
    maxLength: 4,
  })
    .chain((ranks) =>
      fc.array(fc.constantFrom(...ranks), { minLength: 30, maxLength: 30 })
    );
  return fc.assert(
    fc.asyncProperty(
      fc.array(column, { minLength: 1, maxLength: 6 }),
      async (columns) => {
        const records = range(30).map((row) => ({
          ...columns.map((ranks) => ASCENDING[ranks[row]]),
        }));
        const expected = range(30).sort((a, b) =>
          columns.map((ranks) => ranks[a] - ranks[b]).find(Boolean) ?? 0
        );
        assert.deepEqual([
          ...sortedRows(await Dataset.fromRecords(records).plan.table()),
        ], expected);
      },
    ),
    { seed: 6, numRuns: 100 },
  );
});

Deno.test("sparse vectors sort by their indices, a prefix first, however long", async () => {
  const lists = [[], [0], range(3), range(4), range(9), [...range(8), 9999], [
    0,
    2,
  ], [9999]];
  const records = lists.toReversed().map((indices) => ({
    v: { size: 10_000, indices, values: indices.map(() => 1) },
  }));
  assert.deepEqual([
    ...sortedRows(await Dataset.fromRecords(records).plan.table()),
  ], range(8).reverse());
});

Deno.test("randomSplit() refuses bad weights and seeds", async () => {
  await refuses(() => mixed.randomSplit([1, -1]), /weights/);
  await refuses(() => mixed.randomSplit([1, 1], 0.5), /seed 0.5/);
});

Deno.test("show() prints what Spark prints", async () => {
  const { lines } = await capturing("log", async () => {
    await mixed.show(8);
    await mixed.show(1, { truncate: false });
    await pets.select("pet").show(3);
  });
  assert.deepEqual(lines.slice(0, 2), [SPARK.show, SPARK.showWhole]);
  assert.match(lines[2], /\|dog\|\n\+---\+$/);
  await refuses(() => mixed.show(-1), /show -1 rows/);
});

Deno.test("a dataset draws its first rows in a notebook, and a hint elsewhere", async () => {
  const bundle = await Reflect.get(mixed, Symbol.for("Jupyter.display")).call(
    mixed,
  );
  assert.match(
    bundle["text/html"],
    /<table.*2024-01-02.*only showing top 10 rows/s,
  );
  assert.match(Deno.inspect(mixed), /await data\.show\(\)/);
});

Deno.test("pipe() keeps vectors and attributes, even with no rows left", async () => {
  for (const least of [4, 100]) {
    const heavy = pets.pipe((frame) => frame.filter(pl.col("kg").gt(least)));
    assert.deepEqual(await heavy.schema(), await pets.schema());
  }
  assert.deepEqual(
    await mixed.pipe((frame) => frame.lazy()).collect(),
    await mixed.collect(),
  );
});

Deno.test("pipe() drops an attribute that no longer fits", async () => {
  const shifted = pets.pipe((frame) =>
    frame.withColumns(pl.col("petIndex").add(5))
  );
  assert.deepEqual(await shifted.select("petIndex").schema(), [{
    name: "petIndex",
    type: "double",
  }]);
});

Deno.test("a fault in a transformation surfaces at the action", async () => {
  const plans = [pets.select("kgs"), pets.drop("kgs"), pets.dropNulls("kgs")];
  for (const plan of plans) {
    await refuses(() => plan.count(), /did you mean "kg"/);
  }
  await refuses(() => pets.pipe(() => 5 as never).count(), /returned 5/);
});

Deno.test("from() is safe from later changes to the frame", async () => {
  const frame = pl.DataFrame({ x: [1] }), data = Dataset.from(frame);
  frame.columns = ["y"];
  assert.deepEqual(await data.collect(), [{ x: 1 }]);
});

Deno.test("checkLimit() allows the limit itself, and points past it to the cluster", async () => {
  checkLimit("fit", "cellsInMemory", LIMITS.cellsInMemory);
  await refuses(
    () => checkLimit("fit", "cellsInMemory", 2e9),
    /^Cannot fit: the data has 2,000,000,000 cells, over the limit of 1,500,000,000; .*connectSpark/,
  );
});
