// What evaluators and charts need to know of predicted numbers, summed up on the cluster.

import type { RegressionEvaluatorParams } from "../../evaluation/regression_evaluator.ts";
import type {
  Bins,
  DensityCell,
  DensityJob,
  Quantity,
  Summary,
} from "../../report/aggregates.ts";
import type { RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import { call, type Expression, ROW_COUNT, sql } from "../wire/expressions.ts";
import { aggregate, project } from "../wire/relations.ts";
import { checkRowCount, finiteNumbers, weightOf } from "./columns.ts";

export async function summary(
  table: RemoteTable,
  quantity: Quantity,
  weightCol: string | undefined,
  action: Action,
): Promise<Summary> {
  const values = project(table.relation, {
    x: valueOf(table, quantity, action.act),
    weight: weightOf(table, weightCol, action.act),
  });
  const [found] = await table.cluster.records<Record<string, number>>(
    aggregate(values, {}, {
      rows: ROW_COUNT,
      min: sql("min(x)"),
      max: sql("max(x)"),
      total: sql("sum(weight)"),
      plain: sql("sum(weight * x)"),
      absolute: sql("sum(weight * abs(x))"),
      square: sql("sum(weight * x * x)"),
    }),
    action,
  );
  const { rows, min, max, total, plain, absolute, square } = found;
  checkRowCount(rows, action.act);
  return {
    min,
    max,
    mean: plain / total,
    meanAbsolute: absolute / total,
    meanSquare: square / total,
  };
}

/** Not by Spark's evaluator, whose weighted r2 changes with the scale of the weights. */
export async function regressionMetric(
  table: RemoteTable,
  params: RegressionEvaluatorParams,
  action: Action,
): Promise<number> {
  const { labelCol, predictionCol, weightCol, metricName, throughOrigin } =
    params;
  const of = (column: string, minus: string | number): Promise<Summary> =>
    summary(table, { column, minus }, weightCol, action);
  const centre = async (): Promise<number> => {
    const { min, max, mean } = await of(labelCol, 0);
    return min === max ? min : mean; // Equal labels have exactly no spread.
  };
  if (metricName === "var") {
    return (await of(predictionCol, await centre())).meanSquare;
  }
  const { meanAbsolute, meanSquare } = await of(labelCol, predictionCol);
  if (metricName === "mae") return meanAbsolute;
  if (metricName === "mse") return meanSquare;
  if (metricName === "rmse") return Math.sqrt(meanSquare);
  const spread = await of(labelCol, throughOrigin ? 0 : await centre());
  return 1 - meanSquare / spread.meanSquare;
}

export function density(
  table: RemoteTable,
  { x, y, weightCol }: DensityJob,
  action: Action,
): Promise<DensityCell[]> {
  const [xs, ys] = [x, y].map(({ quantity }) =>
    valueOf(table, quantity, action.act)
  );
  return table.cluster.records(
    aggregate(table.relation, { xBin: binOf(x, xs), yBin: binOf(y, ys) }, {
      x: call("avg", xs),
      y: call("avg", ys),
      count: ROW_COUNT,
      weight: call("sum", weightOf(table, weightCol, action.act)),
    }),
    action,
  );
}

function valueOf(
  table: RemoteTable,
  { column, minus }: Quantity,
  act: string,
): Expression {
  const numbers = (name: string) => finiteNumbers(table, name, "value", act);
  return call(
    "-",
    numbers(column),
    typeof minus === "number" ? minus : numbers(minus),
  );
}

function binOf({ start, step, count }: Bins, value: Expression): Expression {
  const place = call("/", call("-", value, start), step);
  return call("floor", call("greatest", 0, call("least", count - 1, place)));
}
