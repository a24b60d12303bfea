import { action } from "./common/action.ts";
import { BinaryClassificationEvaluator } from "./evaluation/binary_evaluator.ts";
import { MulticlassClassificationEvaluator } from "./evaluation/multiclass_evaluator.ts";
import { RegressionEvaluator } from "./evaluation/regression_evaluator.ts";
import { Bucketizer } from "./feature/bucketizer.ts";
import { Imputer, ImputerModel } from "./feature/imputer.ts";
import { IndexToString } from "./feature/index_to_string.ts";
import { MinMaxScaler, MinMaxScalerModel } from "./feature/min_max_scaler.ts";
import {
  OneHotEncoder,
  OneHotEncoderModel,
} from "./feature/one_hot_encoder.ts";
import {
  StandardScaler,
  StandardScalerModel,
} from "./feature/standard_scaler.ts";
import { StringIndexer, StringIndexerModel } from "./feature/string_indexer.ts";
import { VectorAssembler } from "./feature/vector_assembler.ts";
import { VectorIndexer, VectorIndexerModel } from "./feature/vector_indexer.ts";
import { VectorSlicer } from "./feature/vector_slicer.ts";
import * as autoGbt from "./models/auto/auto_gbt.ts";
import * as autoTree from "./models/auto/auto_tree.ts";
import * as tree from "./models/decision_tree.ts";
import * as gbt from "./models/gbt.ts";
import * as mllib from "./models/mllib/models.ts";
import * as forest from "./models/random_forest.ts";
import { Pipeline, PipelineModel } from "./pipeline/pipeline.ts";
import { loadFolder, provideStageClasses } from "./pipeline/saving.ts";
import type { Stage } from "./pipeline/stage.ts";
import type { Transformer } from "./pipeline/transformer.ts";
import {
  CrossValidator,
  CrossValidatorModel,
} from "./pipeline/tuning/cross_validator.ts";
import {
  TrainValidationSplit,
  TrainValidationSplitModel,
} from "./pipeline/tuning/train_validation_split.ts";

export type { SaveOptions } from "./storage/write_folder.ts";

// The keys are the names that folders and clusters know, whatever a bundler calls the classes.
provideStageClasses({
  Bucketizer,
  Imputer,
  ImputerModel,
  IndexToString,
  MinMaxScaler,
  MinMaxScalerModel,
  OneHotEncoder,
  OneHotEncoderModel,
  StandardScaler,
  StandardScalerModel,
  StringIndexer,
  StringIndexerModel,
  VectorAssembler,
  VectorIndexer,
  VectorIndexerModel,
  VectorSlicer,
  DecisionTreeClassifier: tree.DecisionTreeClassifier,
  DecisionTreeClassificationModel: tree.DecisionTreeClassificationModel,
  DecisionTreeRegressor: tree.DecisionTreeRegressor,
  DecisionTreeRegressionModel: tree.DecisionTreeRegressionModel,
  RandomForestClassifier: forest.RandomForestClassifier,
  RandomForestClassificationModel: forest.RandomForestClassificationModel,
  RandomForestRegressor: forest.RandomForestRegressor,
  RandomForestRegressionModel: forest.RandomForestRegressionModel,
  GBTClassifier: gbt.GBTClassifier,
  GBTClassificationModel: gbt.GBTClassificationModel,
  GBTRegressor: gbt.GBTRegressor,
  GBTRegressionModel: gbt.GBTRegressionModel,
  AutoTreeClassifier: autoTree.AutoTreeClassifier,
  AutoTreeClassificationModel: autoTree.AutoTreeClassificationModel,
  AutoTreeRegressor: autoTree.AutoTreeRegressor,
  AutoTreeRegressionModel: autoTree.AutoTreeRegressionModel,
  AutoGBTClassifier: autoGbt.AutoGBTClassifier,
  AutoGBTClassificationModel: autoGbt.AutoGBTClassificationModel,
  AutoGBTRegressor: autoGbt.AutoGBTRegressor,
  AutoGBTRegressionModel: autoGbt.AutoGBTRegressionModel,
  BinaryClassificationEvaluator,
  MulticlassClassificationEvaluator,
  RegressionEvaluator,
  Pipeline,
  PipelineModel,
  CrossValidator,
  CrossValidatorModel,
  TrainValidationSplit,
  TrainValidationSplitModel,
  DecisionTreeModel: mllib.DecisionTreeModel,
  RandomForestModel: mllib.RandomForestModel,
  GradientBoostedTreesModel: mllib.GradientBoostedTreesModel,
});

/**
 * Reads whatever Dendro or Spark saved in a folder. `T` is taken on trust; a class's own
 * `load`, such as `PipelineModel.load`, checks it.
 *
 * @example A model comes back whole
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, load, pl } from "@dendro/dendro";
 *
 * const days = pl.DataFrame({ sky: ["sun", "rain"], play: ["yes", "no"] });
 * const model = await new DecisionTreeClassifier({ labelCol: "play" }).fit(days);
 * const folder = await Deno.makeTempDir();
 * await model.save(folder);
 *
 * const loaded = await load<typeof model>(folder);
 * assert.equal(loaded.predict({ sky: "sun" }), "yes");
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export function load<T extends Stage | mllib.MllibModel = Transformer>(
  folder: string | URL,
): Promise<T> {
  return action(() => loadFolder(folder));
}
