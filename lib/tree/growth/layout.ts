// Dense bins are held by feature and by row. This picks the one that misses the cache less.

import type { Bins } from "../bins/binning.ts";
import type { BothWays } from "./plan.ts";

/** A row's bin for a feature is `bins[row * rowStep + feature * featureStep]`. */
export interface Layout {
  readonly bins: Bins;
  readonly rowStep: number;
  readonly featureStep: number;
}

/** One feature's bins. A row's is `bins[first + row * rowStep]`. */
export interface Column {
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
export function layoutForHistogram(
  table: BothWays,
  count: number,
  numListed: number,
): Layout {
  const areFew = numListed < table.binning.arities.length &&
    numListed <= MOST_COLUMNS;
  return areFew && areNear(table, count) ? byFeature(table) : byRow(table);
}

/** For reading one feature of a node of `count` rows. */
export function denseColumn(
  table: BothWays,
  count: number,
  feature: number,
): Column {
  const areCached = !areNear(table, count) && count <= CACHED_ROWS;
  const { bins, rowStep, featureStep } = areCached
    ? byRow(table)
    : byFeature(table);
  return { bins, first: feature * featureStep, rowStep };
}

function areNear({ numRows }: BothWays, count: number): boolean {
  return count * NEAR_ROWS >= numRows;
}

function byFeature({ bins, numRows }: BothWays): Layout {
  return { bins, rowStep: 1, featureStep: numRows };
}

function byRow({ byRow, binning }: BothWays): Layout {
  return { bins: byRow, rowStep: binning.arities.length, featureStep: 1 };
}
