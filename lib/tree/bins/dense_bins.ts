import { range } from "../../common/arrays.ts";
import type { DenseMatrix } from "../matrix.ts";
import {
  type Span,
  spansOf,
  type ThreadContext,
  workerTask,
} from "../threads/batch.ts";
import { SCRATCH_BYTES } from "../kernels/constants.ts";
import type { Executor } from "../threads/executor.ts";
import {
  allocateBins,
  type Binning,
  type BinningOptions,
  type Bins,
  numBinsOf,
  type ValueCheck,
} from "./binning.ts";

export interface DenseBins {
  readonly layout: "dense";
  readonly numRows: number;
  readonly binning: Binning;
  /** Laid out as [feature][row], for passes over one feature. */
  readonly bins: Bins;
}

/** Part of one column, copied into shared memory at `offset`. */
interface Segment extends Span {
  readonly feature: number;
  readonly offset: number;
}

/** Small enough for a segment to stay in the cache between its copy and its binning. */
const SEGMENT_ROWS = 1 << 15;
const STAGING_VALUES = 1 << 19;

/**
 * Bins the listed features. Only the calling thread can read the columns, so it copies the
 * next load of values while the workers bin the last.
 */
export async function binDense(
  executor: Executor,
  matrix: DenseMatrix,
  binning: Binning,
  { features = range(matrix.numFeatures), into, checkValue, extremes }:
    BinningOptions,
): Promise<DenseBins> {
  const { workspace } = executor, { numRows, numFeatures } = matrix;
  const bins = into ?? allocateBins(workspace, binning, numRows * numFeatures);
  const table: DenseBins = { layout: "dense", numRows, binning, bins };
  await workspace.scope(async () => {
    const size = Math.min(STAGING_VALUES, numRows * features.length);
    const buffers = [0, 1].map(() => workspace.allocate(Float64Array, size));
    const scratch = workspace.allocate(
      Uint8Array,
      executor.size * SCRATCH_BYTES,
    );
    const byThread = extremes &&
      range(executor.size).map(() => workspace.copy(Float64Array, extremes));
    let finishLast = () => Promise.resolve();
    for (const segments of loadsOf(numRows, features)) {
      const staging = buffers.reverse()[0];
      for (const segment of segments) {
        matrix.columns[segment.feature]
          .copyTo(valuesOf(staging, segment), segment.start);
      }
      await finishLast();
      const finish = executor.begin(
        BIN_SEGMENT,
        { table, staging, scratch, byThread },
        segments,
      );
      finishLast = async () => {
        const areRegular = await finish();
        if (!checkValue) return;
        for (const segment of segments.filter((_, i) => !areRegular[i])) {
          checkSegment(table, segment, valuesOf(staging, segment), checkValue);
        }
      };
      await executor.yieldToEventLoop();
    }
    await finishLast();
    for (const own of byThread ?? []) {
      for (let i = 0; i < own.length; i++) {
        extremes![i] = Math.max(extremes![i], own[i]);
      }
    }
  });
  return table;
}

function* loadsOf(
  numRows: number,
  features: readonly number[],
): Generator<Segment[]> {
  let load: Segment[] = [], offset = 0;
  for (const feature of features) {
    for (const { start, end } of spansOf(0, numRows, SEGMENT_ROWS)) {
      if (offset + end - start > STAGING_VALUES) {
        yield load;
        load = [];
        offset = 0;
      }
      load.push({ feature, start, end, offset });
      offset += end - start;
    }
  }
  yield load;
}

function valuesOf(staging: Float64Array, segment: Segment): Float64Array {
  const { offset, start, end } = segment;
  return staging.subarray(offset, offset + end - start);
}

function checkSegment(
  table: DenseBins,
  { feature, start }: Segment,
  values: Float64Array,
  checkValue: ValueCheck,
): void {
  const column = columnOf(table, feature);
  const missingBin = numBinsOf(table.binning, feature);
  for (let i = 0; i < values.length; i++) {
    if (column[start + i] === missingBin || !Number.isFinite(values[i])) {
      checkValue(feature, start + i, values[i]);
    }
  }
}

function columnOf({ bins, numRows }: DenseBins, feature: number): Bins {
  return bins.subarray(feature * numRows, (feature + 1) * numRows);
}

export const BIN_SEGMENT = workerTask("binSegment", binSegment);

/** Bins one segment. Returns whether it held nothing for `checkValue` to see. */
function* binSegment(
  { table, staging, scratch, byThread }: {
    table: DenseBins;
    staging: Float64Array;
    scratch: Uint8Array;
    /** Each thread's own extremes, if they are wanted. */
    byThread?: readonly Float64Array[];
  },
  segment: Segment,
  { index, kernels }: ThreadContext,
): Generator<number, boolean> {
  const { feature, start, end } = segment, { binning } = table;
  const binBytes = table.bins.BYTES_PER_ELEMENT, count = end - start;
  const values = valuesOf(staging, segment).byteOffset;
  const numBins = numBinsOf(binning, feature);
  const thresholds = binning.thresholds.byteOffset +
    8 * binning.firstBins[feature];
  const out = columnOf(table, feature).byteOffset + start * binBytes;
  const isRegular = binning.arities[feature]
    ? kernels.binCategories(binBytes, values, count, numBins, out)
    : kernels.binNumbers(
      binBytes,
      values,
      count,
      thresholds,
      numBins,
      out,
      byThread
        ? byThread[index].byteOffset + 16 * binning.firstBins[feature]
        : 0,
      scratch.byteOffset + index * SCRATCH_BYTES,
    );
  yield count;
  return isRegular === 1;
}

/** The same bins laid out as [row][feature], for passes over all features. */
export async function rowMajor(
  executor: Executor,
  table: DenseBins,
): Promise<Bins> {
  const { binning, bins, numRows } = table;
  const byRow = allocateBins(executor.workspace, binning, bins.length);
  const spanRows = 256 * Math.ceil(2048 / binning.arities.length);
  await executor.map(
    TRANSPOSE_ROWS,
    { table, byRow },
    spansOf(0, numRows, spanRows),
  );
  return byRow;
}

export const TRANSPOSE_ROWS = workerTask("transposeRows", transposeRows);

/** Copies a span of rows into the row-major bins. */
function* transposeRows(
  { table, byRow }: { table: DenseBins; byRow: Bins },
  { start, end }: Span,
  { kernels }: ThreadContext,
): Generator<number, void> {
  kernels.transpose(
    byRow.BYTES_PER_ELEMENT,
    table.bins.byteOffset,
    byRow.byteOffset,
    table.numRows,
    table.binning.arities.length,
    start,
    end,
  );
  yield 0;
}
