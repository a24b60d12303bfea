/** Every metric of the three evaluators, and of `mllib`'s three classes of metrics. */

import { type Case, type Params, stage, type SummaryCase } from "../case.ts";

const named = (names: string[], params?: Params): Params[] =>
  names.map((metricName) => ({ metricName, ...params }));

const MULTICLASS = [
  {},
  ...named([
    "accuracy",
    "hammingLoss",
    "logLoss",
    "weightedPrecision",
    "weightedRecall",
    "weightedTruePositiveRate",
    "weightedFalsePositiveRate",
    "weightedFMeasure",
  ]),
  ...[0, 3].flatMap((metricLabel) =>
    named([
      "precisionByLabel",
      "recallByLabel",
      "truePositiveRateByLabel",
      "falsePositiveRateByLabel",
      "fMeasureByLabel",
    ], { metricLabel })
  ),
  ...named(["f1", "weightedFMeasure", "fMeasureByLabel"], { beta: 2 }),
  ...named(["logLoss"], { eps: 0.1 }),
  // Two of the predicted classes are never true, and then two true ones never predicted.
  ...named(["f1", "weightedPrecision"], { labelCol: "twoClasses" }),
  ...named(["f1", "weightedPrecision"], { predictionCol: "twoClasses" }),
];

const BINARY = [{}, { numBins: 0 }, { numBins: 7 }, {
  rawPredictionCol: "score",
}].flatMap((params) =>
  named(["areaUnderROC", "areaUnderPR"], { labelCol: "twoClasses", ...params })
);

const ESTIMATES = { labelCol: "target", predictionCol: "estimate" };
const REGRESSION = [
  ...named(["rmse", "mse", "mae", "var"], ESTIMATES),
  ...named(["r2", "var"], { ...ESTIMATES, throughOrigin: true }),
];

function metrics(
  className: string,
  table: Case["table"],
  settings: Params[],
  weightCol?: string,
): Case {
  const evaluators = settings.map((params) =>
    stage(className, { ...params, ...weightCol && { weightCol } })
  );
  const name = `${className} on ${weightCol ? "weighted " : ""}${table}`;
  return { kind: "metrics", name, table, evaluators };
}

type Members = SummaryCase["members"];

const plain = (...names: string[]): Members => names.map((name) => [name]);

const OF_CLASSES: Members = [
  ...plain(
    "confusionMatrix",
    "accuracy",
    "weightedPrecision",
    "weightedRecall",
    "weightedTruePositiveRate",
    "weightedFalsePositiveRate",
    "weightedFMeasure",
  ),
  ...[
    "precision",
    "recall",
    "truePositiveRate",
    "falsePositiveRate",
    "fMeasure",
  ]
    .flatMap((name): Members => [[name, 0], [name, 1]]),
  ["fMeasure", 1, 0.5],
  ["weightedFMeasure", 2],
];
const OF_SCORES = plain("areaUnderROC", "areaUnderPR");
const OF_ERRORS = plain(
  "explainedVariance",
  "meanAbsoluteError",
  "meanSquaredError",
  "rootMeanSquaredError",
);

function summary(
  className: string,
  table: Case["table"],
  columns: string[],
  members: Members,
): Case {
  const name = `${className} of ${columns.join(", ")} in ${table}`;
  return { kind: "summary", name, table, className, columns, members };
}

// deno-fmt-ignore
export const METRIC_CASES: Case[] = [
  ...[undefined, "weight"].flatMap((weightCol) => [
    metrics("MulticlassClassificationEvaluator", "predictions", MULTICLASS, weightCol),
    metrics("BinaryClassificationEvaluator", "predictions", BINARY, weightCol),
    metrics("BinaryClassificationEvaluator", "manyScores", BINARY, weightCol),
  ]),
  metrics("RegressionEvaluator", "predictions", [...REGRESSION, ...named(["r2"], ESTIMATES)]),
  // Spark's weighted r2 changes when the weights are rescaled. Dendro's does not.
  metrics("RegressionEvaluator", "predictions", REGRESSION, "weight"),

  summary("MulticlassMetrics", "predictions", ["prediction", "label"], OF_CLASSES),
  summary("MulticlassMetrics", "predictions", ["prediction", "twoClasses"], OF_CLASSES),
  summary("MulticlassMetrics", "predictions", ["prediction", "label", "weight", "probability"], [...OF_CLASSES, ["logLoss"], ["logLoss", 0.1]]),
  summary("BinaryClassificationMetrics", "predictions", ["score", "twoClasses", "weight"], OF_SCORES),
  summary("BinaryClassificationMetrics", "manyScores", ["score", "twoClasses"], OF_SCORES),
  summary("RegressionMetrics", "predictions", ["estimate", "target"], [...OF_ERRORS, ["r2"]]),
  summary("RegressionMetrics", "predictions", ["estimate", "target", "weight"], OF_ERRORS),
];
