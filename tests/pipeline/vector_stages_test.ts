// What the scalers, VectorSlicer and fromLabels do beyond Spark's answers, which are in tests/parity.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fromSaved, toSaved } from "../../lib/pipeline/saving.ts";
import { scaled, unscaledThreshold } from "../../lib/pipeline/scaling.ts";
import * as d from "../../mod.ts";
import { refuses } from "../data/helpers.ts";
import { withoutExtras } from "../storage/stages.ts";

const io = { inputCol: "v", outputCol: "features" };
const assembled = (columns) =>
  new d.VectorAssembler({
    inputCols: Object.keys(columns),
    outputCol: "v",
    handleInvalid: "keep",
  }).transform(d.pl.DataFrame(columns));

function doubleAbove(x: number): number {
  if (x === 0) return Number.MIN_VALUE;
  const double = Float64Array.of(x);
  new BigInt64Array(double.buffer)[0] += x > 0 ? 1n : -1n;
  return double[0];
}

Deno.test("an unscaled threshold is the last number that goes left", () => {
  const between = (min: number, max: number) =>
    fc.double({ min, max, noNaN: true });
  const scalings = fc.record({
    shift: between(-1e12, 1e12),
    factor: between(1e-12, 1e12),
    offset: between(-10, 10),
  });
  fc.assert(
    fc.property(scalings, between(-1e6, 1e6), (scaling, threshold) => {
      const last = unscaledThreshold(scaling, threshold);
      assert.ok(scaled(scaling, last) <= threshold);
      assert.ok(scaled(scaling, doubleAbove(last)) > threshold);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

Deno.test("a scaler refuses a value that would spoil its whole slot, by name", async () => {
  await refuses(
    () => new d.StandardScaler(io).fit(assembled({ a: [1, 2], b: [1, null] })),
    /^Cannot fit StandardScaler: slot 1 \("b"\) of column "v" holds NaN/,
  );
  await refuses(
    () => new d.MinMaxScaler(io).fit(assembled({ a: [1, Infinity] })),
    /^Cannot fit MinMaxScaler: slot 0 \("a"\)/,
  );
  await refuses(
    () => new d.MinMaxScaler(io).fit(d.pl.DataFrame({ v: [1, 2] })),
    /build vectors with VectorAssembler/,
  );
});

Deno.test("VectorSlicer suggests the name that was meant", () =>
  refuses(
    () =>
      new d.VectorSlicer({ ...io, names: ["hieght"] })
        .transform(assembled({ age: [1], height: [2] })).collect(),
    /no slot called "hieght"; did you mean "height"/,
  ));

Deno.test("a slicer in a pipeline from Spark waits for the schema, since a column may be a vector", async () => {
  const data = d.Dataset.fromRecords(
    [0, 1, 0, 1].map((label) => ({ pair: [5, label], x: 1 - label, label })),
  );
  for (const choice of [{ indices: [1] }, { names: ["pair_1"] }]) {
    const model = await new d.Pipeline({
      stages: [
        new d.VectorAssembler({ inputCols: ["pair", "x"], outputCol: "v" }),
        new d.VectorSlicer({ ...io, ...choice }),
        new d.DecisionTreeClassifier(),
      ],
    }).fit(data);
    const row = { pair: [5, 1], x: 0 };
    const loaded = fromSaved(withoutExtras(toSaved(model)), "");
    assert.equal(model.predict(row), 1);
    await refuses(() => loaded.predict(row), /withSchema/);
    assert.equal(loaded.withSchema(await data.schema()).predict(row), 1);
  }
});

Deno.test("fromLabels numbers each column's categories as they are listed", async () => {
  const model = d.StringIndexerModel.fromLabels([["S", "M"], ["3", "1"]], {
    inputCols: ["size", "n"],
    outputCols: ["a", "b"],
    handleInvalid: "keep",
  });
  const data = d.pl.DataFrame({ size: ["M", "S", "XL"], n: [1, 3, 1] });
  for (const indexer of [model, fromSaved(toSaved(model), "")]) {
    const rows = await indexer.transform(data).collect();
    assert.deepEqual(rows.map(({ a, b }) => [a, b]), [[1, 1], [0, 0], [2, 1]]);
  }
  const from = (labels) => () =>
    d.StringIndexerModel.fromLabels(labels, { inputCol: "size" });
  await refuses(from(["S", "S"]), /"S" is among the labels twice/);
  await refuses(from([0, 1]), /give a list of text/);
  await refuses(from([["S"], ["M"]]), /reads 1 column but has 2 lists/);
});
