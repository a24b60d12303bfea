import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import { range, sum } from "../../lib/common/arrays.ts";
import { sampleOf } from "../../lib/explain/what_if.ts";
import { withNotices } from "../notices.ts";
import { refuses } from "../data/helpers.ts";
import { assertNear, cars, penguins, shownInNotebook } from "./helpers.ts";

const { Dataset, partialDependence, permutationImportance } = dendro;

const mean = (values: number[]) => sum(values) / values.length;
const boosted = await new dendro.GBTRegressor({ labelCol: "mpg", maxIter: 5 })
  .fit(cars);

Deno.test("shuffling a term of a sum raises the squared error by twice its variance", async () => {
  const data = Dataset.fromRecords(
    range(4000).map((i) => {
      const big = i % 2, small = i >> 1 & 1;
      return {
        idle: i >> 2 & 1,
        small,
        big: big ? "yes" : "no",
        label: 4 * big + 2 * small,
      };
    }),
  );
  const model = await new dendro.DecisionTreeRegressor().fit(data);
  const evaluator = new dendro.RegressionEvaluator({ metricName: "mse" });
  const result = await permutationImportance(model, data, { evaluator });
  const { importances } = result;
  assert.deepEqual([result.metricName, result.baseline], ["mse", 0]);
  assert.deepEqual(importances.map(({ feature }) => feature), [
    "big",
    "small",
    "idle",
  ]);
  assertNear(importances.map(({ importance }) => importance), [8, 2, 0], 0.05);
  const [{ losses, std }] = importances;
  assert.ok(std > 0);
  assertNear([std ** 2], [
    mean(losses.map((x) => x * x)) - mean([...losses]) ** 2,
  ]);
  assert.deepEqual(
    await permutationImportance(model, data, { evaluator }),
    result,
  );
  assert.notDeepEqual(
    await permutationImportance(model, data, { evaluator, seed: 1 }),
    result,
  );
});

Deno.test("a pipeline's raw column is shuffled whole, however many features it makes", async () => {
  const model = await new dendro.Pipeline({
    stages: [
      new dendro.StringIndexer({
        inputCols: ["species", "island"],
        outputCols: ["label", "place"],
      }),
      new dendro.OneHotEncoder({ inputCol: "place", outputCol: "flags" }),
      new dendro.VectorAssembler({
        inputCols: ["year", "flags"],
        outputCol: "features",
      }),
      new dendro.DecisionTreeClassifier({ maxDepth: 2 }),
    ],
  }).fit(penguins);
  const { metricName, importances } = await permutationImportance(
    model,
    penguins,
  );
  assert.equal(metricName, "accuracy");
  assert.deepEqual(importances.map(({ feature }) => feature), [
    "island",
    "year",
  ]);
  assert.ok(importances[0].importance > 0.2);
});

Deno.test("the entries of sparse vectors can be shuffled and varied", async () => {
  const data = await dendro.readLibsvm("data/sample_libsvm_data.txt");
  const model = await dendro.mllib.DecisionTree.trainClassifier(data, {
    numClasses: 2,
    maxDepth: 1,
  });
  const feature = `feature ${model.rootNode.split!.feature}`;
  const { importances } = await permutationImportance(model, data);
  assert.deepEqual(
    importances.filter(({ importance }) => importance > 0.3).map((x) =>
      x.feature
    ),
    [feature],
  );
  const { points } = await partialDependence(model, data, { feature });
  const { leftChild, rightChild } = model.rootNode as dendro.InternalNode;
  assertNear(
    [points[0].mean, points.at(-1)!.mean],
    [leftChild, rightChild].map(({ stats }) => stats[1] / sum(stats)),
  );
});

for (const feature of ["horsepower", "cylinders", "origin"]) {
  Deno.test(`dependence on ${feature} is the mean prediction with it set in every row`, async () => {
    const result = await partialDependence(boosted, cars, {
      feature,
      gridSize: 6,
    });
    const rows = await cars.collect();
    assert.equal(
      result.points.length,
      Math.min(6, new Set(rows.map((row) => row[feature])).size),
    );
    for (const { value, ...point } of result.points) {
      const answers = rows.map((row) =>
        boosted.predict({ ...row, [feature]: value })
      );
      assertNear([point.mean], [mean(answers)]);
      assert.ok(
        answers.filter((x) => x < point.low || x > point.high).length <=
          0.21 * rows.length,
      );
    }
    assert.doesNotMatch(
      (await shownInNotebook(result))["image/svg+xml"],
      /NaN/,
    );
  });
}

Deno.test("a classifier's dependence is a probability, along dates too", async () => {
  const days = range(4).map((i) => new Date(Date.UTC(2024, i)));
  const data = Dataset.fromRecords(
    days.map((day, i) => ({ day, label: i < 2 ? "cold" : "mild" })),
  );
  const model = await new dendro.DecisionTreeClassifier().fit(data);
  const result = await partialDependence(model, data, {
    feature: "day",
    label: "cold",
  });
  assert.deepEqual(
    result.points.map(({ value, mean }) => [value, mean]),
    days.map((day, i) => [day, +(i < 2)]),
  );
  assert.match(
    Deno.inspect(result),
    /probability of label = cold.*2024-03-01\|/s,
  );
});

Deno.test("large data is sampled", async () => {
  const result = await permutationImportance(boosted, cars, {
    maxRows: 100,
    repeats: 1,
  });
  assert.equal(result.numRows, 100);
  assert.match((await shownInNotebook(result))["image/svg+xml"], /horsepower/);
});

Deno.test("a sample is as likely to hold the last rows of the sorted table as any", async () => {
  for (const numRows of [110, 1000]) {
    const data = dendro.pl.DataFrame({ x: range(numRows) });
    let numTop = 0;
    for (const seed of range(60)) {
      const sample = await sampleOf(data, 100, seed, "sample");
      const xs = sample.numbers("x", "read").doubles();
      assert.equal(new Set(xs).size, 100);
      numTop += xs.filter((x) => x >= 0.9 * numRows).length;
    }
    // 600 are expected, with a standard deviation of at most 23.
    assert.ok(Math.abs(numTop - 600) < 70, `${numTop}`);
  }
});

Deno.test("the column that ranks a rare class matters, though that class is never predicted", async () => {
  const data = Dataset.fromRecords(
    range(2000).map((i) => (
      { risky: +(i < 400), label: +(i < 40 || i >= 1992) }
    )),
  );
  const model = await new dendro.DecisionTreeClassifier({ pruneTree: false })
    .fit(data);
  const result = await permutationImportance(model, data, { repeats: 30 });
  const crossEntropy = (p: number, q: number) =>
    -p * Math.log(q) - (1 - p) * Math.log(1 - q);
  const loss = (risky: number, safe: number) =>
    0.2 * crossEntropy(risky, 0.1) + 0.8 * crossEntropy(safe, 0.005);
  assert.equal(result.metricName, "logLoss");
  assertNear([result.baseline], [loss(0.1, 0.005)]);
  // After a shuffle, both leaves hold the class at its overall rate.
  assertNear([result.importances[0].importance], [
    loss(0.024, 0.024) - loss(0.1, 0.005),
  ], 0.003);
  const [, notices] = await withNotices(() =>
    permutationImportance(model, data, { maxRows: 20 })
  );
  assert.match(
    notices,
    /sample of 20 rows has \d of the rarer class.*raise maxRows/,
  );
});

Deno.test("dependence finds the values of a column that is nearly all zeros", async () => {
  const debts = range(20_000).map((i) => i % 500 === 0 ? 1 + i / 500 : 0);
  const data = dendro.pl.DataFrame({
    debt: debts,
    label: debts.map((x) => +(x > 0 && x <= 20)),
  });
  const model = await new dendro.DecisionTreeRegressor({ maxBins: 200 }).fit(
    data,
  );
  const { points } = await partialDependence(model, data, {
    feature: "debt",
    gridSize: 5,
    maxRows: 100,
  });
  assert.deepEqual(
    points.map(({ value, mean }) => [value, mean]),
    [0, 1, 14, 27, 40].map((debt) => [debt, model.predict({ debt })]),
  );
});

Deno.test("bad requests are refused, and a signal stops the work", async () => {
  const none = cars.pipe((frame) => frame.head(0)),
    stop = new AbortController();
  await refuses(
    () => partialDependence(boosted, cars, { feature: "wieght" }),
    /did you mean "weight"/,
  );
  await refuses(
    () => partialDependence(boosted, cars, {} as never),
    /feature is not set/,
  );
  await refuses(() => permutationImportance(boosted, none), /no rows/);
  await refuses(
    () => permutationImportance(boosted, cars.drop("mpg")),
    /no column "mpg"/,
  );
  await refuses(
    () => permutationImportance(boosted, cars, { repeats: 0 }),
    /repeats is 0/,
  );
  const options = { signal: stop.signal, onProgress: () => stop.abort() };
  await refuses(() => permutationImportance(boosted, cars, options), /aborted/);
});
