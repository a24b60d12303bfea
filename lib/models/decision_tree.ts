import { ScalarColumn } from "../data/scalar_column.ts";
import type { Column } from "../data/table.ts";
import { depthOf, frozenTree, nodesOf, type TreeNode } from "../tree/node.ts";
import type { Scorer } from "../tree/scoring/scorer.ts";
import {
  type DecisionTreeClassifierParams,
  type DecisionTreeRegressorParams,
  TREE_CLASSIFIER,
  TREE_REGRESSOR,
} from "./params.ts";
import { learnTrees } from "./training/learners.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { ClassificationModel } from "./classification_model.ts";
import { RegressionModel } from "./regression_model.ts";
import { type Recipe, TreeEstimator } from "./tree_estimator.ts";
import type { Features } from "./tree_model.ts";

/**
 * Learns one tree that predicts a class.
 *
 * @example Plain columns: name the label, and every other column is a feature
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, pl } from "@dendro/dendro";
 *
 * const days = pl.DataFrame({
 *   sky: ["sun", "sun", "rain", "rain"],
 *   wind: [3, 30, 5, null],
 *   play: ["yes", "no", "no", "no"],
 * });
 * const model = await new DecisionTreeClassifier({ labelCol: "play" }).fit(days);
 * assert.equal(model.predict({ sky: "sun", wind: 2 }), "yes");
 * ```
 */
export class DecisionTreeClassifier extends TreeEstimator<
  DecisionTreeClassifierParams,
  DecisionTreeClassificationModel
> {
  /** @internal */
  static readonly spec: StageSpec<DecisionTreeClassifierParams> =
    TREE_CLASSIFIER;

  /** @internal */
  protected readonly recipe: Recipe<
    DecisionTreeClassifierParams,
    DecisionTreeClassificationModel
  > = {
    labelKind: "classification",
    learn: learnTrees,
    Model: DecisionTreeClassificationModel,
  };
}

/** A fitted {@linkcode DecisionTreeClassifier}. */
export class DecisionTreeClassificationModel
  extends ClassificationModel<DecisionTreeClassifierParams> {
  /** @internal */
  static readonly spec: StageSpec<DecisionTreeClassifierParams> =
    TREE_CLASSIFIER;
  /** @internal */
  static override readonly kind = "tree";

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
}

/**
 * Learns one tree that predicts a number.
 *
 * @example A step
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeRegressor, pl } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ x: [1, 2, 3, 4], label: [10, 12, 30, 32] });
 * const model = await new DecisionTreeRegressor({ maxDepth: 1 }).fit(data);
 * assert.equal(model.predict({ x: 4 }), 31);
 * ```
 */
export class DecisionTreeRegressor extends TreeEstimator<
  DecisionTreeRegressorParams,
  DecisionTreeRegressionModel
> {
  /** @internal */
  static readonly spec: StageSpec<DecisionTreeRegressorParams> = TREE_REGRESSOR;

  /** @internal */
  protected readonly recipe: Recipe<
    DecisionTreeRegressorParams,
    DecisionTreeRegressionModel
  > = {
    labelKind: "regression",
    learn: learnTrees,
    Model: DecisionTreeRegressionModel,
  };
}

/** A fitted {@linkcode DecisionTreeRegressor}. */
export class DecisionTreeRegressionModel
  extends RegressionModel<DecisionTreeRegressorParams> {
  /** @internal */
  static readonly spec: StageSpec<DecisionTreeRegressorParams> = TREE_REGRESSOR;
  /** @internal */
  static override readonly kind = "tree";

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
  protected override async columnsBeside(
    _predictions: Float64Array,
    scorer: Scorer,
  ): Promise<[string, Column][]> {
    const { varianceCol } = this.params;
    if (!varianceCol) return [];
    const variances = await scorer.sum(
      [this.learned.ensemble.trees[0]],
      1,
      (
        { impurity, stats },
      ) => [
        impurity === -1
          ? this.learned.ensemble.criterion.impurity(stats)
          : impurity,
      ],
    );
    return [[varianceCol, ScalarColumn.ofDoubles(variances)]];
  }
}
