import { sum } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import type { Label } from "../../common/value.ts";
import type { Feature } from "../../tree/description.ts";
import {
  amountText,
  DAY,
  numberText,
  percentText,
  quantityText,
} from "../rounding.ts";
import { nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import {
  numberAxis,
  quantity,
  REFERENCE,
  rowAxis,
  tooltipOf,
  UNSTACKED,
} from "./encodings.ts";
import { labelsOf, widestOf } from "./labels.ts";
import { COLORS } from "./spec.ts";

/** The rows that share one value of a column. */
export interface GroupErrors {
  /** The value, or null for the rows that have none. */
  readonly value: Label | Date | null;
  /** How many rows. */
  readonly count: number;
  /** The rows' total weight; with no weights, their number. */
  readonly weight: number;
  /** A regressor's mean absolute error, or the share of the rows that a classifier gets wrong. */
  readonly error: number;
}

/** One bar: a group, or several that are merged. */
interface Bar extends Omit<GroupErrors, "value"> {
  readonly name: string;
}

const WIDTH = 250, ROW_HEIGHT = 22;
const MOST_BARS = 31, NUM_RANGES = 10;
/** The error of fewer rows is mostly chance. */
const FEW_ROWS = 30;

/** Numbers and times come in ascending order, and categories with the largest error first. */
export function groupErrorChart(
  groups: GroupErrors[],
  by: Feature,
  areClasses: boolean,
): Chart<GroupErrors[]> {
  const missing = groups.filter(({ value }) => value === null);
  const present = groups.filter(({ value }) => value !== null);
  const bars = [
    ...by.kind === "category" ? categoryBars(present) : rangeBars(present, by),
    ...missing.map((group) => ({ ...group, name: "missing" })),
  ];
  const measure = areClasses
    ? "Share predicted wrongly"
    : "Mean absolute error";
  const errorText = (error: number): string =>
    areClasses ? percentText(error) : numberText(error, 3);
  const labels = labelsOf(
    bars.map(({ name }) => name),
    by.kind === "category" ? 130 : Infinity,
  );
  const values = bars.map(({ count, error }, i) => ({
    label: labels[i],
    error,
    opacity: count < FEW_ROWS ? 0.35 : 1,
    text: errorText(error),
    rows: counted(count, "row"),
  }));
  const overall = merged("", groups).error;
  const extent = [
    0,
    1.04 * Math.max(...bars.map(({ error }) => error)) || 1,
  ] as const;
  const x = quantity("error", {
    ...UNSTACKED,
    ...numberAxis(measure, extent),
    ...areClasses && { axis: { title: measure, format: "~%" } },
  });
  const y = rowAxis(labels);
  const figuresAt = 10 + widestOf(values.map(({ text }) => text));
  return new Chart({
    title: `Error by ${nameText(by.name)}`,
    notes: [
      `The dashed line is the error on all rows, ${errorText(overall)}.` +
      (values.some(({ opacity }) => opacity < 1)
        ? ` Pale bars have fewer than ${FEW_ROWS} rows.`
        : ""),
    ],
    width: WIDTH + widestOf(labels) + figuresAt + 60,
    view: {
      width: WIDTH,
      height: ROW_HEIGHT * bars.length,
      data: { values },
      layer: [
        {
          mark: { type: "bar", cornerRadiusEnd: 3 },
          encoding: {
            x,
            y,
            opacity: quantity("opacity", { scale: null }),
            tooltip: tooltipOf({ Value: "label", Error: "text", On: "rows" }),
          },
        },
        {
          mark: { type: "text", align: "right", x: WIDTH + figuresAt },
          encoding: { y, text: { field: "text" } },
        },
        {
          mark: {
            type: "text",
            align: "left",
            x: WIDTH + figuresAt + 10,
            color: COLORS.muted,
          },
          encoding: { y, text: { field: "rows" } },
        },
        {
          data: { values: [{ error: overall }] },
          mark: { ...REFERENCE, color: COLORS.text },
          encoding: { x },
        },
      ],
    },
    data: groups,
    table: {
      columns: [nameText(by.name), "rows", measure.toLowerCase()],
      rows: bars.map(({ count }, i) => [
        labels[i],
        amountText(count),
        values[i].text,
      ]),
      truncate: 40,
    },
  });
}

/** Of too many categories, the rarest share a bar. */
function categoryBars(groups: readonly GroupErrors[]): Bar[] {
  const rare = new Set(
    groups.length > MOST_BARS
      ? groups.toSorted((a, b) => b.count - a.count).slice(MOST_BARS - 1)
      : [],
  );
  const bars = groups.filter((group) => !rare.has(group))
    .map((group) => ({ ...group, name: String(group.value) }));
  return rare.size === 0
    ? bars
    : [...bars, merged(counted(rare.size, "other"), [...rare])];
}

/** Too many numbers or times are merged into ranges with about as many rows each. */
function rangeBars(groups: readonly GroupErrors[], by: Feature): Bar[] {
  const numRows = sum(groups.map(({ count }) => count));
  let seen = 0;
  const ranges = Map.groupBy(
    groups,
    ({ count }, i) =>
      groups.length > MOST_BARS
        ? Math.floor(((seen += count) - count / 2) * NUM_RANGES / numRows)
        : i,
  );
  // Over a long time, days are exact enough.
  const span = Number(groups.at(-1)?.value) - Number(groups[0]?.value);
  const isLong = by.kind === "timestamp" && ranges.size < groups.length &&
    span > 10 * NUM_RANGES * DAY;
  const unit: Feature = isLong ? { ...by, kind: "date" } : by;
  return [...ranges.values()].map((range) => {
    const ends = [range[0], range.at(-1)!].map(({ value }) =>
      quantityText(unit, Number(value), range.length > 1 ? 4 : undefined)
    );
    return merged([...new Set(ends)].join(" to "), range);
  });
}

function merged(name: string, groups: readonly GroupErrors[]): Bar {
  const weight = sum(groups.map(({ weight }) => weight));
  return {
    name,
    count: sum(groups.map(({ count }) => count)),
    weight,
    error: sum(groups.map(({ error, weight }) => error * weight)) / weight,
  };
}
