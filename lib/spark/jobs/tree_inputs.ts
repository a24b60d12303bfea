// From a remote table's columns to a tree's features: Spark's vector, or a list of plain columns.

import { counted, DendroError, quote, quoteAll } from "../../common/error.ts";
import { LIMITS } from "../../common/limits.ts";
import type { Field } from "../../data/field.ts";
import { mayBeId } from "../../data/left_out.ts";
import {
  type CategoryCounts,
  checkFamily,
  chosenColumns,
  type FeatureChoice,
  type InputColumn,
  type Inputs,
  learnInputs,
} from "../../models/inputs.ts";
import { isIdLike } from "../../data/id_columns.ts";
import { columnOf, type RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import {
  call,
  callOn,
  cast,
  column,
  countDistinct,
  type Expression,
  part,
  ROW_COUNT,
} from "../wire/expressions.ts";
import { aggregate, type Named, project } from "../wire/relations.ts";
import {
  asDouble,
  datePartOf,
  isMissing,
  positionIn,
  vectorColumn,
} from "./columns.ts";
import { byFrequency } from "./labels.ts";

/** What to learn from. Plain columns take two passes over the rows to find out. */
export async function remoteInputs(
  table: RemoteTable,
  choice: FeatureChoice,
  action: Action,
): Promise<Inputs> {
  const { shape } = table, { run, act } = action;
  const chosen = chosenColumns(shape.fields, choice);
  if (typeof chosen === "string") return learnInputs(shape, choice, run, act);

  const columnCounts = await countValues(
    table,
    shape.select(chosen, act).fields,
    action,
  );
  const labels = await labelsOf(
    table,
    columnCounts.filter(hasCategories),
    action,
  );
  const byName = new Map(columnCounts.map((one) => [one.field.name, one]));
  const countsOf = (name: string): CategoryCounts => ({
    ...byName.get(name)!,
    labels: () => labels.get(name)!,
  });
  const inputs = learnInputs(shape, choice, run, act, countsOf);
  checkComplete(inputs.columns!.map(({ name }) => byName.get(name)!), act);
  return inputs;
}

/** A plain column as a double or a vector. An unseen category, like a null, is NaN. */
export function featureOf(
  table: RemoteTable,
  input: InputColumn,
  act: string,
): Expression {
  const { name, labels, size, part } = input;
  if (size !== undefined) return vectorColumn(table, name, act, size);
  checkFamily(input, table.shape.scalars(name, act).type, act);
  if (!labels) {
    const value = asDouble(table.field(name));
    return call("coalesce", part ? datePartOf(part, value) : value, NaN);
  }
  const position = positionIn(labels, cast(columnOf(name), "string"));
  return call("coalesce", call("nullif", position, -1), NaN);
}

interface ColumnCounts extends Omit<CategoryCounts, "labels"> {
  readonly field: Field;
  readonly numMissing: number;
}

/** Each column's gaps, and how many values differ in those that may be ids, in one pass. */
export async function countValues(
  { cluster, relation }: RemoteTable,
  fields: readonly Field[],
  action: Action,
): Promise<ColumnCounts[]> {
  const counts = fields.flatMap((field, i): Named[] => [
    [`missing${i}`, call("count_if", isMissing(field))],
    ...field.type === "string" || mayBeId(field)
      ? [[`distinct${i}`, countDistinct(columnOf(field.name))] as const]
      : [],
    ...mayBeId(field)
      ? [
        [
          `fractions${i}`,
          call("count_if", call(">", call("pmod", asDouble(field), 1), 0)),
        ] as const,
      ]
      : [],
  ]);
  const [found] = await cluster.records<Record<string, number>>(
    aggregate(relation, {}, [["rows", ROW_COUNT], ...counts]),
    action,
  );
  return fields.map((field, i) => ({
    field,
    numMissing: found[`missing${i}`],
    numPresent: found.rows - found[`missing${i}`],
    numDistinct: found[`distinct${i}`] ?? 0,
    areWhole: () => found[`fractions${i}`] === 0,
  }));
}

/** Whether a column's categories are wanted. An id's would be as many as the rows. */
function hasCategories(
  { field, numDistinct, numPresent }: ColumnCounts,
): boolean {
  return field.type === "boolean" ||
    (field.type === "string" && !isIdLike(numDistinct, numPresent) &&
      numDistinct <= LIMITS.categories);
}

/** The categories of all these columns, counted in one pass. */
async function labelsOf(
  { cluster, relation }: RemoteTable,
  columnCounts: readonly ColumnCounts[],
  action: Action,
): Promise<Map<string, string[]>> {
  const names = columnCounts.map(({ field }) => field.name);
  if (names.length === 0) return new Map();
  const cells = names.map((name, i) =>
    call("named_struct", "at", i, "label", cast(columnOf(name), "string"))
  );
  const cell = column("cell");
  const counts = await cluster.records<
    { at: number; label: string; rows: number }
  >(
    aggregate(
      project(relation, { cell: call("explode", callOn("array", cells)) }),
      { at: part(cell, "at"), label: part(cell, "label") },
      { rows: ROW_COUNT },
    ),
    action,
  );
  const present = counts.filter(({ label }) => label !== null);
  const byColumn = Map.groupBy(present, ({ at }) => at);
  return new Map(
    names.map((name, i) => [name, byFrequency(byColumn.get(i) ?? [])]),
  );
}

function checkComplete(
  columnCounts: readonly ColumnCounts[],
  act: string,
): void {
  const incomplete = columnCounts.filter(({ numMissing }) => numMissing > 0);
  if (incomplete.length === 0) return;
  const [{ field, numMissing }, ...others] = incomplete;
  const also = others.length > 0
    ? ` (there are gaps in ${
      quoteAll(others.map(({ field }) => field.name))
    } too)`
    : "";
  throw new DendroError(
    `Cannot ${act}: column ${quote(field.name)} has no value in ${
      counted(numMissing, "row")
    }${also}, and Spark cannot learn where missing values go; drop such rows with ` +
      "dropNulls(), fill the gaps with Imputer, or fit locally",
  );
}
