// The training rows that the checks look at, and what the model gets wrong on them.

import { gather, range, sum } from "../../common/arrays.ts";
import { lazy } from "../../common/lazy.ts";
import { CHEAP_RUN, spreadRows } from "../../common/sampling.ts";
import type { BinEdges } from "../../tree/description.ts";
import { type Ensemble, scoresAt, usedFeatures } from "../../tree/ensemble.ts";
import { readAll, slotValues, takeRows } from "../../tree/matrix.ts";
import { leafFor, type TreeNode } from "../../tree/node.ts";
import type { Examples } from "../../tree/training_set.ts";
import { classOutputs, regressionOutputs } from "../outputs.ts";

/** Enough to hold 15 rows of a tail of 0.1%, and few enough to be quick beside a large fit. */
const MOST_ROWS = 15_000;
/** Reading a feature of a sparse matrix takes a search in each row. */
const MOST_SPARSE_FEATURES = 50;

/** Rows from all over the training table, but none of weight 0. A feature is read on first need. */
export class TrainingSample {
  readonly labels: Float64Array;
  readonly weights: Float64Array | undefined;
  readonly #rows: Uint32Array;
  readonly #columns = new Map<number, Float64Array>();
  readonly #sparseRows = lazy(() => takeRows(this.all.matrix, this.#rows));

  /** @param edges Of all features, whether or not the trees use them. */
  constructor(
    readonly all: Examples,
    readonly edges: ReadonlyMap<number, BinEdges>,
  ) {
    const { labels, weights } = all,
      rows = spreadRows(labels.length, MOST_ROWS, CHEAP_RUN);
    this.#rows = weights ? rows.filter((row) => weights[row] > 0) : rows;
    this.labels = gather(labels, this.#rows);
    this.weights = weights && gather(weights, this.#rows);
  }

  column(feature: number): Float64Array {
    let values = this.#columns.get(feature);
    if (values) return values;
    const { matrix } = this.all;
    if (matrix.layout === "sparse") {
      values = slotValues(this.#sparseRows(), feature);
    } else {
      const whole = matrix.columns[feature];
      values = readAll(
        this.#rows.length < whole.length ? whole.take(this.#rows) : whole,
      );
    }
    this.#columns.set(feature, values);
    return values;
  }

  /** The features that it is affordable to read: all, or of a sparse matrix some that the trees use. */
  features(ensemble: Ensemble): number[] {
    const { layout, numFeatures } = this.all.matrix;
    if (layout === "dense" || numFeatures <= MOST_SPARSE_FEATURES) {
      return range(numFeatures);
    }
    return usedFeatures({
      ...ensemble,
      trees: labelTrees(ensemble).slice(0, 1),
    })
      .slice(0, MOST_SPARSE_FEATURES);
  }

  /** Each of `rows`' label less its prediction. For a classifier, those of class `k`, one-hot. */
  residuals(whole: Ensemble, rows: readonly number[], k: number): number[] {
    const ensemble = whole.isAveraged
      ? { ...whole, trees: labelTrees(whole) }
      : whole;
    const { trees, numOutputs, numClasses } = ensemble;
    const scores = new Float64Array(rows.length * numOutputs);
    rows.forEach((row, i) => {
      const valueOf = (feature: number): number => this.column(feature)[row];
      scores.set(
        scoresAt(ensemble, trees.map((root) => leafFor(root, valueOf))),
        i * numOutputs,
      );
    });
    const predicted = numClasses > 0
      ? classOutputs(ensemble, scores).probability[k]
      : regressionOutputs(ensemble, scores);
    return rows.map((row, i) =>
      (numClasses > 0 ? +(this.labels[row] === k) : this.labels[row]) -
      predicted[i]
    );
  }
}

/** The mean, and the sum of squares about it. */
export function momentsOf(
  values: ArrayLike<number>,
): { mean: number; squares: number } {
  const mean = sum(values) / values.length;
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - mean) ** 2;
  return { mean, squares };
}

/** The first trees of a forest stand for all of them. */
const MOST_TREES = 20;

/** The trees that were fitted to the labels themselves: a forest's, or the first of boosting. */
export function labelTrees({ trees, isAveraged }: Ensemble): TreeNode[] {
  return trees.slice(0, isAveraged ? MOST_TREES : 1);
}
