import type { PipelineModel } from "../../pipeline/pipeline.ts";
import type { Contents } from "../../pipeline/saving.ts";
import type { StageSpec } from "../../pipeline/stage.ts";
import {
  depthOf,
  frozenTree,
  nodesOf,
  type TreeNode,
} from "../../tree/node.ts";
import { ClassificationModel } from "../classification_model.ts";
import {
  DecisionTreeClassifier,
  DecisionTreeRegressor,
} from "../decision_tree.ts";
import type { Features } from "../tree_model.ts";
import { AutoEstimator, type AutoRecipe } from "./auto_estimator.ts";
import { AutoRegressionModel } from "./auto_regression_model.ts";
import {
  AUTO_TREE_CLASSIFIER,
  AUTO_TREE_REGRESSOR,
  type AutoTreeChosen,
  type AutoTreeClassifierParams,
  type AutoTreeRegressorParams,
} from "./params.ts";
import { recast, sparkPipelineOf, sparkTreeOf } from "./stand_ins.ts";
import { learnAutoTree } from "./tree_learning.ts";

/**
 * Learns one tree that predicts a class, and chooses its size by cross-validation.
 *
 * @example The simplest threshold that fits
 * ```ts
 * import assert from "node:assert/strict";
 * import { AutoTreeClassifier, pl } from "@dendro/dendro";
 *
 * const amount = Array.from({ length: 200 }, (_, i) => 7.3 * i);
 * const data = pl.DataFrame({ amount, label: amount.map((x) => x > 1000 ? "check" : "pass") });
 * const model = await new AutoTreeClassifier().fit(data);
 * assert.match(model.toDebugString({ names: true }), /amount <= 1000.0/);
 * ```
 */
export class AutoTreeClassifier
  extends AutoEstimator<AutoTreeClassifierParams, AutoTreeClassificationModel> {
  /** @internal */
  static readonly spec: StageSpec<AutoTreeClassifierParams> =
    AUTO_TREE_CLASSIFIER;

  /** @internal */
  protected readonly recipe: AutoRecipe<
    AutoTreeClassifierParams,
    AutoTreeClassificationModel
  > = {
    labelKind: "classification",
    learn: learnAutoTree,
    Model: AutoTreeClassificationModel,
  };

  /** @internal */
  override contents(): Contents {
    return { standIn: recast(this, DecisionTreeClassifier) };
  }
}

/** A fitted {@linkcode AutoTreeClassifier}. */
export class AutoTreeClassificationModel
  extends ClassificationModel<AutoTreeClassifierParams> {
  /** @internal */
  static readonly spec: StageSpec<AutoTreeClassifierParams> =
    AUTO_TREE_CLASSIFIER;
  /** @internal */
  static override readonly kind = "tree";

  /** The settings that the fit came to. */
  get chosen(): AutoTreeChosen {
    return { ...this.learned.chosen as AutoTreeChosen };
  }

  /** The tree, which cannot be changed. */
  get rootNode(): TreeNode {
    return frozenTree(this.learned.ensemble.trees[0]);
  }

  /** The most splits between the root and a leaf. */
  get depth(): number {
    return depthOf(this.learned.ensemble.trees[0]);
  }

  /** How many nodes there are, leaves included. */
  get numNodes(): number {
    return nodesOf(this.learned.ensemble.trees[0]).length;
  }

  /** The number of the leaf that a row reaches, counting from 0 at the left. */
  predictLeaf(features: Features): number {
    return this.leafNumbersFor(features)[0];
  }

  /** A pipeline of Spark's own stages that scores the raw table as this model does. */
  override toPipeline(): PipelineModel {
    return sparkPipelineOf(this);
  }

  /** @internal */
  override contents(): Contents {
    return { ...super.contents(), standIn: sparkTreeOf(this) };
  }
}

/**
 * Learns one tree that predicts a number, and chooses its size by cross-validation.
 *
 * @example A step
 * ```ts
 * import assert from "node:assert/strict";
 * import { AutoTreeRegressor, pl } from "@dendro/dendro";
 *
 * const x = Array.from({ length: 100 }, (_, i) => i);
 * const data = pl.DataFrame({ x, label: x.map((i) => i < 50 ? 10 : 20) });
 * const model = await new AutoTreeRegressor().fit(data);
 * assert.equal(model.chosen.maxLeaves, 2);
 * ```
 */
export class AutoTreeRegressor
  extends AutoEstimator<AutoTreeRegressorParams, AutoTreeRegressionModel> {
  /** @internal */
  static readonly spec: StageSpec<AutoTreeRegressorParams> =
    AUTO_TREE_REGRESSOR;

  /** @internal */
  protected readonly recipe: AutoRecipe<
    AutoTreeRegressorParams,
    AutoTreeRegressionModel
  > = {
    labelKind: "regression",
    learn: learnAutoTree,
    Model: AutoTreeRegressionModel,
  };

  /** @internal */
  override contents(): Contents {
    return { standIn: recast(this, DecisionTreeRegressor) };
  }
}

/** A fitted {@linkcode AutoTreeRegressor}. */
export class AutoTreeRegressionModel
  extends AutoRegressionModel<AutoTreeRegressorParams> {
  /** @internal */
  static readonly spec: StageSpec<AutoTreeRegressorParams> =
    AUTO_TREE_REGRESSOR;
  /** @internal */
  static override readonly kind = "tree";

  /** The settings that the fit came to. */
  get chosen(): AutoTreeChosen {
    return { ...this.learned.chosen as AutoTreeChosen };
  }

  /** The tree, which cannot be changed. */
  get rootNode(): TreeNode {
    return frozenTree(this.learned.ensemble.trees[0]);
  }

  /** The most splits between the root and a leaf. */
  get depth(): number {
    return depthOf(this.learned.ensemble.trees[0]);
  }

  /** How many nodes there are, leaves included. */
  get numNodes(): number {
    return nodesOf(this.learned.ensemble.trees[0]).length;
  }

  /** The number of the leaf that a row reaches, counting from 0 at the left. */
  predictLeaf(features: Features): number {
    return this.leafNumbersFor(features)[0];
  }

  /** @internal */
  override contents(): Contents {
    return { ...super.contents(), standIn: sparkTreeOf(this) };
  }
}
