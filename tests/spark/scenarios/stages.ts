import assert from "node:assert/strict";
import * as d from "../../../mod.ts";
import { projectPath } from "../../../scripts/project.ts";
import {
  assertClose,
  assertRefuses,
  assertSameData,
  type Scenarios,
} from "../helpers.ts";

export function churnPipeline<
  E extends
    | d.DecisionTreeClassifier
    | d.GBTClassifier
    | d.RandomForestClassifier,
>(
  estimator: E,
) {
  const texts = ["contract", "internet_service", "payment_method"];
  const indexed = texts.map((name) => `${name} index`);
  return new d.Pipeline({
    stages: [
      new d.StringIndexer({
        inputCols: ["churn", ...texts],
        outputCols: ["label", ...indexed],
      }),
      new d.Imputer({
        inputCol: "total_charges",
        outputCol: "total_charges",
        strategy: "median",
        relativeError: 0,
      }),
      new d.VectorAssembler({
        inputCols: [...indexed, "tenure", "monthly_charges", "total_charges"],
        outputCol: "features",
      }),
      estimator,
    ],
  });
}

const PETS = d.Dataset.fromRecords([
  { "pet.kind": "cat", tame: true, Age: 1, age: 0.5 },
  { "pet.kind": "NaN", tame: false, Age: null, age: -1 },
  { "pet.kind": "cat", tame: null, Age: 4, age: NaN },
  { "pet.kind": null, tame: true, Age: 8, age: 0.5 },
]);

export const STAGES: Scenarios = {
  async "the guide's pipeline gives the local tree, rows and metric"(spark) {
    const guide = async (data: d.Dataset) => {
      const labels = await new d.StringIndexer({
        inputCol: "label",
        outputCol: "indexedLabel",
      }).fit(data);
      const features = await new d.VectorIndexer({
        inputCol: "features",
        outputCol: "indexedFeatures",
        maxCategories: 4,
      }).fit(data);
      const [train, test] = data.randomSplit([0.7, 0.3], 42);
      const tree = new d.DecisionTreeClassifier({
        labelCol: "indexedLabel",
        featuresCol: "indexedFeatures",
      }, "tree");
      const model = await new d.Pipeline({ stages: [labels, features, tree] })
        .fit(train);
      const predictions = model.transform(test);
      const accuracy = await new d.MulticlassClassificationEvaluator({
        labelCol: "indexedLabel",
        metricName: "accuracy",
      }).evaluate(predictions);
      return {
        predictions,
        facts: [
          features.categoryMaps,
          model.stages[2].toDebugString(),
          accuracy,
        ],
      };
    };
    const path = projectPath("data", "sample_libsvm_data.txt");
    const remote = await guide(await spark.readLibsvm(path));
    const local = await guide(await d.readLibsvm(path));
    assert.deepEqual(remote.facts, local.facts);
    await assertSameData(remote.predictions, local.predictions);
  },

  async "the churn pipeline, cross-validated, gives the local tree and metrics"(
    spark,
  ) {
    const tree = new d.DecisionTreeClassifier();
    const search = new d.CrossValidator({
      estimator: churnPipeline(tree),
      estimatorParamMaps: new d.ParamGridBuilder().addGrid(tree, "maxDepth", [
        2,
        4,
      ]).build(),
      evaluator: new d.BinaryClassificationEvaluator(),
      numFolds: 2,
    });
    const path = projectPath("data", "churn.parquet");
    const remote = await search.fit(await spark.readParquet(path));
    const local = await search.fit(await d.readParquet(path));
    assertClose(remote.avgMetrics, local.avgMetrics);
    const [found, expected] = [remote, local].map(({ bestModel }) =>
      bestModel.stages[3]
    );
    assert.equal(
      found.toDebugString({ names: true }),
      expected.toDebugString({ names: true }),
    );
    assert.deepEqual(found.featureImportances, expected.featureImportances);
  },

  async "folds from a column and a validation split hold out the local rows"(
    spark,
  ) {
    const local = (await d.readCsv(projectPath("data", "cars.csv"))).pipe((
      cars,
    ) =>
      cars.select("mpg", "weight", d.pl.col("weight").modulo(2).alias("fold"))
    );
    const remote = await spark.upload(local),
      tree = new d.DecisionTreeRegressor({ labelCol: "mpg", maxDepth: 1 });
    const common = {
      estimator: tree,
      estimatorParamMaps: new d.ParamGridBuilder().build(),
      evaluator: new d.RegressionEvaluator({ labelCol: "mpg" }),
    };
    const folds = new d.CrossValidator({
      ...common,
      foldCol: "fold",
      numFolds: 2,
    });
    assertClose(
      (await folds.fit(remote)).avgMetrics,
      (await folds.fit(local)).avgMetrics,
    );
    const split = new d.TrainValidationSplit({
      ...common,
      seed: 2n ** 62n + 1n,
    });
    assertClose(
      (await split.fit(remote)).validationMetrics,
      (await split.fit(local)).validationMetrics,
    );
    await assertRefuses(
      () => folds.copy({ foldCol: "weight" }).fit(remote),
      /column "weight" holds 3504; use whole numbers from 0 to 1/,
    );
  },

  async "every feature stage acts as it does locally, wherever it was fitted"(
    spark,
  ) {
    const pipeline = new d.Pipeline({
      stages: [
        new d.StringIndexer({
          inputCols: ["pet.kind", "tame", "age"],
          outputCols: ["Kind", "Tame", "age.index"],
          handleInvalid: "keep",
        }),
        new d.IndexToString({ inputCol: "Kind" }),
        new d.OneHotEncoder({
          inputCol: "Kind",
          outputCol: "hot",
          dropLast: false,
        }),
        new d.Imputer({
          inputCols: ["Age", "tame"],
          outputCols: ["Age", "filled"],
        }),
        new d.Bucketizer({
          inputCols: ["Age", "age"],
          outputCols: ["stage", "sign"],
          splitsArray: [[0, 2, Infinity], [-Infinity, 0, 1]],
          handleInvalid: "keep",
        }),
        new d.VectorAssembler({
          inputCols: ["hot", "filled", "age"],
          outputCol: "v",
          handleInvalid: "skip",
        }),
        new d.VectorIndexer({
          inputCol: "v",
          outputCol: "indexed",
          maxCategories: 2,
        }),
        new d.VectorSlicer({
          inputCol: "indexed",
          outputCol: "some",
          indices: [1, 0],
          names: ["age"],
        }),
        new d.StandardScaler({ inputCol: "some", outputCol: "scaled" }),
        new d.StandardScaler({ inputCol: "v", withMean: true }),
        new d.MinMaxScaler({ inputCol: "v", min: -1 }),
        d.StringIndexerModel.fromLabels(["dog", "cat"], {
          inputCol: "pet.kind",
          handleInvalid: "keep",
        }),
      ],
    });
    const remote = await spark.upload(PETS), local = await pipeline.fit(PETS);
    await assertSameData(
      (await pipeline.fit(remote)).transform(remote),
      local.transform(PETS),
    );
    await assertSameData(local.transform(remote), local.transform(PETS));
  },

  async "mllib's metrics are the local ones"(spark) {
    const rows = d.Dataset.fromRecords(
      [[0, 0], [1, 0], [1, 1], [1, 1], [0, 1]]
        .map(([prediction, label]) => ({ prediction, label })),
    );
    const remote = await spark.upload(rows), { mllib } = d;
    const classes = [
      mllib.MulticlassMetrics,
      mllib.BinaryClassificationMetrics,
      mllib.RegressionMetrics,
    ];
    for (const Metrics of classes) {
      assertClose({ ...await Metrics.of(remote) }, {
        ...await Metrics.of(rows),
      });
    }
  },

  async "a stage's complaint names the column or the value"(spark) {
    const remote = await spark.upload(PETS);
    await assertRefuses(
      () =>
        new d.VectorAssembler({ inputCols: ["Age"] }).transform(remote)
          .collect(),
      /^Cannot apply VectorAssembler: column "Age" holds null; fill the gaps/,
    );
    await assertRefuses(
      () =>
        new d.VectorAssembler({ inputCols: ["pet.kind"] }).transform(remote)
          .count(),
      /column "pet.kind" holds text; number its categories/,
    );
    const gappy = new d.VectorAssembler({
      inputCols: ["Age"],
      outputCol: "v",
      handleInvalid: "keep",
    }).transform(remote);
    await assertRefuses(
      () => new d.StandardScaler({ inputCol: "v" }).fit(gappy),
      /^Cannot fit StandardScaler: slot 0 \("Age"\) of column "v" holds NaN/,
    );
    const indexer = await new d.StringIndexer({ inputCol: "pet.kind" }).fit(
      PETS.pipe((pets) => pets.head(1)),
    );
    await assertRefuses(
      () => indexer.transform(remote).collect(),
      /^Cannot collect: Spark says: Unseen label: NaN.*handleInvalid/,
    );
  },
};
