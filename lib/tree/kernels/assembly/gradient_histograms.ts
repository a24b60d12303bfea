// @ts-nocheck: AssemblyScript, which its own compiler checks.

// Histograms of whole numbers. A cell has the sums of its rows' gradients and hessians, their
// number, and a fourth number that means nothing.

import { SCRATCH_BYTES, VECTOR_BYTES } from "../constants.ts";
import { binAt, wordAt } from "./bins.ts";

const STAGED_ROWS: usize = SCRATCH_BYTES / VECTOR_BYTES;

/** Adds the listed rows to `cells`, for every feature. `table` is row-major, and `pairs` is as in boosting.ts. */
export function accumulateGradients(
  binBytes: u32,
  table: usize,
  numFeatures: usize,
  firstBins: usize,
  rows: usize,
  count: usize,
  pairs: usize,
  cells: usize,
  scratch: usize,
): void {
  for (let done: usize = 0; done < count; done += STAGED_ROWS) {
    const size = min(STAGED_ROWS, count - done),
      end = scratch + size * VECTOR_BYTES;
    stage(
      table,
      numFeatures * binBytes,
      rows + (done << 2),
      pairs,
      scratch,
      end,
    );
    if (binBytes == 1) {
      addBlock<u8>(scratch, end, numFeatures, firstBins, cells);
    } else if (binBytes == 2) {
      addBlock<u16>(scratch, end, numFeatures, firstBins, cells);
    } else addBlock<u32>(scratch, end, numFeatures, firstBins, cells);
  }
}

/**
 * Looks up scattered rows in a loop so short that their cache misses overlap. A staged row is what
 * it adds to a cell, with the address of its bins as the fourth number.
 */
function stage(
  table: usize,
  rowBytes: usize,
  rows: usize,
  pairs: usize,
  staged: usize,
  end: usize,
): void {
  let touched: u32 = 0;
  for (; staged < end; staged += VECTOR_BYTES, rows += 4) {
    const row = load<usize>(rows), bins = table + row * rowBytes;
    // These reads stand in for a prefetch, which WebAssembly lacks.
    touched += load<u8>(bins) + load<u8>(bins + rowBytes - 1);
    v128.store(
      staged,
      v128.load64_lane(pairs + (row << 3), i32x4(0, 0, 1, bins), 0),
    );
  }
  // Stored where nothing reads it, so that the reads are not optimised away.
  store<u32>(end, touched);
}

/** Four features at a time, whose cells then stay in the nearest cache. */
function addBlock<Bin>(
  staged: usize,
  end: usize,
  numFeatures: usize,
  firstBins: usize,
  cells: usize,
): void {
  let feature: usize = 0;
  for (; feature + 4 <= numFeatures; feature += 4) {
    const place = feature * sizeof<Bin>();
    const a = cells + wordAt(firstBins, feature) * VECTOR_BYTES;
    const b = cells + wordAt(firstBins, feature + 1) * VECTOR_BYTES;
    const c = cells + wordAt(firstBins, feature + 2) * VECTOR_BYTES;
    const d = cells + wordAt(firstBins, feature + 3) * VECTOR_BYTES;
    for (let at = staged; at < end; at += VECTOR_BYTES) {
      const row = v128.load(at),
        bins = usize(i32x4.extract_lane(row, 3)) + place;
      if (sizeof<Bin>() == 1) {
        const word = load<usize>(bins);
        add(a + ((word << 4) & 0xff0), row);
        add(b + ((word >> 4) & 0xff0), row);
        add(c + ((word >> 12) & 0xff0), row);
        add(d + ((word >> 20) & 0xff0), row);
      } else {
        add(a + binAt<Bin>(bins, 0) * VECTOR_BYTES, row);
        add(b + binAt<Bin>(bins, 1) * VECTOR_BYTES, row);
        add(c + binAt<Bin>(bins, 2) * VECTOR_BYTES, row);
        add(d + binAt<Bin>(bins, 3) * VECTOR_BYTES, row);
      }
    }
  }
  for (; feature < numFeatures; feature++) {
    const own = cells + wordAt(firstBins, feature) * VECTOR_BYTES;
    for (let at = staged; at < end; at += VECTOR_BYTES) {
      const row = v128.load(at);
      add(
        own + binAt<Bin>(i32x4.extract_lane(row, 3), feature) * VECTOR_BYTES,
        row,
      );
    }
  }
}

function add(cell: usize, row: v128): void {
  v128.store(cell, i32x4.add(v128.load(cell), row));
}

/** On shared memory, `memory.fill` is several times slower. */
export function clearCells(cells: usize, count: usize): void {
  for (
    const end = cells + count * VECTOR_BYTES;
    cells < end;
    cells += VECTOR_BYTES
  ) {
    v128.store(cells, i32x4.splat(0));
  }
}

/** Adds `others` to `cells`, or with a `sign` of -1 takes them away. */
export function combineCells(
  cells: usize,
  others: usize,
  count: usize,
  sign: i32,
): void {
  const flip = i32x4.splat(sign >> 1);
  for (let at: usize = 0; at < count * VECTOR_BYTES; at += VECTOR_BYTES) {
    add(cells + at, i32x4.sub(v128.xor(v128.load(others + at), flip), flip));
  }
}
