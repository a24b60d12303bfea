import { countNodes } from "../tree/ensemble.ts";
import {
  DecisionTreeClassificationModel,
  DecisionTreeRegressionModel,
} from "./decision_tree.ts";
import { membersOf } from "./members.ts";
import {
  FOREST_CLASSIFIER,
  FOREST_REGRESSOR,
  type RandomForestClassifierParams,
  type RandomForestRegressorParams,
} from "./params.ts";
import { learnForests } from "./training/learners.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { ClassificationModel } from "./classification_model.ts";
import { RegressionModel } from "./regression_model.ts";
import { type Recipe, TreeEstimator } from "./tree_estimator.ts";
import type { Features } from "./tree_model.ts";

/**
 * Learns many trees, each from a random draw of rows and features, and averages their class shares.
 *
 * @example With a score from the rows that each tree did not see
 * ```ts
 * import assert from "node:assert/strict";
 * import { pl, RandomForestClassifier } from "@dendro/dendro";
 *
 * const x = Array.from({ length: 200 }, (_, i) => i);
 * const data = pl.DataFrame({ x, label: x.map((i) => i < 100 ? "low" : "high") });
 * const model = await new RandomForestClassifier({ oobScore: true }).fit(data);
 * assert.ok(model.oobScore! > 0.9);
 * ```
 */
export class RandomForestClassifier extends TreeEstimator<
  RandomForestClassifierParams,
  RandomForestClassificationModel
> {
  /** @internal */
  static readonly spec: StageSpec<RandomForestClassifierParams> =
    FOREST_CLASSIFIER;

  /** @internal */
  protected readonly recipe: Recipe<
    RandomForestClassifierParams,
    RandomForestClassificationModel
  > = {
    labelKind: "classification",
    learn: learnForests,
    Model: RandomForestClassificationModel,
  };
}

/** A fitted {@linkcode RandomForestClassifier}. */
export class RandomForestClassificationModel
  extends ClassificationModel<RandomForestClassifierParams> {
  /** @internal */
  static readonly spec: StageSpec<RandomForestClassifierParams> =
    FOREST_CLASSIFIER;
  /** @internal */
  static override readonly kind = "forest";

  /** The trees, each as a model of its own. */
  get trees(): DecisionTreeClassificationModel[] {
    return membersOf(this, DecisionTreeClassificationModel);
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

  /** With the parameter `oobScore`, the accuracy of each row's prediction by the trees that did not see it. */
  get oobScore(): number | undefined {
    return this.learned.oobScore;
  }
}

/**
 * Learns many trees, each from a random draw of rows and features, and averages their numbers.
 *
 * @example A step
 * ```ts
 * import assert from "node:assert/strict";
 * import { pl, RandomForestRegressor } from "@dendro/dendro";
 *
 * const x = Array.from({ length: 100 }, (_, i) => i);
 * const data = pl.DataFrame({ x, label: x.map((i) => i < 50 ? 10 : 20) });
 * const model = await new RandomForestRegressor({ numTrees: 10 }).fit(data);
 * assert.equal(model.predict({ x: 90 }), 20);
 * ```
 */
export class RandomForestRegressor extends TreeEstimator<
  RandomForestRegressorParams,
  RandomForestRegressionModel
> {
  /** @internal */
  static readonly spec: StageSpec<RandomForestRegressorParams> =
    FOREST_REGRESSOR;

  /** @internal */
  protected readonly recipe: Recipe<
    RandomForestRegressorParams,
    RandomForestRegressionModel
  > = {
    labelKind: "regression",
    learn: learnForests,
    Model: RandomForestRegressionModel,
  };
}

/** A fitted {@linkcode RandomForestRegressor}. */
export class RandomForestRegressionModel
  extends RegressionModel<RandomForestRegressorParams> {
  /** @internal */
  static readonly spec: StageSpec<RandomForestRegressorParams> =
    FOREST_REGRESSOR;
  /** @internal */
  static override readonly kind = "forest";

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

  /** With the parameter `oobScore`, the R² of each row's prediction by the trees that did not see it. */
  get oobScore(): number | undefined {
    return this.learned.oobScore;
  }
}
