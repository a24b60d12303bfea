// A remote table's columns as fitting and evaluating need them. Types are checked at once.
// Values are checked as Spark meets them, which takes no pass of its own.

import { type DatePart, MS_PER_DAY } from "../../common/date_parts.ts";
import { DendroError, quote } from "../../common/error.ts";
import type { Label } from "../../common/value.ts";
import { checkHasRows } from "../../data/checked_columns.ts";
import { type Field, isNumeric } from "../../data/field.ts";
import { Table } from "../../data/table.ts";
import { columnOf, type RemoteTable } from "../remote_table.ts";
import {
  call,
  callOn,
  cast,
  type Expression,
  expressionOf,
  raise,
  when,
} from "../wire/expressions.ts";

/** Null, or NaN. */
export function isMissing({ name, type }: Field): Expression {
  const value = columnOf(name), isNull = call("isnull", value);
  return type === "double" || type === "float"
    ? call("or", isNull, call("isnan", value))
    : isNull;
}

/** Numbers and booleans as doubles; dates and timestamps as milliseconds since 1970. */
export function asDouble({ name, type }: Field): Expression {
  const value = columnOf(name);
  if (type === "date") return call("*", call("unix_date", value), MS_PER_DAY);
  return cast(
    type === "timestamp"
      ? call("unix_millis", cast(value, "timestamp"))
      : value,
    "double",
  );
}

/** A part of a time in milliseconds, in UTC whatever the session's zone. */
export function datePartOf(part: DatePart, time: Expression): Expression {
  const whole = (unit: number): Expression =>
    call("floor", call("/", time, unit));
  if (part === "hour") return call("pmod", whole(MS_PER_DAY / 24), 24);
  const value = call(
    part,
    call("date_from_unix_date", cast(whole(MS_PER_DAY), "int")),
  );
  return call("-", value, part === "month" ? 1 : 0);
}

/** A value as it compares with the literal of a class. */
function asLabel(field: Field): Expression {
  return isNumeric(field.type) ? asDouble(field) : columnOf(field.name);
}

/** A value's position in a list, as a double; -1 if it is not there, null for null. */
export function positionIn(
  list: readonly Label[],
  value: Expression,
): Expression {
  if (list.length === 0) return expressionOf(-1);
  return call("-", call("array_position", callOn("array", list), value), 1);
}

/** Fails for the row at hand. `rest` follows its value: any explanation, then "; " and the fix. */
export function badValue(act: string, name: string, rest: string): Expression {
  const value = call("coalesce", cast(columnOf(name), "string"), "null");
  return raise(`Cannot ${act}: column ${quote(name)} holds `, value, rest);
}

/** Fails for a row that has no value. `what` is a word such as "label". */
export function missingValue(
  act: string,
  name: string,
  what: string,
): Expression {
  return raise(
    `Cannot ${act}: column ${quote(name)} has no ${what} in some rows; ` +
      `drop such rows with dropNulls([${quote(name)}])`,
  );
}

/** A column of single values with no null or NaN. `what` is a word such as "label". */
export function completeColumn(
  table: RemoteTable,
  name: string,
  what: string,
  act: string,
): Expression {
  table.shape.scalars(name, act);
  const field = table.field(name);
  return when(isMissing(field), missingValue(act, name, what), asLabel(field));
}

/** A complete column of finite numbers. */
export function finiteNumbers(
  table: RemoteTable,
  name: string,
  what: string,
  act: string,
): Expression {
  table.shape.numbers(name, act);
  return when(
    call("==", call("abs", asDouble(table.field(name))), Infinity),
    badValue(act, name, `; give a finite ${what}`),
    cast(completeColumn(table, name, what, act), "double"),
  );
}

/** Each row's weight, which is 1 if there is no such column. */
export function weightOf(
  table: RemoteTable,
  name: string | undefined,
  act: string,
): Expression {
  if (!name) return expressionOf(1);
  const weight = finiteNumbers(table, name, "weight", act);
  return when(
    call("<", asDouble(table.field(name)), 0),
    badValue(act, name, "; give weights from 0 up"),
    weight,
  );
}

/** A column of vectors, of `size` entries if that is given. */
export function vectorColumn(
  { shape }: RemoteTable,
  name: string,
  act: string,
  size?: number,
): Expression {
  const vectors = shape.vectors(name, act), value = columnOf(name);
  if (shape.column(name, act).type !== "vector") {
    throw new DendroError(
      `Cannot ${act}: the lists of column ${
        quote(name)
      } are null in places, or differ ` +
        "in length; keep those of one length with sql()",
    );
  }
  if (size !== undefined && vectors.size > 0 && vectors.size !== size) {
    throw new DendroError(
      `Cannot ${act}: the vectors of column ${
        quote(name)
      } have ${vectors.size} entries; ` +
        `give it ${size}, as in fitting (readLibsvm takes numFeatures)`,
    );
  }
  const refusal = badValue(act, name, "; drop such rows with dropNulls()");
  return when(call("isnull", value), refusal, value);
}

export function checkRowCount(numRows: number, act: string): void {
  checkHasRows(new Table(numRows, new Map()), act);
}
