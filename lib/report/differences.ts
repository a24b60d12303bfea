// Whether two models differ by more than chance: a paired bootstrap. Every model is scored on the
// same resamples of the rows, so that luck in the rows, which they share, cancels out.

import { range, sum } from "../common/arrays.ts";
import type { Run } from "../common/run.ts";
import { XorShiftRandom } from "../common/spark_random.ts";
import { differ, type MetricName, type Metrics } from "./metrics.ts";
import type { Scorer } from "./row_scores.ts";

/** One model's value of a metric minus another's. */
export interface Difference {
  /** The difference on these rows. */
  readonly value: number;
  /** The lower end of its 95% interval. */
  readonly low: number;
  /** The upper end of its 95% interval. */
  readonly high: number;
  /** Whether the interval leaves out 0, on rows enough to tell. */
  readonly isBeyondChance: boolean;
}

/** A difference for each metric. */
export type Differences = { readonly [Name in MetricName]?: Difference };

/** A model's metrics on all rows, and on each resample. */
export interface Resampled {
  readonly metrics: Metrics;
  readonly resamples: readonly Metrics[];
}

/** These give a standard error to about 2%. */
const NUM_RESAMPLES = 1000;
const SEED = 42;
/** The normal quantile of a 95% interval. */
const Z = 1.96;
/** On fewer rows, the bootstrap's intervals are too narrow to trust. */
export const FEWEST_ROWS = 30;

/** Each scorer's metrics on each resample of rows with the given weights. */
export async function resampled(
  scorers: readonly Scorer[],
  weights: Float64Array,
  run: Run,
): Promise<Metrics[][]> {
  const random = new XorShiftRandom(SEED);
  const drawn = new Float64Array(weights.length);
  const results = scorers.map((): Metrics[] => []);
  for (const done of range(NUM_RESAMPLES)) {
    resample(weights, random, drawn);
    scorers.forEach((score, i) => results[i].push(score(drawn)));
    run.report(done / NUM_RESAMPLES);
    await run.yieldToEventLoop();
  }
  return results;
}

/** Draws as many rows as there are, with replacement. Each draw adds its row's weight to `out`. */
function resample(
  weights: Float64Array,
  random: XorShiftRandom,
  out: Float64Array,
): void {
  const scale = weights.length / 2 ** 32;
  out.fill(0);
  for (let i = 0; i < weights.length; i++) {
    const row = Math.floor((random.nextInt() >>> 0) * scale);
    out[row] += weights[row];
  }
}

/**
 * @param numRows How many rows the metrics are of.
 * @param numSampled How many of those were resampled. Errors shrink with the root of the rows.
 */
export function differencesOf(
  model: Resampled,
  other: Resampled,
  names: readonly MetricName[],
  { numRows, numSampled }: { numRows: number; numSampled: number },
): Differences {
  return Object.fromEntries(names.map((name) => {
    const [own, theirs] = [model.metrics[name]!, other.metrics[name]!];
    // A resample that lacks a class has no area under a curve.
    const gaps = model.resamples
      .map((metrics, i) => metrics[name]! - other.resamples[i][name]!)
      .filter(Number.isFinite);
    const margin = Z * deviationOf(gaps) * Math.sqrt(numSampled / numRows);
    const value = own - theirs;
    return [name, {
      value,
      low: value - margin,
      high: value + margin,
      isBeyondChance: numRows >= FEWEST_ROWS && differ(own, theirs) &&
        Math.abs(value) > margin,
    }];
  }));
}

function deviationOf(values: readonly number[]): number {
  const mean = sum(values) / values.length;
  return Math.sqrt(sum(values.map((x) => (x - mean) ** 2)) / values.length);
}
