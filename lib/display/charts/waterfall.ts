import { extentOf, sum } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import { Chart } from "./chart.ts";
import {
  numberAxis,
  padded,
  quantity,
  REFERENCE,
  rowAxis,
  tooltipOf,
} from "./encodings.ts";
import { labelsOf, WIDEST_LABEL, widestOf } from "./labels.ts";
import {
  numberText,
  numberTextAmong,
  percentText,
  signedText,
} from "../rounding.ts";
import { classColor } from "../theme.ts";
import { capitalized, nameText } from "../wording.ts";
import type { ModelDescription } from "../../tree/description.ts";
import type { Label } from "../../common/value.ts";
import { type Output, outputText } from "./output.ts";
import { COLORS } from "./spec.ts";

/** What one feature added for one row. */
export interface Contribution {
  /** The feature's name. */
  readonly feature: string;
  /** The row's value as the trees read it, in words: a number, a category, a date or `missing`. */
  readonly value: string;
  /** The SHAP value. */
  readonly amount: number;
}

/** The numbers and words of one row's explanation. */
export interface Reasons extends Output {
  /** The predicted number, or the predicted class by its name. */
  readonly prediction: Label;
  /** The conditions that lead to the row's leaf in one tree, merged as in `rules`. */
  readonly path: readonly string[];
  /** The mean of the explained number over the training rows. */
  readonly baseValue: number;
  /** The explained number for this row: `baseValue` and all contributions. */
  readonly value: number;
  /** One for each feature that the trees ask about, the largest in size first. */
  readonly contributions: readonly Contribution[];
}

const MOST_BARS = 12;
const WIDTH = 400, ROW_HEIGHT = 24, WIDEST_VALUE = 170;
const UP = classColor(3), DOWN = classColor(0);

/** From the average row to this one, a feature at a time. */
export function waterfall(
  description: ModelDescription,
  reasons: Reasons,
): Chart {
  const { baseValue, value, prediction, scale } = reasons;
  const steps = stepsOf(reasons, description);
  const labels = labelsOf(
    ["Average row", ...steps.map(({ label }) => label), "This row"],
    Infinity,
  );
  let reached = baseValue;
  const bars = steps.map(({ name, amount }, i) => ({
    name,
    label: labels[i + 1],
    from: reached,
    to: reached += amount,
    end: Math.max(reached, reached - amount),
    color: amount < 0 ? DOWN : UP,
    text: signedText(amount),
  }));
  const levelText = numberTextAmong([baseValue, ...bars.map(({ to }) => to)]);
  const ends = [[labels[0], baseValue], [labels.at(-1)!, value]] as const;
  const points = ends.map(([label, end]) => ({
    label,
    end,
    text: levelText(end),
  }));
  // Each link runs from one row to the next, at the level that the first of them reaches.
  const links = [baseValue, ...bars.map(({ to }) => to)]
    .map((end, i) => ({ end, label: labels[i], next: labels[i + 1] }));
  const [least, most] = padded(extentOf(links.map(({ end }) => end)));
  // Room at the right for the longest number.
  const widest = widestOf([...bars, ...points].map(({ text }) => text));
  const room = Math.max(0.16, widest / (WIDTH - widest));
  const subject = outputText(description, reasons);
  const x = quantity(
    "end",
    numberAxis(capitalized(subject), [least, most + room * (most - least)]),
  );
  const y = rowAxis(labels);
  const predicted = scale === "prediction"
    ? levelText(prediction as number)
    : scale === "logPrediction"
    ? numberText(prediction as number)
    : nameText(prediction);
  const chance = scale === "logOdds"
    ? `, a probability of ${percentText(1 / (1 + Math.exp(-value)))}`
    : "";
  return new Chart({
    title: `Why ${nameText(description.target)} is predicted as ${predicted}`,
    notes: [
      `Each bar is what one feature adds to the ${subject}, which comes to ${
        levelText(value)
      }${chance}.`,
    ],
    width: WIDTH + widestOf(labels),
    view: {
      width: WIDTH,
      height: ROW_HEIGHT * labels.length,
      layer: [
        {
          data: { values: links },
          mark: { ...REFERENCE, strokeDash: [2, 2] },
          encoding: { x, y, y2: { field: "next" } },
        },
        {
          data: { values: bars },
          mark: { type: "bar", cornerRadius: 2 },
          encoding: {
            x: { ...x, field: "from" },
            x2: { field: "to" },
            y,
            color: { field: "color", type: "nominal", scale: null },
            tooltip: tooltipOf({ Feature: "name", Adds: "text" }),
          },
        },
        {
          data: { values: points },
          mark: { type: "circle", size: 90, color: COLORS.text, opacity: 1 },
          encoding: { x, y },
        },
        {
          data: { values: [...bars, ...points] },
          mark: { type: "text", align: "left", dx: 8 },
          encoding: { x, y, text: { field: "text" } },
        },
      ],
    },
    data: reasons.contributions,
    table: {
      columns: ["feature", "adds"],
      rows: [points[0], ...bars, points[1]].map((
        { label, text },
      ) => [label, text]),
      truncate: 60,
    },
  });
}

function stepsOf(
  { contributions }: Reasons,
  { features }: ModelDescription,
): { name: string; label: string; amount: number }[] {
  const shown = contributions.length > MOST_BARS
    ? contributions.slice(0, MOST_BARS - 1)
    : contributions;
  // Names and values are shortened apart, so that neither crowds out the other.
  const names = labelsOf(
    shown.map(({ feature }) => feature),
    WIDEST_LABEL,
    features.map(({ name }) => name),
  );
  const steps = shown.map(({ feature, value, amount }, i) => ({
    name: `${nameText(feature)}: ${value}`,
    label: `${names[i]}: ${labelsOf([shortened(value)], WIDEST_VALUE)}`,
    amount,
  }));
  const rest = contributions.slice(shown.length).map(({ amount }) => amount);
  if (rest.length === 0) return steps;
  const name = counted(rest.length, "other feature");
  return [...steps, { name, label: name, amount: sum(rest) }];
}

/** A computed number can have 15 digits. The tooltip keeps them all. */
function shortened(value: string): string {
  return /^-?[\d,]+\.\d{7,}$/.test(value)
    ? numberText(Number(value.replaceAll(",", "")), 6)
    : value;
}
