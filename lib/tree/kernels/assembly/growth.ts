// @ts-nocheck: AssemblyScript, which its own compiler checks.

// Passes over the draws of one node.
// `labels` go by draw, and `weights` by row. `weights` is 0 when
// every row weighs 1, and `numClasses` is 0 for regression. Bins come in either layout: one
// row's are `rowBytes` after the last's, and likewise `featureBytes`.
//
// The runtime checks the bounds of every load and store, so these loops make few of them.

import {
  BLOCK_ROWS,
  CACHE_LINE_BYTES,
  MOST_TIMES,
  SCRATCH_BYTES,
  SCRATCH_BYTES_PER_FEATURE as PLACE_BYTES,
  STAGED_ROW_BYTES,
  TIMES_BITS,
  VECTOR_BYTES,
} from "../constants.ts";
import { binAt, doubleAt, wordAt } from "./bins.ts";

function rowOf(draw: usize): usize {
  return draw >> TIMES_BITS;
}

function timesOf(draw: usize): f64 {
  return (draw & MOST_TIMES) as i32;
}

function binOf<Bin>(column: usize, rowBytes: usize, row: usize): usize {
  return binAt<Bin>(column + row * rowBytes, 0);
}

/**
 * Adds draws to a histogram, for the listed features. Each adds one pair of doubles to its
 * bin's cell: (w, wy) for regression, or w at its class's place among a pair of classes.
 */
export function accumulate(
  binBytes: u32,
  table: usize,
  rowBytes: usize,
  featureBytes: usize,
  draws: usize,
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
  const cellBytes = (max(1, (numClasses + 1) >> 1) * VECTOR_BYTES) as usize;
  // For each listed feature, the address of its cells and its place in a row.
  const places = scratch + SCRATCH_BYTES;
  for (let i: usize = 0; i < numListed; i++) {
    const feature = wordAt(features, i);
    store<usize>(
      places + i * PLACE_BYTES,
      sums + wordAt(firstBins, feature) * cellBytes,
    );
    store<usize>(places + i * PLACE_BYTES, feature * featureBytes, 4);
  }
  const placesEnd = places + numListed * PLACE_BYTES;
  // A full list is in order, so four features' bins can come in one word.
  const takesWords = binBytes == 1 && featureBytes == 1 &&
    cellBytes == VECTOR_BYTES &&
    numListed == rowBytes;
  const rest = takesWords ? places + (numListed & ~3) * PLACE_BYTES : places;
  for (let done: usize = 0; done < count; done += BLOCK_ROWS) {
    const size = min<usize>(BLOCK_ROWS, count - done),
      block = draws + (done << 2);
    // Stored, so that the reads are not optimised away.
    store<u32>(scratch, warm(table, rowBytes, block, size));
    const end = stage(
      table,
      rowBytes,
      block,
      size,
      labels + (done << 3),
      weights,
      numClasses,
      scratch,
    );
    if (rest > places) addByWords(scratch, end, places, rest);
    if (rest == placesEnd) continue;
    if (binBytes == 1) addByBins<u8>(scratch, end, rest, placesEnd, cellBytes);
    else if (binBytes == 2) {
      addByBins<u16>(scratch, end, rest, placesEnd, cellBytes);
    } else addByBins<u32>(scratch, end, rest, placesEnd, cellBytes);
  }
}

const MOST_LINES_PER_DRAW: usize = 10;

/**
 * Brings a block's rows into the cache by reading all that lies between them, if they are a
 * few cache lines apart: memory is many times quicker in order than at random.
 */
function warm(table: usize, rowBytes: usize, draws: usize, count: usize): u32 {
  const start = table + rowOf(wordAt(draws, 0)) * rowBytes;
  const end = table + rowOf(wordAt(draws, count - 1)) * rowBytes;
  const lines = (end - start) / CACHE_LINE_BYTES;
  if (lines < count || lines > count * MOST_LINES_PER_DRAW) return 0;
  let touched: u32 = 0;
  for (let at = start; at < end; at += CACHE_LINE_BYTES) {
    touched += load<u8>(at);
  }
  return touched;
}

/**
 * Looks up a block of scattered rows in a loop so short that their cache misses overlap.
 * A staged row has its pair at 0, its bins' address at 16, and its pair's place in a cell at 20.
 * Pads the block to an even length with a row that adds nothing, and returns its end.
 */
function stage(
  table: usize,
  rowBytes: usize,
  draws: usize,
  count: usize,
  labels: usize,
  weights: usize,
  numClasses: u32,
  staged: usize,
): usize {
  let touched: u32 = 0;
  for (
    const end = draws + (count << 2);
    draws < end;
    draws += 4, labels += 8, staged += STAGED_ROW_BYTES
  ) {
    const draw = load<usize>(draws),
      row = rowOf(draw),
      bins = table + row * rowBytes;
    // These reads stand in for a prefetch, which WebAssembly lacks.
    touched += load<u8>(bins) + load<u8>(bins + rowBytes - 1);
    const label = load<f64>(labels);
    const weight = weights
      ? timesOf(draw) * doubleAt(weights, row)
      : timesOf(draw);
    if (numClasses == 0) {
      v128.store(staged, f64x2(weight, weight * label));
      store<u64>(staged + 16, bins);
    } else if (numClasses == 2) {
      v128.store(staged, f64x2(weight - weight * label, weight * label));
      store<u64>(staged + 16, bins);
    } else {
      const place = label as i32, second = weight * f64(place & 1);
      v128.store(staged, f64x2(weight - second, second));
      store<u64>(staged + 16, (u64(place >> 1) << 36) | bins);
    }
  }
  // Stored where nothing reads it, so that the reads above are not optimised away.
  store<u32>(staged - 4, touched);
  if ((count & 1) == 0) return staged;
  v128.store(staged, f64x2.splat(0));
  store<u64>(staged + 16, table);
  return staged + STAGED_ROW_BYTES;
}

/** The loop that matters most: one-byte bins, and cells of one pair. Two rows at a time. */
function addByWords(
  staged: usize,
  end: usize,
  places: usize,
  placesEnd: usize,
): void {
  for (; staged < end; staged += 2 * STAGED_ROW_BYTES) {
    const pairA = v128.load(staged),
      pairB = v128.load(staged + STAGED_ROW_BYTES);
    let binsA = load<usize>(staged + 16),
      binsB = load<usize>(staged + STAGED_ROW_BYTES + 16);
    for (
      let place = places;
      place < placesEnd;
      place += 4 * PLACE_BYTES, binsA += 4, binsB += 4
    ) {
      const a = load<usize>(binsA), b = load<usize>(binsB);
      let cells = load<usize>(place);
      addPair(cells + ((a << 4) & 0xff0), pairA);
      addPair(cells + ((b << 4) & 0xff0), pairB);
      cells = load<usize>(place + PLACE_BYTES);
      addPair(cells + ((a >> 4) & 0xff0), pairA);
      addPair(cells + ((b >> 4) & 0xff0), pairB);
      cells = load<usize>(place + 2 * PLACE_BYTES);
      addPair(cells + ((a >> 12) & 0xff0), pairA);
      addPair(cells + ((b >> 12) & 0xff0), pairB);
      cells = load<usize>(place + 3 * PLACE_BYTES);
      addPair(cells + ((a >> 20) & 0xff0), pairA);
      addPair(cells + ((b >> 20) & 0xff0), pairB);
    }
  }
}

function addByBins<Bin>(
  staged: usize,
  end: usize,
  places: usize,
  placesEnd: usize,
  cellBytes: usize,
): void {
  for (; staged < end; staged += 2 * STAGED_ROW_BYTES) {
    const pairA = v128.load(staged),
      pairB = v128.load(staged + STAGED_ROW_BYTES);
    const a = load<u64>(staged + 16),
      b = load<u64>(staged + STAGED_ROW_BYTES + 16);
    const binsA = a as usize, inCellA = (a >> 32) as usize;
    const binsB = b as usize, inCellB = (b >> 32) as usize;
    for (let place = places; place < placesEnd; place += PLACE_BYTES) {
      const both = load<u64>(place),
        cells = both as usize,
        inRow = (both >> 32) as usize;
      addPair(
        cells + binAt<Bin>(binsA + inRow, 0) * cellBytes + inCellA,
        pairA,
      );
      addPair(
        cells + binAt<Bin>(binsB + inRow, 0) * cellBytes + inCellB,
        pairB,
      );
    }
  }
}

function addPair(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}

/**
 * Adds draws to one feature's bins, one at a time and in order, as Spark does. A bin of `out`
 * holds the class weights, or Σw, Σwy and Σwy², and then the number of rows.
 */
export function sumInOrder(
  binBytes: u32,
  column: usize,
  rowBytes: usize,
  draws: usize,
  count: usize,
  labels: usize,
  weights: usize,
  numClasses: u32,
  out: usize,
): void {
  if (binBytes == 1) {
    sumInOrderAs<u8>(
      column,
      rowBytes,
      draws,
      count,
      labels,
      weights,
      numClasses,
      out,
    );
  } else if (binBytes == 2) {
    sumInOrderAs<u16>(
      column,
      rowBytes,
      draws,
      count,
      labels,
      weights,
      numClasses,
      out,
    );
  } else {
    sumInOrderAs<u32>(
      column,
      rowBytes,
      draws,
      count,
      labels,
      weights,
      numClasses,
      out,
    );
  }
}

function sumInOrderAs<Bin>(
  column: usize,
  rowBytes: usize,
  draws: usize,
  count: usize,
  labels: usize,
  weights: usize,
  numClasses: u32,
  out: usize,
): void {
  for (const end = draws + (count << 2); draws < end; draws += 4, labels += 8) {
    const draw = load<usize>(draws),
      row = rowOf(draw),
      bin = binOf<Bin>(column, rowBytes, row);
    const label = load<f64>(labels), times = timesOf(draw);
    const weight = weights ? times * doubleAt(weights, row) : times;
    if (numClasses == 0) {
      const cell = out + (bin << 5), product = weight * label;
      addPair(cell, f64x2(weight, product));
      addPair(cell + 16, f64x2(product * label, times));
    } else {
      const cell = out + ((bin * (numClasses + 1)) << 3);
      addDouble(cell + ((label as i32) << 3), weight);
      addDouble(cell + (numClasses << 3), times);
    }
  }
}

/** The same for just Σwy and Σwy², where `weights` is 0. */
export function sumMomentsInOrder(
  binBytes: u32,
  column: usize,
  rowBytes: usize,
  draws: usize,
  count: usize,
  labels: usize,
  out: usize,
): void {
  if (binBytes == 1) momentsAs<u8>(column, rowBytes, draws, count, labels, out);
  else if (binBytes == 2) {
    momentsAs<u16>(column, rowBytes, draws, count, labels, out);
  } else momentsAs<u32>(column, rowBytes, draws, count, labels, out);
}

function momentsAs<Bin>(
  column: usize,
  rowBytes: usize,
  draws: usize,
  count: usize,
  labels: usize,
  out: usize,
): void {
  for (const end = draws + (count << 2); draws < end; draws += 4, labels += 8) {
    const draw = load<usize>(draws), label = load<f64>(labels);
    const bin = binOf<Bin>(column, rowBytes, rowOf(draw));
    const product = timesOf(draw) * label;
    addPair(out + 8 + (bin << 5), f64x2(product, product * label));
  }
}

function addDouble(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value);
}

/**
 * Moves the draws whose bin is marked in `goesLeft` to the front, with their labels, and
 * returns how many they are. Each side keeps its order.
 */
export function partition(
  binBytes: u32,
  column: usize,
  rowBytes: usize,
  goesLeft: usize,
  draws: usize,
  labels: usize,
  count: usize,
  spareDraws: usize,
  spareLabels: usize,
): usize {
  if (binBytes == 1) {
    return partitionAs<u8>(
      column,
      rowBytes,
      goesLeft,
      draws,
      labels,
      count,
      spareDraws,
      spareLabels,
    );
  }
  if (binBytes == 2) {
    return partitionAs<u16>(
      column,
      rowBytes,
      goesLeft,
      draws,
      labels,
      count,
      spareDraws,
      spareLabels,
    );
  }
  return partitionAs<u32>(
    column,
    rowBytes,
    goesLeft,
    draws,
    labels,
    count,
    spareDraws,
    spareLabels,
  );
}

function partitionAs<Bin>(
  column: usize,
  rowBytes: usize,
  goesLeft: usize,
  draws: usize,
  labels: usize,
  count: usize,
  spareDraws: usize,
  spareLabels: usize,
): usize {
  // Offsets among the draws, in bytes. Those among the labels are twice as large.
  let left: usize = 0;
  // Writing to both sides and advancing one leaves no branch to mispredict.
  for (let at: usize = 0, end = count << 2; at < end; at += 4) {
    const draw = load<u32>(draws + at),
      label = load<f64>(labels + 2 * at),
      right = at - left;
    store<u32>(draws + left, draw);
    store<f64>(labels + 2 * left, label);
    store<u32>(spareDraws + right, draw);
    store<f64>(spareLabels + 2 * right, label);
    left += (load<u8>(
      goesLeft + binOf<Bin>(column, rowBytes, rowOf(draw)),
    ) as usize) <<
      2;
  }
  const right = (count << 2) - left;
  copyWords(draws + left, spareDraws, right);
  copyWords(labels + 2 * left, spareLabels, 2 * right);
  return left >> 2;
}

/** On shared memory, `memory.copy` is several times slower. */
function copyWords(to: usize, from: usize, bytes: usize): void {
  const end = from + bytes;
  for (; from + 16 <= end; from += 16, to += 16) {
    v128.store(to, v128.load(from));
  }
  for (; from < end; from += 4, to += 4) store<u32>(to, load<u32>(from));
}
