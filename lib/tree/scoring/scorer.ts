import { range } from "../../common/arrays.ts";
import type { Run } from "../../common/run.ts";
import { binMatrix, type BinTable } from "../bins/bin_table.ts";
import { type Binning, createBinning } from "../bins/binning.ts";
import { type Ensemble, leafValuesOf } from "../ensemble.ts";
import { type Matrix, numEntriesOf } from "../matrix.ts";
import { nodesOf, type TreeNode } from "../node.ts";
import { type Span, spansOf } from "../threads/batch.ts";
import { type Executor, withExecutor } from "../threads/executor.ts";
import { flattenTrees, type LeafValues, SCORE_ROWS } from "./flat_ensemble.ts";

/** How many scores a block of rows has, unless that would leave it very few rows. */
const BLOCK_SCORES = 1 << 19, LEAST_BLOCK_ROWS = 256;

/** Sends binned rows down trees. */
export class Scorer {
  constructor(
    private readonly executor: Executor,
    private readonly table: BinTable,
  ) {}

  get allRows(): Span {
    return { start: 0, end: this.table.numRows };
  }

  /** Spans of the rows, few enough in each that their scores take little memory. */
  blocksFor({ numOutputs }: Ensemble): Span[] {
    return spansOf(
      0,
      this.table.numRows,
      Math.max(LEAST_BLOCK_ROWS, Math.floor(BLOCK_SCORES / numOutputs)),
    );
  }

  /** For each row, `base` plus the sum over `trees` of its leaves' values, laid out as [row][width]. */
  sum(
    trees: readonly TreeNode[],
    width: number,
    valuesOf: LeafValues,
    base = 0,
    { start, end }: Span = this.allRows,
  ): Promise<Float64Array> {
    const { executor, table } = this;
    return executor.workspace.scope(async () => {
      const flat = flattenTrees(executor, table, trees, width, valuesOf);
      const scores = executor.workspace
        .allocate(Float64Array, (end - start) * width).fill(base);
      const spanRows = 256 * Math.ceil(256 / Math.sqrt(trees.length));
      const spans = spansOf(start, end, spanRows);
      await executor.map(
        SCORE_ROWS,
        { table, flat, scores, firstRow: start },
        spans,
      );
      return scores.slice();
    });
  }

  /** Each row's scores, laid out as [row][output]. */
  async scores(
    ensemble: Ensemble,
    rows: Span = this.allRows,
  ): Promise<Float64Array> {
    const { trees, numOutputs, firstOutputs, baseScores, leafValues } =
      ensemble;
    const width = leafValues[0][0].length;
    const sumFrom = (first: number): Promise<Float64Array> => {
      const own = range(trees.length).filter((tree) =>
        firstOutputs[tree] === first
      );
      return this.sum(
        own.map((tree) => trees[tree]),
        width,
        (leaf, i) => leafValuesOf(ensemble, own[i], leaf),
        baseScores[first],
        rows,
      );
    };
    if (width === numOutputs) return sumFrom(0);
    // Each tree adds to one output.
    const scores = new Float64Array((rows.end - rows.start) * numOutputs);
    for (const output of range(numOutputs)) {
      (await sumFrom(output)).forEach((score, row) =>
        scores[row * numOutputs + output] = score
      );
    }
    return scores;
  }
}

/** Bins `matrix` by the thresholds of `trees`, and runs `job` with a scorer for any of them. */
export function withScorer<T>(
  trees: readonly TreeNode[],
  matrix: Matrix,
  run: Run,
  job: (scorer: Scorer) => Promise<T>,
): Promise<T> {
  const { numRows } = matrix, visits = numRows * trees.length;
  return withExecutor(run, numEntriesOf(matrix) + visits, async (executor) => {
    const { binning, features } = binningFor(
      executor,
      trees,
      matrix.numFeatures,
    );
    executor.track(run, numRows * features.length + visits);
    const table = await binMatrix(executor, matrix, binning, { features });
    return await job(new Scorer(executor, table));
  });
}

/** The fewest bins that tell apart all that the trees do, and the features that they use. */
function binningFor(
  executor: Executor,
  trees: readonly TreeNode[],
  numFeatures: number,
): { binning: Binning; features: number[] } {
  const arities = new Uint32Array(numFeatures);
  const cuts = new Map<number, Set<number>>();
  for (const root of trees) {
    for (const { split } of nodesOf(root)) {
      if (!split) continue;
      const { feature } = split;
      if (!cuts.has(feature)) cuts.set(feature, new Set());
      if (split.kind === "continuous") cuts.get(feature)!.add(split.threshold);
      else arities[feature] = split.numCategories;
    }
  }
  const thresholdsOf = (feature: number): number[] =>
    [...cuts.get(feature) ?? []].sort((a, b) => a - b);
  return {
    binning: createBinning(executor.workspace, arities, thresholdsOf),
    features: [...cuts.keys()],
  };
}
