import assert from "node:assert/strict";
import { featuresOfRow, predictorOf } from "../../lib/pipeline/lineage.ts";
import * as dendro from "../../mod.ts";
import { withNotices } from "../notices.ts";
import {
  LARGE_FEATURES,
  largeFrame,
  readyWorkers,
  rootsOf,
} from "../tree/tables.ts";

const x = Array.from({ length: 400 }, (_, i) => i * 37 % 101);
const frame = dendro.pl.DataFrame({
  x,
  label: x.map((value, i) => value + i % 7),
  isLate: x.map((_, i) => i > 300),
});

/** How many WebAssembly memories `work` makes. */
async function memoriesMadeBy(work) {
  const { Memory } = WebAssembly;
  let count = 0;
  WebAssembly.Memory = new Proxy(Memory, {
    construct: (_, args) => (count++, new Memory(...args)),
  });
  try {
    await work();
  } finally {
    WebAssembly.Memory = Memory;
  }
  return count;
}

for (const name of ["DecisionTreeRegressor", "AutoTreeRegressor"]) {
  Deno.test(`the tree that a ${name} hands out cannot be changed`, async () => {
    const { rootNode } = await new dendro[name]().fit(frame);
    assert.throws(() => rootNode.leftChild.prediction = 0, TypeError);
    assert.throws(() => rootNode.rightChild.stats.reverse(), TypeError);
    assert.throws(() => rootNode.split.threshold = 0, TypeError);
  });
}

Deno.test("too many trees are refused, unless boosting stops by itself", async () => {
  const refused = [
    [
      new dendro.RandomForestRegressor({ numTrees: 1e9 }),
      /numTrees has 1,000,000,000 trees/,
    ],
    [
      new dendro.GBTRegressor({ maxIter: 1e9 }),
      /maxIter has 1,000,000,000 trees/,
    ],
    [
      new dendro.AutoGBTRegressor({ maxIter: 1e9, earlyStopping: false }),
      /maxIter has 1,000,000,000 trees/,
    ],
  ];
  for (const [estimator, message] of refused) {
    await assert.rejects(estimator.fit(frame), {
      name: "DendroError",
      message,
    });
  }
  for (const Estimator of [dendro.GBTRegressor, dendro.AutoGBTRegressor]) {
    const [model] = await withNotices(() =>
      new Estimator({ maxIter: 1e9, validationIndicatorCol: "isLate" }).fit(
        frame,
      )
    );
    assert.ok(model.trees.length < 5000);
  }
});

Deno.test("many transforms at once share a few workspaces, and each gets its own answer", async () => {
  const model = await new dendro.DecisionTreeRegressor({ featuresCol: ["x"] })
    .fit(frame);
  const score = async (x) =>
    (await model.transform(dendro.Dataset.fromRecords([{ x }])).collect())[0]
      .prediction;
  const made = await memoriesMadeBy(async () =>
    assert.deepEqual(
      await Promise.all(x.map(score)),
      x.map((x) => model.predict({ x })),
    )
  );
  assert.ok(made <= 8, `${made}`);
});

Deno.test("a stopped fit gives its workspace to the next", async () => {
  const large = largeFrame(70_000),
    options = { featuresCol: LARGE_FEATURES, labelCol: "amount" };
  const tree = new dendro.DecisionTreeRegressor(options),
    expected = rootsOf(await tree.fit(large));
  await readyWorkers(1);
  const made = await memoriesMadeBy(async () => {
    for (let i = 0; i < 3; i++) {
      const forest = new dendro.RandomForestRegressor({
        ...options,
        numTrees: 10_000,
      });
      await assert.rejects(
        forest.fit(large, { threads: 2, signal: AbortSignal.timeout(150) }),
        /aborted/,
      );
      assert.deepEqual(rootsOf(await tree.fit(large)), expected);
    }
  });
  // On a very busy machine, a worker may once be too slow to wait for.
  assert.ok(made <= 1, `${made}`);
});

Deno.test("equal fits that share a checkpointDir all finish", async () => {
  const checkpointDir = await Deno.makeTempDir(),
    plain = new dendro.GBTRegressor({ maxIter: 30 });
  const [often, seldom] = [1, 29].map((checkpointInterval) =>
    plain.copy({ checkpointDir, checkpointInterval })
  );
  const [models] = await withNotices(() =>
    Promise.all([often, seldom, often].map((one) => one.fit(frame)))
  );
  const expected = rootsOf(await plain.fit(frame));
  for (const model of models) assert.deepEqual(rootsOf(model), expected);
  await Deno.remove(checkpointDir, { recursive: true });
});

Deno.test("a checkpoint at a file: URL resumes under another maxMemoryInMB", async () => {
  const folder = await Deno.makeTempDir(), stop = new AbortController();
  const boosted = new dendro.GBTRegressor({
    maxIter: 300,
    checkpointDir: `file://${folder}`,
    checkpointInterval: 1,
  });
  const hasTree = () =>
    [...Deno.readDirSync(folder)].some(({ name }) =>
      [...Deno.readDirSync(`${folder}/${name}`)].length > 1
    );
  const watch = setInterval(() => hasTree() && stop.abort(), 1);
  await assert.rejects(boosted.fit(frame, { signal: stop.signal }), /aborted/)
    .finally(() => clearInterval(watch));
  const [model] = await withNotices(() =>
    boosted.copy({ maxMemoryInMB: 64 }).fit(frame)
  );
  assert.match(model.notices.join(), /resuming after tree/);
  await Deno.remove(folder, { recursive: true });
});

Deno.test("a record's sparse vector is read only where the trees split", async () => {
  const size = 1_000_000;
  const rows = Array.from({ length: 40 }, (_, i) => ({
    kind: i % 2 ? "odd" : "even",
    features: { size, indices: [i % 2, 5 + 997 * i], values: [1, 1] },
  }));
  const indexer = await new dendro.StringIndexer({
    inputCol: "kind",
    outputCol: "label",
  })
    .fit(dendro.Dataset.fromRecords(rows));
  const model = await new dendro.Pipeline({
    stages: [
      indexer,
      new dendro.DecisionTreeClassifier(),
      new dendro.IndexToString({
        inputCol: "prediction",
        outputCol: "name",
        labels: indexer.labels,
      }),
    ],
  }).fit(dendro.Dataset.fromRecords(rows));
  assert.deepEqual(
    rows.map((row) => model.predict(row)),
    rows.map(({ kind }) => kind),
  );
  assert.equal(model.stages[1].predict(rows[1]), 1);
  const { size: read, indices } = featuresOfRow(
    predictorOf(model, "test"),
    rows[0],
    "test",
  );
  assert.deepEqual([read, indices.length], [size, 1]);
  assert.throws(() => model.predict({ features: [1, 2] }), /2 entries/);
});

Deno.test("columns may have any name", async () => {
  const names = ["", "constructor", "__proto__", "size", "indices", "values"];
  for (const labelCol of names) {
    const features = names.filter((name) => name !== labelCol);
    const rows = x.map((value) =>
      Object.fromEntries(
        names.map((name) => [name, name === labelCol ? +(value > 50) : value]),
      )
    );
    const data = dendro.Dataset.fromRecords(rows);
    for (const name of ["DecisionTreeClassifier", "AutoTreeRegressor"]) {
      const model = await new dendro[name]({ labelCol }).fit(data);
      assert.deepEqual(model.featureNames, features);
      assert.equal(Math.round(model.predict(rows[2])), 1);
      assert.equal(Math.round(dendro.explain(model, rows[1]).prediction), 0);
      assert.match(
        await (await dendro.report(model, data)).toHtml(),
        /constructor|size/,
      );
    }
  }
});
