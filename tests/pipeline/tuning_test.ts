import assert from "node:assert/strict";
import { mock } from "node:test";
import * as dendro from "../../mod.ts";
import { rootsOf } from "../tree/tables.ts";

const {
  CrossValidator,
  DecisionTreeRegressor,
  ParamGridBuilder,
  Pipeline,
  pl,
  StringIndexer,
} = dendro;
const cars = (await dendro.readCsv("data/cars.csv")).dropNulls();
const [labelCol] = (await cars.schema()).map(({ name }) => name).filter((
  name,
) => /mpg|gallon/i.test(name));
const evaluator = new dendro.RegressionEvaluator({ labelCol });

function stages() {
  return [
    new StringIndexer({ inputCol: "origin", outputCol: "place" }),
    new dendro.VectorAssembler({
      inputCols: ["place", "horsepower", "cylinders"],
      outputCol: "features",
    }),
    new DecisionTreeRegressor({ labelCol }),
  ];
}

Deno.test("shared work gives the models and metrics of the slow way", async () => {
  const [indexer, assembler, tree] = stages(),
    pipeline = new Pipeline({ stages: [indexer, assembler, tree] });
  const grid = new ParamGridBuilder()
    .addGrid(tree, "maxDepth", [0, 7, 2])
    .addGrid(indexer, "stringOrderType", ["frequencyDesc", "alphabetAsc"])
    .addGrid(tree, "maxBins", [4, 32])
    .addGrid(tree, "minInstancesPerNode", [1, 50])
    .addGrid(tree, "featureSubsetStrategy", ["all", "2"])
    .build();
  const data = cars.pipe((frame) =>
    frame.withColumn(
      pl.Series("fold", Array.from({ length: frame.height }, (_, i) => i % 2)),
    )
  );
  const options = {
    estimator: pipeline,
    estimatorParamMaps: grid,
    evaluator,
    numFolds: 2,
    foldCol: "fold",
    collectSubModels: true,
  };
  const tuned = await new CrossValidator(options).fit(data);

  const folds = [0, 1].map((fold) =>
    data.pipe((frame) => frame.filter(pl.col("fold").eq(fold)))
  );
  for (const [i, settings] of grid.entries()) {
    const changed = (stage) =>
      stage.copy(
        Object.fromEntries(
          settings.filter((s) => s.stage === stage.uid).map((
            s,
          ) => [s.name, s.value]),
        ),
      );
    let total = 0;
    for (const fold of [0, 1]) {
      const alone = await new Pipeline({ stages: pipeline.stages.map(changed) })
        .fit(folds[1 - fold]);
      assert.deepEqual(
        rootsOf(tuned.subModels[fold][i].stages[2]),
        rootsOf(alone.stages[2]),
      );
      total += await evaluator.evaluate(alone.transform(folds[fold]));
    }
    assert.equal(tuned.avgMetrics[i], total / 2);
  }
  const best =
    tuned.candidates[tuned.avgMetrics.indexOf(Math.min(...tuned.avgMetrics))];
  assert.ok(best.isBest);
  assert.deepEqual(tuned.bestParams, best.params);
  assert.equal(tuned.bestModel.stages[2].params.maxDepth, best.params.maxDepth);
});

Deno.test("a search fits untouched stages once a fold, and bins once for each maxBins", async () => {
  const [indexer, assembler, tree] = stages();
  const estimatorParamMaps = new ParamGridBuilder().addGrid(tree, "maxDepth", [
    2,
    3,
    4,
  ]).addGrid(tree, "maxBins", [8, 32]).build();
  const indexing = mock.method(StringIndexer.prototype, "learn");
  const estimator = new Pipeline({ stages: [indexer, assembler, tree] });
  const tuned = await new CrossValidator({
    estimator,
    estimatorParamMaps,
    evaluator,
    collectSubModels: true,
  }).fit(cars);
  mock.restoreAll();
  assert.equal(indexing.mock.callCount(), 3 + 1);
  // Trees that were binned together hold the very same thresholds.
  const binnings = tuned.subModels.flat().map((model) =>
    model.stages[2].learned.edges.get(1).thresholds
  );
  assert.equal(new Set(binnings).size, 3 * 2);
});

Deno.test("a grid is checked as it is built, and against the estimator", async () => {
  const tree = new DecisionTreeRegressor({ labelCol }),
    builder = new ParamGridBuilder();
  assert.throws(
    () => builder.addGrid(tree, "maxdepth", [1]),
    /did you mean "maxDepth"/,
  );
  assert.throws(
    () => builder.addGrid(tree, "maxDepth", [1, 99]),
    /maxDepth is 99/,
  );
  assert.throws(
    () => builder.addGrid(tree, "maxDepth", []),
    /one or more values/,
  );
  const estimatorParamMaps = builder.addGrid(
    new DecisionTreeRegressor(),
    "maxDepth",
    [1],
  ).build();
  await assert.rejects(
    new CrossValidator({ estimator: tree, estimatorParamMaps, evaluator }).fit(
      cars,
    ),
    /not in the estimator/,
  );
  assert.deepEqual(builder.build(), [[]]);
});

Deno.test("a fold column is no feature, and each fold must have rows", async () => {
  const frame = pl.DataFrame({
    x: [1, 2, 3, 4],
    fold: [0, 1, 0, 1],
    [labelCol]: [1, 2, 3, 4],
  });
  const search = new CrossValidator({
    estimator: new DecisionTreeRegressor({ labelCol }),
    estimatorParamMaps: [[]],
    evaluator,
    foldCol: "fold",
  });
  assert.deepEqual(
    (await search.copy({ numFolds: 2 }).fit(frame)).bestModel.featureNames,
    ["x"],
  );
  await assert.rejects(
    search.fit(frame),
    /fold 2 has no training rows.*column "fold"/,
  );
});

Deno.test("a NaN metric never wins", async () => {
  const tree = new DecisionTreeRegressor({
      labelCol,
      featuresCol: ["horsepower"],
    }),
    metrics = [NaN, 5, 3];
  const spoilt = new dendro.RegressionEvaluator({ labelCol });
  spoilt.evaluate = () => Promise.resolve(metrics.shift());
  const estimatorParamMaps = new ParamGridBuilder().addGrid(tree, "maxDepth", [
    1,
    2,
    3,
  ]).build();
  const tuned = await new dendro.TrainValidationSplit({
    estimator: tree,
    estimatorParamMaps,
    evaluator: spoilt,
  }).fit(cars);
  assert.deepEqual(tuned.bestParams, { maxDepth: 3 });
});
