import type { Data } from "../data/dataset.ts";
import { countNodes } from "../tree/ensemble.ts";
import { DecisionTreeRegressionModel } from "./decision_tree.ts";
import { lossCurve } from "./loss_curve.ts";
import { membersOf } from "./members.ts";
import {
  GBT_CLASSIFIER,
  GBT_REGRESSOR,
  type GBTClassifierParams,
  type GBTRegressorParams,
} from "./params.ts";
import { learnBoosted } from "./training/learners.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { ClassificationModel } from "./classification_model.ts";
import { RegressionModel } from "./regression_model.ts";
import { type Recipe, TreeEstimator } from "./tree_estimator.ts";
import type { Features } from "./tree_model.ts";

/**
 * Learns trees one after another, each from the errors of those before it, to tell two classes apart.
 *
 * @example The loss falls with each tree
 * ```ts
 * import assert from "node:assert/strict";
 * import { GBTClassifier, pl } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ x: [1, 2, 3, 4], label: [false, false, true, true] });
 * const model = await new GBTClassifier({ maxIter: 3 }).fit(data);
 * const [first, , last] = await model.evaluateEachIteration(data);
 * assert.ok(last < first);
 * ```
 */
export class GBTClassifier
  extends TreeEstimator<GBTClassifierParams, GBTClassificationModel> {
  /** @internal */
  static readonly spec: StageSpec<GBTClassifierParams> = GBT_CLASSIFIER;

  /** @internal */
  protected readonly recipe: Recipe<
    GBTClassifierParams,
    GBTClassificationModel
  > = {
    labelKind: "binary",
    learn: learnBoosted,
    Model: GBTClassificationModel,
  };
}

/** A fitted {@linkcode GBTClassifier}. */
export class GBTClassificationModel
  extends ClassificationModel<GBTClassifierParams> {
  /** @internal */
  static readonly spec: StageSpec<GBTClassifierParams> = GBT_CLASSIFIER;
  /** @internal */
  static override readonly kind = "boosted";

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

  /** The mean logistic loss on `data` after the first tree, the first two, and so on. */
  evaluateEachIteration(data: Data): Promise<number[]> {
    return lossCurve(this, data, "logistic");
  }
}

/**
 * Learns trees one after another, each from the errors of those before it, to predict a number.
 *
 * @example Single splits add up to a slope
 * ```ts
 * import assert from "node:assert/strict";
 * import { GBTRegressor, pl } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ x: [1, 2, 3, 4], label: [10, 20, 30, 40] });
 * const model = await new GBTRegressor({ maxDepth: 1, maxIter: 100 }).fit(data);
 * assert.equal(Math.round(model.predict({ x: 3 })), 30);
 * ```
 */
export class GBTRegressor
  extends TreeEstimator<GBTRegressorParams, GBTRegressionModel> {
  /** @internal */
  static readonly spec: StageSpec<GBTRegressorParams> = GBT_REGRESSOR;

  /** @internal */
  protected readonly recipe: Recipe<GBTRegressorParams, GBTRegressionModel> = {
    labelKind: "regression",
    learn: learnBoosted,
    Model: GBTRegressionModel,
  };
}

/** A fitted {@linkcode GBTRegressor}. */
export class GBTRegressionModel extends RegressionModel<GBTRegressorParams> {
  /** @internal */
  static readonly spec: StageSpec<GBTRegressorParams> = GBT_REGRESSOR;
  /** @internal */
  static override readonly kind = "boosted";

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

  /** The mean loss on `data` after the first tree, the first two, and so on. */
  async evaluateEachIteration(
    data: Data,
    loss?: GBTRegressorParams["lossType"],
  ): Promise<number[]> {
    return await lossCurve(
      this,
      data,
      this.copy({ lossType: loss }).params.lossType,
    );
  }
}
