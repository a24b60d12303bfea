// An Auto model also reads the weekday, month, day and hour of each date or timestamp.

import { extentOf } from "../../common/arrays.ts";
import {
  DATE_PARTS,
  type DatePart,
  datePartName,
  datePartOf,
  MS_PER_DAY,
} from "../../common/date_parts.ts";
import { spreadRows } from "../../common/sampling.ts";
import { isTime, nominal } from "../../data/field.ts";
import type { Table } from "../../data/table.ts";
import { readAll } from "../../tree/matrix.ts";
import type { InputColumn, Inputs } from "../inputs.ts";
import type { AutoParams } from "./params.ts";

export type DateParams = Pick<AutoParams, "dateParts" | "monotone">;

/** The parts are chosen on this many rows. */
export const DATE_SAMPLE_ROWS = 10_000;
/** Over less of its period, a part says nothing that the date does not, and new rows bring values that it never had. */
const LEAST_SHARE_OF_PERIOD = 0.85;

/** The columns whose parts may be features. A prediction that rose and fell with them would not be monotone. */
export function dateColumnsOf(
  { columns = [] }: Inputs,
  { dateParts, monotone = {} }: DateParams,
): InputColumn[] {
  return columns.filter(({ name, type }) =>
    dateParts && isTime(type) &&
    !(Object.hasOwn(monotone, name) && monotone[name])
  );
}

/** `inputs`, and after them the parts that recur in the rows of `table`. */
export function withDateParts(
  inputs: Inputs,
  params: DateParams,
  table: Table,
  act: string,
): Inputs {
  const added = dateColumnsOf(inputs, params).flatMap((column) => {
    const rows = spreadRows(table.numRows, DATE_SAMPLE_ROWS);
    const times = readAll(table.scalars(column.name, act).numbers().take(rows));
    return recurringParts(times.filter(Number.isFinite)).map((part) => ({
      ...column,
      part,
    }));
  });
  if (added.length === 0) return inputs;
  return {
    columns: [...inputs.columns!, ...added],
    slots: [
      ...inputs.slots,
      ...added.map(({ name, part }) => {
        const { names } = DATE_PARTS[part];
        return { name: datePartName(name, part), ...names && nominal(names) };
      }),
    ],
  };
}

function recurringParts(times: Float64Array): DatePart[] {
  const [first, last] = extentOf([...times]),
    days = (last - first) / MS_PER_DAY;
  return (Object.keys(DATE_PARTS) as DatePart[]).filter((part) =>
    days >= LEAST_SHARE_OF_PERIOD * DATE_PARTS[part].period &&
    times.some((time) => datePartOf(part, time) !== datePartOf(part, first))
  );
}
