import { CHEAP_RUN, spreadRows } from "../../common/sampling.ts";
import type { Run } from "../../common/run.ts";
import type { Ensemble } from "../../tree/ensemble.ts";
import { takeRows } from "../../tree/matrix.ts";
import { withScorer } from "../../tree/scoring/scorer.ts";
import type { Examples } from "../../tree/training_set.ts";
import type { TrainingScore } from "../learned.ts";
import { classOutputs, regressionOutputs } from "../outputs.ts";

/** Enough to know an accuracy to within about 0.02. */
const MOST_ROWS = 2000;

/** Each ensemble's score on a sample of the rows that it was fitted on. */
export async function trainingScores(
  ensembles: readonly Ensemble[],
  { matrix, labels, weights }: Examples,
  run: Run,
): Promise<(TrainingScore | undefined)[]> {
  const rows = spreadRows(labels.length, MOST_ROWS, CHEAP_RUN)
    .filter((row) => weights?.[row] !== 0);
  if (rows.length === 0) return [];
  const sample = rows.length < labels.length ? takeRows(matrix, rows) : matrix;
  const mean = (term: (label: number, i: number) => number): number =>
    rows.reduce((total, row, i) => total + term(labels[row], i), 0) /
    rows.length;
  const results: TrainingScore[] = [];
  for (const ensemble of ensembles) {
    const scores = await withScorer(
      ensemble.trees,
      sample,
      run,
      (scorer) => scorer.scores(ensemble),
    );
    if (ensemble.numClasses > 0) {
      const { predicted } = classOutputs(ensemble, scores);
      results.push({ accuracy: mean((y, i) => +(y === predicted[i])) });
    } else {
      const predicted = regressionOutputs(ensemble, scores);
      results.push({
        rmse: Math.sqrt(mean((y, i) => (y - predicted[i]) ** 2)),
      });
    }
  }
  return results;
}
