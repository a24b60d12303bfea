// All that boosting does row by row, a stripe of rows at a time. Rows never change places: each has
// the number of its leaf, so a tree's rows, drawn or not, need no second trip down it to be scored.

import { range } from "../../common/arrays.ts";
import { allocateBins, type Bins } from "../bins/binning.ts";
import { sparseBinAt } from "../bins/sparse_bins.ts";
import type { TrainingBins } from "../bins/strides.ts";
import { SCRATCH_BYTES, VECTOR_BYTES } from "../kernels/constants.ts";
import type { Kernels } from "../kernels/kernels.ts";
import type { ScoredRows } from "../objective.ts";
import { allocateBoard, type StripeBoard } from "../threads/stripes.ts";
import type { Workspace } from "../threads/workspace.ts";
import {
  addSparseRows,
  allocateGradientHistogram,
  CELL,
  type GradientHistogram,
} from "./gradient_histogram.ts";
import type { SecondOrderObjective } from "./objectives.ts";

/** A stripe's size does not depend on the threads, so nor does any sum. */
export const STRIPE_ROWS = 1 << 14;
/** The kernels take rows in words of this many. */
const WORD_ROWS = 64;
const NO_LEAF = 0xffff;
/** The numbers that each stripe reports for each output. */
export const SUMS = 4;

/** Rows and their scores so far. Arrays are in shared memory. */
export interface BoostedRows extends ScoredRows {
  readonly table: TrainingBins;
  /** A bit for each row that it learns from. */
  readonly train: Uint8Array;
}

/** Some rows of each stripe, listed from the place of the stripe's first row. */
export interface RowLists {
  readonly rows: Uint32Array;
  readonly counts: Uint32Array;
}

/** The shared memory in which one tree at a time is grown. */
export interface RowBuffers {
  readonly board: StripeBoard;
  readonly leaves: Uint16Array;
  /** A bit for each row that the round drew, and a list of them. */
  readonly bag: Uint8Array;
  readonly drawn: RowLists;
  /** The drawn rows that the last `move` moved, and a bit for each bin that it was to move. */
  readonly moved: RowLists;
  readonly movingBins: Uint8Array;
  /** The gradient and hessian of each drawn row, stripe by stripe. */
  readonly derivatives: Float64Array;
  /** The same for one output, rounded to whole numbers, by row. */
  readonly pairs: Int32Array;
  /** Laid out as [stripe][output][SUMS]. */
  readonly sums: Float64Array;
  /** Each leaf's value times `stepSize`. */
  readonly steps: Float64Array;
  /** For sparse rows, room to write one feature out. */
  readonly column: Bins;
  /** By thread: the kernel's scratch, and a helper's partial histogram, which is all 0 unless `hasPartial`. */
  readonly scratches: readonly Uint8Array[];
  readonly partials: readonly (GradientHistogram | undefined)[];
  readonly hasPartial: Uint8Array;
}

export function allocateRowBuffers(
  workspace: Workspace,
  { numRows, binning, layout }: TrainingBins,
  numOutputs: number,
  maxLeaves: number,
  numThreads: number,
): RowBuffers {
  const numStripes = Math.ceil(numRows / STRIPE_ROWS),
    padded = Math.ceil(numRows / WORD_ROWS) * WORD_ROWS;
  const lists = (): RowLists => ({
    rows: workspace.allocate(Uint32Array, numRows),
    counts: workspace.allocate(Uint32Array, numStripes),
  });
  return {
    board: allocateBoard(workspace, numStripes),
    leaves: workspace.allocate(Uint16Array, padded).fill(0).fill(
      NO_LEAF,
      numRows,
    ),
    bag: allocateRowSet(workspace, numRows, []),
    drawn: lists(),
    moved: lists(),
    movingBins: workspace.allocate(Uint8Array, Math.ceil(binning.mostBins / 8)),
    derivatives: workspace.allocate(Float64Array, 2 * numOutputs * numRows),
    pairs: workspace.allocate(Int32Array, 2 * numRows),
    sums: workspace.allocate(Float64Array, numStripes * numOutputs * SUMS),
    steps: workspace.allocate(Float64Array, maxLeaves),
    column: allocateBins(workspace, binning, layout === "sparse" ? numRows : 0),
    scratches: range(numThreads).map(() =>
      workspace.allocate(Uint8Array, SCRATCH_BYTES + VECTOR_BYTES)
    ),
    partials: range(numThreads).map((rank) =>
      rank ? allocateGradientHistogram(workspace, binning).fill(0) : undefined
    ),
    hasPartial: workspace.allocate(Uint8Array, numThreads).fill(0),
  };
}

/** A bit for each row, set for those that are listed. */
export function allocateRowSet(
  workspace: Workspace,
  numRows: number,
  rows: ArrayLike<number>,
): Uint8Array {
  const bits = workspace.allocate(
    Uint8Array,
    Math.ceil(numRows / WORD_ROWS) * WORD_ROWS / 8,
  ).fill(0);
  for (let i = 0; i < rows.length; i++) {
    bits[rows[i] >> 3] |= 1 << (rows[i] & 7);
  }
  return bits;
}

export function listOf(
  { rows, counts }: RowLists,
  stripe: number,
): Uint32Array {
  return rows.subarray(
    stripe * STRIPE_ROWS,
    stripe * STRIPE_ROWS + counts[stripe],
  );
}

export interface RowPasses {
  /** Draws the round's rows, and finds their weighted derivatives. Writes Σ|g| and Σ|h| to `sums`. */
  computeGradients(
    stripe: number,
    seed: number,
    rate: number,
    spread: number,
  ): void;
  /** Rounds one output's derivatives. Writes Σg, Σh and Σg² to `sums`. */
  quantize(
    stripe: number,
    output: number,
    gradientScale: number,
    hessianScale: number,
  ): void;
  /** Moves the rows of one leaf that are in `movingBins` to another. */
  move(stripe: number, feature: number, from: number, to: number): void;
  /** Adds all drawn rows, or else those last moved, to the histogram at an address or to a helper's partial one. */
  fill(stripe: number, address: number, isRoot: number): void;
  /** Adds the `steps` to one output's scores, and makes ready for the next tree. */
  step(stripe: number, output: number): void;
}

/** The passes as the thread of one `rank` does them. */
export function rowPassesOf(
  state: BoostedRows,
  objective: SecondOrderObjective,
  buffers: RowBuffers,
  kernels: Kernels,
  rank: number,
): RowPasses {
  const { table, train, weights, scores } = state,
    { numRows, binning } = table,
    { numOutputs } = objective;
  const { leaves, bag, drawn, moved, derivatives, pairs, sums } = buffers;
  const binBytes = table.bins.BYTES_PER_ELEMENT,
    partial = buffers.partials[rank];
  const startOf = (stripe: number): number => stripe * STRIPE_ROWS;
  const endOf = (stripe: number): number =>
    Math.min(startOf(stripe + 1), numRows);
  const listAt = ({ rows }: RowLists, stripe: number): number =>
    rows.byteOffset + 4 * startOf(stripe);
  const sumsAt = (stripe: number, output: number): number =>
    sums.byteOffset + 8 * SUMS * (stripe * numOutputs + output);
  const derivativesAt = (stripe: number, output: number): number =>
    derivatives.byteOffset +
    16 * (numOutputs * startOf(stripe) + output * drawn.counts[stripe]);
  return {
    computeGradients(stripe, seed, rate, spread) {
      const list = listAt(drawn, stripe), limit = Math.ceil(rate * 2 ** 32) - 1;
      const count = kernels.drawRows(
        train.byteOffset,
        seed,
        limit,
        startOf(stripe),
        endOf(stripe),
        bag.byteOffset,
        list,
      );
      drawn.counts[stripe] = count;
      objective.computeGradients(
        state,
        listOf(drawn, stripe),
        derivatives.subarray(2 * numOutputs * startOf(stripe)),
        spread,
      );
      for (let output = 0; output < numOutputs; output++) {
        kernels.weighDerivatives(
          derivativesAt(stripe, output),
          list,
          count,
          weights?.byteOffset ?? 0,
          sumsAt(stripe, output),
        );
      }
    },
    quantize(stripe, output, gradientScale, hessianScale) {
      kernels.quantize(
        derivativesAt(stripe, output),
        listAt(drawn, stripe),
        drawn.counts[stripe],
        gradientScale,
        hessianScale,
        pairs.byteOffset,
        sumsAt(stripe, output),
      );
    },
    move(stripe, feature, from, to) {
      const start = startOf(stripe), end = endOf(stripe);
      if (table.layout === "sparse") {
        for (let row = start; row < end; row++) {
          if (leaves[row] === from) {
            buffers.column[row] = sparseBinAt(table, row, feature);
          }
        }
      }
      const column = table.layout === "sparse"
        ? buffers.column.byteOffset
        : table.bins.byteOffset + feature * numRows * binBytes;
      moved.counts[stripe] = kernels.moveRows(
        binBytes,
        column,
        buffers.movingBins.byteOffset,
        leaves.byteOffset,
        from,
        to,
        bag.byteOffset,
        start,
        end,
        listAt(moved, stripe),
      );
    },
    fill(stripe, address, isRoot) {
      const lists = isRoot ? drawn : moved,
        cells = partial?.byteOffset ?? address;
      if (lists.counts[stripe] === 0) return;
      if (partial) buffers.hasPartial[rank] = 1;
      if (table.layout === "sparse") {
        const histogram = new Int32Array(
          buffers.hasPartial.buffer,
          cells,
          CELL * binning.thresholds.length,
        );
        return addSparseRows(histogram, table, listOf(lists, stripe), pairs);
      }
      kernels.accumulateGradients(
        binBytes,
        table.byRow.byteOffset,
        binning.arities.length,
        binning.firstBins.byteOffset,
        listAt(lists, stripe),
        lists.counts[stripe],
        pairs.byteOffset,
        cells,
        buffers.scratches[rank].byteOffset,
      );
    },
    step(stripe, output) {
      kernels.addSteps(
        buffers.steps.byteOffset,
        leaves.byteOffset,
        startOf(stripe),
        endOf(stripe),
        scores.byteOffset + 8 * output,
        8 * numOutputs,
      );
    },
  };
}
