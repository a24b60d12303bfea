// The parameters of Spark's six estimators, and of their models.

import { checkLimit, LIMITS } from "../common/limits.ts";
import type { Seed } from "../common/spark_random.ts";
import { isRecord } from "../common/value.ts";
import * as p from "../pipeline/param.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import type { CategoryOrder } from "../tree/exact/rules.ts";

/** How many features a node may choose from: by a rule, a count (`3`), or a share (`0.5`). */
export type FeatureSubsetStrategy =
  | "auto"
  | "all"
  | "sqrt"
  | "log2"
  | "onethird"
  | `${number}`
  | number;

/** The columns that every estimator reads and adds. */
export interface ColumnParams {
  /** A vector column, or a list of plain columns. If there is no `features` column, all columns but the label and weight. */
  featuresCol: string | readonly string[];
  /** The column to predict. */
  labelCol: string;
  /** A column of row weights. Without one, each row weighs 1. */
  weightCol?: string;
  /** The column to add for predictions; `""` for none. */
  predictionCol: string;
  /** The column to add for the number of the leaf that each row reaches; `""` for none. */
  leafCol: string;
}

/** The parameters that each of Spark's tree estimators has. */
export interface TreeParams extends ColumnParams {
  /** Most splits between the root and a leaf; 0 gives a single leaf. */
  maxDepth: number;
  /** Most bins for a feature of numbers. In a vector, as in Spark, it also bounds the number of categories. */
  maxBins: number;
  /** Fewest rows that each side of a split must get. */
  minInstancesPerNode: number;
  /** Least share of the total row weight that each side of a split must get. */
  minWeightFractionPerNode: number;
  /** Least fall in impurity that is worth a split. */
  minInfoGain: number;
  /** The share of the rows that each tree is grown on. */
  subsamplingRate: number;
  /** How many features, drawn at random, each node may choose from. */
  featureSubsetStrategy: FeatureSubsetStrategy;
  /** For two classes, lines categories up by their share of class 1 (default for listed columns) or, as Spark does, by its count (default for a vector). */
  categoryOrder?: CategoryOrder;
  /** Decides the sample that thresholds come from, and all bagging. */
  seed: Seed;
  /** Most memory for histograms. Less is slower, and gives the same model. */
  maxMemoryInMB: number;
  /** Makes a cluster remember each row's node. Locally rows are always kept by node. */
  cacheNodeIds: boolean;
  /** `mllib`'s name for `cacheNodeIds`. */
  useNodeIdCache?: boolean;
  /** A folder in which an ensemble saves its trees as it goes, so that the same fit can resume. */
  checkpointDir?: string;
  /** Locally, the trees between saves to `checkpointDir`; on a cluster, the steps between Spark's checkpoints. -1 for none. */
  checkpointInterval: number;
}

/** The parameters that each of Spark's classifiers has. */
export interface ClassifierParams extends TreeParams, ClassColumnParams {}

/** The parameters that every classifier has. */
export interface ClassColumnParams extends ColumnParams {
  /** The column to add for each class's raw score; `""` for none. */
  rawPredictionCol: string;
  /** The column to add for each class's probability; `""` for none. */
  probabilityCol: string;
  /** The class with the largest probability divided by its threshold is predicted. Give one for each class, or some by name: the others share the rest of 1. A model holds the list. */
  thresholds?: readonly number[];
  /** Multiplies each row's weight by its class's. `"balanced"` gives every class the same total. */
  classWeight?: "balanced" | p.ByClass;
}

/** The parameters of {@linkcode DecisionTreeClassifier}. */
export interface DecisionTreeClassifierParams extends ClassifierParams {
  /** How the mix of classes in a node is measured. */
  impurity: "gini" | "entropy";
  /** Whether two sibling leaves that predict the same class become one. If it is left out, on plain columns, a split that clearly ranks a rare class stays. */
  pruneTree: boolean;
}

/** The parameter of trees that predict numbers, as boosted trees always do. */
export interface VarianceParams {
  /** How the spread of a node's labels is measured. */
  impurity: "variance";
}

/** The parameters of {@linkcode DecisionTreeRegressor}. */
export interface DecisionTreeRegressorParams
  extends TreeParams, VarianceParams {
  /** The column to add for the variance of each row's leaf; `""` for none. */
  varianceCol?: string;
}

/** The parameters that both forests add. */
export interface ForestParams {
  /** How many trees. */
  numTrees: number;
  /** Whether a tree's rows are drawn with replacement. */
  bootstrap: boolean;
  /** Whether to score each row with the trees that did not see it, for the model's `oobScore`. */
  oobScore: boolean;
}

/** The parameters of {@linkcode RandomForestClassifier}. */
export interface RandomForestClassifierParams
  extends DecisionTreeClassifierParams, ForestParams {}

/** The parameters of {@linkcode RandomForestRegressor}. */
export interface RandomForestRegressorParams
  extends TreeParams, VarianceParams, ForestParams {}

/** The parameters that both kinds of boosting add. */
export interface BoostingParams extends VarianceParams {
  /** Most trees. */
  maxIter: number;
  /** How much each tree after the first counts: the learning rate. */
  stepSize: number;
  /** A boolean column. Its true rows are held out, to stop once they no longer improve. */
  validationIndicatorCol?: string;
  /** Boosting stops when the held-out error falls by less than this share of itself. */
  validationTol: number;
}

/** The parameters of {@linkcode GBTClassifier}. */
export interface GBTClassifierParams extends ClassifierParams, BoostingParams {
  /** The loss that boosting makes smaller. */
  lossType: "logistic";
}

/** The parameters of {@linkcode GBTRegressor}. */
export interface GBTRegressorParams extends TreeParams, BoostingParams {
  /** The loss that boosting makes smaller. */
  lossType: "squared" | "absolute";
}

function subsetStrategy(
  fallback: "auto" | "all",
): p.Param<FeatureSubsetStrategy> {
  const named = p.choice(fallback, ["auto", "all", "sqrt", "log2", "onethird"]);
  return {
    ...named,
    expects:
      `${named.expects}, a count such as "3", or a share such as "0.5" ("1" is one feature, "1.0" all)`,
    accept(value) {
      // The number 1 could mean either, so it must come as text.
      const text = typeof value === "number" && value !== 1
        ? String(value)
        : value;
      if (!p.isText(text)) return undefined;
      const isValid = Number(text) > 0 &&
        (/^\d+$/.test(text) || Number(text) <= 1);
      return isValid ? text as `${number}` : named.accept(text);
    },
  };
}

export const COLUMNS: p.ParamTable<ColumnParams> = {
  featuresCol: p.param(
    "string",
    "a column name, or a list of different ones",
    (x) =>
      p.isText(x) ||
      (p.isListOf(x, p.isText) && x.length > 0 &&
        new Set(x).size === x.length),
    "features",
  ),
  labelCol: p.column("label"),
  weightCol: p.column(),
  predictionCol: p.column("prediction"),
  leafCol: p.column(""),
};

export function treeParams(defaultSeed: number): p.ParamTable<TreeParams> {
  return {
    ...COLUMNS,
    maxDepth: p.integer(5, 0, 30),
    maxBins: p.integer(32, 2, LIMITS.bins),
    minInstancesPerNode: p.integer(1, 1),
    minWeightFractionPerNode: p.double(
      0,
      "from 0 to below 0.5",
      (x) => x >= 0 && x < 0.5,
    ),
    minInfoGain: p.nonNegative(0),
    subsamplingRate: p.share(1),
    featureSubsetStrategy: subsetStrategy("all"),
    categoryOrder: p.dendroOnly(p.choice(undefined, ["share", "count"])),
    seed: p.seed(defaultSeed),
    maxMemoryInMB: p.integer(256, 0, 10_240),
    cacheNodeIds: p.flag(false),
    useNodeIdCache: p.dendroOnly({ ...p.flag(false), default: undefined }),
    checkpointDir: p.dendroOnly(p.param("string", "a folder's path", p.isText)),
    checkpointInterval: p.param(
      "int",
      "a whole number from 1 up, or -1",
      (x) => x === -1 || p.integer(1, 1).accept(x) !== undefined,
      10,
    ),
  };
}

/** Spark samples rows and features only in ensembles. */
function singleTreeParams(defaultSeed: number): p.ParamTable<TreeParams> {
  const table = treeParams(defaultSeed);
  return {
    ...table,
    subsamplingRate: p.dendroOnly(table.subsamplingRate),
    featureSubsetStrategy: p.dendroOnly(table.featureSubsetStrategy),
  };
}

const isWeight = (x: unknown): boolean =>
  Number.isFinite(x) && (x as number) >= 0;

/** Numbers from 0 up in an object or a `Map`, as an object. */
function byClass(value: unknown): Readonly<Record<string, number>> | undefined {
  if (!isRecord(value)) return undefined;
  const numbers = Object.fromEntries(
    value instanceof Map ? value : Object.entries(value),
  );
  return Object.values(numbers).every(isWeight)
    ? Object.freeze(numbers)
    : undefined;
}

export const CLASSIFIER: p.ParamTable<
  Omit<ClassColumnParams, keyof ColumnParams>
> = {
  rawPredictionCol: p.column("rawPrediction"),
  probabilityCol: p.column("probability"),
  thresholds: {
    type: "double[]",
    expects:
      "a list of numbers from 0 up, at most one of them 0, or such numbers by class, as in { bad: 0.2 }",
    accept(value) {
      const given = Array.isArray(value)
        ? Object.freeze([...value])
        : byClass(value);
      const numbers = Object.values(given ?? {});
      const isValid = numbers.length > 0 && numbers.every(isWeight) &&
        numbers.filter((x) => x === 0).length <= 1;
      return isValid ? given as readonly number[] : undefined;
    },
  },
  classWeight: p.dendroOnly({
    type: "object",
    expects: '"balanced", or weights from 0 up by class, such as { yes: 3 }',
    accept: (value) => value === "balanced" ? value : byClass(value),
  }),
};

const CLASS_TREES = {
  ...CLASSIFIER,
  impurity: p.choice("gini", ["gini", "entropy"]),
  pruneTree: { ...p.flag(true), isNewInSpark4: true },
};
const VARIANCE: p.ParamTable<VarianceParams> = {
  impurity: p.choice("variance", ["variance"]),
};

const FOREST = {
  featureSubsetStrategy: subsetStrategy("auto"),
  numTrees: p.integer(20, 1),
  bootstrap: p.flag(true),
  oobScore: p.dendroOnly(p.flag(false)),
};

const BOOSTING: p.ParamTable<BoostingParams> = {
  ...VARIANCE,
  maxIter: p.integer(20, 1),
  stepSize: p.share(0.1),
  validationIndicatorCol: p.column(),
  validationTol: p.nonNegative(0.01),
};

// The default seeds are Scala's: the hash of each class's name.
export const TREE_CLASSIFIER: StageSpec<DecisionTreeClassifierParams> = {
  sparkPackage: "classification",
  params: { ...singleTreeParams(159147643), ...CLASS_TREES },
};
export const TREE_REGRESSOR: StageSpec<DecisionTreeRegressorParams> = {
  sparkPackage: "regression",
  params: {
    ...singleTreeParams(926680331),
    ...VARIANCE,
    varianceCol: p.column(),
  },
};
export const FOREST_CLASSIFIER: StageSpec<RandomForestClassifierParams> = {
  sparkPackage: "classification",
  params: { ...treeParams(207336481), ...CLASS_TREES, ...FOREST },
};
export const FOREST_REGRESSOR: StageSpec<RandomForestRegressorParams> = {
  sparkPackage: "regression",
  params: { ...treeParams(235498149), ...VARIANCE, ...FOREST },
};
export const GBT_CLASSIFIER: StageSpec<GBTClassifierParams> = {
  sparkPackage: "classification",
  params: {
    ...treeParams(-1287390502),
    ...CLASSIFIER,
    ...BOOSTING,
    lossType: p.choice("logistic", ["logistic"]),
  },
};
export const GBT_REGRESSOR: StageSpec<GBTRegressorParams> = {
  sparkPackage: "regression",
  params: {
    ...treeParams(-131597770),
    ...BOOSTING,
    lossType: p.choice("squared", ["squared", "absolute"]),
  },
};

/** This is checked at a fit, so that a saved model loads whatever its parameters say. */
export function checkNumTrees(
  { numTrees, maxIter, validationIndicatorCol, earlyStopping }: Partial<
    & Pick<ForestParams, "numTrees">
    & Pick<BoostingParams, "maxIter" | "validationIndicatorCol">
    & { earlyStopping: boolean; labelCol: string }
  >,
  act: string,
): void {
  if (numTrees) checkLimit(act, "trees", numTrees, "a forest of this numTrees");
  if (!maxIter || (earlyStopping ?? validationIndicatorCol)) return;
  checkLimit(act, "trees", maxIter, "a model of this maxIter");
}
