/** The functions of `spark.mllib`. */

import type { Case, MllibCase, Params } from "../case.ts";

const LABELS = {
  binary: { labelCol: "twoClasses", numClasses: 2 },
  multiclass: { labelCol: "fourClasses", numClasses: 4 },
  regression: { labelCol: "target", numClasses: undefined },
};

const trains = (trainer: MllibCase["trainer"]) =>
(
  task: keyof typeof LABELS,
  name: string,
  table: Case["table"],
  options: Params = {},
): MllibCase => {
  const { labelCol, numClasses } = LABELS[task];
  const countsClasses = numClasses && trainer !== "GradientBoostedTrees";
  return {
    kind: "mllib",
    name: `mllib's ${task} ${trainer} ${name}`,
    table,
    trainer,
    method: numClasses ? "trainClassifier" : "trainRegressor",
    labelCol,
    options: {
      ...countsClasses && { numClasses },
      categoricalFeaturesInfo: {},
      ...options,
    },
  };
};

const tree = trains("DecisionTree");
const forest = trains("RandomForest");
const boosted = trains("GradientBoostedTrees");

const arities = (...list: number[]) => ({
  categoricalFeaturesInfo: { ...list },
});
const CATEGORIES = arities(2, 3, 4, 5, 6, 9);
/** A forest of one tree takes every row and every feature. */
const ONE_TREE = { numTrees: 1, seed: 7 };
const GUIDE = { labelCol: "label", split: { weights: [0.7, 0.3], seed: 42 } };

// deno-fmt-ignore
export const MLLIB_CASES: Case[] = [
  { ...tree("binary", "of the guide", "sample", { impurity: "gini", maxDepth: 5, maxBins: 32 }), ...GUIDE },
  { ...tree("regression", "of the guide", "sample", { impurity: "variance", maxDepth: 5, maxBins: 32 }), ...GUIDE },
  { ...tree("binary", "on A, B and C of unequal size", "unequalGuideCategories", arities(3)), labelCol: "label" },
  ...(["binary", "multiclass", "regression"] as const).flatMap((task) => [
    tree(task, "with the defaults", "numbers"),
    tree(task, "with stopping rules", "numbers", { maxDepth: 9, maxBins: 10, minInstancesPerNode: 8, minInfoGain: 0.02 }),
    tree(task, "on categories", "categories", CATEGORIES),
    tree(task, "with categories that no row has", "categories", arities(4, 5, 8, 20)),
    tree(task, "on sparse rows", "sparse"),
    forest(task, "of one tree", "categories", { ...ONE_TREE, ...CATEGORIES }),
  ]),
  tree("multiclass", "by entropy", "numbers", { impurity: "entropy" }),
  tree("binary", "with classes that no row has", "categories", { numClasses: 5, ...CATEGORIES }),
  tree("binary", "on one category", "loneCategory", arities(1, 3)),
  tree("binary", "with thresholds from 83% of the rows", "numbers12k"),
  tree("regression", "with thresholds from 30% of the rows", "numbers33k"),
  forest("regression", "with sampled thresholds", "numbers12k", ONE_TREE),
  boosted("binary", "with the default loss", "numbers", { numIterations: 6 }),
  boosted("binary", "with squared loss", "numbers", { numIterations: 6, loss: "leastSquaresError" }),
  boosted("regression", "with the default loss", "categories", { numIterations: 6, ...CATEGORIES }),
  boosted("regression", "with absolute loss", "numbers", { numIterations: 6, loss: "leastAbsoluteError", learningRate: 0.5, maxDepth: 2 }),
];
