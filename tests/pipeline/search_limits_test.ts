import assert from "node:assert/strict";
import { withProgress } from "../../lib/display/progress.ts";
import * as d from "../../mod.ts";

const tree = new d.DecisionTreeClassifier();

Deno.test("too large a grid is refused with its size, before it is made", () => {
  const values = Array.from({ length: 1000 }, (_, i) => i + 2);
  const builder = ["maxBins", "minInstancesPerNode", "seed"].reduce(
    (grid, name) => grid.addGrid(tree, name, values),
    new d.ParamGridBuilder(),
  );
  assert.throws(
    () => builder.build(),
    /1,000,000,000 combinations \(1000 × 1000 × 1000\), over the limit of 100,000/,
  );
});

Deno.test("too many folds or threads are refused, and spare threads are not started", async () => {
  const search = {
    estimator: tree,
    estimatorParamMaps: [[]],
    evaluator: new d.RegressionEvaluator(),
  };
  assert.throws(
    () => new d.CrossValidator({ ...search, numFolds: 1e9 }),
    /numFolds is 1000000000; it must be .* 2 to 100000/,
  );
  const data = d.pl.DataFrame({ x: [1, 2], label: [0, 1] });
  await assert.rejects(
    tree.fit(data, { threads: 1e6 }),
    /1,000,000 threads, over the limit of 1,024/,
  );
  const used = await withProgress(
    "Counting",
    { threads: 1024 },
    (run) => Promise.resolve(run.threads),
  );
  assert.equal(used, Math.max(navigator.hardwareConcurrency, 16));
});
