import { sum } from "../common/arrays.ts";
import { DendroError, quote, quoteAll } from "../common/error.ts";
import type { Notices } from "../common/notice.ts";
import type { Label } from "../common/value.ts";
import { categoriesOf } from "../data/categories.ts";
import { completeColumn, weightsOf } from "../data/checked_columns.ts";
import { isNumeric } from "../data/field.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import { labelColumn } from "../data/label_column.ts";
import type { Table } from "../data/table.ts";
import { type Matrix, slotValues } from "../tree/matrix.ts";
import { noteUnseenLabels } from "./unseen_labels.ts";

/** The weight of positive and of negative rows in each bin of scores, from the highest bin down. */
export interface ScoreHistogram {
  /** The lowest score in each bin. */
  readonly scores: readonly number[];
  /** The weight of each bin's positive rows. */
  readonly positives: readonly number[];
  readonly negatives: readonly number[];
  /** Those of the rows' labels that count as positive. */
  readonly positiveLabels: readonly Label[];
}

export interface ScoreColumns {
  readonly labelCol: string;
  /** Holds a number for each row, or a vector with one for each class. */
  readonly scoreCol: string;
  readonly weightCol?: string;
  readonly positiveLabel?: Label;
  /** The vectors are a tree's counts by class, and rows are ranked by their shares. */
  readonly byShare?: boolean;
}

/** A bin for each distinct score. */
export function scoreHistogramOf(
  table: Table,
  columns: ScoreColumns,
  act: string,
  notices: Notices,
): ScoreHistogram {
  const { isPositive, positiveLabels, scores: all } = scoredRows(
    table,
    columns,
    act,
    notices,
  );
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
  return { scores, positives, negatives, positiveLabels };
}

function scoredRows(
  table: Table,
  columns: ScoreColumns,
  act: string,
  notices: Notices,
): { isPositive: Uint8Array; positiveLabels: Label[]; scores: Float64Array } {
  const { labelCol, scoreCol } = columns;
  const { classes } = table.column(scoreCol, act).metadata;
  const labels = labelColumn(table, labelCol, classes, act);
  const { distinct, codes } = categoriesOf(labels);
  const seen = distinct.toLabels();
  const { flags, slot } = positiveClassOf(table, seen, columns, act, notices);
  const isPositive = new Uint8Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    isPositive[row] = flags[codes[row]];
  }
  const positiveLabels = seen.filter((_, i) => flags[i]);
  if (slot !== undefined) {
    const { matrix } = table.vectors(scoreCol, act);
    const scores = (columns.byShare ? sharesOf : slotValues)(matrix, slot);
    return { isPositive, positiveLabels, scores };
  }
  const column = table.numbers(scoreCol, act);
  if (column.series.nullCount() > 0) {
    completeColumn(table, scoreCol, "score", act);
  }
  return { isPositive, positiveLabels, scores: column.doubles() };
}

/** One slot's share of each vector's sum. A vector of zeros has even shares, as in `probability`. */
function sharesOf(matrix: Matrix, slot: number): Float64Array {
  const totals = new Float64Array(matrix.numRows);
  for (let k = 0; k < matrix.numFeatures; k++) {
    slotValues(matrix, k).forEach((count, row) => totals[row] += count);
  }
  return slotValues(matrix, slot).map((count, row) =>
    totals[row] > 0 ? count / totals[row] : 1 / matrix.numFeatures
  );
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
  noteUnseenLabels(labelCol, seen, classes, notices);
  if (positiveLabel === undefined) {
    noteIfNotBinary(labelCol, seen, flags, notices);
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

/** Merges neighbouring bins to leave from `numBins` to twice as many; 0 merges none. This is Spark's rule. */
export function downsampled(
  histogram: ScoreHistogram,
  numBins: number,
): ScoreHistogram {
  const run = numBins > 0 ? Math.floor(histogram.scores.length / numBins) : 1;
  if (run < 2) return histogram;
  const scores: number[] = [],
    positives: number[] = [],
    negatives: number[] = [];
  histogram.scores.forEach((score, i) => {
    const at = Math.floor(i / run);
    scores[at] = score;
    positives[at] = (positives[at] ?? 0) + histogram.positives[i];
    negatives[at] = (negatives[at] ?? 0) + histogram.negatives[i];
  });
  return { ...histogram, scores, positives, negatives };
}
