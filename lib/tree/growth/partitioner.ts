import { type Bag, rowOf } from "../bagging.ts";
import { allocateBins, type Bins, numBinsOf } from "../bins/binning.ts";
import { sparseBinAt } from "../bins/sparse_bins.ts";
import {
  type BinColumn,
  denseColumn,
  type TrainingBins,
} from "../bins/strides.ts";
import {
  SCRATCH_BYTES,
  SCRATCH_BYTES_PER_FEATURE,
} from "../kernels/constants.ts";
import type { Kernels } from "../kernels/kernels.ts";
import type { Span } from "../threads/batch.ts";
import type { Workspace } from "../threads/workspace.ts";
import type { BinSplit, RowPartition } from "./split_finder.ts";

/** One thread's own shared memory for passes over rows. */
export interface RowScratch {
  /** A byte for each bin of one feature. */
  readonly goesLeft: Uint8Array;
  /** A byte for each feature, all 0 between uses. */
  readonly marks: Uint8Array;
  /** For sparse rows, room to write one feature out in full. */
  readonly column: Bins;
  readonly kernel: Uint8Array;
}

export function allocateRowScratch(
  workspace: Workspace,
  table: TrainingBins,
): RowScratch {
  const { binning } = table, numFeatures = binning.arities.length;
  return {
    goesLeft: workspace.allocate(Uint8Array, binning.mostBins),
    marks: workspace.allocate(Uint8Array, numFeatures).fill(0),
    column: allocateBins(
      workspace,
      binning,
      table.layout === "sparse" ? table.numRows : 0,
    ),
    kernel: workspace.allocate(
      Uint8Array,
      SCRATCH_BYTES + SCRATCH_BYTES_PER_FEATURE * numFeatures,
    ),
  };
}

/** Keeps a bag's rows grouped by node, and reads one feature of a node, dense or sparse. */
export class Partitioner implements RowPartition {
  constructor(
    readonly table: TrainingBins,
    readonly bag: Bag,
    readonly scratch: RowScratch,
    readonly kernels: Kernels,
  ) {}

  get size(): number {
    return this.bag.draws.length;
  }

  /** Moves the span's draws that go left to its front, and returns where the others start. */
  partition(
    span: Span,
    { feature, leftBins, missingGoesLeft }: BinSplit,
  ): number {
    const { draws, labels, spareDraws, spareLabels } = this.bag;
    const { goesLeft } = this.scratch, { start, end } = span;
    const numBins = numBinsOf(this.table.binning, feature);
    const last = typeof leftBins === "number" ? leftBins : -1;
    for (let bin = 0; bin < numBins; bin++) goesLeft[bin] = +(bin <= last);
    if (typeof leftBins !== "number") {
      for (const bin of leftBins) goesLeft[bin] = 1;
    }
    goesLeft[numBins] = +missingGoesLeft;
    return start + this.kernels.partition(
      ...this.columnAddress(feature, span),
      goesLeft.byteOffset,
      draws.byteOffset + 4 * start,
      labels.byteOffset + 8 * start,
      end - start,
      spareDraws.byteOffset + 4 * start,
      spareLabels.byteOffset + 8 * start,
    );
  }

  /** Where one feature's bins are. Only the span's rows are sure to be set. */
  column(feature: number, { start, end }: Span): BinColumn {
    const { table, bag: { draws }, scratch: { column } } = this;
    if (table.layout === "dense") {
      return denseColumn(table, end - start, feature);
    }
    for (let i = start; i < end; i++) {
      const row = rowOf(draws[i]);
      column[row] = sparseBinAt(table, row, feature);
    }
    return { bins: column, first: 0, rowStep: 1 };
  }

  /** The same, as the kernels take it. */
  columnAddress(
    feature: number,
    span: Span,
  ): [binBytes: number, column: number, rowBytes: number] {
    const { bins, first, rowStep } = this.column(feature, span);
    const size = bins.BYTES_PER_ELEMENT;
    return [size, bins.byteOffset + first * size, rowStep * size];
  }
}
