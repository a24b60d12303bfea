import { extentOf, range, sum } from "../../common/arrays.ts";
import { classNumberOf } from "../../common/class_number.ts";
import { counted, DendroError, quote } from "../../common/error.ts";
import { checkLimit } from "../../common/limits.ts";
import type { Label } from "../../common/value.ts";
import { badRow } from "../../data/bad_row.ts";
import {
  categoriesOf,
  orderedNames,
  positionsIn,
} from "../../data/categories.ts";
import { CategoryIndex } from "../../data/category_index.ts";
import { completeColumn, finiteNumbers } from "../../data/checked_columns.ts";
import { isTime } from "../../data/field.ts";
import { labelColumn } from "../../data/label_column.ts";
import type { ScalarColumn } from "../../data/scalar_column.ts";
import type { Table } from "../../data/table.ts";
import { readAll } from "../../tree/matrix.ts";
import type { ClassifierParams } from "../params.ts";

/** What a model predicts. */
export interface Classes {
  /** What the prediction column holds for each class. Empty for regression. */
  readonly classes: readonly Label[];
  /** What the classes are called, if the label column held the numbers of named categories. */
  readonly classNames?: readonly string[];
}

/** A label column, as the engine takes it. */
export interface Target extends Classes {
  readonly labels: Float64Array;
}

/** As in Spark, labels from 0 to 99 are class indices, so a class may be empty. `"distinct"` makes a class of each value that occurs. */
export type LabelKind = "regression" | "classification" | "binary" | "distinct";

/** Spark takes labels for class numbers only below this. */
const MOST_NUMBERED_CLASSES = 100;

export function targetOf(
  table: Table,
  name: string,
  labelKind: LabelKind,
  act: string,
): Target {
  const column = labelKind === "regression"
    ? completeColumn(table, name, "label", act)
    : labelColumn(table, name, table.column(name, act).metadata.allLabels, act);
  if (
    isTime(column.type) ||
    (column.type === "string" && labelKind === "regression")
  ) {
    const fix = isTime(column.type)
      ? "cast it to numbers or text"
      : "use a classifier, or cast it to numbers";
    throw badRow(act, table, name, 0, `, which is no number; ${fix}`);
  }
  if (labelKind === "regression") {
    return { labels: finiteNumbers(table, name, "label", act), classes: [] };
  }
  const target = column.type === "string" || column.type === "boolean"
    ? namedTarget(column, name, act)
    : numericTarget(table, name, labelKind, act);
  const { length } = target.classes;
  if (labelKind !== "binary" || length === 2) return target;
  throw new DendroError(
    `Cannot ${act}: column ${quote(name)} has ${
      counted(length, "class", "classes")
    }, and Spark's boosting ` +
      "takes exactly two; use AutoGBTClassifier or RandomForestClassifier, which take any number",
  );
}

function namedTarget(column: ScalarColumn, name: string, act: string): Target {
  const categories = categoriesOf(column);
  checkLimit(act, "classes", categories.counts.length, `column ${quote(name)}`);
  if (column.type === "boolean") {
    return { labels: column.doubles(), classes: [false, true] };
  }
  const classes = column.metadata.allLabels as string[] | undefined ??
    orderedNames(categories);
  return {
    labels: readAll(positionsIn(new CategoryIndex(classes), categories, NaN)),
    classes,
  };
}

function numericTarget(
  table: Table,
  name: string,
  labelKind: LabelKind,
  act: string,
): Target {
  const labels = finiteNumbers(table, name, "label", act);
  const { attribute, allLabels } = table.scalars(name, act).metadata;
  const { numCategories, categories } = attribute ?? {};
  const known = allLabels as readonly number[] | undefined;
  let [least, most] = known ? extentOf(known) : [Infinity, -Infinity];
  for (let row = 0; row < labels.length; row++) {
    const label = labels[row];
    if (!Number.isInteger(label)) {
      throw badRow(
        act,
        table,
        name,
        row,
        ", which is no class; use a regressor to predict quantities",
      );
    }
    if (numCategories !== undefined && (label < 0 || label >= numCategories)) {
      throw badRow(
        act,
        table,
        name,
        row,
        `, but the classes go from 0 to ${
          numCategories - 1
        }; correct the label, or allow more classes`,
      );
    }
    if (label < least) least = label;
    if (label > most) most = label;
  }
  const limit = labelKind === "binary"
    ? 2
    : numCategories ?? (labelKind === "distinct" ? 0 : MOST_NUMBERED_CLASSES);
  if (least >= 0 && most < limit) {
    const count = labelKind === "binary" ? 2 : numCategories ?? most + 1;
    checkLimit(act, "classes", count, `column ${quote(name)}`);
    return {
      labels,
      classes: range(count),
      classNames: categories?.slice(0, count),
    };
  }
  const distinct = known ??
    categoriesOf(table.scalars(name, act)).distinct.doubles();
  const classes = [...new Set(distinct)].sort((a, b) => a - b);
  checkLimit(act, "classes", classes.length, `column ${quote(name)}`);
  const numbers = new Map(classes.map((label, number) => [label, number]));
  return {
    labels: classes.every((label, number) => label === number)
      ? labels
      : labels.map((label) => numbers.get(label)!),
    classes,
    classNames: categories && classes.map((label) => categories[label]),
  };
}

/** The weight of each class. */
export function classTotals(
  labels: Float64Array,
  weights: Float64Array | undefined,
  numClasses: number,
): number[] {
  const totals = new Float64Array(numClasses);
  for (let row = 0; row < labels.length; row++) {
    totals[labels[row] | 0] += weights ? weights[row] : 1;
  }
  return [...totals];
}

/** The rows' weights, each multiplied by its class's. */
export function withClassWeights(
  { labels, classes, classNames }: Target,
  weights: Float64Array | undefined,
  classWeight: NonNullable<ClassifierParams["classWeight"]>,
  act: string,
): Float64Array {
  const factors = classWeightsFor(
    classTotals(labels, weights, classes.length),
    { classes, classNames },
    classWeight,
    act,
  );
  return labels.map((label, row) =>
    factors[label] * (weights ? weights[row] : 1)
  );
}

/** Each class's factor, given the total weight of each. */
export function classWeightsFor(
  totals: readonly number[],
  { classes, classNames }: Classes,
  classWeight: NonNullable<ClassifierParams["classWeight"]>,
  act: string,
): number[] {
  if (classWeight === "balanced") {
    const even = sum(totals) / totals.filter((total) => total > 0).length;
    return totals.map((total) => total > 0 ? even / total : 0);
  }
  const factors = classes.map(() => 1), what = `${act}: classWeight names`;
  for (const [key, factor] of Object.entries(classWeight)) {
    factors[classNumberOf(key, classes, classNames, what)] = factor;
  }
  return factors;
}
