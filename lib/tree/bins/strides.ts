// Dense bins are held by feature and by row. This picks the one that misses the cache less.

import type { Bins } from "./binning.ts";
import type { DenseBins } from "./dense_bins.ts";
import type { SparseBins } from "./sparse_bins.ts";

/** Dense bins, column-major in `bins` and row-major in `byRow`. */
export type DualBins = DenseBins & { readonly byRow: Bins };

/** Bins that trees can be grown on. */
export type TrainingBins = SparseBins | DualBins;

/** A row's bin for a feature is `bins[row * rowStep + feature * featureStep]`. */
export interface StridedBins {
  readonly bins: Bins;
  readonly rowStep: number;
  readonly featureStep: number;
}

/** One feature's bins. A row's is `bins[first + row * rowStep]`. */
export interface BinColumn {
  readonly bins: Bins;
  readonly first: number;
  readonly rowStep: number;
}

/** Rows that are further apart than this seldom share a cache line of a column. */
const NEAR_ROWS = 16;
/** More columns than this, read side by side, can drive each other out of the cache. */
const MOST_COLUMNS = 12;
/** This many rows are still in the cache after a histogram has been summed from them. */
const CACHED_ROWS = 8192;

/** For summing `numListed` features over a node of `count` rows. */
export function stridesForHistogram(
  table: DualBins,
  count: number,
  numListed: number,
): StridedBins {
  const areFew = numListed < table.binning.arities.length &&
    numListed <= MOST_COLUMNS;
  return areFew && areNear(table, count) ? byFeature(table) : byRow(table);
}

/** For reading one feature of a node of `count` rows. */
export function denseColumn(
  table: DualBins,
  count: number,
  feature: number,
): BinColumn {
  const areCached = !areNear(table, count) && count <= CACHED_ROWS;
  const { bins, rowStep, featureStep } = areCached
    ? byRow(table)
    : byFeature(table);
  return { bins, first: feature * featureStep, rowStep };
}

function areNear({ numRows }: DualBins, count: number): boolean {
  return count * NEAR_ROWS >= numRows;
}

function byFeature({ bins, numRows }: DualBins): StridedBins {
  return { bins, rowStep: 1, featureStep: numRows };
}

function byRow({ byRow, binning }: DualBins): StridedBins {
  return { bins: byRow, rowStep: binning.arities.length, featureStep: 1 };
}
