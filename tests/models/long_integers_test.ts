// Whole numbers beyond 2⁵³, of which several round to one double.

import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";

const FIRST = 9007199254740993000n;
const idAt = (i: number) => FIRST + BigInt(i);

const rows = (numClasses: number) =>
  Array.from({ length: 120 }, (_, i) => ({
    x: i % numClasses,
    id: idAt(i % numClasses),
  }));

Deno.test("collect() gives every digit, and numbers where they are enough", async () => {
  const records = [{ id: FIRST + 1n }, { id: 7 }, { id: null }, { id: -FIRST }];
  const data = dendro.Dataset.fromRecords(records);
  assert.deepEqual(await data.collect(), records);
  const decimals = data.pipe((frame) =>
    frame.withColumns(dendro.pl.col("id").cast(dendro.pl.Decimal(20, 0)))
  );
  assert.deepEqual(await decimals.collect(), records);
});

for (
  const [name, numClasses] of [
    ["DecisionTreeClassifier", 4],
    ["GBTClassifier", 2],
    ["AutoGBTClassifier", 3],
  ] as const
) {
  Deno.test(`${name} keeps long classes apart, as text`, async () => {
    const data = dendro.Dataset.fromRecords(rows(numClasses));
    const model = await new dendro[name]({ labelCol: "id" }).fit(data);
    assert.equal(model.classes.length, numClasses);
    assert.equal(model.predict({ x: 1 }), `${idAt(1)}`);
    assert.ok(model.probabilityOf({ x: 1 }, `${idAt(1)}`) > 0.9);
    const wrongOnce = [...rows(numClasses).slice(0, 9), { x: 0, id: idAt(1) }];
    const test = dendro.Dataset.fromRecords(wrongOnce);
    const { metrics } = await dendro.report(model, test, { by: "id" });
    assert.equal(metrics.accuracy, 0.9);
    assert.equal(
      (await dendro.compare({ model, same: model }, test)).metrics.model
        .accuracy,
      0.9,
    );
  });
}

Deno.test("a search keeps long classes apart", async () => {
  const estimator = new dendro.DecisionTreeClassifier({ labelCol: "id" });
  const tuned = await new dendro.CrossValidator({
    estimator,
    estimatorParamMaps: new dendro.ParamGridBuilder()
      .addGrid(estimator, "maxDepth", [1, 2]).build(),
    evaluator: new dendro.MulticlassClassificationEvaluator({
      metricName: "accuracy",
    }),
    stratify: true,
    numFolds: 2,
  }).fit(dendro.Dataset.fromRecords(rows(3)));
  assert.deepEqual(tuned.avgMetrics, [2 / 3, 1]);
});

Deno.test("ONNX, whose inputs are doubles, refuses long categories", async () => {
  const model = await new dendro.Pipeline({
    stages: [
      new dendro.StringIndexer({ inputCol: "id", outputCol: "index" }),
      new dendro.DecisionTreeRegressor({
        featuresCol: ["index"],
        labelCol: "x",
      }),
    ],
  }).fit(dendro.Dataset.fromRecords(rows(3)));
  await assert.rejects(dendro.toOnnx(model), /"id".*cast the column to text/);
});
