// The parameters of the Auto estimators. One with no default is chosen, unless it is given.

import { LIMITS } from "../../common/limits.ts";
import type { Seed } from "../../common/spark_random.ts";
import { isRecord } from "../../common/value.ts";
import * as p from "../../pipeline/param.ts";
import type { StageSpec } from "../../pipeline/stage.ts";
import {
  type ClassColumnParams,
  CLASSIFIER,
  type ColumnParams,
  COLUMNS,
  type FeatureSubsetStrategy,
  treeParams,
} from "../params.ts";

/** The parameters that every Auto estimator has. */
export interface AutoParams extends ColumnParams {
  /** Most leaves in a tree. */
  maxLeaves?: number;
  /** Most splits between the root and a leaf. */
  maxDepth?: number;
  /** Fewest rows that each side of a split must get. */
  minInstancesPerNode?: number;
  /** Most bins for a feature of numbers. */
  maxBins?: number;
  /** By column: 1 if the prediction may only rise with it, -1 if only fall. For two classes, that is the probability of `classes[1]`. */
  monotone?: Readonly<Record<string, number>>;
  /** A column of dates or numbers. The rows set aside for every choice are the latest. It is still a feature. */
  timeCol?: string;
  /** A column such as a customer's id. The rows set aside for every choice are whole groups. It is no feature. */
  groupCol?: string;
  /** Whether a date or timestamp also offers its weekday, month, day and hour, in UTC. */
  dateParts: boolean;
  /** Decides the rows that are set aside, and all sampling. */
  seed: Seed;
}

/** The parameter that both Auto regressors add. */
export interface IntervalParams {
  /** The share of labels, such as 0.9, that the columns `lower` and `upper` are to hold between them. */
  interval?: number;
}

/** The parameters that both AutoTree estimators have. */
export interface AutoTreeParams extends AutoParams {
  /** The price of a leaf in cost-complexity pruning, as scikit-learn's `ccp_alpha`. */
  ccpAlpha?: number;
  /** A split on this many rows moves the prediction half as far as its rows do. 0 for no shrinking. */
  smoothing?: number;
}

/** The parameters of {@linkcode AutoTreeClassifier}. */
export interface AutoTreeClassifierParams
  extends AutoTreeParams, ClassColumnParams {}

/** The parameters of {@linkcode AutoTreeRegressor}. */
export interface AutoTreeRegressorParams
  extends AutoTreeParams, IntervalParams {}

/** The parameters that both AutoGBT estimators have. */
export interface AutoGBTParams extends AutoParams {
  /** Most rounds. A round grows one tree, or for three classes or more, one for each. */
  maxIter?: number;
  /** How much each tree counts: the learning rate. */
  stepSize?: number;
  /** The L2 penalty on a leaf's value. */
  regParam?: number;
  /** The share of the rows that each round is grown on. */
  subsamplingRate?: number;
  /** How many features, drawn at random, each node may choose from. */
  featureSubsetStrategy?: FeatureSubsetStrategy;
  /** Whether rows are set aside to choose the number of rounds, before a fit on all rows. */
  earlyStopping: boolean;
  /** A boolean column, whose true rows are the ones to set aside. */
  validationIndicatorCol?: string;
  /** A folder in which the fit saves its trees as it goes, so that the same fit can resume. */
  checkpointDir?: string;
  /** The rounds between saves to `checkpointDir`; -1 for none. */
  checkpointInterval: number;
}

/** The parameters of {@linkcode AutoGBTClassifier}. */
export interface AutoGBTClassifierParams
  extends AutoGBTParams, ClassColumnParams {}

/** The parameters of {@linkcode AutoGBTRegressor}. */
export interface AutoGBTRegressorParams extends AutoGBTParams, IntervalParams {
  /** The loss that boosting makes smaller. */
  lossType: "squared" | "absolute" | "huber" | "poisson" | "quantile";
  /** For the loss `"quantile"`: the share of labels that are to lie below the prediction. */
  quantile?: number;
}

/** The settings of an AutoTree's fit: those that were given, and those that it chose. */
export type AutoTreeChosen = Required<
  Pick<
    AutoTreeParams,
    | "maxLeaves"
    | "maxDepth"
    | "minInstancesPerNode"
    | "maxBins"
    | "ccpAlpha"
    | "smoothing"
  >
>;

/** The settings of an AutoGBT's fit. `maxIter` is the number of rounds that it kept. */
export type AutoGBTChosen = Required<
  Pick<
    AutoGBTParams,
    | "maxLeaves"
    | "maxDepth"
    | "minInstancesPerNode"
    | "maxBins"
    | "maxIter"
    | "stepSize"
    | "regParam"
    | "subsamplingRate"
    | "featureSubsetStrategy"
  >
>;

export type Chosen = AutoTreeChosen | AutoGBTChosen;

/** Choosing a subtree takes time in the square of this. */
const MOST_LEAVES = 4096;
const SPARKS = treeParams(0);

const optional = <T>(param: p.Param<T>): p.Param<T> => ({
  ...param,
  default: undefined,
});
const finite = optional(
  p.double(0, "from 0 up", (x) => x >= 0 && x < Infinity),
);
const fraction = optional(
  p.double(0, "above 0 and below 1", (x) => x > 0 && x < 1),
);

const AUTO: p.ParamTable<AutoParams> = {
  ...COLUMNS,
  maxLeaves: optional(p.integer(1, 1, MOST_LEAVES)),
  maxDepth: optional(SPARKS.maxDepth),
  minInstancesPerNode: optional(SPARKS.minInstancesPerNode),
  maxBins: optional(p.integer(2, 2, LIMITS.bins)),
  monotone: {
    type: "object",
    expects: "1 or -1 for some columns, as in { income: 1, debt: -1 }",
    accept: (value) =>
      isRecord(value) && !(value instanceof Map) &&
        Object.values(value).every((x) => x === 1 || x === -1 || x === 0)
        ? Object.freeze({ ...value as Record<string, number> })
        : undefined,
  },
  timeCol: p.column(),
  groupCol: p.column(),
  dateParts: p.flag(true),
  seed: SPARKS.seed,
};

const AUTO_TREE: p.ParamTable<AutoTreeParams> = {
  ...AUTO,
  ccpAlpha: finite,
  smoothing: finite,
};

const AUTO_GBT: p.ParamTable<AutoGBTParams> = {
  ...AUTO,
  maxIter: optional(p.integer(1, 1)),
  stepSize: optional(p.share(1)),
  regParam: finite,
  subsamplingRate: optional(p.share(1)),
  featureSubsetStrategy: optional(SPARKS.featureSubsetStrategy),
  earlyStopping: p.flag(true),
  validationIndicatorCol: p.column(),
  checkpointDir: SPARKS.checkpointDir,
  checkpointInterval: SPARKS.checkpointInterval,
};

export const AUTO_TREE_CLASSIFIER: StageSpec<AutoTreeClassifierParams> = {
  sparkPackage: "classification",
  isDendroOnly: true,
  params: { ...AUTO_TREE, ...CLASSIFIER },
};
export const AUTO_TREE_REGRESSOR: StageSpec<AutoTreeRegressorParams> = {
  sparkPackage: "regression",
  isDendroOnly: true,
  params: { ...AUTO_TREE, interval: fraction },
};
export const AUTO_GBT_CLASSIFIER: StageSpec<AutoGBTClassifierParams> = {
  sparkPackage: "classification",
  isDendroOnly: true,
  params: { ...AUTO_GBT, ...CLASSIFIER },
};
export const AUTO_GBT_REGRESSOR: StageSpec<AutoGBTRegressorParams> = {
  sparkPackage: "regression",
  isDendroOnly: true,
  params: {
    ...AUTO_GBT,
    interval: fraction,
    lossType: p.choice("squared", [
      "squared",
      "absolute",
      "huber",
      "poisson",
      "quantile",
    ]),
    quantile: fraction,
  },
};
