import { sum } from "../common/arrays.ts";
import type { Run } from "../common/run.ts";
import { type Seed, XorShiftRandom } from "../common/spark_random.ts";
import { binMatrix } from "./bins/bin_table.ts";
import { createBinning, type ValueCheck } from "./bins/binning.ts";
import { rowMajor } from "./bins/dense_bins.ts";
import { sampleEdges } from "./bins/thresholds.ts";
import type { BinEdges } from "./description.ts";
import type { TrainingBins } from "./bins/strides.ts";
import type { GrowthRules, SearchRules } from "./exact/rules.ts";
import type { Impurity } from "./criterion.ts";
import { type Matrix, numCellsOf } from "./matrix.ts";
import type { Executor } from "./threads/executor.ts";

/** Rows to learn from. */
export interface Examples {
  readonly matrix: Matrix;
  /** Class numbers, or regression targets. */
  readonly labels: Float64Array;
  readonly weights: Float64Array | undefined;
}

/** Examples once binned. Any number of trees can be grown from one. */
export interface TrainingSet {
  readonly table: TrainingBins;
  readonly labels: Float64Array;
  readonly weights: Float64Array | undefined;
  /** No label is larger than this in size. */
  readonly labelBound: number;
  readonly totalWeight: number;
  readonly edges: ReadonlyMap<number, BinEdges>;
  /** The lesser of `maxBins` and the number of rows. */
  readonly numBins: number;
}

export interface BinSettings {
  /** How many categories each feature has; 0 if it is continuous. */
  readonly arities: Uint32Array;
  readonly maxBins: number;
  readonly seed: Seed;
  readonly checkValue: ValueCheck;
}

export async function prepareTrainingSet(
  executor: Executor,
  { matrix, labels, weights }: Examples,
  settings: BinSettings,
  run: Run,
): Promise<TrainingSet> {
  const { workspace } = executor, { arities, checkValue } = settings;
  executor.track(run, numCellsOf(matrix));
  const edges = await sampleEdges(executor, matrix, arities, weights, settings);
  const thresholdsOf = (feature: number) =>
    edges.get(feature)?.thresholds ?? [];
  const binning = createBinning(workspace, arities, thresholdsOf);
  const bins = await binMatrix(executor, matrix, binning, { checkValue });
  return {
    table: bins.layout === "dense"
      ? { ...bins, byRow: await rowMajor(executor, bins) }
      : bins,
    labels,
    weights: weights && workspace.copy(Float64Array, weights),
    labelBound: boundOf(labels),
    totalWeight: weights ? sum(weights) : matrix.numRows,
    edges,
    numBins: Math.min(settings.maxBins, matrix.numRows),
  };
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
