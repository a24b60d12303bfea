// Splits and values in the user's own names.

import { range } from "../common/arrays.ts";
import type { Label } from "../common/value.ts";
import type { Feature } from "../tree/description.ts";
import type { CategoricalSplit, Side, Split } from "../tree/node.ts";
import { quantityText, thresholdText } from "./rounding.ts";
import { oneLine } from "./text_width.ts";

/** What is known where a split is worded. */
export interface ConditionContext {
  /** The categories that can reach the split, those to name first in front. Default: all. */
  readonly categories?: readonly number[];
  /** Most categories to name; the rest are counted. Default: all. */
  readonly mostNames?: number;
  /** A row's value that is shown too. Rounding keeps it on its side of the threshold. */
  readonly rowValue?: number;
}

/** Up to this many categories read better named than as "not the others". */
const SHORT_LIST = 3;
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** The name of a column, category or class, fit to stand in a line of other text. */
export function nameText(name: Label): string {
  const text = oneLine(String(name));
  if (text.trim() === "") return `"${text}"`;
  // Unless it is isolated, such a name turns round the "≤ 5" that follows it.
  return RIGHT_TO_LEFT.test(text) ? `\u2068${text}\u2069` : text;
}

export function capitalized(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

/** A feature's value: a category's name, a date, a number or `missing`. */
export function valueText(feature: Feature, value: number): string {
  if (Number.isNaN(value)) return "missing";
  const category = feature.categories?.[value];
  return category === undefined
    ? quantityText(feature, value)
    : nameText(category);
}

/** `a`, `a or b`, `a, b or c`; beyond `most` names, `a, b or 7 others`. */
function alternativesText(
  names: readonly string[],
  most = Infinity,
): string {
  // "1 other" would be no shorter than its name.
  const parts = names.length > most + 1
    ? [...names.slice(0, most), `${names.length - most} others`]
    : names;
  if (parts.length === 1) return parts[0];
  return `${parts.slice(0, -1).join(", ")} or ${parts.at(-1)}`;
}

/** Whether a feature holds only 0 and 1, and so reads better with "is" than with "≤". */
export function isFlag({ kind, edges }: Feature): boolean {
  return kind === "number" && edges !== undefined && edges.whole &&
    edges.min === 0 && edges.max === 1;
}

/** A split is worded several times over, and may list thousands of categories. */
const leftSets = new WeakMap<Split, ReadonlySet<number>>();

/** The categories that go each way, in the order of `among`. */
export function categoriesBySide(
  split: CategoricalSplit,
  categories: readonly number[] = range(split.numCategories),
): Record<Side, number[]> {
  const left = leftSets.get(split) ?? new Set(split.leftCategories);
  leftSets.set(split, left);
  return {
    left: categories.filter((category) => left.has(category)),
    right: categories.filter((category) => !left.has(category)),
  };
}

/** The side that is simpler to ask about: the fewer categories, a flag that is set, or "≤". */
export function askedSide(
  feature: Feature,
  split: Split,
  categories?: readonly number[],
): Side {
  if (split.kind === "continuous") {
    return isFlag(feature) && split.threshold < 1 ? "right" : "left";
  }
  const { left, right } = categoriesBySide(split, categories);
  if (right.length === 0) return "left";
  const isTrue = right.length === 1 &&
    feature.categories?.[right[0]] === "true";
  return left.length === 0 || right.length < left.length ||
      (isTrue && left.length === 1)
    ? "right"
    : "left";
}

/** What holds of the values on one side: `≤ 206`, `is Dream or Biscoe`, `is present`. */
export function testText(
  feature: Feature,
  split: Split,
  side: Side,
  { categories, mostNames, rowValue }: ConditionContext = {},
): string {
  const isLeft = side === "left";
  if (split.kind === "continuous") {
    if (split.threshold === Infinity) return presenceText(isLeft);
    if (isFlag(feature)) return isLeft ? "is 0" : "is 1";
    const threshold = thresholdText(feature, split.threshold, rowValue);
    return `${isLeft ? "≤" : ">"} ${threshold}`;
  }
  const { left, right } = categoriesBySide(split, categories);
  const [own, others] = isLeft ? [left, right] : [right, left];
  if (partsOnlyMissing(split, categories)) return presenceText(own.length > 0);
  const list = (categories: readonly number[]): string =>
    alternativesText(
      categories.map((category) => valueText(feature, category)),
      mostNames,
    );
  return own.length > Math.max(SHORT_LIST, others.length)
    ? `is not ${list(others)}`
    : `is ${list(own)}`;
}

/** A whole condition, such as `age ≤ 30 or is missing` if training sent missing values there. */
export function conditionText(
  feature: Feature,
  split: Split,
  side: Side,
  setting: ConditionContext = {},
): string {
  const test = testText(feature, split, side, setting);
  const orMissing = takesMissing(split, side, setting) ? " or is missing" : "";
  return `${nameText(feature.name)} ${test}${orMissing}`;
}

/** Whether it is worth adding that missing values take this side. */
export function takesMissing(
  split: Split,
  side: Side,
  { categories, rowValue }: ConditionContext = {},
): boolean {
  return split.missing === side &&
    (split.sawMissing || Number.isNaN(rowValue)) &&
    !partsOnlyMissing(split, categories);
}

/** Whether a split only asks if the value is there. */
export function partsOnlyMissing(
  split: Split,
  categories?: readonly number[],
): boolean {
  if (split.kind === "continuous") return split.threshold === Infinity;
  const { left, right } = categoriesBySide(split, categories);
  return left.length === 0 || right.length === 0;
}

function presenceText(present: boolean): string {
  return present ? "is present" : "is missing";
}
