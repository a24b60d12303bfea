import { search } from "../../common/value.ts";
import type { SparseMatrix } from "../matrix.ts";
import { spansOf } from "../threads/batch.ts";
import type { Executor } from "../threads/executor.ts";
import {
  allocateBins,
  type Binning,
  type BinningOptions,
  binOf,
  type Bins,
  numBinsOf,
  type ValueCheck,
} from "./binning.ts";
import { type Extremes, widen } from "./extremes.ts";

/** Laid out like a sparse matrix. A value in the same bin as 0 is not stored. */
export interface SparseBins {
  readonly layout: "sparse";
  readonly numRows: number;
  readonly binning: Binning;
  readonly rowStarts: Uint32Array;
  readonly features: Uint32Array;
  readonly bins: Bins;
  /** Each feature's bin for 0. */
  readonly zeroBins: Bins;
}

export async function binSparse(
  executor: Executor,
  matrix: SparseMatrix,
  binning: Binning,
  { checkValue, extremes }: BinningOptions,
): Promise<SparseBins> {
  const { workspace } = executor, { numRows, numFeatures, values } = matrix;
  const table: SparseBins = {
    layout: "sparse",
    numRows,
    binning,
    rowStarts: workspace.allocate(Uint32Array, numRows + 1).fill(0),
    features: workspace.allocate(Uint32Array, values.length),
    bins: allocateBins(workspace, binning, values.length),
    zeroBins: allocateBins(workspace, binning, numFeatures),
  };
  for (let feature = 0; feature < numFeatures; feature++) {
    table.zeroBins[feature] = binOf(binning, feature, 0);
  }
  const spanRows = Math.ceil(2 ** 19 * numRows / (values.length + 1));
  for (const { start, end } of spansOf(0, numRows, spanRows)) {
    for (let row = start; row < end; row++) {
      binRow(table, matrix, row, checkValue);
    }
    await executor.yieldToEventLoop();
  }
  if (extremes) trackExtremes(table, matrix, extremes);
  return table;
}

function trackExtremes(
  { binning, zeroBins }: SparseBins,
  { numRows, numFeatures, indices, values }: SparseMatrix,
  extremes: Extremes,
): void {
  const { firstBins } = binning, numStored = new Uint32Array(numFeatures);
  indices.forEach((feature, at) => {
    numStored[feature]++;
    widen(
      extremes,
      firstBins[feature] + binOf(binning, feature, values[at]),
      values[at],
    );
  });
  numStored.forEach((count, feature) => {
    if (count < numRows) {
      widen(extremes, firstBins[feature] + zeroBins[feature], 0);
    }
  });
}

function binRow(
  { binning, rowStarts, features, bins, zeroBins }: SparseBins,
  matrix: SparseMatrix,
  row: number,
  checkValue: ValueCheck | undefined,
): void {
  let next = rowStarts[row];
  for (let at = matrix.rowStarts[row]; at < matrix.rowStarts[row + 1]; at++) {
    const feature = matrix.indices[at], value = matrix.values[at];
    const bin = binOf(binning, feature, value);
    if (bin === numBinsOf(binning, feature) || !Number.isFinite(value)) {
      checkValue?.(feature, row, value);
    }
    if (bin === zeroBins[feature]) continue;
    features[next] = feature;
    bins[next++] = bin;
  }
  rowStarts[row + 1] = next;
}

export function sparseBinAt(
  { rowStarts, features, bins, zeroBins }: SparseBins,
  row: number,
  feature: number,
): number {
  const at = search(features, feature, rowStarts[row], rowStarts[row + 1]);
  return at < 0 ? zeroBins[feature] : bins[at];
}
