import { binAt, doubleAt, setBin } from "./bins.ts";

/**
 * Gives each value the number of thresholds below it, and NaN the bin `numBins`.
 * Returns whether every value was finite. `count` is rounded up to a multiple of four when
 * reading, so `values` needs that much room.
 */
export function binNumbers(
  binBytes: u32,
  values: usize,
  count: usize,
  thresholds: usize,
  numBins: usize,
  out: usize,
): bool {
  if (binBytes == 1) {
    return numbers<u8>(values, count, thresholds, numBins, out);
  }
  if (binBytes == 2) {
    return numbers<u16>(values, count, thresholds, numBins, out);
  }
  return numbers<u32>(values, count, thresholds, numBins, out);
}

function numbers<Bin>(
  values: usize,
  count: usize,
  thresholds: usize,
  numBins: usize,
  out: usize,
): bool {
  // Four branch-free binary searches run side by side, hiding each other's waits.
  for (let i: usize = 0; i < count; i += 4) {
    const x0 = doubleAt(values, i), x1 = doubleAt(values, i + 1);
    const x2 = doubleAt(values, i + 2), x3 = doubleAt(values, i + 3);
    let b0: usize = 0, b1: usize = 0, b2: usize = 0, b3: usize = 0;
    for (let span = numBins; span > 1; span -= span >> 1) {
      const half = span >> 1, probes = thresholds + ((half - 1) << 3);
      b0 += half * usize(doubleAt(probes, b0) < x0);
      b1 += half * usize(doubleAt(probes, b1) < x1);
      b2 += half * usize(doubleAt(probes, b2) < x2);
      b3 += half * usize(doubleAt(probes, b3) < x3);
    }
    setBin<Bin>(out, i, b0);
    if (i + 1 < count) setBin<Bin>(out, i + 1, b1);
    if (i + 2 < count) setBin<Bin>(out, i + 2, b2);
    if (i + 3 < count) setBin<Bin>(out, i + 3, b3);
  }
  let allFinite = true;
  for (let i: usize = 0; i < count; i++) {
    const x = doubleAt(values, i);
    if (isFinite(x)) continue;
    allFinite = false;
    if (isNaN(x)) setBin<Bin>(out, i, numBins);
  }
  return allFinite;
}

/**
 * Gives each category its own number as its bin, and any other value the bin `numBins`.
 * Returns whether every value was a category.
 */
export function binCategories(
  binBytes: u32,
  values: usize,
  count: usize,
  numBins: usize,
  out: usize,
): bool {
  let allKnown = true;
  for (let i: usize = 0; i < count; i++) {
    const x = doubleAt(values, i);
    let bin = x as usize;
    if (bin as f64 != x || bin >= numBins) {
      bin = numBins;
      allKnown = false;
    }
    if (binBytes == 1) setBin<u8>(out, i, bin);
    else if (binBytes == 2) setBin<u16>(out, i, bin);
    else setBin<u32>(out, i, bin);
  }
  return allKnown;
}

/** Copies the rows from `start` up to `end` out of column-major bins into row-major ones. */
export function transpose(
  binBytes: u32,
  byColumn: usize,
  byRow: usize,
  numRows: usize,
  numFeatures: usize,
  start: usize,
  end: usize,
): void {
  if (binBytes == 1) {
    flip<u8>(byColumn, byRow, numRows, numFeatures, start, end);
  } else if (binBytes == 2) {
    flip<u16>(byColumn, byRow, numRows, numFeatures, start, end);
  } else flip<u32>(byColumn, byRow, numRows, numFeatures, start, end);
}

/** Few enough rows to stay in the cache while every column visits them. */
const TILE_ROWS: usize = 256;

function flip<Bin>(
  byColumn: usize,
  byRow: usize,
  numRows: usize,
  numFeatures: usize,
  start: usize,
  end: usize,
): void {
  for (let tile = start; tile < end; tile += TILE_ROWS) {
    const tileEnd = min(tile + TILE_ROWS, end);
    for (let feature: usize = 0; feature < numFeatures; feature++) {
      const column = byColumn + feature * numRows * sizeof<Bin>();
      let to = tile * numFeatures + feature;
      for (let row = tile; row < tileEnd; row++, to += numFeatures) {
        setBin<Bin>(byRow, to, binAt<Bin>(column, row));
      }
    }
  }
}
