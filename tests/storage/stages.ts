// One of everything that can be saved.

import * as d from "../../mod.ts";
import "../../lib/load.ts";
import { capturing } from "../data/helpers.ts";
import { TRAINING, TRAINING_ROWS } from "./table.ts";

export const COLUMNS = ["color", "size cm", "count", "flag", "x", "gapless"];
const SMALL = { maxDepth: 3, seed: 2n ** 62n + 1n };

const FEW_ROUNDS = { featuresCol: COLUMNS, maxIter: 4, maxLeaves: 6 };

const fit = (estimator) => estimator.fit(TRAINING);
const pipelineOf = async (estimator) =>
  (await capturing("warn", async () => (await fit(estimator)).toPipeline()))
    .result;
const points = (label: string) =>
  TRAINING_ROWS.map((row) => ({ label: row[label], features: row.features }));
const MLLIB = { maxDepth: 3, categoricalFeaturesInfo: { 1: 3 } };

export function featurePipeline() {
  return new d.Pipeline({
    stages: [
      new d.StringIndexer({
        inputCols: ["color", "shape"],
        outputCols: ["colorIndex", "shapeIndex"],
        handleInvalid: "keep",
      }),
      new d.StringIndexer({ inputCol: "kind", outputCol: "kindIndex" }),
      new d.OneHotEncoder({ inputCol: "shapeIndex", outputCol: "shapes" }),
      new d.Imputer({
        inputCols: ["size cm", "count"],
        outputCols: ["size", "n"],
      }),
      new d.Bucketizer({
        inputCol: "x",
        outputCol: "band",
        splits: [-Infinity, 0.3, 0.6, Infinity],
      }),
      new d.VectorAssembler({
        inputCols: [
          "colorIndex",
          "shapes",
          "size",
          "n",
          "band",
          "grade",
          "pair",
        ],
        outputCol: "assembled",
      }),
      new d.VectorIndexer({
        inputCol: "assembled",
        outputCol: "indexed",
        maxCategories: 5,
        handleInvalid: "keep",
      }),
      new d.DecisionTreeClassifier({
        featuresCol: "indexed",
        labelCol: "kindIndex",
        predictionCol: "number",
        maxDepth: 4,
      }),
      new d.IndexToString({
        inputCol: "number",
        outputCol: "prediction",
        labels: ["mid", "low", "high"],
      }),
    ],
  });
}

function scaledPipeline() {
  return new d.Pipeline({
    stages: [
      new d.VectorAssembler({
        inputCols: ["x", "pair", "grade"],
        outputCol: "all",
      }),
      new d.VectorSlicer({
        inputCol: "all",
        outputCol: "some",
        indices: [2, 0],
        names: ["grade"],
      }),
      new d.MinMaxScaler({ inputCol: "some", outputCol: "ranged", min: -1 }),
      new d.StandardScaler({
        inputCol: "ranged",
        outputCol: "scaled",
        withMean: true,
      }),
      new d.DecisionTreeRegressor({ featuresCol: "scaled", labelCol: "y" }),
    ],
  });
}

function search(Tuner, options) {
  const tree = new d.DecisionTreeClassifier({ pruneTree: false });
  return new Tuner({
    estimator: tree,
    estimatorParamMaps: new d.ParamGridBuilder()
      .addGrid(tree, "minInfoGain", [0, 0.05])
      .addGrid(tree, "maxDepth", [2])
      .addGrid(tree, "classWeight", [new Map([[1, 2]])])
      .build(),
    evaluator: new d.BinaryClassificationEvaluator({ positiveLabel: 1 }),
    parallelism: 2,
    ...options,
  });
}

const crossValidator = () =>
  search(d.CrossValidator, { numFolds: 2, collectSubModels: true });
const trainValidationSplit = () =>
  search(d.TrainValidationSplit, { trainRatio: 0.5 });

const autoSearch = (estimator) =>
  new d.TrainValidationSplit({
    estimator,
    estimatorParamMaps: new d.ParamGridBuilder().addGrid(
      estimator,
      "maxLeaves",
      [2, 5],
    ).addGrid(estimator, "maxDepth", [3]).build(),
    evaluator: new d.BinaryClassificationEvaluator(),
  });

/** Models with which Spark scores the table as it is. */
export const PORTABLE = {
  tree_classifier: () =>
    fit(
      new d.DecisionTreeClassifier({
        ...SMALL,
        labelCol: "tier",
        impurity: "entropy",
        thresholds: [1, 0.3, 1],
      }),
    ),
  tree_regressor: () =>
    fit(new d.DecisionTreeRegressor({ ...SMALL, labelCol: "y" })),
  forest_classifier: () =>
    fit(
      new d.RandomForestClassifier({ ...SMALL, numTrees: 3, oobScore: true }),
    ),
  forest_regressor: async () =>
    (await fit(
      new d.RandomForestRegressor({ ...SMALL, labelCol: "y", numTrees: 3 }),
    )).copy({ numTrees: 9 }),
  gbt_classifier: () => fit(new d.GBTClassifier({ ...SMALL, maxIter: 3 })),
  gbt_regressor: () =>
    fit(
      new d.GBTRegressor({ ...SMALL, labelCol: "y", maxIter: 3, stepSize: 1 }),
    ),
  single_leaf: () =>
    fit(new d.DecisionTreeRegressor({ labelCol: "y", maxDepth: 0 })),
  pipeline: () => fit(featurePipeline()),
  scaled_pipeline: () => fit(scaledPipeline()),
  cross_validated: () => fit(crossValidator()),
  split_validated: () => fit(trainValidationSplit()),
  raw_table_tree: () => pipelineOf(ON_PLAIN_COLUMNS.raw_table_tree()),
  raw_table_forest: () => pipelineOf(ON_PLAIN_COLUMNS.raw_table_forest()),
  raw_table_gbt: () => pipelineOf(ON_PLAIN_COLUMNS.raw_table_gbt()),
  auto_tree_classifier: () =>
    fit(
      new d.AutoTreeClassifier({ labelCol: "tier", thresholds: [1, 0.3, 1] }),
    ),
  auto_tree_regressor: () =>
    fit(
      new d.AutoTreeRegressor({ labelCol: "y", maxLeaves: 6, interval: 0.8 }),
    ),
  auto_tree_search: () => fit(autoSearch(new d.AutoTreeClassifier())),
  raw_table_auto_tree: () => pipelineOf(ON_PLAIN_COLUMNS.raw_table_auto_tree()),
  raw_table_auto_gbt: () => pipelineOf(ON_PLAIN_COLUMNS.raw_table_auto_gbt()),
  raw_table_auto_huber: () =>
    pipelineOf(ON_PLAIN_COLUMNS.raw_table_auto_huber()),
  mllib_tree_classifier: () =>
    d.mllib.DecisionTree.trainClassifier(points("tier"), {
      ...MLLIB,
      numClasses: 3,
    }),
  mllib_tree_regressor: () =>
    d.mllib.DecisionTree.trainRegressor(points("y"), MLLIB),
  mllib_forest_classifier: () =>
    d.mllib.RandomForest.trainClassifier(points("label"), {
      ...MLLIB,
      numClasses: 2,
      numTrees: 3,
    }),
  mllib_forest_regressor: () =>
    d.mllib.RandomForest.trainRegressor(points("y"), { ...MLLIB, numTrees: 3 }),
  mllib_gbt_classifier: () =>
    d.mllib.GradientBoostedTrees.trainClassifier(points("label"), {
      ...MLLIB,
      numIterations: 3,
    }),
  mllib_gbt_regressor: () =>
    d.mllib.GradientBoostedTrees.trainRegressor(points("y"), {
      ...MLLIB,
      numIterations: 3,
    }),
};

/** Estimators that read the raw table. `PORTABLE` has their pipelines by the same names. */
export const ON_PLAIN_COLUMNS = {
  raw_table_tree: () =>
    new d.DecisionTreeClassifier({
      featuresCol: COLUMNS,
      labelCol: "kind",
      thresholds: [1, 0.6, 1],
      classWeight: { low: 2 },
    }),
  raw_table_forest: () =>
    new d.RandomForestRegressor({
      featuresCol: [...COLUMNS, "pair"],
      labelCol: "y",
      numTrees: 3,
      maxDepth: 4,
    }),
  raw_table_gbt: () =>
    new d.GBTClassifier({
      featuresCol: COLUMNS,
      labelCol: "sign",
      maxIter: 3,
      maxDepth: 4,
    }),
  raw_table_auto_tree: () =>
    new d.AutoTreeClassifier({ featuresCol: COLUMNS, labelCol: "kind" }),
  raw_table_auto_gbt: () =>
    new d.AutoGBTClassifier({
      ...FEW_ROUNDS,
      labelCol: "sign",
      thresholds: [0.3, 0.7],
    }),
  raw_table_auto_huber: () =>
    new d.AutoGBTRegressor({ ...FEW_ROUNDS, labelCol: "y", lossType: "huber" }),
};

/** What Spark has no class for. */
export const DENDRO_ONLY = {
  auto_gbt_three_classes: () =>
    fit(new d.AutoGBTClassifier({ ...FEW_ROUNDS, labelCol: "kind" })),
  auto_gbt_poisson: () =>
    fit(
      new d.AutoGBTRegressor({
        ...FEW_ROUNDS,
        labelCol: "tier",
        lossType: "poisson",
        interval: 0.8,
        monotone: { x: 1 },
      }),
    ),
  auto_gbt_search: () =>
    fit(autoSearch(new d.AutoGBTClassifier({ maxIter: 3 }))),
  auto_gbt_pipeline: () =>
    fit(
      new d.Pipeline({
        stages: [
          new d.Imputer({ inputCol: "size cm", outputCol: "size" }),
          new d.AutoGBTClassifier({
            ...FEW_ROUNDS,
            featuresCol: ["size", "x", "color"],
          }),
        ],
      }),
    ),
  auto_estimators: () =>
    new d.Pipeline({
      stages: [
        new d.AutoTreeClassifier({ monotone: { $: -1 }, timeCol: "y" }),
        new d.AutoTreeRegressor({ interval: 0.9, ccpAlpha: 0 }),
        new d.AutoGBTRegressor({ lossType: "quantile", quantile: 0.1 }),
        autoSearch(new d.AutoGBTClassifier({ earlyStopping: false })),
      ],
    }),
};

/** What Spark can load, but cannot score the table with. */
export const LOADABLE = {
  plain_columns_tree: () => fit(ON_PLAIN_COLUMNS.raw_table_tree()),
  plain_columns_auto_tree: () => fit(ON_PLAIN_COLUMNS.raw_table_auto_tree()),
  estimators: () =>
    new d.Pipeline({
      stages: [
        featurePipeline(),
        scaledPipeline(),
        new d.DecisionTreeRegressor({ subsamplingRate: 0.5, varianceCol: "v" }),
        new d.RandomForestClassifier({
          featureSubsetStrategy: 0.5,
          pruneTree: false,
        }),
        new d.RandomForestRegressor({
          featuresCol: ["a", "b"],
          oobScore: true,
        }),
        new d.GBTClassifier({ classWeight: { $: 2 }, checkpointDir: "saves" }),
        new d.GBTRegressor({
          lossType: "absolute",
          validationIndicatorCol: "held",
        }),
        new d.Imputer({ inputCol: "a", missingValue: -0 }),
        new d.Bucketizer({
          inputCols: ["a"],
          outputCols: ["b"],
          splitsArray: [[0, 1, Infinity]],
        }),
        crossValidator(),
        trainValidationSplit(),
      ],
    }),
  multiclass_evaluator: () =>
    new d.MulticlassClassificationEvaluator({ metricLabel: "low", beta: 2 }),
  stratified_search: () => fit(crossValidator().copy({ stratify: true })),
  search_in_order: () => trainValidationSplit().copy({ timeCol: "y" }),
  regression_evaluator: () => new d.RegressionEvaluator({ metricName: "r2" }),
};

/** A saved stage as Spark would have written it. */
export function withoutExtras({ metadata, tables, children }) {
  const bare = Object.entries(children).map((
    [path, child],
  ) => [path, withoutExtras(child)]);
  return { metadata, tables, children: Object.fromEntries(bare) };
}
