/**
 * Spark MLlib's decision trees for Deno notebooks, on Polars data, with no JVM.
 *
 * @example From a table to a tree
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, DecisionTreeClassifier } from "@dendro/dendro";
 *
 * const days = Dataset.fromRecords([
 *   { sky: "sun", wind: 5, play: "yes" },
 *   { sky: "sun", wind: 40, play: "no" },
 *   { sky: "rain", wind: 5, play: "no" },
 * ]);
 * const model = await new DecisionTreeClassifier({ labelCol: "play" }).fit(days);
 * assert.equal(model.predict({ sky: "sun", wind: 10 }), "yes");
 * ```
 *
 * @module
 */

// Data
export * from "./lib/data/mod.ts";
export * from "./lib/data/read/mod.ts";

// Features
export * from "./lib/feature/mod.ts";

// Estimators and models
export type {
  ByClass,
  ParamValue,
  StageOptions,
} from "./lib/pipeline/param.ts";
export { ClassificationModel } from "./lib/models/classification_model.ts";
export type { DebugStringOptions } from "./lib/models/debug_string.ts";
export {
  DecisionTreeClassificationModel,
  DecisionTreeClassifier,
  DecisionTreeRegressionModel,
  DecisionTreeRegressor,
} from "./lib/models/decision_tree.ts";
export {
  GBTClassificationModel,
  GBTClassifier,
  GBTRegressionModel,
  GBTRegressor,
} from "./lib/models/gbt.ts";
export type {
  BoostingParams,
  ClassColumnParams,
  ClassifierParams,
  ColumnParams,
  DecisionTreeClassifierParams,
  DecisionTreeRegressorParams,
  FeatureSubsetStrategy,
  ForestParams,
  GBTClassifierParams,
  GBTRegressorParams,
  RandomForestClassifierParams,
  RandomForestRegressorParams,
  TreeParams,
  VarianceParams,
} from "./lib/models/params.ts";
export {
  RandomForestClassificationModel,
  RandomForestClassifier,
  RandomForestRegressionModel,
  RandomForestRegressor,
} from "./lib/models/random_forest.ts";
export { RegressionModel } from "./lib/models/regression_model.ts";
export { type Features, TreeModel } from "./lib/models/tree_model.ts";
export type { CategoryOrder } from "./lib/tree/exact/rules.ts";
export type { Impurity } from "./lib/tree/criterion.ts";
export type {
  CategoricalSplit,
  ContinuousSplit,
  InternalNode,
  LeafNode,
  NodeBase,
  Side,
  Split,
  SplitBase,
  TreeNode,
} from "./lib/tree/node.ts";

// The Auto estimators
export {
  AutoGBTClassificationModel,
  AutoGBTClassifier,
  AutoGBTRegressionModel,
  AutoGBTRegressor,
} from "./lib/models/auto/auto_gbt.ts";
export { AutoRegressionModel } from "./lib/models/auto/auto_regression_model.ts";
export {
  AutoTreeClassificationModel,
  AutoTreeClassifier,
  AutoTreeRegressionModel,
  AutoTreeRegressor,
} from "./lib/models/auto/auto_tree.ts";
export type {
  AutoGBTChosen,
  AutoGBTClassifierParams,
  AutoGBTParams,
  AutoGBTRegressorParams,
  AutoParams,
  AutoTreeChosen,
  AutoTreeClassifierParams,
  AutoTreeParams,
  AutoTreeRegressorParams,
  IntervalParams,
} from "./lib/models/auto/params.ts";

// The functions of spark.mllib
export * as mllib from "./lib/models/mllib/mod.ts";
export type { MllibModel } from "./lib/models/mllib/models.ts";

// Evaluators
export { Evaluator } from "./lib/pipeline/evaluator.ts";
export {
  BinaryClassificationEvaluator,
  type BinaryEvaluatorParams,
} from "./lib/evaluation/binary_evaluator.ts";
export type { EvaluatorParams } from "./lib/evaluation/evaluator_params.ts";
export {
  MulticlassClassificationEvaluator,
  type MulticlassEvaluatorParams,
  type MulticlassMetric,
} from "./lib/evaluation/multiclass_evaluator.ts";
export {
  RegressionEvaluator,
  type RegressionEvaluatorParams,
} from "./lib/evaluation/regression_evaluator.ts";

// Pipelines
export { Estimator } from "./lib/pipeline/estimator.ts";
export {
  type FittedStage,
  type FittedStages,
  Pipeline,
  PipelineModel,
  type PipelineParams,
  type PipelineStage,
} from "./lib/pipeline/pipeline.ts";
export {
  type ParamMap,
  type ParamSetting,
  Stage,
} from "./lib/pipeline/stage.ts";
export { Transformer } from "./lib/pipeline/transformer.ts";

// Tuning
export {
  CrossValidator,
  CrossValidatorModel,
  type CrossValidatorParams,
} from "./lib/pipeline/tuning/cross_validator.ts";
export { ParamGridBuilder } from "./lib/pipeline/tuning/param_grid.ts";
export {
  TrainValidationSplit,
  TrainValidationSplitModel,
  type TrainValidationSplitParams,
} from "./lib/pipeline/tuning/train_validation_split.ts";
export {
  type Candidate,
  TunedModel,
  type TunerParams,
} from "./lib/pipeline/tuning/tuned_model.ts";

// Pictures
export { Figure } from "./lib/display/figure.ts";
export type { Showable } from "./lib/display/notebook.ts";
export * from "./lib/report/mod.ts";
export * from "./lib/report/playground.ts";

// Explaining
export * from "./lib/explain/mod.ts";

// Storing and exporting
export * from "./lib/load.ts";
export * from "./lib/export/mod.ts";

// The cluster
export * from "./lib/spark/mod.ts";

// Errors, progress and seeds
export { DendroError } from "./lib/common/error.ts";
export type { Progress, RunOptions } from "./lib/common/progress.ts";
export type { Seed } from "./lib/common/spark_random.ts";

// Never called. The workers load this file by its URL, which `deno cache`, vendoring and
// `deno compile` cannot follow.
const _worker = (): unknown => import("./lib/tree/threads/worker.ts");
