// How each kind of model is grown from a lesson, for one set of parameters or for many.

import { argMax } from "../../common/arrays.ts";
import { DendroError } from "../../common/error.ts";
import type { Run } from "../../common/run.ts";
import { mapByGroup } from "../../pipeline/sharing.ts";
import { boostingWeight, growBoosted } from "../../tree/boosting.ts";
import { type Ensemble, leafScores, scoreWidth } from "../../tree/ensemble.ts";
import {
  type ForestSettings,
  growForest,
  outOfBagScores,
} from "../../tree/forest.ts";
import { type Loss, signedLabel } from "../../tree/loss.ts";
import { growSingleTree } from "../../tree/single_tree.ts";
import type { LearnedTrees } from "../learned.ts";
import type { BoostingParams, ForestParams } from "../params.ts";
import { withCheckpoint } from "./checkpoints.ts";
import type { GrowthParams, Lesson } from "./lesson.ts";

/** Variants that differ only in depth or pruning are all read out of one tree, the deepest. */
export function learnTrees(
  lesson: Lesson,
  variants: readonly GrowthParams[],
  run: Run,
): Promise<LearnedTrees[]> {
  const keyOf = (params: GrowthParams) => ({
    ...lesson.settings(params),
    maxDepth: 0,
  });
  return mapByGroup(variants, keyOf, run, async (group, run) => {
    const deepest = group[argMax(group.map(({ maxDepth }) => maxDepth))];
    const treeFor = await growSingleTree(
      lesson.team,
      lesson.set,
      lesson.settings(deepest),
      run,
    );
    return group.map((params) =>
      lesson.learned("tree", params, [treeFor(lesson.shaping(params))])
    );
  });
}

export function learnForests(
  lesson: Lesson,
  variants: readonly (GrowthParams & ForestParams)[],
  run: Run,
): Promise<LearnedTrees[]> {
  return oneByOne(variants, run, async (params, run) => {
    const { team, set } = lesson, { numTrees, bootstrap, oobScore } = params;
    if (oobScore && !bootstrap && params.subsamplingRate === 1) {
      throw new DendroError(
        "Cannot compute oobScore: every tree sees every row; turn bootstrap on, or lower subsamplingRate",
      );
    }
    const settings = {
      ...lesson.settings(params, numTrees),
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
          team,
          set,
          settings,
          lesson.shaping(params),
          run,
          checkpoint,
        ),
    );
    const learned = lesson.learned("forest", params, trees);
    return oobScore
      ? {
        ...learned,
        oobScore: await scoreOutOfBag(lesson, settings, learned.ensemble),
      }
      : learned;
  });
}

/** Accuracy or R², over the rows that some tree did not see. */
async function scoreOutOfBag(
  { team, set }: Lesson,
  settings: ForestSettings,
  forest: Ensemble,
): Promise<number> {
  const { labels, weights } = set, width = scoreWidth(forest);
  const scores = await outOfBagScores(
    team,
    set,
    settings,
    forest.trees,
    width,
    (leaf, i) => leafScores(forest, i, leaf),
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
  lesson: Lesson,
  variants: readonly (GrowthParams & BoostingParams & { lossType: Loss })[],
  run: Run,
): Promise<LearnedTrees[]> {
  const { team, set, problem: { classes, validation }, dialect } = lesson;
  const forLoss = (labels: Float64Array) =>
    classes.length > 0 ? labels.map(signedLabel) : labels;
  const labels = forLoss(set.labels);
  return oneByOne(variants, run, async (params, run) => {
    const { maxIter, stepSize, validationTol: tolerance } = params;
    const settings = {
      ...lesson.settings(params),
      maxIter,
      stepSize,
      loss: dialect.loss ?? params.lossType,
    };
    const heldOut = validation &&
      { ...validation, labels: forLoss(validation.labels), tolerance };
    const identity = { ...settings, numLabels: classes.length };
    const trees = await withCheckpoint(
      params,
      set,
      identity,
      run,
      (checkpoint) =>
        growBoosted(
          team,
          set,
          labels,
          { ...settings, validation: heldOut },
          lesson.shaping(params),
          run,
          checkpoint,
        ),
    );
    return lesson.learned(
      "boosted",
      params,
      trees,
      trees.map((_, i) => boostingWeight(i, stepSize)),
    );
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
