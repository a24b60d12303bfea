import assert from "node:assert/strict";
import { Dataset, pl } from "../../mod.ts";

const NUM_ROWS = 200_000, NUM_COLUMNS = 10, TABLE_MB = 16;

const STEPS = {
  randomSplit: (data, seed) => data.randomSplit([0.99, 0.01], seed)[0],
  filter: (data) => data.filter("x0 > 0"),
};
for (const [name, step] of Object.entries(STEPS)) {
  Deno.test(`a loop of ${name}() that keeps nothing frees its tables`, async () => {
    const values = new Float64Array(NUM_ROWS).map((_, row) => row);
    const data = Dataset.from(pl.DataFrame(
      Array.from({ length: NUM_COLUMNS }, (_, j) => pl.Series(`x${j}`, values)),
    ));
    // The process's size would also count the tests that run beside this one.
    let numKept = 0, mostKept = 0;
    const freed = new FinalizationRegistry(() => numKept--);
    for (let seed = 0; seed < 25; seed++) {
      const table = await step(data, seed).plan.table();
      freed.register(table.columns.get("x0").series.inner(), seed);
      mostKept = Math.max(mostKept, ++numKept);
    }
    assert.ok(mostKept * TABLE_MB < 250, `${mostKept} tables were kept`);
  });
}
