// How each kind of model is grown from a `FitContext`, for one set of parameters or for many.

import { argMax } from "../../common/arrays.ts";
import { DendroError } from "../../common/error.ts";
import type { Run } from "../../common/run.ts";
import { mapByGroup } from "../../pipeline/sharing.ts";
import {
  boostingWeight,
  growBoosted,
} from "../../tree/learners/spark_boosting.ts";
import { type Ensemble, leafValuesOf } from "../../tree/ensemble.ts";
import {
  type ForestSettings,
  growForest,
  outOfBagScores,
} from "../../tree/learners/forest.ts";
import type { SparkLoss } from "../../tree/objective.ts";
import { growSingleTree } from "../../tree/learners/single_tree.ts";
import type { LearnedTrees } from "../learned.ts";
import type { BoostingParams, ForestParams } from "../params.ts";
import { withCheckpoint } from "./checkpoints.ts";
import type { FitContext, GrowthParams } from "./fit_context.ts";

/** Variants that differ only in depth or pruning are all read out of one tree, the deepest. */
export function learnTrees(
  context: FitContext,
  variants: readonly GrowthParams[],
  run: Run,
): Promise<LearnedTrees[]> {
  const keyOf = (params: GrowthParams) => ({
    ...context.settings(params),
    maxDepth: 0,
  });
  return mapByGroup(variants, keyOf, run, async (group, run) => {
    const deepest = group[argMax(group.map(({ maxDepth }) => maxDepth))];
    const treeFor = await growSingleTree(
      context.executor,
      context.set,
      context.settings(deepest),
      run,
    );
    return group.map((params) =>
      context.toLearnedTrees("tree", params, [
        treeFor(context.unpackOptions(params)),
      ])
    );
  });
}

export function learnForests(
  context: FitContext,
  variants: readonly (GrowthParams & ForestParams)[],
  run: Run,
): Promise<LearnedTrees[]> {
  return oneByOne(variants, run, async (params, run) => {
    const { executor, set } = context,
      { numTrees, bootstrap, oobScore } = params;
    if (oobScore && !bootstrap && params.subsamplingRate === 1) {
      throw new DendroError(
        "Cannot compute oobScore: every tree sees every row; turn bootstrap on, or lower subsamplingRate",
      );
    }
    const settings = {
      ...context.settings(params, numTrees),
      numTrees,
      bootstrap,
    };
    const trees = await withCheckpoint(
      params,
      set,
      settings,
      run,
      (checkpoint) =>
        growForest(
          executor,
          set,
          settings,
          context.unpackOptions(params),
          run,
          checkpoint,
        ),
    );
    const learned = context.toLearnedTrees("forest", params, trees);
    return oobScore
      ? {
        ...learned,
        oobScore: await scoreOutOfBag(context, settings, learned.ensemble),
      }
      : learned;
  });
}

/** Accuracy or R², over the rows that some tree did not see. */
async function scoreOutOfBag(
  { executor, set, problem }: FitContext,
  settings: ForestSettings,
  forest: Ensemble,
): Promise<number> {
  const { labels, weights } = problem.training, width = forest.numOutputs;
  const scores = await outOfBagScores(
    executor,
    set,
    settings,
    forest.trees,
    width,
    (leaf, i) => leafValuesOf(forest, i, leaf),
  );
  const mean = (term: (row: number) => number): number => {
    let total = 0, totalWeight = 0;
    for (let row = 0; row < labels.length; row++) {
      if (Number.isNaN(scores[row * width])) continue;
      total += (weights?.[row] ?? 1) * term(row);
      totalWeight += weights?.[row] ?? 1;
    }
    return total / totalWeight;
  };
  if (forest.numClasses > 0) {
    return mean((row) =>
      +(argMax(scores.subarray(row * width, (row + 1) * width)) === labels[row])
    );
  }
  const centre = mean((row) => labels[row]);
  return 1 -
    mean((row) => (labels[row] - scores[row]) ** 2) /
      mean((row) => (labels[row] - centre) ** 2);
}

export function learnBoosted(
  context: FitContext,
  variants:
    readonly (GrowthParams & BoostingParams & { lossType: SparkLoss })[],
  run: Run,
): Promise<LearnedTrees[]> {
  const { executor, set, problem: { classes, validation, mllib } } = context;
  return oneByOne(variants, run, async (params, run) => {
    const { maxIter, stepSize, validationTol: tolerance } = params;
    const settings = {
      ...context.settings(params),
      maxIter,
      stepSize,
      loss: mllib?.loss ?? params.lossType,
      classifies: classes.length > 0,
    };
    let declinedGain: number | undefined;
    const heldOut = validation &&
      {
        ...validation,
        tolerance,
        onStop: (gain: number) => declinedGain = gain,
      };
    const trees = await withCheckpoint(
      params,
      set,
      settings,
      run,
      (checkpoint) =>
        growBoosted(
          executor,
          set,
          { ...settings, validation: heldOut },
          context.unpackOptions(params),
          run,
          checkpoint,
        ),
    );
    const weights = trees.map((_, i) => boostingWeight(i, stepSize));
    const learned = context.toLearnedTrees("boosted", params, trees, weights);
    return declinedGain === undefined ? learned : { ...learned, declinedGain };
  });
}

async function oneByOne<T, Result>(
  items: readonly T[],
  run: Run,
  learn: (item: T, run: Run) => Promise<Result>,
): Promise<Result[]> {
  const results = [];
  for (const [i, item] of items.entries()) {
    results.push(await learn(item, run.part(i, items.length)));
  }
  return results;
}
