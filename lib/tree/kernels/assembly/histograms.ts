// @ts-nocheck: AssemblyScript, which its own compiler checks.

// Sums the draws of one node by bin, for many features at once. The arguments are as in growth.ts.

import {
  BLOCK_ROWS,
  CACHE_LINE_BYTES,
  SCRATCH_BYTES,
  SCRATCH_BYTES_PER_FEATURE as ENTRY_BYTES,
  STAGED_ROW_BYTES,
  VECTOR_BYTES,
} from "../constants.ts";
import { addCell, binAt, doubleAt, rowOf, timesOf, wordAt } from "./bins.ts";

/**
 * Adds draws to a histogram, for the listed features. Each adds one pair of doubles to its
 * bin's cell: (w, wy) for regression, or w at its class's place among a pair of classes.
 */
export function accumulate(
  binBytes: u32,
  allBins: usize,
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
  // An entry for each listed feature: the address of its cells, and its offset in a row.
  const entries = scratch + SCRATCH_BYTES;
  for (let i: usize = 0; i < numListed; i++) {
    const feature = wordAt(features, i);
    store<usize>(
      entries + i * ENTRY_BYTES,
      sums + wordAt(firstBins, feature) * cellBytes,
    );
    store<usize>(entries + i * ENTRY_BYTES, feature * featureBytes, 4);
  }
  const entriesEnd = entries + numListed * ENTRY_BYTES;
  // A full list is in order, so four features' bins can come in one word.
  const readsFourBinsAtOnce = binBytes == 1 && featureBytes == 1 &&
    cellBytes == VECTOR_BYTES &&
    numListed == rowBytes;
  const rest = readsFourBinsAtOnce
    ? entries + (numListed & ~3) * ENTRY_BYTES
    : entries;
  for (let done: usize = 0; done < count; done += BLOCK_ROWS) {
    const size = min<usize>(BLOCK_ROWS, count - done),
      block = draws + (done << 2);
    // Stored, so that the reads are not optimised away.
    store<u32>(scratch, warm(allBins, rowBytes, block, size));
    const end = stage(
      allBins,
      rowBytes,
      block,
      size,
      labels + (done << 3),
      weights,
      numClasses,
      scratch,
    );
    if (rest > entries) addByWords(scratch, end, entries, rest);
    if (rest == entriesEnd) continue;
    if (binBytes == 1) {
      addByBins<u8>(scratch, end, rest, entriesEnd, cellBytes);
    } else if (binBytes == 2) {
      addByBins<u16>(scratch, end, rest, entriesEnd, cellBytes);
    } else addByBins<u32>(scratch, end, rest, entriesEnd, cellBytes);
  }
}

const MOST_LINES_PER_DRAW: usize = 3;

/**
 * Brings a block's rows into the cache, since WebAssembly has no prefetch. If they are near each
 * other it reads all that lies between them, as memory is many times quicker in order. If not, it
 * reads them in a loop so short that their cache misses overlap.
 */
export function warm(
  allBins: usize,
  rowBytes: usize,
  draws: usize,
  count: usize,
): u32 {
  const start = allBins + rowOf(wordAt(draws, 0)) * rowBytes;
  const end = allBins + rowOf(wordAt(draws, count - 1)) * rowBytes;
  const lines = (end - start) / CACHE_LINE_BYTES;
  if (lines < count) return 0;
  let touched: u32 = 0;
  if (lines > count * MOST_LINES_PER_DRAW) {
    for (const last = draws + (count << 2); draws < last; draws += 4) {
      const bins = allBins + rowOf(load<usize>(draws)) * rowBytes;
      touched += load<u8>(bins) + load<u8>(bins + rowBytes - 1);
    }
    return touched;
  }
  for (let at = start; at < end; at += CACHE_LINE_BYTES) {
    touched += load<u8>(at);
  }
  return touched;
}

/**
 * Copies out what a block of rows add. A staged row has its pair at 0, its bins' address at 16, and its pair's offset in a cell at 20.
 * Pads the block to an even length with a row that adds nothing, and returns its end.
 */
function stage(
  allBins: usize,
  rowBytes: usize,
  draws: usize,
  count: usize,
  labels: usize,
  weights: usize,
  numClasses: u32,
  staged: usize,
): usize {
  for (
    const end = draws + (count << 2);
    draws < end;
    draws += 4, labels += 8, staged += STAGED_ROW_BYTES
  ) {
    const draw = load<usize>(draws),
      row = rowOf(draw),
      bins = allBins + row * rowBytes;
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
      const classIndex = label as i32, second = weight * f64(classIndex & 1);
      v128.store(staged, f64x2(weight - second, second));
      store<u64>(staged + 16, (u64(classIndex >> 1) << 36) | bins);
    }
  }
  if ((count & 1) == 0) return staged;
  v128.store(staged, f64x2.splat(0));
  store<u64>(staged + 16, allBins);
  return staged + STAGED_ROW_BYTES;
}

/** The loop that matters most: one-byte bins, and cells of one pair. Two rows at a time. */
function addByWords(
  staged: usize,
  end: usize,
  entries: usize,
  entriesEnd: usize,
): void {
  for (; staged < end; staged += 2 * STAGED_ROW_BYTES) {
    const pairA = v128.load(staged),
      pairB = v128.load(staged + STAGED_ROW_BYTES);
    let binsA = load<usize>(staged + 16),
      binsB = load<usize>(staged + STAGED_ROW_BYTES + 16);
    for (
      let entry = entries;
      entry < entriesEnd;
      entry += 4 * ENTRY_BYTES, binsA += 4, binsB += 4
    ) {
      const a = load<usize>(binsA), b = load<usize>(binsB);
      let cells = load<usize>(entry);
      addCell(cells + ((a << 4) & 0xff0), pairA);
      addCell(cells + ((b << 4) & 0xff0), pairB);
      cells = load<usize>(entry + ENTRY_BYTES);
      addCell(cells + ((a >> 4) & 0xff0), pairA);
      addCell(cells + ((b >> 4) & 0xff0), pairB);
      cells = load<usize>(entry + 2 * ENTRY_BYTES);
      addCell(cells + ((a >> 12) & 0xff0), pairA);
      addCell(cells + ((b >> 12) & 0xff0), pairB);
      cells = load<usize>(entry + 3 * ENTRY_BYTES);
      addCell(cells + ((a >> 20) & 0xff0), pairA);
      addCell(cells + ((b >> 20) & 0xff0), pairB);
    }
  }
}

function addByBins<Bin>(
  staged: usize,
  end: usize,
  entries: usize,
  entriesEnd: usize,
  cellBytes: usize,
): void {
  for (; staged < end; staged += 2 * STAGED_ROW_BYTES) {
    const pairA = v128.load(staged),
      pairB = v128.load(staged + STAGED_ROW_BYTES);
    const a = load<u64>(staged + 16),
      b = load<u64>(staged + STAGED_ROW_BYTES + 16);
    const binsA = a as usize, inCellA = (a >> 32) as usize;
    const binsB = b as usize, inCellB = (b >> 32) as usize;
    for (let entry = entries; entry < entriesEnd; entry += ENTRY_BYTES) {
      const both = load<u64>(entry),
        cells = both as usize,
        inRow = (both >> 32) as usize;
      addCell(
        cells + binAt<Bin>(binsA + inRow, 0) * cellBytes + inCellA,
        pairA,
      );
      addCell(
        cells + binAt<Bin>(binsB + inRow, 0) * cellBytes + inCellB,
        pairB,
      );
    }
  }
}
