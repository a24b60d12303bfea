// A remote table's labels and weights, as Spark's estimators take them.

import { sum } from "../../common/arrays.ts";
import { DendroError, quote, quoteAll } from "../../common/error.ts";
import { LIMITS } from "../../common/limits.ts";
import type { Label } from "../../common/value.ts";
import { BadRowError } from "../../data/bad_row.ts";
import { orderedNames } from "../../data/categories.ts";
import { isNumeric, typeText } from "../../data/field.ts";
import { ScalarColumn } from "../../data/scalar_column.ts";
import { Table } from "../../data/table.ts";
import type { DataParams } from "../../models/training/problem.ts";
import {
  type Classes,
  classWeightsFor,
  type LabelKind,
  targetOf,
} from "../../models/training/target.ts";
import type { ValueCounts } from "../../pipeline/tuning/fold_classes.ts";
import { columnOf, type RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import {
  call,
  callOn,
  cast,
  type Expression,
  expressionOf,
  part,
  ROW_COUNT,
  when,
} from "../wire/expressions.ts";
import { aggregate, limit } from "../wire/relations.ts";
import {
  badValue,
  checkRowCount,
  completeColumn,
  finiteNumbers,
  isMissing,
  positionIn,
  weightOf,
} from "./columns.ts";

export interface RemoteTarget extends Classes {
  /** The class's number, or the quantity. */
  readonly label: Expression;
  /** Class weights included. */
  readonly weight: Expression;
  readonly isHeldOut: Expression;
}

/** The rows that share a class and a side of the validation split. */
interface LabelCount {
  readonly label: Label;
  readonly held: boolean;
  readonly rows: number;
  readonly weight: number;
}

/** Takes one pass over the rows, which also checks every label and weight. */
export async function remoteTarget(
  table: RemoteTable,
  params: DataParams,
  kind: LabelKind,
  action: Action,
): Promise<RemoteTarget> {
  const { labelCol, weightCol, validationIndicatorCol: flagCol } = params;
  const { act } = action, isRegression = kind === "regression";
  const value = (isRegression ? finiteNumbers : completeColumn)(
    table,
    labelCol,
    "label",
    act,
  );
  const weight = weightOf(table, weightCol, act);
  const isHeldOut = flagCol
    ? cast(finiteNumbers(table, flagCol, "true or false", act), "boolean")
    : expressionOf(false);
  const found = await table.cluster.fetch(
    limit(
      aggregate(
        table.relation,
        // A quantity's rows make one group, yet each is looked at.
        { label: isRegression ? call("isnan", value) : value, held: isHeldOut },
        { rows: ROW_COUNT, weight: call("sum", weight) },
      ),
      2 * (LIMITS.classes + 1),
    ),
    action,
  );
  checkRowCount(found.numRows, act);
  const labelCounts = found.toRecords() as unknown as LabelCount[];
  const classes = isRegression
    ? { classes: [] }
    : classesOf(table, labelCol, found, kind, act);
  const label = isRegression ? value : classNumber(classes.classes, value);

  const [training, validation = training] = (flagCol ? [false, true] : [false])
    .map((held) => {
      const side = labelCounts.filter((count) => count.held === held);
      if (side.length === 0) {
        throw new DendroError(
          `Cannot ${act}: column ${quote(flagCol)} is ${held} in no row; ` +
            "mark some rows, but not all, for validation",
        );
      }
      const factors = classFactors(side, classes, params, act);
      return factors
        ? call("*", part(callOn("array", factors), cast(label, "int")), weight)
        : weight;
    });
  return {
    ...classes,
    label,
    weight: flagCol ? when(isHeldOut, validation, training) : training,
    isHeldOut,
  };
}

function classNumber(classes: readonly Label[], label: Expression): Expression {
  return classes.every((name, i) => name === i)
    ? label
    : positionIn(classes, label);
}

/** The labels, once it is sure that they are of the same type as the classes. */
export function labelsLike(
  table: RemoteTable,
  name: string,
  [example]: readonly Label[],
  act: string,
): Expression {
  const labels = completeColumn(table, name, "label", act);
  const { type } = table.field(name);
  const kind: string = typeof example;
  if (kind === (isNumeric(type) ? "number" : type)) return labels;
  throw new DendroError(
    `Cannot ${act}: column ${quote(name)} holds ${
      typeText(type)
    }, but the classes are ` +
      `such as ${
        quote(example)
      }; set labelCol to the column that the model was fitted on`,
  );
}

/** Each label's position among a model's classes. Any other label is refused. */
export function knownClass(
  table: RemoteTable,
  name: string,
  classes: readonly Label[],
  act: string,
): Expression {
  const position = positionIn(classes, labelsLike(table, name, classes, act));
  const refusal = badValue(
    act,
    name,
    `; the model's classes are ${quoteAll(classes)}`,
  );
  return when(call("<", position, 0), refusal, position);
}

/** Values in the order in which `StringIndexer` numbers them. Repeats are added up. */
export function byFrequency(
  labelCounts: readonly { label: Label; rows: number }[],
): string[] {
  const counts = new Map<Label, number>();
  for (const { label, rows } of labelCounts) {
    counts.set(label, (counts.get(label) ?? 0) + rows);
  }
  const codes = Uint32Array.from([...counts].keys());
  const distinct = ScalarColumn.ofLabels([...counts.keys()], codes);
  return orderedNames({ distinct, counts: [...counts.values()] });
}

/** Stops one value past the most classes that a label may have. */
export async function valueCounts(
  table: RemoteTable,
  name: string,
  action: Action,
): Promise<ValueCounts> {
  const present = table.filter(call("not", isMissing(table.field(name))));
  const found = await table.cluster.fetch(
    limit(
      aggregate(present.relation, { value: columnOf(name) }, {
        rows: ROW_COUNT,
      }),
      LIMITS.classes + 1,
    ),
    action,
  );
  return {
    distinct: found.scalars("value", action.act),
    counts: [...found.numbers("rows", action.act).doubles()],
  };
}

/** The local rules, applied to a table of the distinct labels. */
function classesOf(
  { shape }: RemoteTable,
  name: string,
  labelCounts: Table,
  kind: LabelKind,
  act: string,
): Classes {
  const labels = labelCounts.scalars("label", act)
    .withMetadata(shape.column(name, act).metadata);
  // Spark's labels are doubles.
  const isRounded =
    ["integer", "decimal"].includes(shape.column(name, act).type) &&
    labels.doubles().some((label) => Math.abs(label) > Number.MAX_SAFE_INTEGER);
  if (isRounded) {
    throw new DendroError(
      `Cannot ${act}: the classes in column ${
        quote(name)
      } are whole numbers too long for Spark ` +
        "to tell apart; cast them to text with withColumn()",
    );
  }
  try {
    const distinct = new Table(labels.length, new Map([[name, labels]]));
    const { labels: _, ...classes } = targetOf(distinct, name, kind, act);
    return labels.type === "string" && !labels.metadata.allLabels
      ? {
        classes: byFrequency(
          labelCounts.toRecords() as unknown as LabelCount[],
        ),
      }
      : classes;
  } catch (thrown) {
    if (!(thrown instanceof BadRowError)) throw thrown;
    // Those row numbers are not the user's.
    throw new DendroError(thrown.withoutRow);
  }
}

/** What each class's weights are multiplied by, if anything. Refuses rows that all weigh 0. */
function classFactors(
  labelCounts: readonly LabelCount[],
  classes: Classes,
  { classWeight, weightCol }: DataParams,
  act: string,
): number[] | undefined {
  let totals = labelCounts.map(({ weight }) => weight),
    factors: number[] | undefined;
  if (classWeight) {
    const byClass = new Map(
      labelCounts.map(({ label, weight }) => [label, weight]),
    );
    totals = classes.classes.map((label) => byClass.get(label) ?? 0);
    factors = classWeightsFor(totals, classes, classWeight, act);
  }
  if (sum(totals.map((total, i) => total * (factors?.[i] ?? 1))) > 0) {
    return factors;
  }
  throw new DendroError(
    `Cannot ${act}: every row weighs 0; give some weight in ` +
      (weightCol ? `column ${quote(weightCol)}` : "classWeight"),
  );
}
