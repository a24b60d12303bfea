// Passes over the rows of one node. `weights` is 0 when every row weighs 1, and
// `numClasses` is 0 for regression.

import { binAt, doubleAt, wordAt } from "./bins.ts";

/**
 * Adds rows to a histogram, for the listed features. Each row adds one pair of doubles to
 * its bin's cell: (w, wy) for regression, or w at its class's place among a pair of classes.
 */
export function accumulate(
  binBytes: u32,
  byRow: usize,
  rowBytes: usize,
  rows: usize,
  count: usize,
  labels: usize,
  weights: usize,
  numClasses: u32,
  features: usize,
  numListed: usize,
  firstBins: usize,
  sums: usize,
  scratch: usize,
): void {
  const cellBytes = max(16, ((numClasses + 1) >> 1) << 4) as usize;
  // Where each listed feature is, in a row and in the histogram.
  const places = scratch + BLOCK_ROWS * STAGED_BYTES;
  for (let i: usize = 0; i < numListed; i++) {
    const feature = wordAt(features, i);
    store<u32>(places + (i << 3), feature * binBytes);
    store<u32>(
      places + (i << 3),
      sums + wordAt(firstBins, feature) * cellBytes,
      4,
    );
  }
  const placesEnd = places + (numListed << 3);
  for (let done: usize = 0; done < count; done += BLOCK_ROWS) {
    const size = min(BLOCK_ROWS, count - done);
    const end = stage(
      byRow,
      rowBytes,
      rows + (done << 2),
      size,
      labels,
      weights,
      numClasses,
      scratch,
    );
    if (binBytes == 1) {
      addStaged<u8>(scratch, end, places, placesEnd, cellBytes);
    } else if (binBytes == 2) {
      addStaged<u16>(scratch, end, places, placesEnd, cellBytes);
    } else addStaged<u32>(scratch, end, places, placesEnd, cellBytes);
  }
}

const BLOCK_ROWS: usize = 128;
/** A staged row: its pair at 0, its bins' address at 16, its pair's place in a cell at 20. */
const STAGED_BYTES: usize = 32;

/**
 * Looks up a block of scattered rows in a loop so short that their cache misses overlap.
 * Pads the block to a multiple of four with rows that add nothing, and returns its end.
 */
function stage(
  byRow: usize,
  rowBytes: usize,
  rows: usize,
  count: usize,
  labels: usize,
  weights: usize,
  numClasses: u32,
  staged: usize,
): usize {
  for (let i: usize = 0; i < count; i++, staged += STAGED_BYTES) {
    const row = wordAt(rows, i), bins = byRow + row * rowBytes;
    const label = doubleAt(labels, row);
    const weight = weights ? doubleAt(weights, row) : 1;
    store<u32>(staged, bins, 16);
    // Never read: it stands in for a prefetch, which WebAssembly lacks.
    store<u32>(staged, load<u8>(bins) + load<u8>(bins + rowBytes - 1), 24);
    if (numClasses == 0) {
      store<f64>(staged, weight);
      store<f64>(staged, weight * label, 8);
      store<u32>(staged, 0, 20);
    } else {
      const place = (label as i32) << 3;
      v128.store(staged, f64x2.splat(0));
      store<f64>(staged + (place & 8), weight);
      store<u32>(staged, place & ~15, 20);
    }
  }
  for (; count & 3; count++, staged += STAGED_BYTES) {
    v128.store(staged, f64x2.splat(0));
    store<u32>(staged, byRow, 16);
    store<u32>(staged, 0, 20);
  }
  return staged;
}

function addStaged<Bin>(
  staged: usize,
  end: usize,
  places: usize,
  placesEnd: usize,
  cellBytes: usize,
): void {
  for (; staged < end; staged += 4 * STAGED_BYTES) {
    const pair0 = v128.load(staged), pair1 = v128.load(staged, 32);
    const pair2 = v128.load(staged, 64), pair3 = v128.load(staged, 96);
    const bins0 = load<u32>(staged, 16), bins1 = load<u32>(staged, 48);
    const bins2 = load<u32>(staged, 80), bins3 = load<u32>(staged, 112);
    if (cellBytes == 16) {
      // Regression and two classes, where a cell is one pair: the loop that matters most.
      for (let place = places; place < placesEnd; place += 8) {
        const inRow = load<u32>(place), cells = load<u32>(place, 4);
        addPair(cells + (binAt<Bin>(bins0 + inRow, 0) << 4), pair0);
        addPair(cells + (binAt<Bin>(bins1 + inRow, 0) << 4), pair1);
        addPair(cells + (binAt<Bin>(bins2 + inRow, 0) << 4), pair2);
        addPair(cells + (binAt<Bin>(bins3 + inRow, 0) << 4), pair3);
      }
      continue;
    }
    for (
      let row = staged;
      row < staged + 4 * STAGED_BYTES;
      row += STAGED_BYTES
    ) {
      const pair = v128.load(row),
        bins = load<u32>(row, 16),
        inCell = load<u32>(row, 20);
      for (let place = places; place < placesEnd; place += 8) {
        const bin = binAt<Bin>(bins + load<u32>(place), 0);
        addPair(load<u32>(place, 4) + bin * cellBytes + inCell, pair);
      }
    }
  }
}

function addPair(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}

/**
 * Adds rows to one feature's bins, one at a time and in order, as Spark does. A bin of `out`
 * holds the class weights, or Σw, Σwy and Σwy², and then the number of rows.
 */
export function tally(
  binBytes: u32,
  column: usize,
  rows: usize,
  count: usize,
  labels: usize,
  weights: usize,
  numClasses: u32,
  out: usize,
): void {
  if (binBytes == 1) {
    tallyAs<u8>(column, rows, count, labels, weights, numClasses, out);
  } else if (binBytes == 2) {
    tallyAs<u16>(column, rows, count, labels, weights, numClasses, out);
  } else tallyAs<u32>(column, rows, count, labels, weights, numClasses, out);
}

function tallyAs<Bin>(
  column: usize,
  rows: usize,
  count: usize,
  labels: usize,
  weights: usize,
  numClasses: u32,
  out: usize,
): void {
  for (let i: usize = 0; i < count; i++) {
    const row = wordAt(rows, i), bin = binAt<Bin>(column, row);
    const label = doubleAt(labels, row);
    const weight = weights ? doubleAt(weights, row) : 1;
    if (numClasses == 0) {
      const cell = out + (bin << 5), product = weight * label;
      addPair(cell, f64x2(weight, product));
      addPair(cell + 16, f64x2(product * label, 1));
    } else {
      const cell = out + ((bin * (numClasses + 1)) << 3);
      addDouble(cell + ((label as i32) << 3), weight);
      addDouble(cell + (numClasses << 3), 1);
    }
  }
}

function addDouble(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value);
}

/** Moves the rows whose bin is marked in `goesLeft` to the front. Each side keeps its order. */
export function partition(
  binBytes: u32,
  column: usize,
  goesLeft: usize,
  rows: usize,
  count: usize,
  spare: usize,
): void {
  if (binBytes == 1) partitionAs<u8>(column, goesLeft, rows, count, spare);
  else if (binBytes == 2) {
    partitionAs<u16>(column, goesLeft, rows, count, spare);
  } else partitionAs<u32>(column, goesLeft, rows, count, spare);
}

function partitionAs<Bin>(
  column: usize,
  goesLeft: usize,
  rows: usize,
  count: usize,
  spare: usize,
): void {
  let left = rows, right = spare;
  // Writing to both sides and advancing one leaves no branch to mispredict.
  for (let at = rows, end = rows + (count << 2); at < end; at += 4) {
    const row = load<u32>(at);
    const step = (load<u8>(goesLeft + binAt<Bin>(column, row)) as usize) << 2;
    store<u32>(left, row);
    store<u32>(right, row);
    left += step;
    right += 4 - step;
  }
  for (let at = spare; at < right; at += 4, left += 4) {
    store<u32>(left, load<u32>(at));
  }
}
