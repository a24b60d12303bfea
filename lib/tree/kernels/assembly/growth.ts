// @ts-nocheck: AssemblyScript, which its own compiler checks.

// Passes over one feature of the draws of one node. `labels` go by draw, and `weights` by row.
// `weights` is 0 when every row weighs 1, and `numClasses` is 0 for regression. Bins come in either
// layout: one row's are `rowBytes` after the last's, and likewise `featureBytes`.
//
// The runtime checks the bounds of every load and store, so these loops make few of them.

import { addCell, addDouble, binAt, doubleAt, rowOf, timesOf } from "./bins.ts";

function binOf<Bin>(column: usize, rowBytes: usize, row: usize): usize {
  return binAt<Bin>(column + row * rowBytes, 0);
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
      addCell(cell, f64x2(weight, product));
      addCell(cell + 16, f64x2(product * label, times));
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
    addCell(out + 8 + (bin << 5), f64x2(product, product * label));
  }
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
  let left: usize = 0, right: usize = 0;
  for (let first: usize = 0; first < count; first += 64) {
    // The sides of 64 draws come first, as bits, so that no move waits for a bin or mispredicts.
    const size = min<usize>(64, count - first), block = draws + (first << 2);
    let lefts: u64 = 0;
    for (let at = block, end = block + (size << 2); at < end; at += 4) {
      const bin = binOf<Bin>(column, rowBytes, rowOf(load<usize>(at)));
      lefts = rotr<u64>(lefts | load<u8>(goesLeft + bin), 1);
    }
    const blockLabels = labels + (first << 3), unused = (64 - size) as u64;
    right += copyMarked(
      ~lefts >> unused,
      block,
      blockLabels,
      spareDraws + right,
      spareLabels + 2 * right,
    );
    left += copyMarked(
      lefts >> unused,
      block,
      blockLabels,
      draws + left,
      labels + 2 * left,
    );
  }
  copyWords(draws + left, spareDraws, right);
  copyWords(labels + 2 * left, spareLabels, 2 * right);
  return left >> 2;
}

/** Copies the draws whose bits are set, with their labels. Returns the draws' bytes. */
function copyMarked(
  marks: u64,
  draws: usize,
  labels: usize,
  toDraws: usize,
  toLabels: usize,
): usize {
  let to: usize = 0;
  for (; marks; marks &= marks - 1, to += 4) {
    const from = (ctz(marks) as usize) << 2;
    store<u32>(toDraws + to, load<u32>(draws + from));
    store<f64>(toLabels + 2 * to, load<f64>(labels + 2 * from));
  }
  return to;
}

/** On shared memory, `memory.copy` is several times slower. */
function copyWords(to: usize, from: usize, bytes: usize): void {
  const end = from + bytes;
  for (; from + 16 <= end; from += 16, to += 16) {
    v128.store(to, v128.load(from));
  }
  for (; from < end; from += 4, to += 4) store<u32>(to, load<u32>(from));
}
