import type { RunOptions } from "../../common/progress.ts";
import type { Vector } from "../../common/value.ts";
import type { Data } from "../../data/dataset.ts";
import type { FeatureSubsetStrategy, TreeParams } from "../params.ts";

/** One row to learn from. */
export interface LabeledPoint {
  /** A class's number, or the number to predict. */
  readonly label: number;
  /** The features. */
  readonly features: Vector;
}

/** Labeled points, or a table with the columns `label` and `features`. */
export type TrainingData = Data | Iterable<LabeledPoint>;

/** Whether to predict classes or numbers. */
export type Algo =
  | "classification"
  | "regression"
  | "Classification"
  | "Regression";

/** The estimators' parameters that `mllib` takes under the same names. */
export type SharedParam =
  | "maxDepth"
  | "maxBins"
  | "minInstancesPerNode"
  | "minWeightFractionPerNode"
  | "minInfoGain"
  | "maxMemoryInMB"
  | "subsamplingRate"
  | "categoryOrder"
  | "seed"
  | "cacheNodeIds"
  | "useNodeIdCache"
  | "checkpointDir"
  | "checkpointInterval";

/** How to grow a tree. What is not listed here is as for the estimators, but the seed is 0. */
export interface Strategy
  extends Partial<Pick<TreeParams, SharedParam>>, RunOptions {
  /** Whether to predict classes or numbers. Only `train` needs it. */
  algo?: Algo;
  /** How many classes there are. Default: 2. */
  numClasses?: number;
  /** How many categories each categorical feature has, by the feature's position. */
  categoricalFeaturesInfo?:
    | Readonly<Record<number, number>>
    | ReadonlyMap<number, number>;
  /** Default: `"gini"` to classify; `"variance"` to regress, and always for boosting. */
  impurity?: "gini" | "entropy" | "variance";
  /** How many features each node may choose from. */
  featureSubsetStrategy?: FeatureSubsetStrategy;
  /** Whether two sibling leaves that predict the same class become one. Default: true. */
  pruneTree?: boolean;
}

/** How to grow a forest. `maxDepth` defaults to 4. */
export interface ForestStrategy extends Strategy {
  /** How many trees. Default: 20. */
  numTrees?: number;
}

/** How to boost. `maxDepth` defaults to 3. */
export interface BoostingStrategy extends Strategy {
  /** Default: `"logLoss"` to classify, `"leastSquaresError"` to regress. */
  loss?: "logLoss" | "leastSquaresError" | "leastAbsoluteError";
  /** How many trees. Default: 100. */
  numIterations?: number;
  /** How much each tree after the first counts. Default: 0.1. */
  learningRate?: number;
  /** The trees' settings, for those who keep them apart as Scala does. */
  treeStrategy?: Strategy;
}
