// Spark's thresholds: weighted quantiles of a random sample of the rows, quirks and all.

import { gather, rowsWhere, sum } from "../../common/arrays.ts";
import {
  firstJavaLong,
  type Seed,
  XorShiftRandom,
} from "../../common/spark_random.ts";
import { search } from "../../common/value.ts";
import type { BinEdges } from "../description.ts";
import { type Matrix, takeRows } from "../matrix.ts";
import { type Span, spansOf, workerTask } from "../threads/batch.ts";
import type { Executor } from "../threads/executor.ts";
import type { Workspace } from "../threads/workspace.ts";

/** The sampled values, feature by feature. Zeros may be left out. */
interface Sample {
  readonly numRows: number;
  /** Feature `f` owns the entries from `starts[f]` up to `starts[f + 1]`. */
  readonly starts: Uint32Array;
  readonly values: Float64Array;
  readonly weights: Float64Array | undefined;
}

interface Search {
  readonly sample: Sample;
  /** What the sample would weigh on average, which Spark uses in place of what it does. */
  readonly expectedWeight: number;
  readonly numBins: number;
}

/** The edges of each continuous feature that has a value other than 0 in the sample. */
export function sampleEdges(
  executor: Executor,
  matrix: Matrix,
  arities: Uint32Array,
  weights: Float64Array | undefined,
  { maxBins, seed }: { maxBins: number; seed: Seed },
): Promise<Map<number, BinEdges>> {
  const { numRows, numFeatures } = matrix;
  const numBins = Math.min(maxBins, numRows);
  // The product wraps round in Spark too.
  const wanted = Math.max(Math.imul(numBins, numBins), 10_000);
  const fraction = Math.min(1, wanted / numRows);
  const rows = fraction < 1 ? sampleRows(numRows, fraction, seed) : undefined;
  return executor.workspace.scope(async () => {
    const sample = byFeature(
      executor.workspace,
      matrix,
      rows,
      (feature) => arities[feature] === 0,
      weights && rows ? gather(weights, rows) : weights,
    );
    const expectedWeight = fraction * (weights ? sum(weights) : numRows);
    const found = await executor.map(
      FIND_EDGES,
      { sample, expectedWeight, numBins },
      spansOf(0, numFeatures, Math.ceil(numFeatures / 64)),
    );
    return new Map(found.flat());
  });
}

/** The rows that `RDD.sample` keeps. */
function sampleRows(
  numRows: number,
  fraction: number,
  seed: Seed,
): Uint32Array {
  const random = new XorShiftRandom(
    firstJavaLong(new XorShiftRandom(seed).nextInt()),
  );
  if (fraction > 0.4) {
    return rowsWhere(numRows, () => random.nextDouble() <= fraction);
  }
  const logOfMiss = Math.log1p(-fraction);
  const gap = (): number =>
    Math.trunc(Math.log(Math.max(random.nextDouble(), 5e-11)) / logOfMiss);
  const rows = [];
  for (let row = gap(); row < numRows; row += gap() + 1) rows.push(row);
  return Uint32Array.from(rows);
}

function byFeature(
  workspace: Workspace,
  matrix: Matrix,
  rows: Uint32Array | undefined,
  isWanted: (feature: number) => boolean,
  rowWeights: Float64Array | undefined,
): Sample {
  const { numFeatures } = matrix, numRows = rows?.length ?? matrix.numRows;
  const starts = workspace.allocate(Uint32Array, numFeatures + 1).fill(0);
  const allocate = (): Sample => {
    for (let f = 0; f < numFeatures; f++) {
      starts[f + 1] = starts[f] + (isWanted(f) ? starts[f + 1] : 0);
    }
    const entries = () => workspace.allocate(Float64Array, starts[numFeatures]);
    return {
      numRows,
      starts,
      values: entries(),
      weights: rowWeights && entries(),
    };
  };

  if (matrix.layout === "dense") {
    starts.fill(numRows, 1);
    const sample = allocate();
    matrix.columns.forEach((column, feature) => {
      if (!isWanted(feature)) return;
      const out = sample.values.subarray(starts[feature], starts[feature + 1]);
      (rows ? column.take(rows) : column).copyTo(out, 0);
      sample.weights?.set(rowWeights!, starts[feature]);
    });
    return sample;
  }
  const { rowStarts, indices, values } = rows ? takeRows(matrix, rows) : matrix;
  for (const feature of indices) starts[feature + 1]++;
  const sample = allocate(), next = starts.slice();
  for (let row = 0; row < numRows; row++) {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      if (!isWanted(indices[at])) continue;
      const to = next[indices[at]]++;
      sample.values[to] = values[at];
      if (sample.weights) sample.weights[to] = rowWeights![row];
    }
  }
  return sample;
}

export const FIND_EDGES = workerTask("findEdges", findEdges);

/** The edges of a span of features. */
function* findEdges(
  { sample, expectedWeight, numBins }: Search,
  { start, end }: Span,
): Generator<number, [number, BinEdges][]> {
  const found: [number, BinEdges][] = [];
  for (let feature = start; feature < end; feature++) {
    const from = sample.starts[feature], to = sample.starts[feature + 1];
    if (from === to) continue;
    const { values, weights, count, missingCount, missingWeight } = countValues(
      sample.values.subarray(from, to),
      sample.weights?.subarray(from, to),
    );
    if (count === 0) continue;
    const hasZeros = count + missingCount < sample.numRows;
    const range = {
      min: Math.min(values[0], hasZeros ? 0 : Infinity),
      max: Math.max(values.at(-1)!, hasZeros ? 0 : -Infinity),
      whole: values.every(Number.isInteger),
    };
    // Spark never counts zeros. It takes all the weight that it misses to be theirs.
    const total = expectedWeight - missingWeight;
    const zeroWeight = total - sum(weights);
    if (zeroWeight > Number.EPSILON * count * 100) {
      const at = values.findLastIndex((value) => value < 0) + 1;
      values.splice(at, 0, 0);
      weights.splice(at, 0, zeroWeight);
    }
    const thresholds = quantileCuts(values, weights, total, numBins);
    found.push([feature, { thresholds, ...range }]);
    yield 0;
  }
  return found;
}

interface ValueCounts {
  /** The distinct values other than 0, ascending, and the weight of each. */
  values: number[];
  weights: number[];
  /** How many entries those stand for. */
  count: number;
  missingCount: number;
  missingWeight: number;
}

function countValues(
  entries: Float64Array,
  entryWeights?: Float64Array,
): ValueCounts {
  const values: number[] = [], weights: number[] = [];
  let count = 0, missingCount = 0;
  const sorted = entries.slice().sort();
  for (let i = 0; i < sorted.length; i++) {
    const value = sorted[i];
    if (Number.isNaN(value)) missingCount++;
    else if (value !== 0) {
      count++;
      if (value === sorted[i - 1]) weights[weights.length - 1]++;
      else {
        values.push(value);
        weights.push(1);
      }
    }
  }
  let missingWeight = missingCount;
  if (entryWeights) {
    weights.fill(missingWeight = 0);
    entries.forEach((value, i) => {
      if (Number.isNaN(value)) missingWeight += entryWeights[i];
      else if (value !== 0) {
        weights[search(values, value, 0, values.length)] += entryWeights[i];
      }
    });
  }
  return { values, weights, count, missingCount, missingWeight };
}

/** Midpoints between values, wherever the running weight comes closest to an even share. */
function quantileCuts(
  values: readonly number[],
  weights: readonly number[],
  total: number,
  numBins: number,
): number[] {
  const cuts = [], stride = total / numBins;
  let target = stride, running = weights[0];
  for (let i = 1; i < values.length; i++) {
    const before = running;
    running += weights[i];
    const isClosest = Math.abs(before - target) < Math.abs(running - target);
    if (values.length <= numBins || isClosest) {
      cuts.push((values[i - 1] + values[i]) / 2);
      target += stride;
    }
  }
  return cuts;
}
