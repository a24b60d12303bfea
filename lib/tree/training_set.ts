import { sum } from "../common/arrays.ts";
import type { Run } from "../common/run.ts";
import { type Seed, XorShiftRandom } from "../common/spark_random.ts";
import { measuredEdges, rangesOf } from "./bins/extremes.ts";
import {
  binForTraining,
  type BinnedFeatures,
  type BinSettings,
} from "./bins/training_bins.ts";
import type { BinEdges } from "./description.ts";
import { nodesOf, type TreeNode } from "./node.ts";
import type { GrowthRules, SearchRules } from "./exact/rules.ts";
import type { Impurity } from "./criterion.ts";
import { type Matrix, numEntriesOf } from "./matrix.ts";
import type { Executor } from "./threads/executor.ts";

/** Rows to learn from. */
export interface Examples {
  readonly matrix: Matrix;
  /** Class numbers, or regression targets. */
  readonly labels: Float64Array;
  readonly weights: Float64Array | undefined;
}

/** Examples once binned. Any number of trees can be grown from one. */
export interface TrainingSet extends BinnedFeatures {
  /** Less `labelOrigin`; see label_scale.ts. */
  readonly labels: Float64Array;
  readonly labelOrigin: number;
  readonly weights: Float64Array | undefined;
  /** No label is larger than this in size. */
  readonly labelBound: number;
  readonly totalWeight: number;
}

export async function prepareTrainingSet(
  executor: Executor,
  { matrix, labels, weights }: Examples,
  { labelOrigin = 0, ...settings }: BinSettings & { labelOrigin?: number },
  run: Run,
): Promise<TrainingSet> {
  executor.track(run, numEntriesOf(matrix));
  if (labelOrigin) labels = labels.map((label) => label - labelOrigin);
  return {
    ...await binForTraining(executor, matrix, weights, settings),
    labels,
    labelOrigin,
    weights: weights && executor.workspace.copy(Float64Array, weights),
    labelBound: boundOf(labels),
    totalWeight: weights ? sum(weights) : matrix.numRows,
  };
}

/** The edges of the continuous features that the trees split on. */
export function edgesUsedBy(
  { table, edges, extremes }: TrainingSet,
  trees: readonly TreeNode[],
): Map<number, BinEdges> {
  const used = new Map<number, Set<number>>();
  for (const { split } of trees.flatMap(nodesOf)) {
    if (split?.kind !== "continuous" || !edges.has(split.feature)) continue;
    used.set(
      split.feature,
      (used.get(split.feature) ?? new Set<number>()).add(split.threshold),
    );
  }
  return new Map(
    [...used].sort(([a], [b]) => a - b).map(([feature, thresholds]) => [
      feature,
      measuredEdges(
        edges.get(feature)!,
        rangesOf(extremes, table.binning, feature),
        thresholds,
      ),
    ]),
  );
}

/** The settings that every kind of model grows its trees by. */
export interface TreeSettings {
  readonly impurity: Impurity;
  /** 0 if the trees are regression trees. */
  readonly numClasses: number;
  readonly maxDepth: number;
  readonly minInstancesPerNode: number;
  readonly minWeightFractionPerNode: number;
  readonly minInfoGain: number;
  readonly search: SearchRules;
  readonly featuresPerNode: number;
  readonly subsamplingRate: number;
  readonly maxMemoryInMB: number;
  readonly seed: Seed;
}

/** How many levels keep histograms for pictures. In an ensemble they would outweigh the trees. */
export const PICTURE_DEPTH = { single: 12, ensemble: 4 } as const;

export function rulesFor(
  set: TrainingSet,
  settings: TreeSettings,
  pictureDepth: number,
): GrowthRules {
  const { impurity, numClasses, maxDepth, minInfoGain } = settings;
  // The most categories whose subsets fit in the bins, by Spark's formula.
  const fitting = Math.floor(Math.log((set.numBins >> 1) + 1) / Math.LN2 + 1);
  return {
    impurity,
    numClasses,
    maxDepth,
    minInfoGain,
    minInstances: settings.minInstancesPerNode,
    minWeight: settings.minWeightFractionPerNode * set.totalWeight,
    ...settings.search,
    maxUnorderedArity: numClasses > 2 ? fitting : 0,
    featuresPerNode: settings.featuresPerNode,
    pictureDepth,
  };
}

/** All 64 bits of a seed, folded into the 32 that bagging and feature sampling take. */
export function shortSeed(seed: Seed): number {
  return new XorShiftRandom(seed).nextInt();
}

/** The largest size of any value. */
export function boundOf(values: Float64Array): number {
  let bound = 0;
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size > bound) bound = size;
  }
  return bound;
}
