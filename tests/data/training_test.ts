import assert from "node:assert/strict";
import { DecisionTreeClassifier, pl } from "@dendro/dendro";
import { KINDS, ODD_NAMES, repeated } from "./frames.ts";
import { capturing, refuses } from "./helpers.ts";

/** A label for each of a kind's three rows, which a tree can learn only from that column. */
const LABELS = repeated(pl.Series("label", ["first", "second", "third"]), 10);

async function predictions(features: pl.Series, featuresCol?: string[]) {
  const frame = pl.DataFrame([LABELS, repeated(features, 10)]);
  const tree = new DecisionTreeClassifier({ featuresCol });
  const { result: model } = await capturing("warn", () => tree.fit(frame));
  const rows = await model.transform(frame).select("prediction").collect();
  return rows.map(({ prediction }) => prediction);
}

for (const [name, { series, type, text }] of Object.entries(KINDS)) {
  const run = () => predictions(series.alias("x"), ["x"]);
  if (type === "other" || name === "infinities") {
    Deno.test(`a column of ${name} is refused by name`, () =>
      refuses(run, /"x"/));
    continue;
  }
  // With no values, or two that are one double, the third row is not told from the first.
  const isTellable = text !== "NULL" && name !== "Int64 beyond 2^53";
  Deno.test(`a column of ${name} trains as a plain column`, async () => {
    const [first, , third] = await run();
    assert.equal(first, "first");
    if (isTellable) assert.equal(third, "third");
  });
}

Deno.test("a column with an odd name trains as a plain column", async () => {
  for (const name of ODD_NAMES) {
    assert.deepEqual(
      await predictions(pl.Series(name, [1, 2, 3])),
      LABELS.toArray(),
    );
  }
});
