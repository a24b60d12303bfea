/**
 * The functions of `spark.mllib`, over the same engine as the estimators.
 *
 * @module
 */

export { BinaryClassificationMetrics, RegressionMetrics } from "./metrics.ts";
export type {
  MetricsColumns,
  PredictionAndLabel,
  Predictions,
} from "./metrics_input.ts";
export { MulticlassMetrics } from "./multiclass_metrics.ts";
export {
  type LabeledPoints,
  type LibsvmFunctions,
  MLUtils,
} from "./ml_utils.ts";
export {
  DecisionTreeModel,
  GradientBoostedTreesModel,
  MllibModel,
  RandomForestModel,
  TreeEnsembleModel,
} from "./models.ts";
export type {
  Algo,
  BoostingStrategy,
  ForestStrategy,
  LabeledPoint,
  SharedParam,
  Strategy,
  TrainingData,
} from "./strategy.ts";
export {
  DecisionTree,
  GradientBoostedTrees,
  RandomForest,
  type TrainFunctions,
} from "./trainers.ts";
