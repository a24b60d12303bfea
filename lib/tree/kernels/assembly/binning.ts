// @ts-nocheck: AssemblyScript, which its own compiler checks.

import { binAt, doubleAt, setBin } from "./bins.ts";

/**
 * Gives each value the number of thresholds below it, and NaN the bin `numBins`. Unless `extremes`
 * is 0, widens each bin's pair there, its least value negated and its greatest, to hold its values.
 * Returns whether every value was finite.
 */
export function binNumbers(
  binBytes: u32,
  values: usize,
  count: usize,
  thresholds: usize,
  numBins: usize,
  out: usize,
  extremes: usize,
  scratch: usize,
): bool {
  const done = binBytes == 1 && count >= GRID_CELLS / 4 ? count & ~3 : 0;
  let allFinite = !done ||
    binByGrid(values, done, thresholds, numBins, out, extremes, scratch);
  for (let i = done; i < count; i++) {
    const x = doubleAt(values, i), bin = search(thresholds, numBins, x);
    if (!isFinite(x)) allFinite = false;
    if (extremes) widen(extremes, bin, x);
    if (binBytes == 1) setBin<u8>(out, i, bin);
    else if (binBytes == 2) setBin<u16>(out, i, bin);
    else setBin<u32>(out, i, bin);
  }
  return allFinite;
}

function widen(extremes: usize, bin: usize, x: f64): void {
  const pair = extremes + (bin << 4);
  v128.store(pair, f64x2.pmax(v128.load(pair), f64x2(-x, x)));
}

/** All ones in a lane if the value in both lanes of `x` lies beyond that end of its bin's extremes. */
function isBeyond(extremes: usize, bin: usize, x: v128): v128 {
  return f64x2.gt(
    v128.xor(x, f64x2(-0.0, 0)),
    v128.load(extremes + (bin << 4)),
  );
}

function search(thresholds: usize, numBins: usize, x: f64): usize {
  if (isNaN(x)) return numBins;
  let bin: usize = 0;
  for (let span = numBins; span > 1; span -= span >> 1) {
    const half = span >> 1;
    bin += half * usize(doubleAt(thresholds, bin + half - 1) < x);
  }
  return bin;
}

const GRID_CELLS: usize = 4096;
/** In the grid: this cell holds a threshold, so its values must be searched for. */
const UNSURE: u32 = 255;

/**
 * Bins four values at a time by laying an even grid over the thresholds and looking each
 * value's cell up. A larger value never gets an earlier cell, so the result is
 * exact. Returns whether every value was finite.
 */
function binByGrid(
  values: usize,
  count: usize,
  thresholds: usize,
  numBins: usize,
  out: usize,
  extremes: usize,
  grid: usize,
): bool {
  // Any finite origin and positive scale give right answers; these give few unsure cells.
  const first = min(max(doubleAt(thresholds, 0), -1e300), 1e300);
  const last = min(doubleAt(thresholds, max(numBins, 2) - 2), 1e300);
  const width = last - first > 1e-300 ? last - first : 1;
  const density = f64(GRID_CELLS - 8) / width;
  const origin = f64x2.splat(first - 4 / density), scale = f64x2.splat(density);
  let next: usize = 0;
  for (let bin: usize = 0; bin + 1 < numBins; bin++) {
    const x = f64x2.splat(doubleAt(thresholds, bin));
    const cell = i32x4.extract_lane(cellsOf(x, origin, scale), 0) as usize;
    for (; next < cell; next++) store<u8>(grid + next, bin);
    store<u8>(grid + cell, UNSURE);
    next = cell + 1;
  }
  for (; next < GRID_CELLS; next++) store<u8>(grid + next, numBins - 1);

  let allFinite = true;
  for (let i: usize = 0; i < count; i += 4) {
    const a = v128.load(values + (i << 3)),
      b = v128.load(values + (i << 3) + 16);
    const cellsA = cellsOf(a, origin, scale),
      cellsB = cellsOf(b, origin, scale);
    const bin0 = binAt<u8>(grid, i32x4.extract_lane(cellsA, 0));
    const bin1 = binAt<u8>(grid, i32x4.extract_lane(cellsA, 2));
    const bin2 = binAt<u8>(grid, i32x4.extract_lane(cellsB, 0));
    const bin3 = binAt<u8>(grid, i32x4.extract_lane(cellsB, 2));
    const bins = u32(bin0 | (bin1 << 8) | (bin2 << 16) | (bin3 << 24));
    store<u32>(out + i, bins);
    // x - x is 0 for a finite x, and NaN for any other.
    let isOdd = v128.or(f64x2.sub(a, a), f64x2.sub(b, b));
    // The usual test for a zero byte, here on the inverse: is none of the four UNSURE?
    if (((~bins - 0x01010101) & bins & 0x80808080) == 0) {
      if (extremes) {
        isOdd = v128.or(
          isOdd,
          v128.or(
            v128.or(
              isBeyond(extremes, bin0, f64x2.shuffle(a, a, 0, 0)),
              isBeyond(extremes, bin1, f64x2.shuffle(a, a, 1, 1)),
            ),
            v128.or(
              isBeyond(extremes, bin2, f64x2.shuffle(b, b, 0, 0)),
              isBeyond(extremes, bin3, f64x2.shuffle(b, b, 1, 1)),
            ),
          ),
        );
      }
      if (!v128.any_true(isOdd)) continue;
    }
    for (let j = i; j < i + 4; j++) {
      const x = doubleAt(values, j);
      let bin = binAt<u8>(out, j);
      if (!isFinite(x)) allFinite = false;
      if (bin == UNSURE || isNaN(x)) {
        setBin<u8>(out, j, bin = search(thresholds, numBins, x));
      }
      if (extremes) widen(extremes, bin, x);
    }
  }
  return allFinite;
}

/** Two values' cells, in lanes 0 and 2. Adding 2⁵² leaves a whole number in the low bits. */
function cellsOf(x: v128, origin: v128, scale: v128): v128 {
  const place = f64x2.mul(f64x2.sub(x, origin), scale);
  const above = f64x2.pmax(f64x2.splat(0), place);
  const inside = f64x2.pmin(f64x2.splat(f64(GRID_CELLS - 1)), above);
  return f64x2.add(inside, f64x2.splat(4503599627370496));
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
    let bin = x as i32 as usize;
    if (bin as i32 as f64 != x || bin >= numBins) {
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
  for (let tile = start; tile < end; tile += TILE_ROWS) {
    const count = min(TILE_ROWS, end - tile), rowBytes = numFeatures * binBytes;
    for (let feature: usize = 0; feature < numFeatures;) {
      const from = byColumn + (feature * numRows + tile) * binBytes;
      const to = byRow + tile * rowBytes + feature * binBytes;
      const takesFour = binBytes == 1 && count == TILE_ROWS &&
        feature + 4 <= numFeatures;
      if (takesFour) spreadFour(from, numRows, to, rowBytes);
      else if (binBytes == 1) spread<u8>(from, count, to, rowBytes);
      else if (binBytes == 2) spread<u16>(from, count, to, rowBytes);
      else spread<u32>(from, count, to, rowBytes);
      feature += takesFour ? 4 : 1;
    }
  }
}

/** Few enough rows to stay in the cache while every column visits them. */
const TILE_ROWS: usize = 256;

function spread<Bin>(
  from: usize,
  count: usize,
  to: usize,
  rowBytes: usize,
): void {
  for (let i: usize = 0; i < count; i++, to += rowBytes) {
    setBin<Bin>(to, 0, binAt<Bin>(from, i));
  }
}

/** Spreads four columns of bytes over a whole tile, one word to each row. */
function spreadFour(
  from: usize,
  numRows: usize,
  to: usize,
  rowBytes: usize,
): void {
  for (
    const end = from + TILE_ROWS;
    from < end;
    from += 4, to += 4 * rowBytes
  ) {
    const columns = i32x4(
      load<i32>(from),
      load<i32>(from + numRows),
      load<i32>(from + 2 * numRows),
      load<i32>(from + 3 * numRows),
    );
    // deno-fmt-ignore
    const rows = i8x16.shuffle(columns, columns, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    store<i32>(to, i32x4.extract_lane(rows, 0));
    store<i32>(to + rowBytes, i32x4.extract_lane(rows, 1));
    store<i32>(to + 2 * rowBytes, i32x4.extract_lane(rows, 2));
    store<i32>(to + 3 * rowBytes, i32x4.extract_lane(rows, 3));
  }
}
