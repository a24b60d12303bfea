// What Dendro makes of folders that real Spark saved, beyond their predictions.

import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import * as fc from "fast-check";
import { Dataset, load, mllib, pl } from "../../mod.ts";
import { predictorOf } from "../../lib/pipeline/lineage.ts";
import { nodesOf } from "../../lib/tree/node.ts";
import { inFolder, refuses, worksOrRefuses } from "../data/helpers.ts";
import { SCORING, TRAINING_ROWS } from "./table.ts";

const HOME = `${import.meta.dirname}/fixtures/format_1`;
const { rows, spark } = JSON.parse(
  readFileSync(`${HOME}/answers.json`, "utf8"),
);

const sparks = (name) => load(`${HOME}/spark/${name}`);
const described = (model) => predictorOf(model, "describe").description;
const namesOf = (model) => described(model).features.map(({ name }) => name);

Deno.test("a pipeline takes its names from its stages", async () => {
  const model = await sparks("pipeline"),
    { target, classes, features } = described(model);
  assert.deepEqual([target, classes], ["kind", model.stages[0].labels]);
  assert.deepEqual(namesOf(model), [
    ...["color", "shape = cube", "shape = cone", "shape = disc"],
    ...["pair_0", "pair_1", "size cm", "x", "grade"],
  ]);
  assert.deepEqual(
    features[0].categories.slice(0, 4),
    model.stages[1].labelsArray[0],
  );
  assert.deepEqual(features[7].categories.slice(0, 3), [
    "under 0.3",
    "0.3 to 0.6",
    "0.6 or more",
  ]);
});

Deno.test("a pipeline predicts for raw rows, with indexed numbers as numbers or as text", async () => {
  const model = await sparks("pipeline"), { prediction } = spark.pipeline;
  assert.deepEqual(rows.map((row) => model.predict(row)), prediction);
  assert.deepEqual(
    rows.map((row) => model.predict({ ...row, grade: `${row.grade}` })),
    prediction,
  );
});

Deno.test("an indexed number is the same category in a column of integers or of doubles", async () => {
  const indexer = (await sparks("pipeline")).stages[1];
  for (const type of [pl.Int32, pl.Float64]) {
    const data = Dataset.fromRecords(rows).pipe((frame) =>
      frame.withColumn(pl.col("grade").cast(type))
    );
    for (
      const { grade, gradeIndex } of await indexer.transform(data).collect()
    ) {
      assert.equal(indexer.labelsArray[2][gradeIndex], `${grade}`);
    }
  }
});

Deno.test("where several columns could be the vector, no name is guessed until withSchema tells", async () => {
  const { bestModel } = await sparks("cross_validated");
  assert.deepEqual(namesOf(bestModel), [
    "shape",
    "feature 1",
    "feature 2",
    "feature 3",
    "feature 4",
  ]);
  await refuses(() => bestModel.predict(rows[1]), /withSchema/);
  await refuses(
    () => bestModel.withSchema(SCORING),
    /pass await data.schema\(\)/,
  );
  const told = bestModel.withSchema(await SCORING.schema());
  assert.deepEqual(namesOf(told), [
    "shape",
    "x",
    "pair_0",
    "pair_1",
    "gapless",
  ]);
  assert.deepEqual(
    rows.map((row) => told.predict(row)),
    spark.cross_validated.prediction,
  );
});

Deno.test("a tuned model has its grid, its metrics and its sub-models", async () => {
  const tuned = await sparks("split_validated");
  assert.deepEqual(tuned.candidates.map(({ params }) => params), [{
    minInfoGain: 0.5,
  }, { minInfoGain: 0 }]);
  assert.deepEqual(tuned.bestParams, { minInfoGain: 0 });
  assert.deepEqual(tuned.subModels.map(({ depth }) => depth), [0, 2]);
  assert.deepEqual((await sparks("cross_validated")).stdMetrics, []);
});

Deno.test("a seed keeps all of its 64 bits", async () => {
  assert.equal((await sparks("forest_classifier")).params.seed, 2n ** 62n + 1n);
});

for (
  const [name, label, train] of [
    ["mllib_tree_classifier", "label", mllib.DecisionTree.trainClassifier],
    ["mllib_tree_regressor", "y", mllib.DecisionTree.trainRegressor],
  ]
) {
  Deno.test(`the stats inferred for ${name} are the true ones, as shares of all rows`, async () => {
    const points = TRAINING_ROWS.map((row) => ({
      label: row[label],
      features: row.features,
    }));
    const twin = await train(points, {
      maxDepth: 3,
      categoricalFeaturesInfo: { 1: 3 },
    });
    const statsOf = ({ rootNode }) =>
      nodesOf(rootNode).flatMap(({ stats }) => stats);
    const loaded = await sparks(name), expected = statsOf(twin);
    assert.equal(loaded.toDebugString(), twin.toDebugString());
    statsOf(loaded).forEach((x, i) =>
      assert.ok(Math.abs(x - expected[i] / points.length) < 1e-9)
    );
    assert.equal(loaded.rootNode.count, -1);
  });
}

Deno.test("an mllib tree of three classes claims no shares, and still predicts by its leaves", async () => {
  const model = await sparks("mllib_three_classes");
  assert.doesNotMatch(Deno.inspect(model), /%|weight|\d rows/);
  const { predict } = predictorOf(model, "predict");
  assert.deepEqual(
    rows.map((row) => predict(row.features)),
    spark.mllib_three_classes.prediction,
  );
});

Deno.test("an mllib model takes any vector that has the features it splits on, also once saved again", () =>
  inFolder(async (folder) => {
    await (await sparks("mllib_tree_regressor")).save(folder);
    const model = await load(folder);
    assert.equal(
      model.predict([...rows[0].features, 0, 0]),
      spark.mllib_tree_regressor.prediction[0],
    );
    await refuses(() => model.predict([1]), /feature vector/);
  }));

Deno.test("withNumFeatures gives an mllib model its true width", async () => {
  const model = await sparks("mllib_tree_regressor");
  assert.equal(namesOf(model.withNumFeatures(5)).length, 5);
  await refuses(
    () => model.withNumFeatures(5).predict([...rows[0].features, 0]),
    /feature vector/,
  );
  await refuses(
    () => model.withNumFeatures(2),
    /numFeatures is 2; it must be a whole number from 4/,
  );
});

for (const compression of ["gzip", "zstd", "uncompressed"]) {
  Deno.test(`data that is ${compression}, in several parts, loads`, () =>
    inFolder(async (folder) => {
      cpSync(`${HOME}/spark/gbt_regressor`, folder, { recursive: true });
      const path = `${folder}/data/${readdirSync(`${folder}/data`)[0]}`;
      const frame = pl.readParquet(readFileSync(path));
      frame.slice(10, frame.height).writeParquet(path, { compression });
      frame.head(10).writeParquet(`${folder}/data/part-00001.parquet`, {
        compression,
      });
      assert.equal(
        (await load(folder)).toDebugString().replace(/.*\n/, ""),
        spark.gbt_regressor.trees,
      );
    }));
}

Deno.test("Spark's Parquet with any byte changed loads or gets a clear error", () =>
  inFolder(async (folder) => {
    cpSync(`${HOME}/spark/tree_regressor`, folder, { recursive: true });
    const path = `${folder}/data/${readdirSync(`${folder}/data`)[0]}`,
      whole = readFileSync(path);
    const at = fc.noBias(fc.nat(whole.length - 1));
    await fc.assert(
      fc.asyncProperty(at, fc.integer({ min: 1, max: 255 }), (at, flip) => {
        writeFileSync(path, new Uint8Array(whole).with(at, whole[at] ^ flip));
        return worksOrRefuses(() => load(folder));
      }),
      { seed: 6, numRuns: 300 },
    );
  }));
