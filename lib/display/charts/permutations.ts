import { extentOf } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import { Chart } from "./chart.ts";
import {
  numberAxis,
  padded,
  quantity,
  rowAxis,
  tooltipOf,
} from "./encodings.ts";
import { labelsOf, widestOf } from "./labels.ts";
import { COLORS } from "./spec.ts";
import { numberText } from "../rounding.ts";
import { nameText } from "../wording.ts";

/** How much a model relies on one column. */
export interface Reliance {
  /** The raw column, or the entry of a vector. */
  readonly feature: string;
  /** The mean of `losses`. */
  readonly importance: number;
  /** Their standard deviation. */
  readonly std: number;
  /** How much worse the metric was after each shuffle; below 0 if it was better. */
  readonly losses: readonly number[];
}

/** What shuffling each column in turn did to a metric. */
export interface Permutations {
  /** The evaluator's metric. */
  readonly metricName: string;
  /** Its value with nothing shuffled. */
  readonly baseline: number;
  /** How many rows were scored. */
  readonly numRows: number;
  /** One for each column, the most important first. */
  readonly importances: readonly Reliance[];
}

const MOST_BARS = 20;
const WIDTH = 400, ROW_HEIGHT = 22;

export function permutationChart(
  target: string,
  { metricName, baseline, numRows, importances }: Permutations,
): Chart {
  const shown = importances.slice(0, MOST_BARS);
  const labels = labelsOf(importances.map(({ feature }) => feature)).slice(
    0,
    MOST_BARS,
  );
  const values = shown.map(({ importance, std }, i) => ({
    label: labels[i],
    importance,
    low: importance - std,
    high: importance + std,
    mean: numberText(importance, 3),
    std: numberText(std, 2),
  }));
  const extent = padded(
    extentOf([0, ...values.flatMap(({ low, high }) => [low, high])]),
  );
  const x = quantity(
    "importance",
    numberAxis(`How much worse ${metricName} gets`, extent),
  );
  const facts = [
    `${metricName} is ${numberText(baseline)} on ${counted(numRows, "row")}`,
    `mean ± standard deviation of ${
      counted(shown[0].losses.length, "shuffle")
    }`,
    importances.length > MOST_BARS &&
    `the first ${MOST_BARS} of ${importances.length} features`,
  ];
  return new Chart({
    title: `Permutation importance for ${nameText(target)}`,
    notes: [facts.filter(Boolean).join(" · ")],
    width: WIDTH + widestOf(labels),
    view: {
      width: WIDTH,
      height: ROW_HEIGHT * shown.length,
      data: { values },
      encoding: {
        y: rowAxis(labels),
        tooltip: tooltipOf({
          Feature: "label",
          Mean: "mean",
          Deviation: "std",
        }),
      },
      layer: [
        { mark: "bar", encoding: { x, x2: { datum: 0 } } },
        {
          mark: { type: "rule", color: COLORS.text, strokeWidth: 1.5 },
          encoding: { x: { ...x, field: "low" }, x2: { field: "high" } },
        },
      ],
    },
    data: importances,
    table: {
      columns: ["feature", "importance", "std"],
      rows: values.map(({ label, mean, std }) => [label, mean, std]),
      truncate: 40,
    },
  });
}
