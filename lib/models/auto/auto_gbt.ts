import type { Data } from "../../data/dataset.ts";
import type { PipelineModel } from "../../pipeline/pipeline.ts";
import type { StageSpec } from "../../pipeline/stage.ts";
import { countNodes } from "../../tree/ensemble.ts";
import { DecisionTreeRegressionModel } from "../decision_tree.ts";
import { lossCurve } from "../loss_curve.ts";
import { membersOf } from "../members.ts";
import { ClassificationModel } from "../classification_model.ts";
import type { Features } from "../tree_model.ts";
import { AutoEstimator, type AutoRecipe } from "./auto_estimator.ts";
import { AutoRegressionModel } from "./auto_regression_model.ts";
import {
  AUTO_GBT_CLASSIFIER,
  AUTO_GBT_REGRESSOR,
  type AutoGBTChosen,
  type AutoGBTClassifierParams,
  type AutoGBTRegressorParams,
} from "./params.ts";
import { sparkPipelineOf } from "./stand_ins.ts";
import { learnAutoBoosted, lossOf } from "./boosting_learning.ts";

/**
 * Learns boosted trees for any number of classes, and stops by itself.
 *
 * @example Three classes
 * ```ts
 * import assert from "node:assert/strict";
 * import { AutoGBTClassifier, pl } from "@dendro/dendro";
 *
 * const x = Array.from({ length: 150 }, (_, i) => i);
 * const data = pl.DataFrame({ x, label: x.map((i) => ["low", "middle", "high"][Math.floor(i / 50)]) });
 * const model = await new AutoGBTClassifier().fit(data);
 * assert.ok(model.probabilityOf({ x: 75 }, "middle") > 0.9);
 * ```
 */
export class AutoGBTClassifier
  extends AutoEstimator<AutoGBTClassifierParams, AutoGBTClassificationModel> {
  /** @internal */
  static readonly spec: StageSpec<AutoGBTClassifierParams> =
    AUTO_GBT_CLASSIFIER;

  /** @internal */
  protected readonly recipe: AutoRecipe<
    AutoGBTClassifierParams,
    AutoGBTClassificationModel
  > = {
    labelKind: "distinct",
    learn: learnAutoBoosted,
    Model: AutoGBTClassificationModel,
  };
}

/** A fitted {@linkcode AutoGBTClassifier}. */
export class AutoGBTClassificationModel
  extends ClassificationModel<AutoGBTClassifierParams> {
  /** @internal */
  static readonly spec: StageSpec<AutoGBTClassifierParams> =
    AUTO_GBT_CLASSIFIER;
  /** @internal */
  static override readonly kind = "boosted";

  /** The settings that the fit came to. */
  get chosen(): AutoGBTChosen {
    return { ...this.learned.chosen as AutoGBTChosen };
  }

  /** The trees, each as a model of its own. With three classes or more, they take the classes in turn. */
  get trees(): DecisionTreeRegressionModel[] {
    return membersOf(this, DecisionTreeRegressionModel);
  }

  /** How much each tree counts. */
  get treeWeights(): number[] {
    return [...this.learned.ensemble.weights];
  }

  /** How many trees there are. */
  get numTrees(): number {
    return this.learned.ensemble.trees.length;
  }

  /** How many nodes there are in all trees. */
  get totalNumNodes(): number {
    return countNodes(this.learned.ensemble);
  }

  /** The number of the leaf that a row reaches in each tree. */
  predictLeaf(features: Features): number[] {
    return this.leafNumbersFor(features);
  }

  /** The mean log loss on `data` after the first round, the first two, and so on. */
  evaluateEachIteration(data: Data): Promise<number[]> {
    return lossCurve(this, data, lossOf({}, this.numClasses));
  }

  /** A pipeline of Spark's own stages that scores the raw table as this model does. It takes two classes. */
  override toPipeline(): PipelineModel {
    return sparkPipelineOf(this);
  }
}

/**
 * Learns boosted trees that predict a number, and stops by itself.
 *
 * @example With a range for each prediction
 * ```ts
 * import assert from "node:assert/strict";
 * import { AutoGBTRegressor, pl } from "@dendro/dendro";
 *
 * const x = Array.from({ length: 300 }, (_, i) => i);
 * const data = pl.DataFrame({ x, label: x.map((i) => i + 20 * Math.sin(i * i)) });
 * const model = await new AutoGBTRegressor({ interval: 0.9 }).fit(data);
 * const [lower, upper] = model.predictInterval({ x: 150 });
 * assert.ok(lower < 150 && 150 < upper);
 * ```
 */
export class AutoGBTRegressor
  extends AutoEstimator<AutoGBTRegressorParams, AutoGBTRegressionModel> {
  /** @internal */
  static readonly spec: StageSpec<AutoGBTRegressorParams> = AUTO_GBT_REGRESSOR;

  /** @internal */
  protected readonly recipe: AutoRecipe<
    AutoGBTRegressorParams,
    AutoGBTRegressionModel
  > = {
    labelKind: "regression",
    learn: learnAutoBoosted,
    Model: AutoGBTRegressionModel,
  };
}

/** A fitted {@linkcode AutoGBTRegressor}. */
export class AutoGBTRegressionModel
  extends AutoRegressionModel<AutoGBTRegressorParams> {
  /** @internal */
  static readonly spec: StageSpec<AutoGBTRegressorParams> = AUTO_GBT_REGRESSOR;
  /** @internal */
  static override readonly kind = "boosted";

  /** The settings that the fit came to. */
  get chosen(): AutoGBTChosen {
    return { ...this.learned.chosen as AutoGBTChosen };
  }

  /** The trees, each as a model of its own. */
  get trees(): DecisionTreeRegressionModel[] {
    return membersOf(this, DecisionTreeRegressionModel);
  }

  /** How much each tree counts. */
  get treeWeights(): number[] {
    return [...this.learned.ensemble.weights];
  }

  /** How many trees there are. */
  get numTrees(): number {
    return this.learned.ensemble.trees.length;
  }

  /** How many nodes there are in all trees. */
  get totalNumNodes(): number {
    return countNodes(this.learned.ensemble);
  }

  /** The number of the leaf that a row reaches in each tree. */
  predictLeaf(features: Features): number[] {
    return this.leafNumbersFor(features);
  }

  /** The mean loss on `data` after the first round, the first two, and so on. For `"huber"` it is the absolute error. */
  evaluateEachIteration(data: Data): Promise<number[]> {
    return lossCurve(this, data, lossOf(this.params, 0));
  }
}
