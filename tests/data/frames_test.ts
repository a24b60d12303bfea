import assert from "node:assert/strict";
import pl from "nodejs-polars";
import { categoriesOf } from "../../lib/data/categories.ts";
import { Dataset } from "../../lib/data/dataset.ts";
import { preview } from "../../lib/data/preview.ts";
import { KINDS, ODD_NAMES, repeated } from "./frames.ts";
import { refuses } from "./helpers.ts";

/** Checks the counts that every action and transformation must give. */
async function assertCounts(
  data: Dataset,
  numRows: number,
  numComplete: number,
) {
  const [first, second] = data.randomSplit([1, 1]);
  assert.equal(await first.count() + await second.count(), numRows);
  assert.equal(await data.pipe((frame) => frame).count(), numRows);
  assert.equal(await Dataset.from(await data.toPolars()).count(), numRows);
  assert.equal(await data.dropNulls().count(), numComplete);
  assert.equal((await preview(data.plan, 20)).rows.length, numRows);
}

for (
  const [name, { series, type, text, number, isOpaque }] of Object.entries(
    KINDS,
  )
) {
  Deno.test(`a column of ${name} goes through every operation, in many chunks or empty`, async () => {
    const column = repeated(series, 3).alias("x"),
      data = Dataset.from(column.toFrame());
    await assertCounts(data, 9, 9 - column.nullCount());
    await assertCounts(Dataset.from(column.slice(0, 0).toFrame()), 0, 0);
    assert.equal((await data.schema())[0].type, type);
    assert.deepEqual((await preview(data.plan, 1)).rows, [[text]]);
    if (isOpaque) {
      await refuses(() => data.collect(), /column "x" holds binary/);
    } else {
      const rows = await data.collect();
      assert.equal(
        rows.filter(({ x }) => x === null).length,
        column.nullCount(),
      );
      const isSmall = (x) =>
        typeof x === "bigint" && Number.isSafeInteger(Number(x));
      assert.ok(!rows.some(({ x }) => isSmall(x)));
    }

    const table = await data.plan.table();
    if (type === "other" || type === "vector") {
      return await refuses(() => table.scalars("x", "fit"), /column "x" holds/);
    }
    const scalars = table.scalars("x", "fit");
    const codes = text === "NULL" ? [-1, -1, -1] : [0, -1, 1];
    assert.deepEqual([...categoriesOf(scalars).codes], [
      ...codes,
      ...codes,
      ...codes,
    ]);
    if (number === undefined) return;
    const out = new Float64Array(3);
    scalars.numbers().copyTo(out, 2);
    assert.deepEqual([out[1], out[2]], [number, NaN]);
  });
}

Deno.test("odd names stay the names of their own columns", async () => {
  const names = [...ODD_NAMES, "ab"];
  const frame = pl.DataFrame(
    names.map((name, i) => pl.Series(name, [i, null], pl.Int64)),
  );
  const data = Dataset.from(frame);
  await assertCounts(data, 2, 1);
  for (const [i, name] of names.entries()) {
    const rows = await data.select(name).pipe((same) => same).dropNulls(name)
      .collect();
    assert.deepEqual(rows.map(Object.entries), [[[name, i]]]);
  }
});

Deno.test("a frame with no columns has no rows", async () => {
  await assertCounts(Dataset.from(pl.DataFrame()), 0, 0);
  assert.deepEqual(await Dataset.fromRecords([]).collect(), []);
});

Deno.test("lists become vectors once their null rows are dropped, and say why not before", async () => {
  const data = Dataset.from(
    pl.Series("v", [[1, null], null, [3, 4]], pl.List(pl.Float64)).toFrame(),
  );
  const table = await data.plan.table();
  await refuses(
    () => table.vectors("v", "fit"),
    /"v" as vectors: row 2 is null/,
  );
  assert.deepEqual(await data.dropNulls().collect(), [{ v: [1, NaN] }, {
    v: [3, 4],
  }]);
});
