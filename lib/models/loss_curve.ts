import { badRow } from "../data/bad_row.ts";
import { categoriesOf } from "../data/categories.ts";
import {
  checkHasRows,
  completeColumn,
  finiteNumbers,
  weightsOf,
} from "../data/checked_columns.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import type { Job } from "../data/plan.ts";
import type { Table } from "../data/table.ts";
import { withProgress } from "../display/progress.ts";
import { quoteAll } from "../common/error.ts";
import type { Label } from "../common/value.ts";
import { leafScores } from "../tree/ensemble.ts";
import { type Loss, meanError, signedLabel } from "../tree/loss.ts";
import { withScorer } from "../tree/scoring/scorer.ts";
import type { TreeModel } from "./tree_model.ts";

const ACT = "evaluate each iteration";

/** A boosted model's mean loss after each of its trees. */
export async function lossCurve(
  model: TreeModel,
  data: Data,
  loss: Loss,
): Promise<number[]> {
  return await Dataset.from(data).plan.run(new LossCurveJob(model, loss));
}

export class LossCurveJob implements Job<number[]> {
  constructor(readonly model: TreeModel, readonly loss: Loss) {}

  runLocally(table: Table): Promise<number[]> {
    const { model, loss } = this, { ensemble, classes } = model.learned;
    const { labelCol, weightCol } = model.params;
    checkHasRows(table, ACT);
    const labels = classes.length > 0
      ? signedLabels(table, labelCol, classes)
      : finiteNumbers(table, labelCol, "label", ACT);
    const weights = weightsOf(table, weightCol, ACT);
    return withProgress(
      "Evaluating each iteration",
      {},
      (run) =>
        withScorer(
          ensemble.trees,
          model.matrixOf(table, ACT),
          run,
          async (scorer) => {
            const scores = new Float64Array(table.numRows), losses = [];
            for (const [i, root] of ensemble.trees.entries()) {
              const added = await scorer.sum(
                [root],
                1,
                (leaf) => leafScores(ensemble, i, leaf),
              );
              for (let row = 0; row < scores.length; row++) {scores[row] +=
                  added[row];}
              losses.push(meanError(loss, labels, weights, scores));
            }
            return losses;
          },
        ),
    );
  }
}

function signedLabels(
  table: Table,
  name: string,
  classes: readonly Label[],
): Float64Array {
  const { distinct, codes } = categoriesOf(
    completeColumn(table, name, "label", ACT),
  );
  const signs = (distinct.toArray() as Label[]).map((label, code) => {
    if (classes.includes(label)) return signedLabel(classes.indexOf(label));
    throw badRow(
      ACT,
      table,
      name,
      codes.indexOf(code),
      `; the model's classes are ${quoteAll(classes)}`,
    );
  });
  return Float64Array.from(codes, (code) => signs[code]);
}
