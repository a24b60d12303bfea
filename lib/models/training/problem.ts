// From a table and an estimator's parameters to the arrays that the engine learns from.

import { gather, rowsWhere, sum } from "../../common/arrays.ts";
import { DendroError, quote } from "../../common/error.ts";
import { checkLimit } from "../../common/limits.ts";
import type { Run } from "../../common/run.ts";
import {
  checkHasRows,
  finiteNumbers,
  weightsOf,
} from "../../data/checked_columns.ts";
import type { Field } from "../../data/field.ts";
import type { Table } from "../../data/table.ts";
import type { ValueCheck } from "../../tree/bins/binning.ts";
import { numEntriesOf, takeRows } from "../../tree/matrix.ts";
import type { CategoryOrder } from "../../tree/exact/rules.ts";
import type { Examples } from "../../tree/training_set.ts";
import { type DateParams, withDateParts } from "../auto/date_features.ts";
import {
  chosenColumns,
  type FeatureChoice,
  type Inputs,
  learnInputs,
  matrixOf,
} from "../inputs.ts";
import type { BoostingParams, ClassifierParams } from "../params.ts";
import type { SparkLoss } from "../../tree/objective.ts";
import { type Policy, policyOf } from "./policy.ts";
import {
  type Classes,
  type LabelKind,
  targetOf,
  withClassWeights,
} from "./target.ts";

/** The parameters that decide the examples. Estimators that agree on them can share those. */
export interface DataParams
  extends
    Pick<ClassifierParams, "labelCol" | "weightCol" | "classWeight">,
    Pick<BoostingParams, "validationIndicatorCol"> {
  /** These three are undefined if they were left out. */
  readonly categoryOrder?: CategoryOrder;
  readonly featuresCol?: string | readonly string[];
  readonly maxBins?: number;
  /** Set by an Auto estimator. */
  readonly auto?: DateParams & {
    /** The columns by which it sets rows aside, and which are no features. */
    readonly holdoutCols: readonly (string | undefined)[];
  };
}

/** Examples, and the check for their features, which names rows as the table numbers them. */
export interface CheckedExamples extends Examples {
  /** The table's rows that these are, unless they are all of them. */
  readonly rows?: Uint32Array;
  readonly checkValue: ValueCheck;
}

/** Marks a fit that comes from the functions of `mllib`, which pair any loss with any label. */
export interface MllibFit {
  readonly loss?: SparkLoss;
}

export interface Problem extends Classes {
  readonly policy: Policy;
  readonly mllib?: MllibFit;
  readonly inputs: Inputs;
  /** How many categories each feature has; 0 if it is continuous. */
  readonly arities: Uint32Array;
  readonly training: CheckedExamples;
  readonly validation?: CheckedExamples;
}

/** The columns that are never features. */
function reservedColumns(
  { labelCol, weightCol, validationIndicatorCol, auto }: DataParams,
): string[] {
  const optional = [
    weightCol,
    validationIndicatorCol,
    ...auto?.holdoutCols ?? [],
  ];
  // As in Spark, "" stands for no column where one is optional. A label may have that name.
  return [labelCol, ...optional.filter((name): name is string => !!name)];
}

/** The policy for a table of these fields, and the columns to learn from under it. */
export function choicesFor(
  fields: readonly Field[],
  params: DataParams,
  { mllib, isOnCluster }: { mllib?: MllibFit; isOnCluster?: boolean },
): { policy: Policy; features: FeatureChoice } {
  const { featuresCol, categoryOrder } = params,
    reserved = reservedColumns(params);
  const isVector =
    typeof chosenColumns(fields, { featuresCol, reserved }) === "string";
  const input = mllib ? "mllib" : isVector ? "vector" : "columns";
  const policy = policyOf({
    input,
    categoryOrder,
    isOnCluster,
    isAuto: !!params.auto,
  });
  return {
    policy,
    features: { featuresCol, reserved, leavesOutIds: policy.leavesOutIds },
  };
}

/** @param act The words after "Cannot" in an error, such as `fit GBTClassifier`. */
export function problemOf(
  table: Table,
  params: DataParams,
  { labelKind, defaultBins, mllib }: {
    labelKind: LabelKind;
    defaultBins: number;
    mllib?: MllibFit;
  },
  run: Run,
  act: string,
): Problem {
  const {
    labelCol,
    weightCol,
    validationIndicatorCol,
    classWeight,
  } = params;
  checkHasRows(table, act);
  const { labels, ...classes } = targetOf(table, labelCol, labelKind, act);
  const weights = weightsOf(table, weightCol, act);
  const { policy, features } = choicesFor(table.fields, params, { mllib });
  const columns = learnInputs(table, features, run, act);
  const inputs = params.auto
    ? withDateParts(columns, params.auto, table, act)
    : columns;
  const matrix = matrixOf(table, inputs, vectorColOf(params), act, run.notices);
  checkLimit(act, "cellsInMemory", numEntriesOf(matrix));
  const { numFeatures } = matrix;
  const arities = aritiesOf(
    inputs,
    numFeatures,
    params,
    policy,
    defaultBins,
    act,
  );

  const weightsAt = (rows?: Uint32Array): Float64Array | undefined => {
    const own = rows && weights ? gather(weights, rows) : weights;
    const all = classWeight
      ? withClassWeights(
        { ...classes, labels: rows ? gather(labels, rows) : labels },
        own,
        classWeight,
        act,
      )
      : own;
    if (!all || sum(all) > 0) return all;
    throw new DendroError(
      `Cannot ${act}: every row weighs 0; give some weight in ` +
        (weightCol ? `column ${quote(weightCol)}` : "classWeight"),
    );
  };
  const examplesAt = (rows?: Uint32Array): CheckedExamples => {
    let weights = weightsAt(rows);
    if (policy.dropsWeightlessRows && weights?.includes(0)) {
      const kept = rowsWhere(weights.length, (i) => weights![i] > 0);
      weights = gather(weights, kept);
      rows = kept.map((i) => rows?.[i] ?? i);
    }
    const checkValue: ValueCheck = (feature, row, value) => {
      if (policy.acceptsMissing && Number.isNaN(value)) return;
      throw new DendroError(
        `Cannot ${act}: row ${(rows ? rows[row] : row) + 1} of ${
          placeOf(feature, inputs, params)
        } holds ${value}; ` +
          fixFor(value, arities[feature]),
      );
    };
    return {
      matrix: rows ? takeRows(matrix, rows) : matrix,
      labels: rows ? gather(labels, rows) : labels,
      weights,
      rows,
      checkValue,
    };
  };
  if (!validationIndicatorCol) {
    return {
      ...classes,
      policy,
      mllib,
      inputs,
      arities,
      training: examplesAt(),
    };
  }
  const [training, validation] = heldOutRows(table, validationIndicatorCol, act)
    .map(examplesAt);
  return { ...classes, policy, mllib, inputs, arities, training, validation };
}

/** The column that is read if the features are vectors. */
export function vectorColOf({ featuresCol }: DataParams): string {
  return typeof featuresCol === "string" ? featuresCol : "features";
}

/** How many categories each feature has, once it is sure that each has a bin. */
export function aritiesOf(
  inputs: Inputs,
  numFeatures: number,
  params: DataParams,
  { exemptsCategoriesFromMaxBins }: Policy,
  defaultBins: number,
  act: string,
): Uint32Array {
  if (numFeatures === 0) {
    throw new DendroError(
      `Cannot ${act}: there are no features to learn ${
        quote(params.labelCol)
      } from; add columns, or set featuresCol`,
    );
  }
  checkLimit(act, "features", numFeatures);
  const arities = new Uint32Array(numFeatures);
  const maxBins = exemptsCategoriesFromMaxBins
    ? Infinity
    : params.maxBins ?? (inputs.columns ? Infinity : defaultBins);
  inputs.slots.forEach(({ numCategories = 0 }, feature) => {
    arities[feature] = numCategories;
    if (numCategories <= maxBins) return;
    throw new DendroError(
      `Cannot ${act}: ${
        placeOf(feature, inputs, params)
      } has ${numCategories} categories, which need a bin each, ` +
        `but maxBins is ${maxBins}; set maxBins to ${numCategories} or more, or merge rare values`,
    );
  });
  return arities;
}

function placeOf(feature: number, inputs: Inputs, params: DataParams): string {
  const name = inputs.slots[feature]?.name;
  if (inputs.columns) return `column ${quote(name)}`;
  return `feature ${feature}${name ? ` (${quote(name)})` : ""} of column ${
    quote(vectorColOf(params))
  }`;
}

function fixFor(value: number, arity: number): string {
  if (Number.isNaN(value)) {
    return "fill the gaps with Imputer, or list plain columns in featuresCol, which may have gaps";
  }
  return arity > 0
    ? `a feature with ${arity} categories takes whole numbers from 0 to ${
      arity - 1
    }`
    : "replace infinite values with null or a number";
}

/** The rows to train on, and those to validate on. */
function heldOutRows(table: Table, name: string, act: string): Uint32Array[] {
  const flags = finiteNumbers(table, name, "true or false", act);
  const parts = [false, true].map((side) =>
    rowsWhere(flags.length, (row) => (flags[row] !== 0) === side)
  );
  if (parts.every((rows) => rows.length > 0)) return parts;
  throw new DendroError(
    `Cannot ${act}: column ${quote(name)} is ${parts[0].length > 0} in no row` +
      "; mark some rows, but not all, for validation",
  );
}
