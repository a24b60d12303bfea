import type { Run } from "../../common/run.ts";
import { columnNamesOf } from "../../models/inputs.ts";
import { SampleJob } from "../../report/aggregates.ts";
import type { LossCurveJob } from "../../models/loss_curve.ts";
import type { TreeModel } from "../../models/tree_model.ts";
import type { SparkLoss } from "../../tree/objective.ts";
import type { RemoteTable } from "../remote_table.ts";
import {
  call,
  callOn,
  column,
  sql,
  vectorToArray,
} from "../wire/expressions.ts";
import { aggregate, project } from "../wire/relations.ts";
import { checkRowCount, finiteNumbers, weightOf } from "./columns.ts";
import { knownClass } from "./labels.ts";
import { sample } from "./row_choice.ts";
import { OUTPUTS, scored } from "./tree_scoring.ts";

const ACT = "evaluate each iteration";

/** AutoGBT's losses are taken here, on this many rows at most. */
const SAMPLE_ROWS = 50_000;

/** The score after each tree. Spark's own method for this refuses missing values. */
const RUNNING_SCORES = `posexplode(slice(
  aggregate(leaves, array(0D), (sums, leaf) -> array_append(
    sums, sums[size(sums) - 1] + steps[size(sums) - 1][int(leaf)])),
  2, size(leaves))) AS (tree, score)`;

const ERRORS: Readonly<Record<SparkLoss, string>> = {
  squared: "(label - score) * (label - score)",
  absolute: "abs(label - score)",
  logistic:
    "2 * (greatest(-2 * label * score, 0) + log1p(exp(-abs(2 * score))))",
};

export async function lossCurve(
  table: RemoteTable,
  job: LossCurveJob,
  run: Run,
): Promise<number[]> {
  const { model, loss } = job,
    { ensemble, classes, inputs } = model.learned,
    action = { act: ACT, run };
  const { featuresCol, labelCol, weightCol } = model.params;
  if (typeof loss !== "string") {
    const columns = [
      ...columnNamesOf(inputs) ?? [featuresCol as string],
      labelCol,
      ...weightCol ? [weightCol] : [],
    ];
    return job.runLocally(
      await sample(table, new SampleJob(columns, SAMPLE_ROWS, ACT), action),
    );
  }
  const label = classes.length > 0
    ? call("-", call("*", 2, knownClass(table, labelCol, classes, ACT)), 1)
    : finiteNumbers(table, labelCol, "label", ACT);
  const steps = ensemble.leafValues.map((values) =>
    callOn("array", values.flat())
  );
  const input = project(await scored(table, model as TreeModel, action), {
    label,
    weight: weightOf(table, weightCol, ACT),
    leaves: vectorToArray(column(OUTPUTS.leafCol)),
    steps: callOn("array", steps),
  });
  const columns = [column("label"), column("weight"), sql(RUNNING_SCORES)];
  const sums = await table.cluster.records<
    Record<"tree" | "error" | "total", number>
  >(
    aggregate({ project: { input, columns } }, { tree: column("tree") }, {
      error: sql(`sum(weight * (${ERRORS[loss]}))`),
      total: sql("sum(weight)"),
    }),
    action,
  );
  checkRowCount(sums.length, ACT);
  return sums.sort((a, b) => a.tree - b.tree).map(({ error, total }) =>
    error / total
  );
}
