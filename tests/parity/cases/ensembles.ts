/** Forests and boosted trees that draw nothing at random, so that they can match exactly. */

import {
  type Case,
  learner,
  type Params,
  stageCase as fit,
  withCategories,
} from "../case.ts";

const forest = (task: string, params: Params) =>
  learner(`RandomForest${task}`, {
    numTrees: 3,
    bootstrap: false,
    featureSubsetStrategy: "all",
    leafCol: "leaves",
    ...params,
  });
const boosted = (task: string, params: Params) =>
  learner(`GBT${task}`, {
    maxIter: 8,
    maxDepth: 3,
    leafCol: "leaves",
    ...params,
  });
const classifier = (params?: Params) =>
  boosted("Classifier", { labelCol: "twoClasses", ...params });
const regressor = (params?: Params) =>
  boosted("Regressor", { labelCol: "target", ...params });

const absolute = { lossType: "absolute" };
const fractional = { weightCol: "fractional" };
const validated = {
  validationIndicatorCol: "isValidation",
  maxIter: 30,
  stepSize: 0.2,
};

// deno-fmt-ignore
export const ENSEMBLE_CASES: Case[] = [
  fit("a forest classifier", "numbers", forest("Classifier", { labelCol: "fourClasses" })),
  fit("a forest classifier with thresholds", "numbers", forest("Classifier", { labelCol: "twoClasses", thresholds: [0.2, 0.8], pruneTree: false })),
  fit("a weighted forest on categories", "categories", withCategories(10, forest("Classifier", { labelCol: "fourClasses", ...fractional }))),
  fit("a forest regressor", "numbers", forest("Regressor", { labelCol: "target" })),
  fit("a forest regressor on sampled sparse rows", "sparse27k", forest("Regressor", { labelCol: "target", numTrees: 2 })),

  fit("boosting with squared loss", "numbers", regressor({ maxIter: 20, maxDepth: 5 }), { eachIteration: "squared" }),
  fit("boosting with absolute loss", "numbers", regressor(absolute), { eachIteration: "absolute" }),
  fit("boosting with logistic loss", "numbers", classifier({ maxIter: 15 }), { eachIteration: true }),
  fit("weighted boosting with squared loss", "numbers", regressor(fractional), { eachIteration: "absolute" }),
  fit("weighted boosting with absolute loss", "numbers", regressor({ ...absolute, weightCol: "whole" }), { eachIteration: "squared" }),
  fit("weighted boosting with logistic loss", "numbers", classifier(fractional), { eachIteration: true }),
  fit("boosting with weights of zero", "numbers", regressor({ weightCol: "oftenZero" })),
  fit("boosting one tree", "numbers", classifier({ maxIter: 1 })),
  fit("boosting with whole steps", "numbers", regressor({ stepSize: 1 })),
  fit("boosting with stopping rules", "numbers", regressor({ maxDepth: 6, minInstancesPerNode: 20, minInfoGain: 2, minWeightFractionPerNode: 0.05 })),
  fit("boosting with thresholds", "numbers", classifier({ thresholds: [0.8, 0.2] })),
  fit("boosting a regressor on categories", "categories", withCategories(10, regressor())),
  fit("boosting a classifier on categories", "categories", withCategories(10, classifier())),
  fit("boosting on sparse rows", "sparse", regressor()),
  fit("boosting on duplicated features", "duplicates", regressor()),
  fit("boosting with sampled thresholds", "numbers33k", regressor({ maxIter: 4 })),
  fit("boosting on a million values", "wide", regressor({ maxIter: 5, maxDepth: 4 })),
  fit("boosting four classes", "numbers", classifier({ labelCol: "fourClasses" }), { isRefused: true }),

  fit("validated boosting with squared loss", "numbers", regressor(validated), { eachIteration: "squared" }),
  fit("validated boosting with absolute loss", "numbers", regressor({ ...validated, ...absolute })),
  fit("validated boosting with logistic loss", "numbers", classifier(validated), { eachIteration: true }),
  fit("validated boosting with weights", "numbers", regressor({ ...validated, ...fractional })),
  fit("validated boosting with no tolerance", "numbers", regressor({ ...validated, validationTol: 0 })),
  fit("validated absolute loss with no tolerance", "numbers", regressor({ ...validated, ...absolute, validationTol: 0 })),
  fit("validated logistic loss with no tolerance", "numbers", classifier({ ...validated, ...fractional, validationTol: 0 })),
  fit("validated boosting that runs out of iterations", "numbers", regressor({ ...validated, maxIter: 3 })),
  fit("validated boosting with sampled thresholds", "numbers25k", regressor({ ...validated, maxIter: 4 })),
];
