// The one wording of a split's condition, for pictures, rules and explanations.

import { range } from "../common/arrays.ts";
import type { Feature } from "../tree/description.ts";
import {
  type CategoricalSplit,
  leftSetOf,
  type Side,
  sideOf,
  type Split,
} from "../tree/node.ts";
import { exactThresholdText, thresholdText } from "./thresholds.ts";
import { nameText, valueText } from "./wording.ts";

/** One step down a tree. */
export interface Step {
  readonly feature: Feature;
  readonly split: Split;
  readonly side: Side;
}

/** What is known where a condition is worded. */
export interface ConditionContext {
  /** The categories that can reach the split, those to name first in front. Default: all. */
  readonly categories?: readonly number[];
  /** Most categories to name; the rest are counted. Default: all. */
  readonly mostNames?: number;
  /** A row's value that is shown too. The words stay true of it. */
  readonly rowValue?: number;
  /** Whether thresholds are written unrounded. */
  readonly isExact?: boolean;
}

/** A condition, in the pieces that a picture sets apart. */
export interface Condition {
  /** `age`, or with a lower bound too, `30 < age`. */
  readonly subject: string;
  /** `≤ 45`, `is Dream or Biscoe`, `is present`. */
  readonly test: string;
  /** Whether missing values meet it too, and that is worth saying. */
  readonly orMissing: boolean;
}

const IS_MISSING = "is missing", IS_PRESENT = "is present";
const OR_MISSING = ` or ${IS_MISSING}`;
/** Up to this many categories read better named than as "not the others". */
const SHORT_LIST = 3;

/** What holds of the rows that take some steps, which are all on one column. */
export function conditionOf(
  steps: readonly Step[],
  context: ConditionContext = {},
): Condition {
  const [{ feature, split }] = steps;
  if (feature.oneHot) return oneHotCondition(steps);
  const { subject, test } = split.kind === "continuous"
    ? rangeCondition(nameText(feature.name), steps, context)
    : {
      subject: nameText(feature.datePart?.column ?? feature.name),
      test: categoryTest(steps, split, context),
    };
  const isWorthSaying = Number.isNaN(context.rowValue) ||
    steps.some(({ split }) => split.sawMissing);
  const orMissing = isWorthSaying && test !== IS_MISSING &&
    steps.every((step) => step.split.missing === step.side);
  return { subject, test, orMissing };
}

/** The condition as one phrase, such as `30 < age ≤ 45 or is missing`. */
export function conditionText(
  steps: readonly Step[],
  context?: ConditionContext,
): string {
  const { subject, test, orMissing } = conditionOf(steps, context);
  return `${subject} ${test}${orMissing ? OR_MISSING : ""}`;
}

/**
 * A path's steps merged into one condition for each column, in the order that it first asks.
 *
 * @param row The features of a row that takes the path.
 */
export function pathConditions(
  steps: readonly Step[],
  row?: readonly number[],
): string[] {
  const byColumn = Map.groupBy(
    steps,
    ({ feature, split }) => feature.oneHot?.firstFeature ?? split.feature,
  );
  return [...byColumn].map(([feature, own]) =>
    conditionText(own, { rowValue: row?.[feature] })
  );
}

/** Conditions that all hold, as one phrase. */
export function conjunctionText(conditions: readonly string[]): string {
  if (conditions.length < 2) return conditions[0] ?? "always";
  return conditions.map((text) =>
    text.endsWith(OR_MISSING) ? `(${text})` : text
  ).join(" AND ");
}

/** Whether a feature holds only 0 and 1, and so reads better with "is" than with "≤". */
export function isFlag({ kind, edges }: Feature): boolean {
  return kind === "number" && edges !== undefined && edges.whole &&
    edges.min === 0 && edges.max === 1;
}

/** The side that is simpler to ask about: the fewer categories, a flag that is set, or "≤". */
export function askedSide(
  feature: Feature,
  split: Split,
  categories?: readonly number[],
): Side {
  if (feature.oneHot) return setSideOf({ feature, split });
  if (split.kind === "continuous") {
    return isFlag(feature) && split.threshold < 1 ? "right" : "left";
  }
  const { left, right } = categoriesBySide(split, categories);
  // Absent categories are not named, so only "no" can be true of them.
  const absent = new Set(split.absentCategories);
  if (left.some((category) => absent.has(category))) return "right";
  if (right.some((category) => absent.has(category))) return "left";
  if (right.length === 0) return "left";
  const isTrue = left.length === 1 && right.length === 1 &&
    feature.categories?.[right[0]] === "true";
  return left.length === 0 || right.length < left.length || isTrue
    ? "right"
    : "left";
}

/** The categories that go each way, in the order given. */
export function categoriesBySide(
  split: CategoricalSplit,
  categories: readonly number[] = range(split.numCategories),
): Record<Side, number[]> {
  const left = leftSetOf(split);
  return {
    left: categories.filter((category) => left.has(category)),
    right: categories.filter((category) => !left.has(category)),
  };
}

function rangeCondition(
  name: string,
  steps: readonly Step[],
  { rowValue, isExact }: ConditionContext,
): Omit<Condition, "orMissing"> {
  const [{ feature }] = steps;
  const thresholds = (wanted: Side): number[] =>
    steps.flatMap(({ split, side }) =>
      side === wanted && split.kind === "continuous" ? [split.threshold] : []
    );
  const lower = thresholds("right"), hasLower = lower.length > 0;
  const above = Math.max(...lower), upTo = Math.min(...thresholds("left"));
  const text = (threshold: number): string =>
    isExact
      ? exactThresholdText(feature, threshold)
      : thresholdText(feature, threshold, rowValue);
  const ofName = (test: string) => ({ subject: name, test });
  if (hasLower && above >= upTo) return ofName(IS_MISSING);
  if (!hasLower && upTo === Infinity) return ofName(IS_PRESENT);
  if (isFlag(feature)) return ofName(hasLower ? "is 1" : "is 0");
  if (!hasLower) return ofName(`≤ ${text(upTo)}`);
  if (upTo === Infinity) return ofName(`> ${text(above)}`);
  return { subject: `${text(above)} < ${name}`, test: `≤ ${text(upTo)}` };
}

/** Names only the categories that the splits had training rows of. */
function categoryTest(
  steps: readonly Step[],
  { numCategories }: CategoricalSplit,
  { categories = range(numCategories), mostNames, rowValue }: ConditionContext,
): string {
  let included = categories, named = categories;
  const excluded: number[] = [];
  let excludesUnnamed = false;
  for (const { split, side } of steps) {
    const absent = new Set((split as CategoricalSplit).absentCategories);
    const passes = (category: number): boolean =>
      sideOf(split, category) === side;
    for (const category of included.filter((one) => !passes(one))) {
      if (absent.has(category)) excludesUnnamed = true;
      else excluded.push(category);
    }
    included = included.filter(passes);
    named = named.filter((one) => passes(one) && !absent.has(one));
  }
  const [{ feature }] = steps, { datePart } = feature;
  const text = (list: readonly number[], isNegated: boolean): string =>
    membershipText(
      (datePart ? list.toSorted((a, b) => a - b) : list).map((category) =>
        valueText(feature, category)
      ),
      isNegated,
      mostNames,
      datePart && (datePart.part === "weekday" ? "a " : "in "),
    );
  const isRowUnnamed = rowValue !== undefined && included.includes(rowValue) &&
    !named.includes(rowValue);
  if (isRowUnnamed && excluded.length > 0) return text(excluded, true);
  if (named.length === 0) return IS_MISSING;
  // "Is present" and "is not" would both be true of an unnamed category that goes the other way.
  if (excludesUnnamed) return text(named, false);
  if (excluded.length === 0) return IS_PRESENT;
  return named.length > Math.max(SHORT_LIST, excluded.length)
    ? text(excluded, true)
    : text(named, false);
}

function oneHotCondition(steps: readonly Step[]): Condition {
  const set = steps.find((step) => setSideOf(step) === step.side);
  const names = (set ? [set] : steps)
    .map(({ feature }) => nameText(feature.oneHot!.category));
  return {
    subject: nameText(steps[0].feature.oneHot!.column),
    test: membershipText(names, !set),
    orMissing: steps.every(({ feature, split, side }) =>
      feature.imputed !== undefined && split.missing === side
    ),
  };
}

/** The side of the rows whose one-hot slot is 1. */
function setSideOf({ feature, split }: Omit<Step, "side">): Side {
  return sideOf(split, feature.categories?.indexOf("true") ?? 1);
}

/** `is a`, `is not a or b`, `is a, b or c`; beyond `most` names, `is a, b or 7 others`. */
function membershipText(
  names: readonly string[],
  isNegated: boolean,
  most = Infinity,
  lead = "",
): string {
  // "1 other" would be no shorter than its name.
  const parts = names.length > most + 1
    ? [...names.slice(0, most), `${names.length - most} others`]
    : names;
  const list = parts.length === 1
    ? parts[0]
    : `${parts.slice(0, -1).join(", ")} or ${parts.at(-1)}`;
  return `${isNegated ? "is not" : "is"} ${lead}${list}`;
}
