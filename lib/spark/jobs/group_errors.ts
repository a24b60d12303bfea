import { quote } from "../../common/error.ts";
import { checkLimit, LIMITS } from "../../common/limits.ts";
import type { GroupErrors } from "../../display/charts/group_errors.ts";
import type { GroupErrorsJob } from "../../report/aggregates.ts";
import { columnOf, type RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import { call, cast, ROW_COUNT, sql, when } from "../wire/expressions.ts";
import { aggregate, limit, project } from "../wire/relations.ts";
import { asDouble, isMissing, weightOf } from "./columns.ts";

export async function groupErrors(
  table: RemoteTable,
  { columns, areClasses }: GroupErrorsJob,
  action: Action,
): Promise<GroupErrors[]> {
  const { labelCol, predictionCol, weightCol, by } = columns, { act } = action;
  table.shape.scalars(by, act);
  const pair = [labelCol, predictionCol];
  const rows = project(table.relation, {
    value: when(isMissing(table.field(by)), sql("null"), columnOf(by)),
    weight: weightOf(table, weightCol, act),
    error: areClasses
      ? cast(call("not", call("==", ...pair.map(columnOf))), "double")
      : call("-", ...pair.map((name) => asDouble(table.field(name)))),
  });
  const grouped = aggregate(rows, { value: sql("value") }, {
    count: ROW_COUNT,
    weight: sql("sum(weight)"),
    error: sql("try_divide(sum(weight * abs(error)), sum(weight))"),
  });
  const groups = await table.cluster.fetch(
    limit(grouped, LIMITS.categories + 1),
    action,
  );
  checkLimit(act, "categories", groups.numRows, `column ${quote(by)}`);
  const values = groups.scalars("value", act).toLabels();
  return groups.toRecords()
    .map((group, i) => ({ ...group, value: values[i] } as GroupErrors))
    .filter(({ weight }) => weight > 0);
}
