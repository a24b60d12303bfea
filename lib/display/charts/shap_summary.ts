import { extentOf, sum } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import type { Feature, ModelDescription } from "../../tree/description.ts";
import { numberText, signedText } from "../rounding.ts";
import { classColor, SEQUENTIAL } from "../theme.ts";
import { valueText } from "../wording.ts";
import { Chart } from "./chart.ts";
import { numberAxis, padded, quantity, tooltipOf } from "./encodings.ts";
import { labelsOf, WIDEST_LABEL, widestOf } from "./labels.ts";
import { type Output, outputText } from "./output.ts";
import { COLORS, type Spec } from "./spec.ts";

/** One feature's SHAP values. */
export interface Swarm {
  readonly feature: Feature;
  /** The mean size of its SHAP values, over all rows. */
  readonly size: number;
  /** One for each row that is drawn. */
  readonly dots: readonly Dot[];
}

interface Dot {
  /** The feature's value. */
  readonly value: number;
  /** Its SHAP value. */
  readonly amount: number;
}

/** Dots that are drawn along one line: all of a number's, or those of one category. */
interface Line {
  readonly name: string;
  readonly dots: readonly Dot[];
}

const MOST_FEATURES = 12, MOST_CATEGORY_LINES = 6;
const WIDTH = 400;
const LINE_HEIGHT = { number: 34, category: 17 };
/** Dots this many pixels apart or less are stacked. */
const DOT_WIDTH = 4;
const UNORDERED = classColor(19);

/** A dot for each row and feature: a number's coloured by its value, a category's on a named line. */
export function shapSummary(
  description: ModelDescription,
  totals: Output & { readonly baseValue: number; readonly numRows: number },
  unsorted: readonly Swarm[],
): Chart {
  const swarms = unsorted.toSorted((a, b) => b.size - a.size);
  const shown = swarms.slice(0, MOST_FEATURES);
  const labels = labelsOf(
    shown.map(({ feature }) => feature.name),
    WIDEST_LABEL,
    description.features.map(({ name }) => name),
  );
  const extent = padded(extentOf([
    0,
    ...shown.flatMap(({ dots }) => dots.map(({ amount }) => amount)),
  ]));
  const step = (extent[1] - extent[0]) * DOT_WIDTH / WIDTH;
  let height = 0;
  const bands = shown.map((swarm, i) => {
    const lines = linesOf(swarm), top = height, rankOf = ranking(swarm);
    const lineHeight = LINE_HEIGHT[lines.length > 1 ? "category" : "number"];
    const middleOf = (line: number) => top + (line + 0.5) * lineHeight;
    height += lineHeight * lines.length;
    return {
      band: { text: labels[i], top, y: (top + height) / 2 },
      names: lines.map(({ name }, line) => ({ text: name, y: middleOf(line) })),
      dots: lines.flatMap(({ dots }, line) =>
        stacked(dots, step, lineHeight).map(({ value, amount, offset }) => ({
          amount: +amount.toPrecision(4),
          y: +(middleOf(line) + offset).toFixed(1),
          rank: rankOf(value),
          value: valueText(swarm.feature, value),
          text: signedText(amount),
        }))
      ),
    };
  });
  const dots = bands.flatMap(({ dots }) => dots);
  const names = bands.flatMap(({ names }) => names).filter(({ text }) => text);
  const subject = outputText(description, totals);
  const x = quantity("amount", numberAxis(`Added to the ${subject}`, extent));
  const y = quantity("y", { scale: null });
  const textLayer = (values: readonly object[], mark: Spec): Spec => ({
    data: { values },
    mark: { type: "text", ...mark },
    encoding: { y, text: { field: "text" } },
  });
  const dotLayer = (isRanked: boolean, color: Spec): Spec => ({
    data: { values: dots.filter(({ rank }) => (rank !== null) === isRanked) },
    mark: { type: "circle", size: 18, opacity: 0.85 },
    encoding: {
      x,
      y,
      color,
      tooltip: tooltipOf({ Value: "value", Adds: "text" }),
    },
  });
  const { numRows, baseValue } = totals;
  const numDrawn = shown[0]?.dots.length ?? numRows;
  const notes = [
    `A dot for each of ${numDrawn < numRows ? `${numDrawn} of ` : ""}${
      counted(numRows, "row")
    }, from a base value of ${numberText(baseValue)}.`,
    names.length > 0
      ? "Grey dots are missing values, or categories, which are named on the right."
      : "Grey dots are missing values.",
    swarms.length > shown.length &&
    `The ${shown.length} largest of ${swarms.length} features.`,
  ];
  return new Chart({
    title: `SHAP values for the ${subject}`,
    notes: [notes.filter(Boolean).join(" ")],
    width: WIDTH + widestOf(labels) + widestOf(names.map(({ text }) => text)),
    view: {
      width: WIDTH,
      height: height || LINE_HEIGHT.number,
      layer: [
        {
          data: { values: bands.slice(1).map(({ band }) => band) },
          mark: { type: "rule", color: COLORS.border },
          encoding: { y: { ...y, field: "top" } },
        },
        {
          data: { values: [{ amount: 0 }] },
          mark: { type: "rule", color: COLORS.border },
          encoding: { x },
        },
        textLayer(bands.map(({ band }) => band), { align: "right", x: -8 }),
        textLayer(names, { align: "left", x: WIDTH + 8, color: COLORS.muted }),
        dotLayer(false, { value: UNORDERED }),
        dotLayer(true, RANK_COLOR),
      ],
    },
    data: swarms.map(({ feature, size }) => ({ feature: feature.name, size })),
    table: {
      columns: ["feature", "mean |SHAP|"],
      rows: shown.map(({ size }, i) => [labels[i], numberText(size)]),
      truncate: 40,
    },
  });
}

const RANK_COLOR = quantity("rank", {
  scale: { domain: [0, 1], range: SEQUENTIAL },
  legend: {
    title: "The feature's value",
    orient: "bottom",
    values: [0, 1],
    labelExpr: "datum.value ? 'high' : 'low'",
  },
});

/** Of many categories, those that move the rows most get a line. The one that adds most is first. */
function linesOf({ feature, dots }: Swarm): Line[] {
  if (feature.kind !== "category" || dots.length === 0) {
    return [{ name: "", dots }];
  }
  const total = (own: readonly Dot[]) => sum(own.map(({ amount }) => amount));
  const groups = [...Map.groupBy(dots, ({ value }) => value).values()]
    .sort((a, b) => Math.abs(total(b)) - Math.abs(total(a)));
  const rest = groups.length > MOST_CATEGORY_LINES
    ? groups.splice(MOST_CATEGORY_LINES - 1)
    : [];
  groups.sort((a, b) => total(b) / b.length - total(a) / a.length);
  const names = labelsOf(
    groups.map(([{ value }]) => valueText(feature, value)),
    130,
  );
  const lines = groups.map((dots, i) => ({ name: names[i], dots }));
  return rest.length === 0
    ? lines
    : [...lines, { name: counted(rest.length, "other"), dots: rest.flat() }];
}

/** A value's rank from 0 to 1, since one outlier would leave all other values the same colour. */
function ranking({ feature, dots }: Swarm): (value: number) => number | null {
  const sorted = dots.map(({ value }) => value).filter((x) => !Number.isNaN(x))
    .sort((a, b) => a - b);
  const middleOf = (x: number) =>
    (sorted.indexOf(x) + sorted.lastIndexOf(x)) / 2;
  const low = middleOf(sorted[0]), high = middleOf(sorted.at(-1)!);
  return (value) =>
    feature.kind === "category" || Number.isNaN(value)
      ? null
      : +((middleOf(value) - low) / (high - low || 1)).toFixed(2);
}

/** Dots within a `step` of each other spread above and below their line, by `offset` pixels. */
function stacked(
  dots: readonly Dot[],
  step: number,
  lineHeight: number,
): (Dot & { offset: number })[] {
  const stacks = [
    ...Map.groupBy(dots, ({ amount }) => Math.round(amount / step)).values(),
  ];
  const tallest = Math.max(...stacks.map(({ length }) => length));
  const spacing = Math.min(2.7, (lineHeight - 8) / tallest);
  return stacks.flatMap((stack) =>
    stack.map((dot, i) => ({
      ...dot,
      offset: spacing * (i - (stack.length - 1) / 2),
    }))
  );
}
