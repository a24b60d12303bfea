// Thresholds from a random sample of the rows, which is drawn and counted as Spark does it.

import { gather, rowsWhere, sum } from "../../common/arrays.ts";
import { sortNumbers } from "../../common/sort.ts";
import { sparkMapOrder } from "../../common/spark_map_order.ts";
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
import { balancedCuts, quantileCuts } from "./cuts.ts";

/**
 * How thresholds are chosen: as Spark does; as Spark does, except where one value dominates or the
 * sample missed rare ones; or always by `balancedCuts`.
 */
export type CutRule = "spark" | "refined" | "balanced";

/** A feature's edges, as far as the sample shows them. */
export interface SampledEdges extends BinEdges {
  /** How many different values the sample has. */
  readonly numDistinct: number;
}

/** A value dominates if it fills nine tenths of a column. This leaves room for the sample's error. */
const DOMINANT_SHARE = 0.89;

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
  readonly cutRule: CutRule;
}

/** The edges of each continuous feature that has a value other than 0 in the sample. */
export function sampleEdges(
  executor: Executor,
  matrix: Matrix,
  arities: Uint32Array,
  weights: Float64Array | undefined,
  { maxBins, seed, cutRule }: { maxBins: number; seed: Seed; cutRule: CutRule },
): Promise<Map<number, SampledEdges>> {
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
      { sample, expectedWeight, numBins, cutRule },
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
  search: Search,
  { start, end }: Span,
): Generator<number, [number, SampledEdges][]> {
  const { starts, values, weights } = search.sample,
    found: [number, SampledEdges][] = [];
  for (let feature = start; feature < end; feature++) {
    const from = starts[feature], to = starts[feature + 1];
    if (from === to) continue;
    const entries = values.subarray(from, to);
    const counted = countValues(entries, weights?.subarray(from, to));
    if (counted.values.length > 0) {
      found.push([feature, edgesOf(counted, entries, search)]);
    }
    yield 0;
  }
  return found;
}

function edgesOf(
  counted: ValueCounts,
  entries: Float64Array,
  { sample, expectedWeight, numBins, cutRule }: Search,
): SampledEdges {
  const numPresent = sample.numRows - counted.missingCount,
    numNonzero = sum(counted.counts);
  const numZeros = numPresent - numNonzero;
  const zeroAt = counted.values.findLastIndex((value) => value < 0) + 1;
  const withZero = (
    list: number[],
    hasZero: boolean,
    entry: number,
  ): number[] =>
    hasZero ? list.slice(0, zeroAt).concat(entry, list.slice(zeroAt)) : list;
  const values = withZero(counted.values, numZeros > 0, 0);
  const counts = withZero(counted.counts, numZeros > 0, numZeros);
  const sparkCuts = (): number[] => {
    // Spark never counts zeros. It takes all the weight that it misses to be theirs.
    const total = expectedWeight - counted.missingWeight;
    // With large weights, rounding alone can pass for zeros, so the order of the sum matters.
    const addends = sample.weights && cutRule === "spark"
      ? sparkMapOrder(counted.values, entries).map((i) => counted.weights[i])
      : counted.weights;
    const zeroWeight = total - sum(addends);
    const hasZero = zeroWeight > Number.EPSILON * numNonzero * 100;
    return quantileCuts(
      withZero(counted.values, hasZero, 0),
      withZero(counted.weights, hasZero, zeroWeight),
      total,
      numBins,
    );
  };
  const wastesBins = (cuts: readonly number[]): boolean =>
    cuts.length < values.length - 1 &&
    counts.some((count) => count >= DOMINANT_SHARE * numPresent);
  const cuts = cutRule === "balanced" ? undefined : sparkCuts();
  return {
    thresholds: cuts && !(cutRule === "refined" && wastesBins(cuts))
      ? cuts
      : balancedCuts(values, counts, numBins),
    min: values[0],
    max: values.at(-1)!,
    whole: values.every(Number.isInteger),
    numDistinct: values.length,
  };
}

interface ValueCounts {
  /** The distinct values other than 0, ascending, and the rows and weight of each. */
  values: number[];
  counts: number[];
  weights: number[];
  missingCount: number;
  missingWeight: number;
}

function countValues(
  entries: Float64Array,
  entryWeights?: Float64Array,
): ValueCounts {
  const values: number[] = [], counts: number[] = [];
  const nonzero = new Float64Array(entries.length);
  let missingCount = 0, length = 0;
  for (let i = 0; i < entries.length; i++) {
    if (Number.isNaN(entries[i])) missingCount++;
    else if (entries[i] !== 0) nonzero[length++] = entries[i];
  }
  const sorted = sortNumbers(nonzero.subarray(0, length));
  for (let start = 0, end = 1; start < length; start = end++) {
    while (end < length && sorted[end] === sorted[start]) end++;
    values.push(sorted[start]);
    counts.push(end - start);
  }
  if (!entryWeights) {
    return {
      values,
      counts,
      weights: counts,
      missingCount,
      missingWeight: missingCount,
    };
  }
  const weights = counts.map(() => 0);
  let missingWeight = 0;
  entries.forEach((value, i) => {
    if (Number.isNaN(value)) missingWeight += entryWeights[i];
    else if (value !== 0) {
      weights[search(values, value, 0, values.length)] += entryWeights[i];
    }
  });
  return { values, counts, weights, missingCount, missingWeight };
}

/** The edges of a whole column. It keeps those of the `earlier` thresholds that are as good as its own. */
export function edgesOfColumn(
  column: Float64Array,
  numBins: number,
  earlier: readonly number[],
): BinEdges {
  const counts = new Map<number, number>();
  for (const value of column) counts.set(value, (counts.get(value) ?? 0) + 1);
  counts.delete(NaN);
  const values = [...Float64Array.from(counts.keys()).sort()];
  const cuts = balancedCuts(
    values,
    values.map((value) => counts.get(value)!),
    numBins,
  );
  const gapOf = (cut: number): number =>
    values.findIndex((value) => value > cut);
  const kept = new Map(earlier.map((cut) => [gapOf(cut), cut]));
  return {
    thresholds: cuts.map((cut) => kept.get(gapOf(cut)) ?? cut),
    min: values[0],
    max: values.at(-1)!,
    whole: values.every(Number.isInteger),
  };
}
