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
  downsampled,
  positiveClassOf,
  type ScoreColumns,
} from "../../evaluation/score_histogram.ts";
import { averagePrecisionOf } from "../../evaluation/curves.ts";
import { noteUnseenLabels } from "../../evaluation/unseen_labels.ts";
import type { MulticlassEvaluatorParams } from "../../evaluation/multiclass_evaluator.ts";
import { Bucketizer } from "../../feature/bucketizer.ts";
import type { Ranking } from "../../report/aggregates.ts";
import type { RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import {
  call,
  callOn,
  cast,
  column,
  type Expression,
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
  const columns = {
    labelCol,
    predictionCol,
    weightCol: `${labelCol} ${predictionCol}`,
  };
  const rows = new Table(
    cells.numRows,
    new Map([
      [labelCol, cells.column("actual", act)],
      [
        predictionCol,
        cells.column("predicted", act).withMetadata(
          table.shape.column(predictionCol, act).metadata,
        ),
      ],
      [columns.weightCol, cells.column("weight", act)],
    ]),
  );
  return confusionOf(rows, columns, act, action.run.notices);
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
  // A model gives probability 0 to a class that it never saw.
  const probability = when(
    call("<", slot, 0),
    0,
    part(vectorToArray(vectors), cast(slot, "int")),
  );
  const logProbability = call(
    "ln",
    call("least", call("greatest", probability, eps), 1 - eps),
  );
  const weight = weightOf(table, weightCol, act);
  const [{ rows, loss, total, leastSlot }] = await table.cluster.records<
    Record<string, number>
  >(
    aggregate(table.relation, {}, {
      rows: ROW_COUNT,
      loss: call("sum", call("*", weight, logProbability)),
      total: call("sum", weight),
      leastSlot: call("min", slot),
    }),
    action,
  );
  checkRowCount(rows, act);
  if (leastSlot < 0) {
    const labels = await distinctLabels(table, labelCol, action);
    noteUnseenLabels(labelCol, labels, classes, action.run.notices);
  }
  return -loss / total;
}

export async function binaryMetric(
  table: RemoteTable,
  evaluator: BinaryClassificationEvaluator,
  action: Action,
): Promise<number> {
  const values = [];
  for (const columns of evaluator.rankingsFor(table.shape, action.act)) {
    const { rows } = await scoredRows(table, columns, action);
    values.push(
      evaluator.metricName === "averagePrecision"
        ? await averagePrecision(table, rows, action)
        : await areaUnderCurve(table, rows, evaluator, action),
    );
  }
  return evaluator.resultOf(values, action.run.notices);
}

async function areaUnderCurve(
  { cluster }: RemoteTable,
  rows: Relation,
  evaluator: BinaryClassificationEvaluator,
  action: Action,
): Promise<number> {
  const evaluate = {
    operator: operatorOf(evaluator, "EVALUATOR"),
    input: rows,
    params: paramsOf(evaluator, {
      ...evaluator.params,
      labelCol: "positive",
      rawPredictionCol: "score",
      weightCol: "weight",
    }),
  };
  return (await cluster.ml({ evaluate }, action, 4)).literal!.double!;
}

const BIN_WEIGHTS: Columns = {
  positives: sql("sum(weight * positive)"),
  negatives: sql("sum(weight * (1 - positive))"),
};

function byDistinctScore(rows: Relation): Relation {
  return aggregate(rows, { score: column("score") }, BIN_WEIGHTS);
}

async function averagePrecision(
  { cluster }: RemoteTable,
  rows: Relation,
  action: Action,
): Promise<number> {
  const running = project(byDistinctScore(rows), {
    positives: column("positives"),
    found: sql("sum(positives) over (order by score desc)"),
    called: sql("sum(positives + negatives) over (order by score desc)"),
  });
  const [{ value }] = await cluster.records<{ value: number | null }>(
    aggregate(running, {}, {
      value: sql(
        "try_divide(sum(positives * try_divide(found, called)), sum(positives))",
      ),
    }),
    action,
  );
  return value ?? 0;
}

/** Up to this many distinct scores come here, and are treated just as local ones are. */
const MOST_EXACT_BINS = 200_000;

/** `score` is the lowest in the bin, and `highest` is given if there are several. */
type Bin = Record<"score" | "positives" | "negatives", number> & {
  highest?: number;
};

export async function ranking(
  table: RemoteTable,
  columns: ScoreColumns,
  numBins: number,
  action: Action,
): Promise<Ranking> {
  const { rows, positiveLabels } = await scoredRows(table, columns, action);
  const exact = await table.cluster.records<Bin>(
    limit(byDistinctScore(rows), MOST_EXACT_BINS + 1),
    action,
  );
  const isExact = exact.length <= MOST_EXACT_BINS;
  const bins = isExact
    ? exact
    : await quantileBins(table, rows, numBins, action);
  // From the highest score down, with NaN above all.
  bins.sort((a, b) =>
    +Number.isNaN(b.score) - +Number.isNaN(a.score) || b.score - a.score
  );
  const histogram = {
    scores: bins.map(({ score }) => score),
    positives: bins.map(({ positives }) => positives),
    negatives: bins.map(({ negatives }) => negatives),
    positiveLabels,
  };
  return {
    histogram: downsampled(histogram, numBins),
    averagePrecision: isExact
      ? averagePrecisionOf(histogram)
      : await averagePrecision(table, rows, action),
    finest: {
      ...histogram,
      highestScores: bins.map(({ score, highest = score }) => highest),
    },
  };
}

async function quantileBins(
  { cluster }: RemoteTable,
  rows: Relation,
  numBins: number,
  action: Action,
): Promise<Bin[]> {
  const quantiles = call(
    "percentile_approx",
    column("score"),
    callOn("array", range(numBins).map((i) => i / numBins)),
    int(10 * numBins),
  );
  const [{ cuts }] = await cluster.records<{ cuts: number[] }>(
    aggregate(rows, {}, { cuts: quantiles }),
    action,
  );
  const bucketizer = new Bucketizer({
    inputCol: "score",
    outputCol: "bin",
    splits: [-Infinity, ...new Set(cuts.filter(Number.isFinite)), Infinity],
    handleInvalid: "keep",
  });
  return await cluster.records<Bin>(
    aggregate(transformed(rows, bucketizer), { bin: column("bin") }, {
      score: sql("min(score)"),
      highest: sql("max(score)"),
      ...BIN_WEIGHTS,
    }),
    action,
  );
}

/** `rows` has the columns `score`, `weight` and `positive`, which is 1 or 0. */
async function scoredRows(
  table: RemoteTable,
  columns: ScoreColumns,
  action: Action,
): Promise<{ rows: Relation; positiveLabels: Label[] }> {
  const { labelCol, weightCol } = columns, { act } = action;
  const seen = await distinctLabels(table, labelCol, action);
  const { flags, slot } = positiveClassOf(
    table.shape,
    seen,
    columns,
    act,
    action.run.notices,
  );
  const positiveLabels = seen.filter((_, i) => flags[i]);
  const label = completeColumn(table, labelCol, "label", act);
  const rows = project(table.relation, {
    positive: cast(isIn(label, positiveLabels), "double"),
    score: scoreOf(table, columns, slot, act),
    weight: weightOf(table, weightCol, act),
  });
  return { rows, positiveLabels };
}

function scoreOf(
  table: RemoteTable,
  { scoreCol, byShare }: ScoreColumns,
  slot: number | undefined,
  act: string,
): Expression {
  if (slot === undefined) {
    table.shape.numbers(scoreCol, act);
    return cast(completeColumn(table, scoreCol, "score", act), "double");
  }
  const entries = vectorToArray(vectorColumn(table, scoreCol, act));
  const score = part(entries, int(slot));
  if (!byShare) return score;
  const size = table.field(scoreCol).size!;
  const total = sumOf(range(size).map((k) => part(entries, int(k))));
  return call("coalesce", call("try_divide", score, total), 1 / size);
}

/** Halved, since a chain would nest too deep to send. */
function sumOf(terms: readonly Expression[]): Expression {
  if (terms.length === 1) return terms[0];
  const half = terms.length >> 1;
  return call("+", sumOf(terms.slice(0, half)), sumOf(terms.slice(half)));
}

async function distinctLabels(
  table: RemoteTable,
  labelCol: string,
  action: Action,
): Promise<Label[]> {
  const { act } = action, label = completeColumn(table, labelCol, "label", act);
  const distinct = await table.cluster.records<{ label: Label }>(
    aggregate(table.relation, { label }, {}),
    action,
  );
  checkRowCount(distinct.length, act);
  checkLimit(act, "classes", distinct.length, `column ${quote(labelCol)}`);
  return distinct.map(({ label }) => label);
}
