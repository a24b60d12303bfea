import assert from "node:assert/strict";
import * as d from "@dendro/dendro";
import { range } from "../../lib/common/arrays.ts";
import { withNotices } from "../notices.ts";
import { assertClose } from "../spark/helpers.ts";

const { pl } = d;
const w = [1, 2, 1, 0.5, 3, 1, 2, 1, 0, 1];
const averagePrecision = new d.BinaryClassificationEvaluator({
  metricName: "averagePrecision",
});

Deno.test("averagePrecision is scikit-learn's, with ties, weights and more scores than bins", async () => {
  const data = pl.DataFrame({
    label: [0, 1, 0, 1, 1, 0, 0, 1, 0, 0],
    rawPrediction: [0.1, 0.4, 0.4, 0.9, 0.35, 0.8, 0.1, 0.8, 0.2, 0.95],
    w,
  });
  assertClose(await averagePrecision.evaluate(data), 0.5178571428571428);
  assertClose(
    await averagePrecision.evaluate(data, { weightCol: "w" }),
    0.5730450386320832,
  );

  const rawPrediction = range(5000);
  const many = pl.DataFrame({
    rawPrediction,
    label: rawPrediction.map((i) => i * i % 97 < i / 500),
  });
  assertClose(await averagePrecision.evaluate(many), 0.13181489763056495);
  const [curve] =
    (await d.prCurve(many, { probabilityCol: "rawPrediction" })).data;
  assertClose(curve.averagePrecision, 0.13181489763056495);
});

Deno.test("balancedAccuracy is scikit-learn's, with a class that is only predicted", async () => {
  const data = pl.DataFrame({
    label: [..."aaaabbbcca"],
    prediction: [..."aabdbbacaa"],
    w,
  });
  const evaluator = new d.MulticlassClassificationEvaluator({
    metricName: "balancedAccuracy",
  });
  assertClose(await evaluator.evaluate(data), 0.5888888888888889);
  assertClose(
    await evaluator.evaluate(data, { weightCol: "w" }),
    0.797979797979798,
  );
  assert.ok(evaluator.isLargerBetter);
});

Deno.test("precision and recall are drawn as steps, for the class that is positive", async () => {
  const chart = await d.prCurve(
    pl.DataFrame({ label: [0, 2, 0, 2], probability: [0.1, 0.4, 0.6, 0.9] }),
  );
  assert.match(String(chart), /for label = 2\nAverage precision 0.833/);
  assert.match(
    JSON.stringify(chart.spec),
    /"type":"line","interpolate":"step-before"/,
  );
});

// One leaf has 20 of 100 rows positive, and the other 8 of 10: counts and shares rank them oppositely.
const leaves = d.Dataset.fromRecords(
  range(110).map((i) => ({ x: +(i >= 100), label: +(i < 20 || i >= 102) })),
);
const TIES = (20 * 80 + 8 * 2) / 2, PAIRS = 28 * 82;
const BY_SHARE = (8 * 80 + TIES) / PAIRS, BY_COUNT = (20 * 2 + TIES) / PAIRS;
const tree = new d.DecisionTreeClassifier(),
  auc = new d.BinaryClassificationEvaluator();
const assembler = new d.VectorAssembler({
  inputCols: ["x"],
  outputCol: "features",
});

function search(estimator, evaluator = auc) {
  const estimatorParamMaps = new d.ParamGridBuilder().addGrid(
    tree,
    "maxDepth",
    [1],
  ).build();
  return new d.CrossValidator({
    estimator,
    estimatorParamMaps,
    evaluator,
    numFolds: 2,
  });
}

async function reloaded(stage, inspect = async (_path) => {}) {
  const folder = await Deno.makeTempDir();
  try {
    await stage.save(`${folder}/stage`);
    await inspect(`${folder}/stage`);
    return await d.load(`${folder}/stage`);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

Deno.test("a tree on plain columns is ranked by probability, however it is reached", async () => {
  const model = await tree.fit(leaves);
  const models = [
    model,
    model.copy({ probabilityCol: "" }),
    await reloaded(model),
    await new d.Pipeline({ stages: [tree] }).fit(leaves),
  ];
  for (const evaluator of [auc, await reloaded(auc)]) {
    for (const each of models) {
      assertClose(
        await withNotices(() => evaluator.evaluate(each.transform(leaves))),
        [BY_SHARE, ""],
      );
    }
  }
  const metricsBy = async (evaluator) =>
    (await search(tree, evaluator).fit(leaves)).avgMetrics;
  assert.deepEqual(
    await metricsBy(auc),
    await metricsBy(auc.copy({ rawPredictionCol: "probability" })),
  );
});

Deno.test("Spark's ranking by counts stays where it is asked for, with one notice", async () => {
  const vectors = assembler.transform(leaves);
  const cases = [
    [auc, (await tree.fit(vectors)).transform(vectors)],
    [
      auc,
      (await tree.copy({ categoryOrder: "count" }).fit(leaves)).transform(
        leaves,
      ),
    ],
    [
      auc.copy({ rawPredictionCol: "rawPrediction" }),
      (await tree.fit(leaves)).transform(leaves),
    ],
  ];
  const [, said] = await withNotices(async () => {
    for (const [evaluator, scored] of cases) {
      assertClose(await evaluator.evaluate(scored), BY_COUNT);
    }
  });
  assert.match(said, /^[^\n]*rawPredictionCol: "probability"[^\n]*$/);
  assertClose(
    await averagePrecision.evaluate(cases[0][1]),
    (8 * 0.8 + 20 * 28 / 110) / 28,
  );
});

Deno.test("counts that rank as their shares do get no notice", async () => {
  const data = pl.DataFrame({ x: [1, 2, 3, 4], label: [0, 0, 1, 1] });
  const model = await tree.copy({ rawPredictionCol: "counts" }).fit(data);
  assert.deepEqual(
    await withNotices(() =>
      auc.evaluate(model.transform(data), { rawPredictionCol: "counts" })
    ),
    [1, ""],
  );
});

Deno.test("a metric that Spark lacks is saved where only Dendro reads it", async () => {
  const loaded = await reloaded(averagePrecision, async (path) => {
    assert.doesNotMatch(
      await Deno.readTextFile(`${path}/metadata/part-00000`),
      /averagePrecision/,
    );
  });
  assert.equal(loaded.params.metricName, "averagePrecision");
});

const multiclass = new d.MulticlassClassificationEvaluator();
const MEASURES = {
  f1: (scored) => multiclass.evaluate(scored),
  logLoss: (scored) => multiclass.evaluate(scored, { metricName: "logLoss" }),
  areaUnderROC: (scored) => auc.evaluate(scored),
  confusionMatrix: d.confusionMatrix,
  rocCurve: d.rocCurve,
};

for (const [name, measure] of Object.entries(MEASURES)) {
  Deno.test(`${name} tells of labels that training never saw, with both spellings`, async () => {
    const table = (high) =>
      pl.DataFrame({ x: [1, 2, 3], [name]: [high, high, "low"] });
    const model = await tree.copy({ labelCol: name }).fit(table("high"));
    const saidOf = async (high) =>
      (await withNotices(() => measure(model.transform(table(high)))))[1];
    assert.equal(await saidOf("high"), "");
    assert.match(
      await saidOf("High"),
      /holds "High", which training never saw.*"high", "low"/,
    );
  });
}
