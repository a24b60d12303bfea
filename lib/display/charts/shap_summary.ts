import { extentOf, range, sum } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import { Chart } from "./chart.ts";
import {
  labelledAxis,
  numberAxis,
  padded,
  quantity,
  tooltipOf,
} from "./encodings.ts";
import { labelsOf, widestOf } from "./labels.ts";
import { numberText, signedText } from "../rounding.ts";
import { classColor, LIGHT, SEQUENTIAL } from "../theme.ts";
import { valueText } from "../wording.ts";
import type { Feature, ModelDescription } from "../../tree/description.ts";
import type { ShapJob } from "../../tree/shap.ts";
import { type Output, outputText } from "./output.ts";

const MOST_FEATURES = 12, MOST_DOTS = 150;
const WIDTH = 400, ROW_HEIGHT = 34;
/** Dots this many pixels apart or less are stacked. */
const DOT_WIDTH = 4;
const UNORDERED = classColor(19);

/** One feature's values and SHAP values in the rows that are drawn. */
interface Swarm {
  readonly feature: Feature;
  /** The mean size of its SHAP values, over all rows. */
  readonly size: number;
  readonly values: readonly number[];
  readonly amounts: readonly number[];
}

/** A swarm of dots for each feature: one dot a row, coloured by the feature's value. */
export function shapSummary(
  description: ModelDescription,
  output: Output,
  job: ShapJob,
): Chart {
  const swarms = swarmsOf(description, job),
    shown = swarms.slice(0, MOST_FEATURES);
  const labels = labelsOf(shown.map(({ feature }) => feature.name));
  const extent = padded(
    extentOf([0, ...shown.flatMap(({ amounts }) => amounts)]),
  );
  const step = (extent[1] - extent[0]) * DOT_WIDTH / WIDTH;
  const dots = shown.flatMap((swarm, i) => dotsOf(swarm, i, step));
  const sideLabels = shown.map((swarm, y) => ({
    y,
    text: extremesText(swarm),
  }));
  const subject = outputText(description, output);
  const x = quantity("amount", numberAxis(`Added to the ${subject}`, extent));
  const y = quantity("y", {
    scale: { domain: [-0.5, labels.length - 0.5], reverse: true, nice: false },
    axis: { ...labelledAxis("", labels), title: null },
  });
  const dotLayer = (isRanked: boolean, color: object) => ({
    data: { values: dots.filter(({ rank }) => (rank !== null) === isRanked) },
    mark: { type: "circle", size: 18, opacity: 0.85 },
    encoding: {
      x,
      y,
      color,
      tooltip: tooltipOf({ Value: "value", Adds: "text" }),
    },
  });
  const rows = job.numRows > MOST_DOTS
    ? `${MOST_DOTS} of ${counted(job.numRows, "row")}`
    : counted(job.numRows, "row");
  return new Chart({
    title: `SHAP values for the ${subject}`,
    notes: [
      `A dot for each of ${rows}, from a base value of ${
        numberText(job.packed.baseValue)
      }. Missing values are grey, as are categories: the one that adds least and the one that adds most are named.` +
      (swarms.length > shown.length
        ? ` The ${shown.length} largest of ${swarms.length} features.`
        : ""),
    ],
    width: WIDTH + widestOf(labels) +
      widestOf(sideLabels.map(({ text }) => text)),
    view: {
      width: WIDTH,
      height: ROW_HEIGHT * Math.max(1, labels.length),
      layer: [
        {
          data: { values: [{ amount: 0 }] },
          mark: { type: "rule", color: LIGHT.border },
          encoding: { x },
        },
        {
          data: { values: sideLabels },
          mark: {
            type: "text",
            align: "left",
            x: WIDTH + 8,
            color: LIGHT.muted,
          },
          encoding: { y, text: { field: "text" } },
        },
        dotLayer(false, { value: UNORDERED }),
        dotLayer(
          true,
          quantity("rank", {
            scale: { domain: [0, 1], range: SEQUENTIAL },
            legend: {
              title: "The feature's value",
              orient: "bottom",
              values: [0, 1],
              labelExpr: "datum.value ? 'high' : 'low'",
            },
          }),
        ),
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

/** The features that the trees ask about, the one with the largest values first. */
function swarmsOf(
  { features }: ModelDescription,
  { packed, numRows, inputs, values }: ShapJob,
): Swarm[] {
  const numDots = Math.min(numRows, MOST_DOTS);
  const rows = range(numDots).map((i) => Math.floor(i * numRows / numDots));
  return packed.features.map((feature, column) => {
    const start = column * numRows;
    const sizes = values.subarray(start, start + numRows).map(Math.abs);
    return {
      feature: features[feature],
      size: sum(sizes) / numRows || 0,
      values: rows.map((row) => inputs[start + row]),
      amounts: rows.map((row) => values[start + row]),
    };
  }).sort((a, b) => b.size - a.size);
}

/** `Two year → Monthly`: the categories with the least and the greatest mean SHAP value. */
function extremesText({ feature, values, amounts }: Swarm): string {
  if (feature.kind !== "category") return "";
  const ranked = [...Map.groupBy(amounts, (_, row) => values[row])]
    .map(([value, own]) => ({ value, mean: sum(own) / own.length }))
    .sort((a, b) => a.mean - b.mean)
    .map(({ value }) => valueText(feature, value));
  return labelsOf(ranked.toSpliced(1, ranked.length - 2), 100).join(" → ");
}

/** Dots within a `step` of each other spread above and below the swarm's line. */
function dotsOf(
  { feature, values, amounts }: Swarm,
  line: number,
  step: number,
): { rank: number | null }[] {
  const stacks = [
    ...Map.groupBy(amounts.keys(), (i) => Math.round(amounts[i] / step))
      .values(),
  ];
  const tallest = Math.max(...stacks.map(({ length }) => length));
  const spacing = Math.min(0.08, 0.76 / tallest);
  const sorted = values.filter((x) => !Number.isNaN(x)).sort((a, b) => a - b);
  // Ranks, since one outlier would leave all other values the same colour.
  const middleOf = (x: number) =>
    (sorted.indexOf(x) + sorted.lastIndexOf(x)) / 2;
  const low = middleOf(sorted[0]), high = middleOf(sorted.at(-1)!);
  return stacks.flatMap((stack) =>
    stack.map((row, i) => ({
      amount: +amounts[row].toPrecision(4),
      y: +(line + spacing * (i - (stack.length - 1) / 2)).toFixed(3),
      rank: feature.kind === "category" || Number.isNaN(values[row])
        ? null
        : +((middleOf(values[row]) - low) / (high - low || 1)).toFixed(2),
      value: valueText(feature, values[row]),
      text: signedText(amounts[row]),
    }))
  );
}
