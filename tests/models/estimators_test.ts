// What holds for every estimator.

import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import { rootsOf } from "../tree/tables.ts";

const { Dataset, pl } = dendro;
const penguins = (await dendro.readCsv("data/penguins.csv")).dropNulls([
  "sex",
  "body_mass_g",
]);
const FEATURES = ["species", "island", "bill_length_mm", "bill_depth_mm"];

const ESTIMATORS = [
  [dendro.DecisionTreeClassifier, { labelCol: "sex" }],
  [dendro.RandomForestClassifier, { labelCol: "sex", numTrees: 5 }],
  [dendro.GBTClassifier, { labelCol: "sex", maxIter: 5 }],
  [dendro.DecisionTreeRegressor, { labelCol: "body_mass_g" }],
  [dendro.RandomForestRegressor, { labelCol: "body_mass_g", numTrees: 5 }],
  [dendro.GBTRegressor, { labelCol: "body_mass_g", maxIter: 5 }],
];

const refuses = (promise, message) =>
  assert.rejects(promise, { name: "DendroError", message });

for (const [Estimator, options] of ESTIMATORS) {
  const test = (name, check) => Deno.test(`${Estimator.name} ${name}`, check);
  const estimator = new Estimator({ ...options, featuresCol: FEATURES });
  const fit = (data, more) => new Estimator(more).fit(data);

  test("repeats itself given a seed, and differs with another", async () => {
    const sampled = estimator.copy({ subsamplingRate: 0.6, seed: 7 });
    const first = rootsOf(await sampled.fit(penguins));
    assert.deepEqual(rootsOf(await sampled.fit(penguins)), first);
    assert.notDeepEqual(
      rootsOf(await sampled.copy({ seed: 2n ** 62n }).fit(penguins)),
      first,
    );
  });

  test("scores a record as it scores a batch", async () => {
    const model = await estimator.copy({ leafCol: "leaf" }).fit(penguins);
    const rows = (await penguins.collect()).map((row, i) => ({
      ...row,
      island: i % 3 ? row.island : "Atlantis",
      bill_length_mm: i % 5 ? row.bill_length_mm : null,
    }));
    for (
      const row of await model.transform(Dataset.fromRecords(rows)).collect()
    ) {
      assert.equal(model.predict(row), row.prediction);
      assert.deepEqual(model.predictLeaf(row), row.leaf);
      assert.deepEqual(model.predictProbability?.(row), row.probability);
      assert.deepEqual(model.predictRaw?.(row), row.rawPrediction);
    }
  });

  test("matches columns by name, and needs no label to score", async () => {
    const model = await estimator.fit(penguins);
    const predictions = (data) =>
      model.transform(data).select("prediction").collect();
    assert.deepEqual(
      await predictions(penguins.select(...FEATURES.toReversed())),
      await predictions(penguins),
    );
    assert.deepEqual(model.featureNames, FEATURES);
    assert.equal(
      await model.transform(penguins.pipe((frame) => frame.head(0))).count(),
      0,
    );
  });

  test("takes a frame or a lazy frame, and leaves it alone", async () => {
    const frame = await penguins.toPolars(), before = frame.toRecords();
    const expected = rootsOf(await estimator.fit(penguins));
    assert.deepEqual(rootsOf(await estimator.fit(frame)), expected);
    assert.deepEqual(rootsOf(await estimator.fit(frame.lazy())), expected);
    assert.deepEqual(frame.toRecords(), before);
  });

  test("adds no column whose name is empty", async () => {
    const names = Object.keys(estimator.params).filter((name) =>
      /(prediction|probability)Col/i.test(name)
    );
    const model = await estimator.copy(
      Object.fromEntries(names.map((name) => [name, ""])),
    ).fit(penguins);
    assert.deepEqual(
      await model.transform(penguins).schema(),
      await penguins.schema(),
    );
  });

  test("is not changed by a copy, and treats undefined as left out", () => {
    const copy = estimator.copy({ maxDepth: 2, labelCol: undefined });
    assert.deepEqual(copy.params, { ...estimator.params, maxDepth: 2 });
    assert.equal(estimator.params.maxDepth, 5);
    assert.equal(new Estimator({ maxBins: undefined }).params.maxBins, 32);
  });

  test("grows the same trees whatever is said of caching", async () => {
    const cached = estimator.copy({
      cacheNodeIds: true,
      useNodeIdCache: true,
      checkpointInterval: 1,
    });
    assert.deepEqual(
      rootsOf(await cached.fit(penguins)),
      rootsOf(await estimator.fit(penguins)),
    );
  });

  test("refuses bad options by name", () => {
    assert.throws(
      () => new Estimator({ maxDeph: 3 }),
      /no option "maxDeph"; did you mean "maxDepth"/,
    );
    assert.throws(
      () => new Estimator({ maxDepth: 31 }),
      /maxDepth is 31; it must be a whole number from 0 to 30/,
    );
    assert.throws(
      () => new Estimator({ impurity: "mse" }),
      /impurity is "mse"; it must be/,
    );
    assert.throws(
      () => new Estimator({ featureSubsetStrategy: 1 }),
      /"1" is one feature, "1.0" all/,
    );
  });

  test("refuses bad data, naming the column and the fix", async () => {
    const frame = (columns) =>
      pl.DataFrame({ x: [1, 2, 3], label: [0, 1, 1], ...columns });
    const vectors = (...features) =>
      Dataset.fromRecords(
        features.map((features, i) => ({ features, label: i })),
      );
    await refuses(fit(frame().head(0)), /the data has no rows/);
    await refuses(
      fit(frame(), { labelCol: "lable" }),
      /no column "lable"; did you mean "label"/,
    );
    await refuses(
      fit(frame(), { featuresCol: ["X"] }),
      /no column "X"; did you mean "x"/,
    );
    await refuses(
      fit(frame(), { featuresCol: ["x", "label"] }),
      /column "label": it is the label/,
    );
    await refuses(
      fit(frame().select("label")),
      /no features to learn "label" from/,
    );
    await refuses(
      fit(frame({ label: [0, null, NaN] })),
      /"label" has no label in 2 rows.*dropNulls\(\["label"\]\)/,
    );
    await refuses(
      fit(frame({ x: [1, Infinity, 3] })),
      /row 2 of column "x" holds Infinity; replace/,
    );
    await refuses(
      fit(frame({ w: [1, -1, 1] }), { weightCol: "w" }),
      /row 2 of column "w" holds -1/,
    );
    await refuses(
      fit(frame({ w: [0, 0, 0] }), { weightCol: "w" }),
      /every row weighs 0/,
    );
    await refuses(
      fit(frame({ x: ["a", "b", "c"] }), {
        maxBins: 2,
        categoryOrder: "count",
      }),
      /"x" has 3 categories.*set maxBins to 3/,
    );
    await refuses(
      fit(vectors([1], [NaN])),
      /row 2 of feature 0 of column "features" holds NaN.*Imputer/,
    );
    await refuses(fit(vectors([1], null)), /"features".*row 2 is null/);
    await refuses(fit([{ x: 1, label: 0 }]), /Dataset.fromRecords/);
  });

  test("refuses to score what it was not fitted on", async () => {
    const model = await fit(pl.DataFrame({ age: [1, 2, 3], label: [0, 1, 1] }));
    await refuses(
      model.transform(pl.DataFrame({ Age: [1] })).count(),
      /no column "age"; did you mean "Age"/,
    );
    await refuses(
      model.transform(pl.DataFrame({ age: ["1"] })).count(),
      /"age" holds text, but .* numbers/,
    );
    await refuses(
      model.transform(pl.DataFrame({ age: [1], prediction: [1] })).count(),
      /"prediction" already exists/,
    );
    assert.throws(
      () => model.predict({ aeg: 1 }),
      /the row has no "age".*did you mean "age" by "aeg"/,
    );
    assert.throws(
      () => model.predict({ age: "1" }),
      /"age" is "1"; the model was fitted on numbers/,
    );
    assert.throws(
      () => model.predict([1, 2]),
      /has 2 entries where 1 are expected/,
    );
  });
}
