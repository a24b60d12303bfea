/** Single trees through the DataFrame API. */

import {
  type Case,
  learner,
  type Params,
  stageCase as fit,
  withCategories,
} from "../case.ts";

const classifier = (params?: Params) =>
  learner("DecisionTreeClassifier", { leafCol: "leaf", ...params });
const regressor = (params?: Params) =>
  learner("DecisionTreeRegressor", {
    leafCol: "leaf",
    varianceCol: "variance",
    ...params,
  });
const binary = (params?: Params) =>
  classifier({ labelCol: "twoClasses", ...params });
const multiclass = (params?: Params) =>
  classifier({ labelCol: "fourClasses", ...params });
const regression = (params?: Params) =>
  regressor({ labelCol: "target", ...params });

const TASKS = Object.entries({ binary, multiclass, regression });

/** The same settings for two classes, for four, and for regression. */
function eachTask(
  name: string,
  table: Case["table"],
  params: Params = {},
  maxCategories?: number,
): Case[] {
  return TASKS.map(([task, tree]) =>
    fit(
      `a ${task} tree ${name}`,
      table,
      maxCategories
        ? withCategories(maxCategories, tree(params))
        : tree(params),
    )
  );
}

const entropy = { impurity: "entropy" };
const fractional = { weightCol: "fractional" };

// deno-fmt-ignore
export const TREE_CASES: Case[] = [
  ...eachTask("with the defaults", "numbers"),
  fit("a binary tree by entropy", "numbers", binary({ ...entropy, maxDepth: 8 })),
  fit("a multiclass tree by entropy", "numbers", multiclass(entropy)),
  fit("a weighted tree by entropy", "numbers", multiclass({ ...entropy, ...fractional })),

  // Thresholds.
  ...[2, 3, 7, 100, 255, 256, 257, 500].flatMap((maxBins) => [
    fit(`a multiclass tree with ${maxBins} bins`, "numbers", multiclass({ maxBins })),
    fit(`a regression tree with ${maxBins} bins`, "numbers", regression({ maxBins })),
  ]),
  ...eachTask("with fewer rows than bins", "fewNumbers"),
  ...eachTask("with thresholds from 83% of the rows", "numbers12k"),
  ...eachTask("with thresholds from 40% of the rows", "numbers25k"),
  ...eachTask("with thresholds from 30% of the rows", "numbers33k", { maxDepth: 7 }),
  fit("a tree whose 128 bins enlarge the sample", "numbers33k", regression({ maxBins: 128 })),
  fit("a tree whose 300 bins need every row", "numbers33k", binary({ maxBins: 300 })),
  fit("a sampled tree with a negative seed", "numbers12k", binary({ seed: -7 })),
  fit("a sampled tree with a seed above 32 bits", "numbers33k", binary({ seed: 2 ** 40 + 1 })),
  fit("a sampled tree by entropy", "numbers25k", multiclass(entropy)),
  fit("a tree on values far apart and very close", "farApart", classifier({ maxDepth: 10 })),

  // Depth.
  ...eachTask("of depth 0", "numbers", { maxDepth: 0 }),
  ...eachTask("of depth 1", "numbers", { maxDepth: 1 }),
  ...eachTask("grown to its end", "numbers", { maxDepth: 30 }),
  fit("a weighted regression tree grown to its end", "numbers", regression({ maxDepth: 30, ...fractional })),
  fit("a large multiclass tree", "numbers12k", multiclass({ maxDepth: 11 })),
  fit("a binary tree on a million values", "wide", binary({ maxDepth: 8 })),
  fit("a weighted regression tree on a million values", "wide", regression({ maxDepth: 8, ...fractional })),
  fit("a classifier that reaches depth 30", "alternating", classifier({ maxDepth: 30, maxBins: 64, pruneTree: false })),
  fit("a regressor that reaches depth 30", "powers", regressor({ maxDepth: 30, maxBins: 64 })),

  // Weights.
  ...eachTask("with whole weights", "numbers", { weightCol: "whole" }),
  ...eachTask("with fractional weights", "numbers", { ...fractional, maxDepth: 7 }),
  ...eachTask("with weights of zero", "numbers", { weightCol: "oftenZero", maxDepth: 7 }),
  ...eachTask("with sampled fractional weights", "numbers33k", fractional),
  fit("a tree with sampled whole weights", "numbers12k", binary({ weightCol: "whole" })),
  fit("a classifier with weights near 1e5 on 4 values", "heavyOn4Values", classifier({ weightCol: "weight", maxDepth: 10 })),
  fit("a regressor with weights near 1e5 on 4 values", "heavyOn4Values", regressor({ weightCol: "weight", maxDepth: 10, maxBins: 4 })),
  fit("a classifier with weights near 1e5 on 14 values", "heavyOn14Values", classifier({ weightCol: "weight", maxDepth: 10 })),
  fit("a regressor with weights near 1e5 on 14 values", "heavyOn14Values", regressor({ weightCol: "weight", maxDepth: 10, maxBins: 14 })),

  // Sparse rows.
  ...eachTask("on sparse rows with negative values", "sparse", { maxDepth: 7 }),
  ...eachTask("on weighted sparse rows", "sparse", fractional),
  ...eachTask("on sampled sparse rows", "sparse27k"),
  ...eachTask("on sparse and dense rows together", "sparseAndDense"),
  ...eachTask("on sparse categories", "sparseCategories", {}, 10),

  // Categories. With four classes and 32 bins, up to 5 categories are unordered.
  ...eachTask("on 2 to 9 categories", "categories", {}, 10),
  ...eachTask("on categories with whole weights", "categories", { weightCol: "whole" }, 10),
  ...eachTask("on categories with fractional weights", "categories", { ...fractional, maxDepth: 7 }, 10),
  ...eachTask("on categories with weights of zero", "categories", { weightCol: "oftenZero", maxDepth: 7 }, 10),
  ...eachTask("on categories of sampled rows", "categories14k", {}, 12),
  ...eachTask("on a feature with one category", "loneCategory", {}, 10),
  ...eachTask("on 40 and 300 categories", "manyCategories", { maxBins: 300, maxDepth: 4 }, 300),
  fit("a tree on categories by entropy", "categories", withCategories(10, multiclass(entropy))),
  fit("a tree whose 9 bins leave 3 categories unordered", "categories", withCategories(10, multiclass({ maxBins: 9 }))),
  fit("a tree whose 512 bins leave 9 categories unordered", "categories", withCategories(10, multiclass({ maxBins: 512 }))),
  fit("a tree on categories grown to its end", "categories", withCategories(10, multiclass({ maxDepth: 30 }))),
  fit("a tree with more categories than bins", "manyCategories", withCategories(40, binary()), { isRefused: true }),
  fit("a stump on the guide's A, B and C", "equalGuideCategories", withCategories(3, classifier({ maxDepth: 1, pruneTree: false }))),
  fit("a stump on A, B and C of unequal size", "unequalGuideCategories", withCategories(3, classifier({ maxDepth: 1, pruneTree: false }))),
  fit("a regression stump on A, B and C of unequal size", "unequalGuideCategories", withCategories(3, regressor({ maxDepth: 1 }))),

  // Stopping and pruning.
  ...eachTask("with minInstancesPerNode", "numbers", { minInstancesPerNode: 25, maxDepth: 10 }),
  ...eachTask("with minInstancesPerNode and weights", "numbers", { minInstancesPerNode: 15, weightCol: "oftenZero" }),
  ...eachTask("with minWeightFractionPerNode", "numbers", { minWeightFractionPerNode: 0.07, ...fractional }),
  ...eachTask("with minInfoGain", "numbers", { minInfoGain: 0.04, maxDepth: 7 }),
  ...eachTask("with no valid split", "numbers", { minInstancesPerNode: 301 }),
  ...eachTask("on categories with minInstancesPerNode", "categories", { minInstancesPerNode: 40 }, 10),
  ...eachTask("with almost no memory", "numbers", { maxMemoryInMB: 0, cacheNodeIds: true, maxDepth: 4 }),
  fit("a regression tree with a high minInfoGain", "numbers", regression({ minInfoGain: 4, maxDepth: 10 })),
  fit("an unpruned binary tree", "numbers", binary({ pruneTree: false })),
  fit("an unpruned multiclass tree", "categories", withCategories(10, multiclass({ pruneTree: false }))),

  // Output columns.
  fit("a binary tree with thresholds", "numbers", binary({ thresholds: [0.85, 0.15], maxDepth: 3 })),
  fit("a tree with a threshold of zero", "numbers", multiclass({ thresholds: [0.5, 0, 0.2, 1] })),
  fit("a tree with renamed and dropped outputs", "numbers", binary({ predictionCol: "guess", rawPredictionCol: "", leafCol: "" })),

  // Ties and rounding.
  ...eachTask("on duplicated features", "duplicates", { maxDepth: 8 }),
  ...eachTask("on duplicated features with weights", "duplicates", { maxDepth: 8, ...fractional }),
  fit("a regressor on identical large labels", "identicalLargeLabels", regressor()),
  fit("a regressor on two large labels", "twoLargeLabels", regressor({ maxDepth: 8 })),
  fit("a classifier on exclusive or", "exclusiveOr", classifier()),
  fit("a classifier on constant features", "constantFeatures", classifier()),
  fit("a regressor on constant features", "constantFeatures", regressor()),
  fit("a classifier on one class", "oneClass", classifier()),
  fit("a classifier on the classes 0, 3 and 6", "absentClasses", classifier()),
  fit("a classifier on one row", "oneRow", classifier()),
  fit("a regressor on one row", "oneRow", regressor()),
];
