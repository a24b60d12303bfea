// What evaluators and charts need to know of predicted classes, summed up on the cluster.

import { range } from "../../common/arrays.ts";
import { quote } from "../../common/error.ts";
import { checkLimit } from "../../common/limits.ts";
import type { Label } from "../../common/value.ts";
import { Table } from "../../data/table.ts";
import type { BinaryClassificationEvaluator } from "../../evaluation/binary_evaluator.ts";
import {
  type ConfusionCell,
  type ConfusionColumns,
  confusionOf,
} from "../../evaluation/confusion.ts";
import {
  positiveClassOf,
  type ScoreColumns,
  type ScorePools,
  thinned,
} from "../../evaluation/curves.ts";
import type { MulticlassEvaluatorParams } from "../../evaluation/multiclass_evaluator.ts";
import { Bucketizer } from "../../feature/bucketizer.ts";
import type { RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import {
  call,
  callOn,
  cast,
  column,
  int,
  isIn,
  part,
  ROW_COUNT,
  sql,
  vectorToArray,
  when,
} from "../wire/expressions.ts";
import { operatorOf, paramsOf, transformed } from "../wire/ml.ts";
import {
  aggregate,
  type Columns,
  limit,
  project,
  type Relation,
} from "../wire/relations.ts";
import {
  checkRowCount,
  completeColumn,
  positionIn,
  vectorColumn,
  weightOf,
} from "./columns.ts";
import { knownClass, labelsLike } from "./labels.ts";

export async function confusion(
  table: RemoteTable,
  { labelCol, predictionCol, weightCol }: ConfusionColumns,
  action: Action,
): Promise<ConfusionCell[]> {
  const { act } = action;
  const cells = await table.cluster.fetch(
    aggregate(table.relation, {
      actual: completeColumn(table, labelCol, "label", act),
      predicted: completeColumn(table, predictionCol, "prediction", act),
    }, { weight: call("sum", weightOf(table, weightCol, act)) }),
    action,
  );
  checkRowCount(cells.numRows, act);
  // Each cell is now one weighted row, for the local rules to check.
  const pooled = {
    labelCol,
    predictionCol,
    weightCol: `${labelCol} ${predictionCol}`,
  };
  const rows = new Table(
    cells.numRows,
    new Map([
      [labelCol, cells.column("actual", act)],
      [predictionCol, cells.column("predicted", act)],
      [pooled.weightCol, cells.column("weight", act)],
    ]),
  );
  return confusionOf(rows, pooled, act);
}

export async function logLoss(
  table: RemoteTable,
  { labelCol, probabilityCol, weightCol, eps }: MulticlassEvaluatorParams,
  action: Action,
): Promise<number> {
  const { act } = action, vectors = vectorColumn(table, probabilityCol, act);
  const { classes, size } = table.field(probabilityCol);
  const slot = classes
    ? positionIn(classes, labelsLike(table, labelCol, classes, act))
    : knownClass(table, labelCol, range(size!), act);
  // A model gives no chance at all to a class that it never saw.
  const chance = when(
    call("<", slot, 0),
    0,
    part(vectorToArray(vectors), cast(slot, "int")),
  );
  const surprise = call(
    "ln",
    call("least", call("greatest", chance, eps), 1 - eps),
  );
  const weight = weightOf(table, weightCol, act);
  const [{ rows, loss, total }] = await table.cluster.records<
    Record<string, number>
  >(
    aggregate(table.relation, {}, {
      rows: ROW_COUNT,
      loss: call("sum", call("*", weight, surprise)),
      total: call("sum", weight),
    }),
    action,
  );
  checkRowCount(rows, act);
  return -loss / total;
}

export async function areaUnderCurve(
  table: RemoteTable,
  evaluator: BinaryClassificationEvaluator,
  action: Action,
): Promise<number> {
  const { params } = evaluator;
  const columns = { ...params, scoreCol: params.rawPredictionCol };
  const evaluate = {
    operator: operatorOf(evaluator, "EVALUATOR"),
    input: await scoredRows(table, columns, action),
    params: paramsOf(evaluator, {
      ...params,
      labelCol: "positive",
      rawPredictionCol: "score",
      weightCol: "weight",
    }),
  };
  return (await table.cluster.ml({ evaluate }, action, 4)).literal!.double!;
}

/** Up to this many distinct scores come here, and are pooled just as local ones are. */
const MOST_EXACT_POOLS = 200_000;

const POOL_WEIGHTS: Columns = {
  positives: sql("sum(weight * positive)"),
  negatives: sql("sum(weight * (1 - positive))"),
};

type Pool = Record<"score" | "positives" | "negatives", number>;

export async function scorePools(
  table: RemoteTable,
  columns: ScoreColumns,
  numBins: number,
  action: Action,
): Promise<ScorePools> {
  const { cluster } = table, rows = await scoredRows(table, columns, action);
  const exact = aggregate(rows, { score: column("score") }, POOL_WEIGHTS);
  let pools = await cluster.records<Pool>(
    numBins > 0 ? limit(exact, MOST_EXACT_POOLS + 1) : exact,
    action,
  );
  if (numBins > 0 && pools.length > MOST_EXACT_POOLS) {
    const shares = range(numBins).map((i) => i / numBins);
    const quantiles = call(
      "percentile_approx",
      column("score"),
      callOn("array", shares),
      int(10 * numBins),
    );
    const [{ cuts }] = await cluster.records<{ cuts: number[] }>(
      aggregate(rows, {}, { cuts: quantiles }),
      action,
    );
    const bucketizer = new Bucketizer({
      inputCol: "score",
      outputCol: "pool",
      splits: [-Infinity, ...new Set(cuts.filter(Number.isFinite)), Infinity],
      handleInvalid: "keep",
    });
    pools = await cluster.records<Pool>(
      aggregate(transformed(rows, bucketizer), { pool: column("pool") }, {
        score: sql("min(score)"),
        ...POOL_WEIGHTS,
      }),
      action,
    );
  }
  // From the highest score down, with NaN above all.
  pools.sort((a, b) =>
    +Number.isNaN(b.score) - +Number.isNaN(a.score) || b.score - a.score
  );
  return thinned({
    scores: pools.map(({ score }) => score),
    positives: pools.map(({ positives }) => positives),
    negatives: pools.map(({ negatives }) => negatives),
  }, numBins);
}

/** The columns `score`, `weight` and `positive`, which is 1 or 0. */
async function scoredRows(
  table: RemoteTable,
  columns: ScoreColumns,
  action: Action,
): Promise<Relation> {
  const { labelCol, scoreCol, weightCol } = columns, { act } = action;
  const label = completeColumn(table, labelCol, "label", act);
  const distinct = await table.cluster.records<{ label: Label }>(
    aggregate(table.relation, { label }, {}),
    action,
  );
  checkRowCount(distinct.length, act);
  checkLimit(act, "classes", distinct.length, `column ${quote(labelCol)}`);
  const seen = distinct.map(({ label }) => label);
  const { flags, slot } = positiveClassOf(
    table.shape,
    seen,
    columns,
    act,
    action.run.notices,
  );
  if (slot === undefined) table.shape.numbers(scoreCol, act);
  return project(table.relation, {
    positive: cast(isIn(label, seen.filter((_, i) => flags[i])), "double"),
    score: slot === undefined
      ? cast(completeColumn(table, scoreCol, "score", act), "double")
      : part(vectorToArray(vectorColumn(table, scoreCol, act)), int(slot)),
    weight: weightOf(table, weightCol, act),
  });
}
