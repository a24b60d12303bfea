// @ts-nocheck: AssemblyScript, which its own compiler checks.

// Passes of second-order boosting over the rows from `start`, a multiple of 64, up to `end`.
//
// A set of rows has a bit for each. `leaves` has each row's leaf in two bytes, and NO_LEAF up to the
// next multiple of 64. `pairs` has each row's gradient and hessian as two whole numbers.

import { areInSet, binAt, doubleAt, isInSet, wordAt } from "./bins.ts";

/**
 * Draws each row of `train` into `bag` if its hash is at most `limit`. Lists those rows in `out`,
 * and returns how many they are.
 */
export function drawRows(
  train: usize,
  seed: u32,
  limit: u32,
  start: usize,
  end: usize,
  bag: usize,
  out: usize,
): usize {
  let next = out;
  for (let first = start; first < end; first += 64) {
    let rows = load<u64>(train + (first >> 3));
    if (limit != u32.MAX_VALUE) rows &= drawWord(seed, limit, first);
    store<u64>(bag + (first >> 3), rows);
    for (; rows; rows &= rows - 1, next += 4) {
      store<u32>(next, first + usize(ctz(rows)));
    }
  }
  return (next - out) >> 2;
}

/** The hash is MurmurHash3's finaliser. */
function drawWord(seed: u32, limit: u32, first: usize): u64 {
  let drawn: u64 = 0;
  for (let i: usize = 0; i < 64; i += 4) {
    let x = i32x4.add(i32x4.splat(first + i), i32x4(0, 1, 2, 3));
    x = i32x4.add(i32x4.mul(x, i32x4.splat(0x9e3779b9)), i32x4.splat(seed));
    x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 16)), i32x4.splat(0x85ebca6b));
    x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 13)), i32x4.splat(0xc2b2ae35));
    drawn |= u64(i32x4.bitmask(i32x4.le_u(x, i32x4.splat(limit)))) << i;
  }
  return drawn;
}

/** Multiplies the derivatives of the listed rows by their weights, if any, and writes their summed sizes to `sums`. */
export function weighDerivatives(
  derivatives: usize,
  rows: usize,
  count: usize,
  weights: usize,
  sums: usize,
): void {
  let sizes = f64x2.splat(0);
  for (let i: usize = 0; i < count; i++, derivatives += 16) {
    let both = v128.load(derivatives);
    if (weights) {
      both = f64x2.mul(both, f64x2.splat(doubleAt(weights, wordAt(rows, i))));
      v128.store(derivatives, both);
    }
    sizes = f64x2.add(sizes, f64x2.abs(both));
  }
  v128.store(sums, sizes);
}

/** Scales and rounds them into `pairs`. Writes to `sums` the sums of the two, and of the gradients' squares. */
export function quantize(
  derivatives: usize,
  rows: usize,
  count: usize,
  gradientScale: f64,
  hessianScale: f64,
  pairs: usize,
  sums: usize,
): void {
  // Adding 1.5 × 2⁵² leaves the nearest whole number in the low bits.
  const scales = f64x2(gradientScale, hessianScale),
    shift = f64x2.splat(6755399441055744);
  let totals = f64x2.splat(0), squares = f64x2.splat(0);
  for (let i: usize = 0; i < count; i++, derivatives += 16) {
    const shifted = f64x2.add(f64x2.mul(v128.load(derivatives), scales), shift);
    v128.store64_lane(
      pairs + (wordAt(rows, i) << 3),
      v128.shuffle<i32>(shifted, shifted, 0, 2, 0, 2),
      0,
    );
    const rounded = f64x2.sub(shifted, shift);
    totals = f64x2.add(totals, rounded);
    squares = f64x2.add(squares, f64x2.mul(rounded, rounded));
  }
  v128.store(sums, totals);
  store<f64>(sums + 16, f64x2.extract_lane(squares, 0));
}

/**
 * Moves to the leaf `to` the rows of the leaf `from` whose bin in `column` is in the set `moving`.
 * Lists in `out` those of them that are in `bag`, and returns how many they are.
 */
export function moveRows(
  binBytes: u32,
  column: usize,
  moving: usize,
  leaves: usize,
  from: u32,
  to: u32,
  bag: usize,
  start: usize,
  end: usize,
  out: usize,
): usize {
  const leaf = i16x8.splat(from as i16),
    low = v128.load(moving),
    high = v128.load(moving + 16);
  let next = out;
  for (let first = start; first < end; first += 64) {
    const own = leaves + (first << 1), bins = column + first;
    let rows: u64 = 0;
    if (binBytes == 1) {
      rows = movingRows(own, leaf, bins, low, high) |
        movingRows(own + 32, leaf, bins + 16, low, high) << 16 |
        movingRows(own + 64, leaf, bins + 32, low, high) << 32 |
        movingRows(own + 96, leaf, bins + 48, low, high) << 48;
    } else {
      for (let i: usize = 0; i < 64; i += 16) {
        for (
          let left = i8x16.bitmask(areIn(own + (i << 1), leaf));
          left;
          left &= left - 1
        ) {
          const at = i + usize(ctz(left));
          const bin = binBytes == 2
            ? binAt<u16>(column, first + at)
            : binAt<u32>(column, first + at);
          rows |= u64(isInSet(moving, bin)) << at;
        }
      }
    }
    for (const drawn = load<u64>(bag + (first >> 3)); rows; rows &= rows - 1) {
      const at = ctz(rows);
      store<u16>(own + (usize(at) << 1), to);
      // Written in any case, which leaves no branch to mispredict.
      store<u32>(next, first + usize(at));
      next += usize(drawn >> at & 1) << 2;
    }
  }
  return (next - out) >> 2;
}

/** For each of sixteen rows, all ones if it is in the leaf. */
function areIn(leaves: usize, leaf: v128): v128 {
  return i8x16.narrow_i16x8_s(
    i16x8.eq(v128.load(leaves), leaf),
    i16x8.eq(v128.load(leaves + 16), leaf),
  );
}

function movingRows(
  leaves: usize,
  leaf: v128,
  column: usize,
  low: v128,
  high: v128,
): u64 {
  return i8x16.bitmask(
    v128.and(areInSet(v128.load(column), low, high), areIn(leaves, leaf)),
  ) as u32;
}

/** Adds its leaf's step to each row's score, which is `rowBytes` after the last row's. Puts the rows back in leaf 0. */
export function addSteps(
  steps: usize,
  leaves: usize,
  start: usize,
  end: usize,
  scores: usize,
  rowBytes: usize,
): void {
  scores += start * rowBytes;
  for (let row = start; row < end; row++, scores += rowBytes) {
    store<f64>(
      scores,
      load<f64>(scores) + doubleAt(steps, binAt<u16>(leaves, row)),
    );
    store<u16>(leaves + (row << 1), 0);
  }
}
