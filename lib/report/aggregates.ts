// All that charts and reports ask of a table's rows. Each result is small however many there are.

import { Notices } from "../common/notice.ts";
import { range } from "../common/arrays.ts";
import { quote } from "../common/error.ts";
import { checkLimit } from "../common/limits.ts";
import { spreadRows } from "../common/sampling.ts";
import { categoriesOf } from "../data/categories.ts";
import {
  checkHasRows,
  finiteNumbers,
  weightsOf,
} from "../data/checked_columns.ts";
import { labelColumn } from "../data/label_column.ts";
import type { Job } from "../data/plan.ts";
import type { Table } from "../data/table.ts";
import type { GroupErrors } from "../display/charts/group_errors.ts";
import type { ConfusionColumns } from "../evaluation/confusion.ts";
import { averagePrecisionOf } from "../evaluation/curves.ts";
import {
  downsampled,
  type ScoreColumns,
  type ScoreHistogram,
  scoreHistogramOf,
} from "../evaluation/score_histogram.ts";

export { ConfusionJob } from "../evaluation/confusion.ts";

/** How a score ranks the positive rows among the rest. */
export interface Ranking {
  /** In from `numBins` to twice as many bins, if there are more distinct scores. */
  readonly histogram: ScoreHistogram;
  /** From every distinct score. */
  readonly averagePrecision: number;
  readonly finest: FinestHistogram;
}

/** A bin for each distinct score, unless a cluster holds too many of them to bring here. */
export interface FinestHistogram extends ScoreHistogram {
  /** The highest score in each bin. */
  readonly highestScores: readonly number[];
}

export class RankingJob implements Job<Ranking> {
  constructor(
    readonly columns: ScoreColumns,
    readonly numBins: number,
    readonly act: string,
    readonly notices: Notices = new Notices(),
  ) {}

  runLocally(table: Table): Ranking {
    checkHasRows(table, this.act);
    const exact = scoreHistogramOf(table, this.columns, this.act, this.notices);
    return {
      histogram: downsampled(exact, this.numBins),
      averagePrecision: averagePrecisionOf(exact),
      finest: { ...exact, highestScores: exact.scores },
    };
  }
}

/** A number for each row: a column's value, less another column's or a constant. */
export interface Quantity {
  readonly column: string;
  readonly minus: string | number;
}

/** A quantity over all rows. The means are weighted; the extremes are not. */
export interface Summary {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  readonly meanAbsolute: number;
  readonly meanSquare: number;
}

export class SummaryJob implements Job<Summary> {
  constructor(
    readonly quantity: Quantity,
    readonly weightCol: string | undefined,
    readonly act: string,
  ) {}

  runLocally(table: Table): Summary {
    checkHasRows(table, this.act);
    const values = valuesOf(table, this.quantity, this.act);
    const weights = weightsOf(table, this.weightCol, this.act);
    let min = Infinity, max = -Infinity;
    let total = 0, plain = 0, absolute = 0, square = 0;
    for (let row = 0; row < values.length; row++) {
      const value = values[row], weight = weights ? weights[row] : 1;
      min = Math.min(min, value);
      max = Math.max(max, value);
      total += weight;
      plain += weight * value;
      absolute += weight * Math.abs(value);
      square += weight * value * value;
    }
    return {
      min,
      max,
      mean: plain / total,
      meanAbsolute: absolute / total,
      meanSquare: square / total,
    };
  }
}

/** A value's bin is `floor((value - start) / step)`, kept from 0 to `count - 1`. */
export interface Bins {
  readonly quantity: Quantity;
  readonly start: number;
  readonly step: number;
  readonly count: number;
}

/** The rows that share a bin of each of two quantities. */
export interface DensityCell {
  /** The bin of the first quantity, from 0. */
  readonly xBin: number;
  /** The bin of the second quantity, from 0. */
  readonly yBin: number;
  /** The rows' unweighted mean of the first quantity. */
  readonly x: number;
  /** The rows' unweighted mean of the second quantity. */
  readonly y: number;
  /** How many rows. */
  readonly count: number;
  /** The rows' total weight; with no weights, their number. */
  readonly weight: number;
}

/** A two-dimensional histogram: the cells that hold rows, in any order. */
export class DensityJob implements Job<DensityCell[]> {
  constructor(
    readonly x: Bins,
    readonly y: Bins,
    readonly weightCol: string | undefined,
    readonly act: string,
  ) {}

  runLocally(table: Table): DensityCell[] {
    const { x, y, weightCol, act } = this;
    const xs = valuesOf(table, x.quantity, act);
    const ys = valuesOf(table, y.quantity, act);
    const weights = weightsOf(table, weightCol, act);
    const [counts, totals, xSums, ySums] = range(4).map(() =>
      new Float64Array(x.count * y.count)
    );
    for (let row = 0; row < xs.length; row++) {
      const cell = binOf(x, xs[row]) * y.count + binOf(y, ys[row]);
      counts[cell]++;
      totals[cell] += weights ? weights[row] : 1;
      xSums[cell] += xs[row];
      ySums[cell] += ys[row];
    }
    return range(counts.length).filter((cell) => counts[cell] > 0).map((
      cell,
    ) => ({
      xBin: Math.floor(cell / y.count),
      yBin: cell % y.count,
      x: xSums[cell] / counts[cell],
      y: ySums[cell] / counts[cell],
      count: counts[cell],
      weight: totals[cell],
    }));
  }
}

/** The error for each value of the column `by`, in any order. */
export class GroupErrorsJob implements Job<GroupErrors[]> {
  constructor(
    readonly columns: ConfusionColumns & { readonly by: string },
    readonly areClasses: boolean,
    readonly act: string,
  ) {}

  runLocally(table: Table): GroupErrors[] {
    const { labelCol, predictionCol, weightCol, by } = this.columns;
    const { act } = this;
    const { distinct, codes } = categoriesOf(table.scalars(by, act));
    checkLimit(act, "categories", distinct.length, `column ${quote(by)}`);
    const errors = this.areClasses
      ? mistakesOf(table, labelCol, predictionCol, act)
      : valuesOf(table, { column: labelCol, minus: predictionCol }, act);
    const weights = weightsOf(table, weightCol, act);
    const groups = [null, ...distinct.toLabels()]
      .map((value) => ({ value, count: 0, weight: 0, error: 0 }));
    for (let row = 0; row < codes.length; row++) {
      const group = groups[codes[row] + 1], weight = weights?.[row] ?? 1;
      group.count++;
      group.weight += weight;
      group.error += weight * Math.abs(errors[row]);
    }
    return groups.filter(({ weight }) => weight > 0)
      .map((group) => ({ ...group, error: group.error / group.weight }));
  }
}

/** 1 for each row whose class is not the predicted one. */
function mistakesOf(
  table: Table,
  labelCol: string,
  predictionCol: string,
  act: string,
): Float64Array {
  const predictions = table.scalars(predictionCol, act);
  const { classes } = predictions.metadata;
  const actual = categoriesOf(labelColumn(table, labelCol, classes, act));
  const predicted = categoriesOf(predictions);
  const labels = actual.distinct.toArray();
  const rightCodes = predicted.distinct.toArray().map((label) =>
    labels.indexOf(label)
  );
  return Float64Array.from(
    actual.codes,
    (code, row) => +(code !== rightCodes[predicted.codes[row]]),
  );
}

/** At most `size` rows from all over the table, the same ones each time. */
export class SampleJob implements Job<Table> {
  constructor(
    readonly columns: readonly string[],
    readonly size: number,
    readonly act: string,
  ) {}

  runLocally(table: Table): Table {
    checkHasRows(table, this.act);
    const rows = spreadRows(table.numRows, this.size);
    return table.select(this.columns, this.act).take(rows);
  }
}

function valuesOf(
  table: Table,
  { column, minus }: Quantity,
  act: string,
): Float64Array {
  const values = finiteNumbers(table, column, "value", act);
  if (typeof minus === "number") return values.map((value) => value - minus);
  const others = finiteNumbers(table, minus, "value", act);
  return values.map((value, row) => value - others[row]);
}

function binOf({ start, step, count }: Bins, value: number): number {
  return Math.max(0, Math.min(count - 1, Math.floor((value - start) / step)));
}
