// @ts-nocheck: AssemblyScript, which its own compiler checks.

// Sums the draws of one node by bin, for many features at once. The arguments are as in growth.ts.

import {
  BLOCK_ROWS,
  CACHE_LINE_BYTES,
  SCRATCH_BYTES,
  SCRATCH_BYTES_PER_FEATURE as PLACE_BYTES,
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
    if (binBytes == 1) {
      addByBins<u8>(scratch, end, rest, placesEnd, cellBytes);
    } else if (binBytes == 2) {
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
      addCell(cells + ((a << 4) & 0xff0), pairA);
      addCell(cells + ((b << 4) & 0xff0), pairB);
      cells = load<usize>(place + PLACE_BYTES);
      addCell(cells + ((a >> 4) & 0xff0), pairA);
      addCell(cells + ((b >> 4) & 0xff0), pairB);
      cells = load<usize>(place + 2 * PLACE_BYTES);
      addCell(cells + ((a >> 12) & 0xff0), pairA);
      addCell(cells + ((b >> 12) & 0xff0), pairB);
      cells = load<usize>(place + 3 * PLACE_BYTES);
      addCell(cells + ((a >> 20) & 0xff0), pairA);
      addCell(cells + ((b >> 20) & 0xff0), pairB);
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
