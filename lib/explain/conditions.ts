// The splits on a path, merged into one condition for each column.

import { range } from "../common/arrays.ts";
import { thresholdText } from "../display/rounding.ts";
import { isFlag, nameText, testText } from "../display/wording.ts";
import type { Predictor } from "../pipeline/lineage.ts";
import { originOf, type Source } from "../pipeline/source.ts";
import type { Feature } from "../tree/description.ts";
import {
  type CategoricalSplit,
  type Side,
  sideOf,
  type Split,
} from "../tree/node.ts";

/** One step down a tree. */
export interface Step {
  readonly split: Split;
  readonly side: Side;
}

/**
 * What holds of every row that takes these steps, in the order that the path first asks.
 *
 * @param row The features of one such row. Thresholds are rounded so as to keep it on its side.
 */
export function conditionsOf(
  { description: { features }, sources }: Predictor,
  steps: readonly Step[],
  row?: readonly number[],
): string[] {
  const groups = Map.groupBy(
    steps,
    ({ split }) => oneHotOf(sources?.[split.feature])?.input ?? split.feature,
  );
  return [...groups].map(([key, group]) => {
    if (typeof key !== "number") return oneHotText(key, features, group);
    const feature = features[key], rowValue = row?.[key];
    const test = group[0].split.kind === "continuous"
      ? rangeText(feature, group, rowValue)
      : categoriesText(feature, group);
    const fill = fillOf(sources?.[key]), name = nameText(feature.name);
    const isWorthSaying = fill !== undefined || Number.isNaN(rowValue) ||
      group.some(({ split }) => split.sawMissing);
    const takesMissing = allows(group, fill ?? NaN);
    if (test === undefined) return `${name} is missing`;
    return takesMissing && isWorthSaying ? `${test} or is missing` : test;
  });
}

function allows(steps: readonly Step[], value: number): boolean {
  return steps.every(({ split, side }) => sideOf(split, value) === side);
}

/** `30 < age ≤ 45`; undefined if no number is allowed. */
function rangeText(
  feature: Feature,
  steps: readonly Step[],
  rowValue?: number,
): string | undefined {
  const thresholds = (wanted: Side): number[] =>
    steps.flatMap(({ split, side }) =>
      side === wanted && split.kind === "continuous" ? [split.threshold] : []
    );
  const lower = thresholds("right");
  const above = Math.max(...lower), upTo = Math.min(...thresholds("left"));
  if (lower.length > 0 && above >= upTo) return undefined;
  const name = nameText(feature.name);
  const text = (bound: number) => thresholdText(feature, bound, rowValue);
  if (lower.length === 0 && upTo === Infinity) return `${name} is present`;
  if (isFlag(feature)) return `${name} is ${lower.length === 0 ? 0 : 1}`;
  if (lower.length === 0) return `${name} ≤ ${text(upTo)}`;
  if (upTo === Infinity) return `${name} > ${text(above)}`;
  return `${text(above)} < ${name} ≤ ${text(upTo)}`;
}

/** `island is Dream or Biscoe`; undefined if no category is allowed. */
function categoriesText(
  feature: Feature,
  steps: readonly Step[],
): string | undefined {
  const first = steps[0].split as CategoricalSplit;
  const leftCategories = range(first.numCategories)
    .filter((category) => allows(steps, category));
  if (leftCategories.length === 0) return undefined;
  const test = testText(feature, { ...first, leftCategories }, "left");
  return `${nameText(feature.name)} ${test}`;
}

/** Tests on the slots of one one-hot vector, whose features are called `island = Dream`. */
function oneHotText(
  encoded: Source,
  features: readonly Feature[],
  steps: readonly Step[],
): string {
  const { name } = originOf(encoded);
  const isSet = ({ split, side }: Step): boolean => {
    const one = features[split.feature].categories?.indexOf("true") ?? 1;
    return sideOf(split, one) === side;
  };
  const categoryOf = ({ split }: Step): string =>
    nameText(features[split.feature].name.slice(`${name} = `.length));
  const set = steps.find(isSet);
  return `${nameText(name)} is ${
    set ? categoryOf(set) : `not ${steps.map(categoryOf).join(" or ")}`
  }`;
}

/** The comparison that makes a one-hot slot of a column's category, if the source is such a slot. */
function oneHotOf(
  source: Source | undefined,
): Extract<Source, { op: "equals" }> | undefined {
  if (!source || !("input" in source)) return undefined;
  return source.op === "equals" ? source : oneHotOf(source.input);
}

/** What an imputer makes of a missing value, if the trees read its column as it is. */
function fillOf(source: Source | undefined): number | undefined {
  if (source?.op === "required") return fillOf(source.input);
  return source?.op === "impute" ? source.fill : undefined;
}
