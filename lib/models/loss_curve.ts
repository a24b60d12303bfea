import { badRow } from "../data/bad_row.ts";
import { categoriesOf } from "../data/categories.ts";
import {
  checkHasRows,
  finiteNumbers,
  weightsOf,
} from "../data/checked_columns.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import { labelColumn } from "../data/label_column.ts";
import type { Job } from "../data/plan.ts";
import type { Table } from "../data/table.ts";
import { withProgress } from "../display/progress.ts";
import { quoteAll } from "../common/error.ts";
import type { Label } from "../common/value.ts";
import { leafValuesOf } from "../tree/ensemble.ts";
import { type Loss, objectiveOf } from "../tree/gradient/objectives.ts";
import { meanLoss, type SparkLoss, sparkObjective } from "../tree/objective.ts";
import { withScorer } from "../tree/scoring/scorer.ts";
import type { ColumnParams } from "./params.ts";
import type { TreeModel } from "./tree_model.ts";

const ACT = "evaluate each iteration";

/** A boosted model's mean loss after each round. The loss is one of Spark's by name, or AutoGBT's. */
export async function lossCurve(
  model: TreeModel<ColumnParams>,
  data: Data,
  loss: SparkLoss | Loss,
): Promise<number[]> {
  return await Dataset.from(data).plan.run(new LossCurveJob(model, loss));
}

export class LossCurveJob implements Job<number[]> {
  constructor(
    readonly model: TreeModel<ColumnParams>,
    readonly loss: SparkLoss | Loss,
  ) {}

  runLocally(table: Table): Promise<number[]> {
    const { model, loss } = this, { ensemble, classes } = model.learned;
    const { labelCol, weightCol } = model.params;
    checkHasRows(table, ACT);
    const objective = typeof loss === "string"
      ? sparkObjective(loss, classes.length > 0)
      : { ...objectiveOf(loss), target: (label: number) => label };
    const labels =
      (classes.length > 0
        ? classNumbers(table, labelCol, classes)
        : finiteNumbers(table, labelCol, "label", ACT)).map(objective.target);
    const weights = weightsOf(table, weightCol, ACT);
    return withProgress(
      "Evaluating each iteration",
      {},
      (run) =>
        withScorer(
          ensemble.trees,
          model.matrixOf(table, ACT, run.notices),
          run,
          async (scorer) => {
            const { baseScores, numOutputs, firstOutputs } = ensemble,
              losses = [];
            const scores = new Float64Array(table.numRows * numOutputs).map((
              _,
              at,
            ) => baseScores[at % numOutputs]);
            for (const [i, root] of ensemble.trees.entries()) {
              const added = await scorer.sum([root], 1, (leaf) =>
                leafValuesOf(ensemble, i, leaf));
              const output = firstOutputs[i];
              for (let row = 0; row < added.length; row++) {
                scores[row * numOutputs + output] += added[row];
              }
              if (output === numOutputs - 1) {
                losses.push(meanLoss(objective, { labels, weights, scores }));
              }
            }
            return losses;
          },
        ),
    );
  }
}

function classNumbers(
  table: Table,
  name: string,
  classes: readonly Label[],
): Float64Array {
  const { distinct, codes } = categoriesOf(
    labelColumn(table, name, classes, ACT),
  );
  const numbers = distinct.toLabels().map((label, code) => {
    if (classes.includes(label)) return classes.indexOf(label);
    throw badRow(
      ACT,
      table,
      name,
      codes.indexOf(code),
      `; the model's classes are ${quoteAll(classes)}`,
    );
  });
  return Float64Array.from(codes, (code) => numbers[code]);
}
