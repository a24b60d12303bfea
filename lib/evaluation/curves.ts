import { sum } from "../common/arrays.ts";
import { DendroError, quote, quoteAll } from "../common/error.ts";
import type { Notices } from "../common/notice.ts";
import type { Label } from "../common/value.ts";
import { categoriesOf } from "../data/categories.ts";
import { completeColumn, weightsOf } from "../data/checked_columns.ts";
import { isNumeric } from "../data/field.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import type { Table } from "../data/table.ts";
import { slotValues } from "../tree/matrix.ts";

/** Rows pooled by score, from the highest score down. */
export interface ScorePools {
  /** The lowest score in each pool. */
  readonly scores: readonly number[];
  /** The weight of each pool's positive rows. */
  readonly positives: readonly number[];
  readonly negatives: readonly number[];
}

export interface ScoreColumns {
  readonly labelCol: string;
  /** Holds a number for each row, or a vector with one for each class. */
  readonly scoreCol: string;
  readonly weightCol?: string;
  readonly positiveLabel?: Label;
}

/** A pool for each distinct score. */
export function poolsOf(
  table: Table,
  columns: ScoreColumns,
  act: string,
  notices: Notices,
): ScorePools {
  const { isPositive, scores: all } = scoredRows(table, columns, act, notices);
  const weights = weightsOf(table, columns.weightCol, act);
  const order: Uint32Array = ScalarColumn.ofDoubles(all).series.argSort(true)
    .toTypedArray();
  const scores: number[] = [],
    positives: number[] = [],
    negatives: number[] = [];
  for (let i = 0, last = -1; i < order.length; i++) {
    const row = order[i], score = all[row];
    if (
      last < 0 || (score !== scores[last] && !Object.is(score, scores[last]))
    ) {
      last = scores.push(score) - 1;
      positives.push(0);
      negatives.push(0);
    }
    (isPositive[row] ? positives : negatives)[last] += weights
      ? weights[row]
      : 1;
  }
  return { scores, positives, negatives };
}

function scoredRows(
  table: Table,
  columns: ScoreColumns,
  act: string,
  notices: Notices,
): { isPositive: Uint8Array; scores: Float64Array } {
  const { labelCol, scoreCol } = columns;
  const labels = completeColumn(table, labelCol, "label", act);
  const { distinct, codes } = categoriesOf(labels);
  const seen = distinct.toArray() as Label[];
  const { flags, slot } = positiveClassOf(table, seen, columns, act, notices);
  const isPositive = new Uint8Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    isPositive[row] = flags[codes[row]];
  }
  if (slot !== undefined) {
    const { matrix } = table.vectors(scoreCol, act);
    return { isPositive, scores: slotValues(matrix, slot) };
  }
  const column = table.numbers(scoreCol, act);
  if (column.series.nullCount() > 0) {
    completeColumn(table, scoreCol, "score", act);
  }
  return { isPositive, scores: column.doubles() };
}

/**
 * A 1 for each of the labels `seen` that counts as positive and, if the scores are vectors,
 * the slot that ranks the rows. It looks at none of the table's rows.
 */
export function positiveClassOf(
  table: Table,
  seen: readonly Label[],
  { labelCol, scoreCol, positiveLabel }: ScoreColumns,
  act: string,
  notices: Notices,
): { flags: number[]; slot?: number } {
  const labelType = table.column(labelCol, act).type;
  const scores = table.column(scoreCol, act), { classes } = scores.metadata;
  const areNumbered = classes?.every((label, i) => label === i) ??
    isNumeric(labelType);
  const positive = positiveLabel ?? classes?.[1] ??
    (labelType === "boolean" ? true : 1);
  const known = classes ?? seen;
  const slot = classes ? classes.indexOf(positive) : 1;
  const isKnown = positiveLabel === undefined || known.includes(positive);
  if (typeof positive !== typeof seen[0] || !isKnown) {
    throw new DendroError(
      `Cannot ${act}: ${quote(positive)} is no class of column ${
        quote(labelCol)
      }; set labelCol ` +
        `to the column that the model was fitted on, and positiveLabel to one of ${
          quoteAll(known)
        }`,
    );
  }
  const flags = seen.map((label) =>
    +(areNumbered && positiveLabel === undefined
      ? label as number > 0.5
      : label === positive)
  );
  if (positiveLabel === undefined) {
    noteIfNotBinary(labelCol, seen, flags, notices);
  }
  if (scores.metadata.holdsCounts) {
    notices.add(
      `as in Spark, rows are ranked by ${
        quote(scoreCol)
      }, which for a single tree is a count of ` +
        'rows and makes the area too low; rawPredictionCol: "probability" gives the usual one',
    );
  }
  if (scores.type !== "vector") return { flags };
  if (scores.size > 1) return { flags, slot };
  throw new DendroError(
    `Cannot ${act}: column ${
      quote(scoreCol)
    } scores only one class; fit the model on rows of both`,
  );
}

/** Spark takes every label above 0.5 for positive, so labels of 1 and 2 would all be. */
function noteIfNotBinary(
  labelCol: string,
  seen: readonly Label[],
  flags: readonly number[],
  notices: Notices,
): void {
  if (seen.length <= 2 && sum(flags) <= 1) return;
  const positives = seen.filter((_, i) => flags[i]).sort();
  notices.add(
    `of the ${seen.length} classes in column ${
      quote(labelCol)
    }, these count as positive: ` +
      `${quoteAll(positives) || "none"}; set positiveLabel to choose one`,
  );
}

/** Merges runs of pools to leave from `numBins` to twice as many; 0 merges none. */
export function thinned(pools: ScorePools, numBins: number): ScorePools {
  const run = numBins > 0 ? Math.floor(pools.scores.length / numBins) : 1;
  if (run < 2) return pools;
  const scores: number[] = [],
    positives: number[] = [],
    negatives: number[] = [];
  pools.scores.forEach((score, i) => {
    const at = Math.floor(i / run);
    scores[at] = score;
    positives[at] = (positives[at] ?? 0) + pools.positives[i];
    negatives[at] = (negatives[at] ?? 0) + pools.negatives[i];
  });
  return { scores, positives, negatives };
}

/** A point of a curve, reached by calling every score from `threshold` up positive. */
export interface CurvePoint {
  /** The false positive rate for ROC; recall for precision-recall. */
  readonly x: number;
  /** Recall for ROC; precision for precision-recall. */
  readonly y: number;
  /** The score from which a row is called positive. */
  readonly threshold: number;
}

export function rocPoints(pools: ScorePools): CurvePoint[] {
  const points = sweep(pools, ({ recall, falseRate }) => [falseRate, recall]);
  return [{ x: 0, y: 0, threshold: Infinity }, ...points, {
    x: 1,
    y: 1,
    threshold: -Infinity,
  }];
}

export function prPoints(pools: ScorePools): CurvePoint[] {
  const points = sweep(pools, ({ recall, precision }) => [recall, precision]);
  return [{ x: 0, y: points[0].y, threshold: Infinity }, ...points];
}

/** The area under a curve, by trapezoids. */
export function areaUnder(points: readonly CurvePoint[]): number {
  return sum(
    points.slice(1).map(({ x, y }, i) =>
      (x - points[i].x) * (y + points[i].y) / 2
    ),
  );
}

function sweep(
  { scores, positives, negatives }: ScorePools,
  place: (
    rates: { recall: number; falseRate: number; precision: number },
  ) => [number, number],
): CurvePoint[] {
  const allPositives = sum(positives), allNegatives = sum(negatives);
  let hits = 0, falseAlarms = 0;
  return scores.map((threshold, i) => {
    hits += positives[i];
    falseAlarms += negatives[i];
    const [x, y] = place({
      recall: allPositives === 0 ? 0 : hits / allPositives,
      falseRate: allNegatives === 0 ? 0 : falseAlarms / allNegatives,
      precision: hits + falseAlarms === 0 ? 1 : hits / (hits + falseAlarms),
    });
    return { x, y, threshold };
  });
}
