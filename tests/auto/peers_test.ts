import assert from "node:assert/strict";
import * as d from "../../mod.ts";
import { boostingRows, LOSSES, pruningRows } from "./peer_tables.ts";
import PEERS from "./peers.json" with { type: "json" };

const SETTINGS = {
  maxIter: 80,
  stepSize: 0.1,
  maxLeaves: 15,
  minInstancesPerNode: 20,
  regParam: 1,
  subsamplingRate: 1,
  featureSubsetStrategy: "all",
  earlyStopping: false,
};

for (const loss of LOSSES) {
  Deno.test(`at equal settings the ${loss} loss is at most 1% above LightGBM's`, async () => {
    const rows = boostingRows(loss), half = rows.length / 2;
    const [train, test] = [rows.slice(0, half), rows.slice(half)].map((part) =>
      d.Dataset.fromRecords(part)
    );
    const estimator = ["logistic", "softmax"].includes(loss)
      ? new d.AutoGBTClassifier(SETTINGS)
      : new d.AutoGBTRegressor({
        ...SETTINGS,
        lossType: loss,
        ...loss === "quantile" && { quantile: 0.8 },
      });
    const losses = await (await estimator.fit(train)).evaluateEachIteration(
      test,
    );
    const ratio = losses[79] / PEERS.losses[loss];
    assert.ok(0.97 < ratio && ratio < 1.01, `${ratio}`);
  });
}

Deno.test("the pruning path is scikit-learn's", async () => {
  const data = d.Dataset.fromRecords(pruningRows());
  const estimator = new d.AutoTreeRegressor({ minInstancesPerNode: 8 });
  const { data: steps } = await d.plotPruning(await estimator.fit(data));
  assert.deepEqual(
    steps.map(({ numLeaves }) => numLeaves),
    PEERS.pruningPath.map(({ numLeaves }) => numLeaves),
  );
  for (const [i, { numLeaves, ccpAlpha }] of PEERS.pruningPath.entries()) {
    assert.ok(Math.abs(steps[i].ccpAlpha - ccpAlpha) < 1e-12);
    if (i % 6 > 0) continue;
    const model = await estimator.copy({ ccpAlpha: ccpAlpha * (1 + 1e-9) }).fit(
      data,
    );
    assert.equal(model.numNodes, 2 * numLeaves - 1);
  }
});
