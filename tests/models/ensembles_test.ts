import assert from "node:assert/strict";
import { join } from "node:path";
import * as dendro from "../../mod.ts";
import { LARGE_FEATURES, largeFrame, rootsOf } from "../tree/tables.ts";

const AMOUNT = { featuresCol: LARGE_FEATURES, labelCol: "amount" };
const frame = largeFrame(3000), fresh = largeFrame(3000, 2);

Deno.test("the out-of-bag score is close to the score on fresh rows", async () => {
  const options = {
    featuresCol: LARGE_FEATURES,
    numTrees: 60,
    maxDepth: 10,
    oobScore: true,
  };
  for (
    const [forest, evaluator] of [
      [
        new dendro.RandomForestClassifier({ ...options, labelCol: "isHigh" }),
        new dendro.MulticlassClassificationEvaluator({
          labelCol: "isHigh",
          metricName: "accuracy",
        }),
      ],
      [
        new dendro.RandomForestRegressor({ ...options, labelCol: "amount" }),
        new dendro.RegressionEvaluator({
          labelCol: "amount",
          metricName: "r2",
        }),
      ],
    ]
  ) {
    const model = await forest.fit(frame);
    assert.ok(
      Math.abs(
        model.oobScore - await evaluator.evaluate(model.transform(fresh)),
      ) < 0.06,
    );
    assert.ok(
      await evaluator.evaluate(model.transform(frame)) - model.oobScore > 0.06,
    );
    await assert.rejects(
      forest.copy({ bootstrap: false }).fit(frame),
      /every tree sees every row/,
    );
  }
});

Deno.test("each tree gets its share of the rows, and each node its share of the features", async () => {
  for (const bootstrap of [true, false]) {
    const options = {
      ...AMOUNT,
      numTrees: 320,
      maxDepth: 1,
      subsamplingRate: 0.25,
      featureSubsetStrategy: "1",
      categoryOrder: "count",
      bootstrap,
    };
    const roots = rootsOf(
      await new dendro.RandomForestRegressor(options).fit(frame),
    );
    assert.ok(
      roots.every(({ count, stats }) => count === 750 && stats[0] === 750),
    );
    const uses = [...Map.groupBy(roots, (root) => root.split.feature).values()]
      .map(({ length }) => length);
    assert.equal(uses.length, LARGE_FEATURES.length);
    assert.ok(Math.max(...uses) < 40);
  }
});

Deno.test("an ensemble's trees are models whose answers make up its own", async () => {
  const [row] = fresh.head(1).toRecords();
  const forest = await new dendro.RandomForestRegressor(AMOUNT).fit(frame);
  const boosted = await new dendro.GBTRegressor(AMOUNT).fit(frame);
  const total = (model) =>
    model.trees.reduce(
      (sum, tree, i) => sum + tree.predict(row) * model.treeWeights[i],
      0,
    );
  assert.equal(forest.predict(row), total(forest) / 20);
  assert.equal(boosted.predict(row), total(boosted));
});

Deno.test("an mllib forest counts votes", async () => {
  const points = frame.toRecords().map((row) => ({
    label: +row.isHigh,
    features: [row.x0, row.x1, row.x2],
  }));
  const forest = await dendro.mllib.RandomForest.trainClassifier(points, {
    numTrees: 7,
  });
  const { trees } = forest, vectors = points.map(({ features }) => features);
  const majority = (vector) =>
    +(trees.filter((tree) => tree.predict(vector) === 1).length > 3);
  assert.deepEqual(forest.predict(vectors), vectors.map(majority));
});

Deno.test("mllib refuses a strategy that does not hold together", async () => {
  const { DecisionTree } = dendro.mllib,
    points = [0, 1, 2].map((x) => ({ label: x, features: [x] }));
  await assert.rejects(
    DecisionTree.train(points, { algo: "regression", impurity: "gini" }),
    /impurity is "gini"; it must be "variance"/,
  );
  await assert.rejects(DecisionTree.train(points, {}), /algo is not set/);
  await assert.rejects(
    DecisionTree.trainClassifier(points),
    /row 3 of column "label" holds 2, but the classes go from 0 to 1/,
  );
  await assert.rejects(
    DecisionTree.trainRegressor(points, { categoricalFeaturesInfo: { 0: 2 } }),
    /row 3 of feature 0.*from 0 to 1/,
  );
  await assert.rejects(
    DecisionTree.trainRegressor(points, { categoricalFeaturesInfo: { 4: 2 } }),
    /map features from 0 to 0/,
  );
  await assert.rejects(
    DecisionTree.trainRegressor(points, { numClases: 3 }),
    /did you mean "numClasses"/,
  );
});

const treeFiles = (folder) =>
  [...Deno.readDirSync(folder)].flatMap(({ name }) =>
    [...Deno.readDirSync(join(folder, name))].map((file) =>
      join(folder, name, file.name)
    )
  );

/** Starts a fit in another process, and kills that once it has saved some trees. */
async function killMidway(className, options) {
  const script = `
    import * as dendro from "./mod.ts";
    import { largeFrame } from "./tests/tree/tables.ts";
    const { writeFile } = Deno;
    let written = 0;
    Deno.writeFile = (...args) => ++written > 9 ? Deno.kill(Deno.pid, "SIGKILL") : writeFile(...args);
    await new dendro.${className}(${
    JSON.stringify(options)
  }).fit(largeFrame(3000));`;
  const { signal } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", script],
  }).output();
  assert.equal(signal, "SIGKILL");
}

for (
  const [className, size] of [["RandomForestRegressor", { numTrees: 20 }], [
    "GBTRegressor",
    { maxIter: 20 },
  ]]
) {
  Deno.test(`a ${className} that is killed midway resumes to the same model, and nothing else does`, async () => {
    const checkpointDir = await Deno.makeTempDir(),
      notices = [],
      { warn } = console;
    const options = {
      ...AMOUNT,
      ...size,
      subsamplingRate: 0.8,
      checkpointInterval: 4,
    };
    const assertFits = async (changes, data, expectedNotices) => {
      const plain = new dendro[className]({ ...options, ...changes });
      assert.deepEqual(
        rootsOf(await plain.copy({ checkpointDir }).fit(data)),
        rootsOf(await plain.fit(data)),
      );
      assert.deepEqual(
        notices.splice(0).map((text) => text.match(/after tree \d+/)[0]),
        expectedNotices,
      );
    };
    console.warn = (text) => notices.push(text);
    try {
      await killMidway(className, { ...options, checkpointDir });
      assert.equal(treeFiles(checkpointDir).length, 9);
      await assertFits({ minInfoGain: 0.01 }, frame, []);
      await assertFits(
        {},
        frame.withColumns(dendro.pl.col("amount").add(1)),
        [],
      );
      await Deno.truncate(
        treeFiles(checkpointDir).find((path) => path.endsWith("tree-7.bin")),
        80,
      );
      await assertFits({}, frame, ["after tree 7"]);
      assert.deepEqual(treeFiles(checkpointDir), []);
    } finally {
      console.warn = warn;
      await Deno.remove(checkpointDir, { recursive: true });
    }
  });
}
