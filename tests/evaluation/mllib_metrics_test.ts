// What the classes of metrics take. Their values are compared with Spark's in tests/parity.

import assert from "node:assert/strict";
import * as d from "../../mod.ts";
import { refuses } from "../data/helpers.ts";

const { BinaryClassificationMetrics, MulticlassMetrics, RegressionMetrics } =
  d.mllib;

/** The tree parts x = 1 (3 cats, 1 dog) from x = 2 (2 dogs). */
const PETS = d.pl.DataFrame({
  x: [1, 1, 1, 1, 2, 2],
  label: ["cat", "cat", "cat", "dog", "dog", "dog"],
});

Deno.test("MulticlassMetrics takes a model's output, its records, or pairs of names", async () => {
  const output = (await new d.DecisionTreeClassifier().fit(PETS))
    .transform(PETS);
  const records = await output.collect();
  const pairs = records.map((row) => [row.prediction, row.label]);
  for (const given of [output, await output.toPolars(), records, pairs]) {
    const metrics = await MulticlassMetrics.of(given);
    assert.deepEqual(metrics.labels, ["cat", "dog"]);
    assert.deepEqual(metrics.confusionMatrix(), [[3, 0], [1, 2]]);
    assert.equal(metrics.precision("cat"), 3 / 4);
  }
  const metrics = await MulticlassMetrics.of(output);
  const loss = -(3 * Math.log(3 / 4) + Math.log(1 / 4)) / 6;
  assert.ok(Math.abs(metrics.logLoss() - loss) < 1e-12);
  assert.match(Deno.inspect(metrics.confusionMatrix()), /\| +dog\| +1\| +2\|/);
});

Deno.test("the metrics read the label that the model was fitted on, before one called label", async () => {
  const output = (await new d.Pipeline({
    stages: [
      new d.StringIndexer({ inputCol: "label", outputCol: "indexed" }),
      new d.DecisionTreeClassifier({ labelCol: "indexed", featuresCol: ["x"] }),
    ],
  }).fit(PETS)).transform(PETS);
  assert.equal((await MulticlassMetrics.of(output)).accuracy, 5 / 6);
  // Of 9 pairs of a cat and a dog, 6 are in order and 3 are tied.
  const { areaUnderROC } = await BinaryClassificationMetrics.of(output);
  assert.ok(Math.abs(areaUnderROC - 7.5 / 9) < 1e-12);
});

Deno.test("two columns are found by name, or else taken in PySpark's order", async () => {
  const [guess, truth] = [[1, 2, 6], [1, 2, 3]];
  const tables = [{ guess, truth }, { label: truth, guess }, {
    truth,
    prediction: guess,
  }];
  for (const table of tables) {
    const { r2 } = await RegressionMetrics.of(d.pl.DataFrame(table));
    assert.equal(r2, 1 - 9 / 2);
  }
  const { meanAbsoluteError } = await RegressionMetrics.of(
    d.pl.DataFrame({ w: [1, 1, 2], guess, truth }),
    { predictionCol: "guess", labelCol: "truth", weightCol: "w" },
  );
  assert.equal(meanAbsoluteError, 1.5);
});

Deno.test("the metrics refuse what is no pair, and a class that is not there", async () => {
  await refuses(() => MulticlassMetrics.of([]), /there are no pairs/);
  await refuses(() => RegressionMetrics.of([[1, 2], [3]]), /item 2 is/);
  await refuses(() => RegressionMetrics.of([1, 2]), /item 1 is 1/);
  await refuses(() => RegressionMetrics.of([[1, 2], [3, null]]), /row 2/);
  await refuses(
    () => MulticlassMetrics.of([[1, 1]], { weightCol: "w" }),
    /pairs have no columns/,
  );
  const metrics = await MulticlassMetrics.of([[1, 1], [2, 0]]);
  await refuses(() => metrics.recall(2), /2 is not among .* one of 0, 1/);
  await refuses(() => metrics.logLoss(), /no column "probability"/);
});
