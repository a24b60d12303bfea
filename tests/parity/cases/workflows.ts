/** Whole programs: the guide's pipelines, real tables, tuning, and the forests' quality. */

import {
  type Case,
  learner,
  type Params,
  pipeline,
  stage,
  stageCase as fit,
  type StageSpec,
} from "../case.ts";

const multiclass = (params: Params) =>
  stage("MulticlassClassificationEvaluator", params);
const binary = (params: Params) =>
  stage("BinaryClassificationEvaluator", params);
const regression = (params: Params) => stage("RegressionEvaluator", params);
const prefitted = (spec: StageSpec) => ({ ...spec, isPrefitted: true });

const GUIDE_INDEXER = prefitted(stage("VectorIndexer", {
  inputCol: "features",
  outputCol: "indexedFeatures",
  maxCategories: 4,
}));

// deno-fmt-ignore
const GUIDE_CASES = [42, 1234].flatMap((seed) => [
  fit(`the guide's classification pipeline, split by ${seed}`, "sample", pipeline(
    prefitted(stage("StringIndexer", { inputCol: "label", outputCol: "indexedLabel" })),
    GUIDE_INDEXER,
    learner("DecisionTreeClassifier", { labelCol: "indexedLabel", featuresCol: "indexedFeatures" }),
    stage("IndexToString", { inputCol: "prediction", outputCol: "predictedLabel", labels: ["1.0", "0.0"] }),
  ), {
    split: { weights: [0.7, 0.3], seed },
    shows: ["predictedLabel", "label", "features"],
    evaluators: [multiclass({ labelCol: "indexedLabel", metricName: "accuracy" })],
  }),
  fit(`the guide's regression pipeline, split by ${seed}`, "sample", pipeline(
    GUIDE_INDEXER,
    learner("DecisionTreeRegressor", { featuresCol: "indexedFeatures" }),
  ), {
    split: { weights: [0.7, 0.3], seed },
    shows: ["prediction", "label", "features"],
    evaluators: [regression({ metricName: "rmse" })],
  }),
]);

/** A real table's label and features. A text column's name ends in a star. */
interface Question {
  table: Case["table"];
  label: string;
  features: string[];
}

// deno-fmt-ignore
const PENGUINS: Question = {
  table: "penguins",
  label: "species*",
  features: ["island*", "bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g", "sex*", "year"],
};
// deno-fmt-ignore
const CARS: Question = {
  table: "cars",
  label: "mpg",
  features: ["cylinders", "displacement", "horsepower", "weight", "acceleration", "model_year", "origin*"],
};
// deno-fmt-ignore
const CHURN: Question = {
  table: "churn",
  label: "churn*",
  features: [
    "senior_citizen", "tenure", "multiple_lines*", "internet_service*", "online_security*", "tech_support*",
    "contract*", "paperless_billing", "payment_method*", "monthly_charges", "total_charges",
  ],
};

const isText = (column: string) => column.endsWith("*");
const plain = (column: string) => column.replace("*", "");
const indexed = (column: string) => column.replace("*", "_index");

/** Indexes the text, assembles the features, then learns. */
function writtenOut({ label, features }: Question, last: StageSpec): StageSpec {
  const texts = [label, ...features].filter(isText);
  return pipeline(
    stage("StringIndexer", {
      inputCols: texts.map(plain),
      outputCols: texts.map(indexed),
    }),
    stage("VectorAssembler", {
      inputCols: features.map(indexed),
      outputCol: "features",
    }),
    { ...last, params: { ...last.params, labelCol: indexed(label) } },
  );
}

function bothWays(question: Question, className: string, params?: Params) {
  const { table, label, features } = question;
  const shortWay = learner(className, {
    ...params,
    labelCol: plain(label),
    featuresCol: features.map(plain),
    categoryOrder: "count",
  });
  return fit(
    `${className} on ${table}`,
    table,
    writtenOut(question, learner(className, params)),
    { dropNulls: true, shortWay },
  );
}

const NO_DRAWS = {
  numTrees: 2,
  bootstrap: false,
  featureSubsetStrategy: "all",
};

const PLAIN_COLUMNS_CASES = [
  bothWays(PENGUINS, "DecisionTreeClassifier"),
  bothWays(PENGUINS, "RandomForestClassifier", NO_DRAWS),
  bothWays(CARS, "DecisionTreeRegressor", { maxDepth: 7 }),
  bothWays(CARS, "RandomForestRegressor", NO_DRAWS),
  bothWays(CARS, "GBTRegressor", { maxIter: 6, maxDepth: 4 }),
  bothWays(CHURN, "DecisionTreeClassifier", { maxDepth: 8 }),
  bothWays(CHURN, "GBTClassifier", { maxIter: 6, maxDepth: 4 }),
];

const searching = (spec: StageSpec, grid: StageSpec["grid"]) => ({
  ...spec,
  grid,
});
const tuner =
  (className: string) =>
  (estimator: StageSpec, evaluator: StageSpec, params?: Params) =>
    stage(className, { estimator, evaluator, seed: 42, ...params });
const crossValidator = tuner("CrossValidator");
const validationSplit = tuner("TrainValidationSplit");

const TARGET = { labelCol: "target" };
const CLASSES = { labelCol: "fourClasses" };
const CHURNED = { labelCol: "churn_index" };
const REGRESSOR = learner("DecisionTreeRegressor", TARGET);
const CLASSIFIER = learner("DecisionTreeClassifier", CLASSES);
/** It predicts the training mean, so its error tells exactly which rows a fold had. */
const MEAN = searching(REGRESSOR, { maxDepth: [0] });

// deno-fmt-ignore
const TUNING_CASES = [
  ...[[2, 0], [3, 42], [5, -7], [7, 2 ** 40 + 1]].map(([numFolds, seed]) =>
    fit(`CrossValidator's ${numFolds} folds for the seed ${seed}`, "numbers", crossValidator(MEAN, regression(TARGET), { numFolds, seed }))
  ),
  ...[CLASSIFIER, REGRESSOR].map((tree) =>
    fit(`every model of a CrossValidator over a ${tree.className}`, "numbers", crossValidator(
      searching(tree, { minInstancesPerNode: [1, 30], maxDepth: [0, 1, 3, 6] }),
      regression(TARGET),
      { collectSubModels: true },
    ))
  ),
  fit("CrossValidator with foldCol", "numbers", crossValidator(searching(REGRESSOR, { maxDepth: [2, 4] }), regression(TARGET), { foldCol: "fold" })),
  fit("CrossValidator with a fold out of range", "numbers", crossValidator(MEAN, regression(TARGET), { foldCol: "fold", numFolds: 2 }), { isRefused: true }),
  fit("CrossValidator over depths and bins", "numbers", crossValidator(searching(CLASSIFIER, { maxDepth: [6, 0, 2, 9], maxBins: [4, 32] }), multiclass(CLASSES))),
  fit("CrossValidator by log loss, which pruning changes", "numbers", crossValidator(
    searching(CLASSIFIER, { pruneTree: [true, false], maxDepth: [1, 2, 3, 5] }),
    multiclass({ ...CLASSES, metricName: "logLoss" }),
  )),
  fit("CrossValidator with a tie", "numbers", crossValidator(searching(REGRESSOR, { minInstancesPerNode: [200], maxDepth: [3, 5, 2] }), regression({ ...TARGET, metricName: "r2" }))),
  fit("CrossValidator with sampled thresholds", "numbers25k", crossValidator(searching(REGRESSOR, { seed: [1, 2], maxDepth: [2, 3] }), regression(TARGET), { numFolds: 2 })),
  fit("CrossValidator over boosting", "numbers", crossValidator(
    searching(learner("GBTRegressor", TARGET), { maxIter: [2, 4], maxDepth: [1, 3] }),
    regression({ ...TARGET, metricName: "mae" }),
    { numFolds: 2 },
  )),
  fit("CrossValidator over two stages of a pipeline", "categories", crossValidator(
    pipeline(
      searching(stage("VectorIndexer", { inputCol: "features", outputCol: "indexed" }), { maxCategories: [2, 10] }),
      searching(learner("DecisionTreeClassifier", { ...CLASSES, featuresCol: "indexed" }), { maxDepth: [2, 4] }),
    ),
    multiclass({ ...CLASSES, metricName: "accuracy" }),
  )),
  fit("CrossValidator over a 3 x 3 grid on churn", "churn", crossValidator(
    writtenOut(CHURN, searching(learner("DecisionTreeClassifier"), { maxDepth: [3, 5, 7], minInstancesPerNode: [1, 20, 100] })),
    binary(CHURNED),
  ), {
    dropNulls: true,
    split: { weights: [0.8, 0.2], seed: 42 },
    evaluators: [binary(CHURNED), multiclass(CHURNED), multiclass({ ...CHURNED, metricName: "accuracy" })],
  }),
  fit("TrainValidationSplit's rows", "numbers", validationSplit(MEAN, regression(TARGET), { trainRatio: 0.6, seed: -7 })),
  fit("TrainValidationSplit over depths and weights", "numbers", validationSplit(
    searching(CLASSIFIER, { weightCol: ["whole", "fractional"], maxDepth: [2, 5] }),
    multiclass(CLASSES),
  )),
  fit("TrainValidationSplit over a pipeline on cars", "cars", validationSplit(
    writtenOut(CARS, searching(learner("DecisionTreeRegressor"), { maxDepth: [2, 4, 8] })),
    regression({ labelCol: "mpg" }),
  ), { dropNulls: true }),
];

function forestQuality(question: Question): Case {
  const { table, label } = question;
  const labelCol = indexed(label);
  const [task, evaluator] = isText(label)
    ? ["Classifier", multiclass({ labelCol, metricName: "accuracy" })]
    : ["Regressor", regression({ labelCol, metricName: "r2" })];
  const trials = [1, 2, 3, 4, 5].map((seed) => ({
    split: { weights: [0.75, 0.25], seed },
    stage: writtenOut(
      question,
      learner(`RandomForest${task}`, { numTrees: 50, maxDepth: 7, seed }),
    ),
  }));
  const name = `a random forest's mean test score on ${table}`;
  return { kind: "quality", name, table, dropNulls: true, trials, evaluator };
}

export const WORKFLOW_CASES: Case[] = [
  ...GUIDE_CASES,
  ...PLAIN_COLUMNS_CASES,
  ...TUNING_CASES,
  ...[PENGUINS, CARS, CHURN].map(forestQuality),
];
