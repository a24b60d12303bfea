import { type Field, isNumeric, isTime } from "../data/field.ts";
import type { Chart } from "../display/charts/chart.ts";
import {
  groupErrorChart,
  type GroupErrors,
} from "../display/charts/group_errors.ts";
import type { Feature } from "../tree/description.ts";
import { GroupErrorsJob } from "./aggregates.ts";
import { compareLabels } from "./confusion_matrix.ts";
import type { ScoredRows } from "./predictions.ts";

/** The error for each value of the column `by`. An indexed column goes by its categories' names. */
export async function drawGroupErrors(
  { data, output, labelCol, weightCol }: ScoredRows,
  by: string,
  act: string,
): Promise<Chart<GroupErrors[]>> {
  const columns = { labelCol, predictionCol: output.name, weightCol, by };
  const areClasses = output.classes !== undefined;
  const found = await data.plan.run(
    new GroupErrorsJob(columns, areClasses, act),
  );
  const field = (await data.schema()).find(({ name }) => name === by)!;
  const kind = kindOf(field), names = field.attribute?.categories;
  const present = found.filter(({ value }) => value !== null)
    .map((group) => ({
      ...group,
      value: names?.[group.value as number] ?? group.value!,
    }))
    .sort((a, b) =>
      kind === "category"
        ? b.error - a.error || compareLabels(String(a.value), String(b.value))
        : Number(a.value) - Number(b.value)
    );
  const missing = found.filter(({ value }) => value === null);
  return groupErrorChart(
    [...present, ...missing],
    { name: by, kind },
    areClasses,
  );
}

function kindOf({ type, attribute }: Field): Feature["kind"] {
  if (isTime(type)) return type;
  return isNumeric(type) && !attribute?.categories ? "number" : "category";
}
