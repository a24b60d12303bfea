import type { Workspace } from "../threads/workspace.ts";

/**
 * How each feature's values map to bins. A feature has a bin for each category, or for each
 * range between its thresholds, and after those one for missing values.
 */
export interface Binning {
  /** How many categories each feature has; 0 if it is continuous. */
  readonly arities: Uint32Array;
  /** Where each feature's bins start among all bins. The last entry is their total. */
  readonly firstBins: Uint32Array;
  /** At each bin of a continuous feature, its greatest value; the last is Infinity. */
  readonly thresholds: Float64Array;
  /** The most bins of any feature, the one for missing values included. */
  readonly mostBins: number;
}

export type Bins = Uint8Array | Uint16Array | Uint32Array;

export function createBinning(
  workspace: Workspace,
  arities: Uint32Array,
  thresholdsOf: (feature: number) => readonly number[],
): Binning {
  const firstBins = workspace.allocate(Uint32Array, arities.length + 1);
  let total = 0, mostBins = 0;
  arities.forEach((arity, feature) => {
    const count = (arity || thresholdsOf(feature).length + 1) + 1;
    firstBins[feature] = total;
    total += count;
    mostBins = Math.max(mostBins, count);
  });
  firstBins[arities.length] = total;
  const thresholds = workspace.allocate(Float64Array, total).fill(Infinity);
  arities.forEach((arity, feature) => {
    if (!arity) thresholds.set(thresholdsOf(feature), firstBins[feature]);
  });
  return {
    arities: workspace.copy(Uint32Array, arities),
    firstBins,
    thresholds,
    mostBins,
  };
}

/** How many bins a feature has for present values. It is also the bin for missing ones. */
export function numBinsOf({ firstBins }: Binning, feature: number): number {
  return firstBins[feature + 1] - firstBins[feature] - 1;
}

/** The bin of one value. The kernels do the same for a column. */
export function binOf(
  binning: Binning,
  feature: number,
  value: number,
): number {
  const numBins = numBinsOf(binning, feature);
  if (binning.arities[feature]) {
    const isKnown = Number.isInteger(value) && value >= 0 && value < numBins;
    return isKnown ? value : numBins;
  }
  if (Number.isNaN(value)) return numBins;
  const { thresholds } = binning, first = binning.firstBins[feature];
  let bin = 0;
  for (let span = numBins; span > 1; span -= span >> 1) {
    const half = span >> 1;
    bin += half * +(thresholds[first + bin + half - 1] < value);
  }
  return bin;
}

/** The size of a bin, which is no larger than it must be. */
export function binBytesOf({ mostBins }: Binning): 1 | 2 | 4 {
  return mostBins <= 1 << 8 ? 1 : mostBins <= 1 << 16 ? 2 : 4;
}

/** Room for `length` bins. */
export function allocateBins(
  workspace: Workspace,
  binning: Binning,
  length: number,
): Bins {
  const Type =
    { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[binBytesOf(binning)];
  return workspace.allocate<Bins>(Type, length);
}

/** Is shown each value that is infinite, missing or no category. It throws to refuse one. */
export type ValueCheck = (feature: number, row: number, value: number) => void;

export interface BinningOptions {
  /** If given, the other features' bins may be left as they are. */
  readonly features?: readonly number[];
  /** Dense bins to write into, in place of new ones. */
  readonly into?: Bins;
  readonly checkValue?: ValueCheck;
  /** Is widened to hold the values of the continuous features; see extremes.ts. */
  readonly extremes?: Float64Array;
}
