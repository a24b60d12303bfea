import assert from "node:assert/strict";
import { Dataset, DecisionTreeClassifier } from "../../mod.ts";
import { Run } from "../../lib/common/run.ts";
import { createBinning } from "../../lib/tree/bins/binning.ts";
import { allocatePool } from "../../lib/tree/exact/histogram_pool.ts";
import { Executor } from "../../lib/tree/threads/executor.ts";
import { Workspace } from "../../lib/tree/threads/workspace.ts";

Deno.test("histograms stay within maxMemoryInMB, unless one alone is larger", () => {
  for (const megabytes of [0, 1, 2, 5, 40]) {
    for (const threads of [1, 2, 8]) {
      const workspace = new Workspace(),
        executor = new Executor(workspace, threads, new Run());
      const binning = createBinning(
        workspace,
        new Uint32Array(500).fill(30),
        () => [],
      );
      const { scratches, shared } = allocatePool(
        executor,
        { layout: "dense", binning },
        { numClasses: 6, maxDepth: 20 },
        megabytes * 2 ** 20,
      );
      const sizes = [...shared, ...scratches.flatMap((own) => own.histograms)]
        .map(({ sums, features }) => sums.byteLength + features.byteLength);
      assert.ok(
        scratches.length > 0 &&
          scratches.every((own) => own.histograms.length > 0),
      );
      assert.ok(
        sizes.length === 1 ||
          sizes.reduce((a, b) => a + b) <= megabytes * 2 ** 20,
      );
    }
  }
});

Deno.test("sparse rows train and score where dense ones could not be held", async () => {
  const size = 1_000_000;
  const rows = Array.from({ length: 20_000 }, (_, row) => ({
    label: +(row % 7 === 0),
    features: { size, indices: [row % 7, 7 + row * 31], values: [1, row] },
  }));
  const data = Dataset.fromRecords(rows),
    model = await new DecisionTreeClassifier().fit(data);
  assert.equal(model.rootNode.split.feature, 0);
  const scored = await model.transform(data).select("label", "prediction")
    .collect();
  assert.ok(scored.every(({ label, prediction }) => label === prediction));
});

Deno.test("rows that are scored in blocks get the answers that each gets alone", async () => {
  const rowAt = (i) => ({ x: i % 900, label: `c${Math.floor(i % 900 / 3)}` });
  const sparseAt = (i) => ({
    ...rowAt(i),
    features: { size: 9, indices: [4], values: [i % 900] },
  });
  for (const recordAt of [rowAt, sparseAt]) {
    const data = Dataset.fromRecords(
      Array.from({ length: 4000 }, (_, i) => recordAt(i)),
    );
    const model = await new DecisionTreeClassifier({
      maxDepth: 8,
      rawPredictionCol: "",
    }).fit(data);
    const scored = await model.transform(data).collect();
    for (let i = 0; i < scored.length; i += 37) {
      assert.equal(scored[i].prediction, model.predict(recordAt(i)));
      assert.deepEqual(
        scored[i].probability,
        model.predictProbability(recordAt(i)),
      );
    }
  }
});
