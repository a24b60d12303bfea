import { extentOf } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import { numberText } from "../rounding.ts";
import { nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import {
  labelledAxis,
  numberAxis,
  padded,
  quantity,
  RING,
  seriesColor,
  slantedToFit,
  tooltipOf,
} from "./encodings.ts";
import { guideTitle, labelsOf } from "./labels.ts";

/** What a chart needs to know of one candidate of a search. */
interface Trial {
  readonly params: Readonly<Record<string, unknown>>;
  readonly metric: number;
  readonly std?: number;
  readonly isBest: boolean;
}

const NARROWEST = 380, NARROWEST_STEP = 18, HEIGHT = 260;
const MOST_LINES = 8;

/** The parameter with the most values runs along the chart; the others make the lines. */
export function tuningChart<T extends Trial>(
  trials: T[],
  metricName: string,
  isLargerBetter: boolean,
): Chart<T[]> {
  const names = [
    ...new Set(trials.flatMap(({ params }) => Object.keys(params))),
  ];
  const [along = "candidate", ...rest] = names.toSorted((a, b) =>
    valuesOf(trials, b).length - valuesOf(trials, a).length
  );
  const varied = rest.filter((name) => valuesOf(trials, name).length > 1);
  const steps = valuesOf(trials, along), stepLabels = labelsOf(steps, 110);
  const width = Math.max(NARROWEST, NARROWEST_STEP * steps.length);

  const lineOf = ({ params }: T): string =>
    varied.map((name) => settingText(params[name])).join(", ") || "all";
  const scored = trials.filter(({ metric }) => Number.isFinite(metric));
  const ranked = scored.toSorted((a, b) =>
    isLargerBetter ? b.metric - a.metric : a.metric - b.metric
  );
  const bestLines = [...new Set(ranked.map(lineOf))].slice(0, MOST_LINES);
  const allLines = [...new Set(trials.map(lineOf))];
  const lines = allLines.filter((line) => bestLines.includes(line));
  const labels = labelsOf(lines);
  // Side by side, so that the lines' bars do not hide each other.
  const shift = Math.min(0.07, 0.4 / lines.length);
  const values = scored.filter((trial) => lines.includes(lineOf(trial))).map(
    (trial) => {
      const { params, metric, std = 0, isBest } = trial;
      const line = lines.indexOf(lineOf(trial));
      return {
        series: labels[line],
        x: steps.indexOf(settingText(params[along])) +
          shift * (line - (lines.length - 1) / 2),
        metric,
        low: metric - std,
        high: metric + std,
        isBest,
        params: paramsText(trial),
        result: resultText(trial),
      };
    },
  );
  const extent = values.length === 0
    ? [0, 1] as const
    : padded(extentOf(values.flatMap(({ low, high }) => [low, high])), 0.08);
  const color = {
    ...seriesColor(guideTitle(varied.join(", "), 260), labels),
    ...varied.length === 0 && { legend: null },
  };
  const tooltip = tooltipOf({ Parameters: "params", Metric: "result" });
  const best = trials.find(({ isBest }) => isBest)!;
  const hints = [
    `${isLargerBetter ? "Higher" : "Lower"} is better.`,
    best.std !== undefined && "Bars are one standard deviation over the folds.",
    allLines.length > MOST_LINES &&
    `Only the best ${lines.length} of ${allLines.length} lines are drawn.`,
  ];
  return new Chart({
    title: `Tuning: ${metricName} of ${counted(trials.length, "candidate")}`,
    notes: [
      `Best: ${resultText(best)}, with ${paramsText(best)}`,
      hints.filter(Boolean).join(" "),
    ],
    width: width + 80,
    view: {
      width,
      height: HEIGHT,
      data: { values },
      encoding: {
        x: quantity("x", {
          scale: { domain: [-0.5, steps.length - 0.5], nice: false },
          axis: {
            ...labelledAxis(guideTitle(along, width), stepLabels),
            ...slantedToFit(stepLabels, width / steps.length),
          },
        }),
        y: quantity("metric", numberAxis(metricName, extent)),
      },
      layer: [
        {
          mark: { type: "rule", strokeWidth: 1.5, opacity: 0.45 },
          encoding: { y: quantity("low"), y2: { field: "high" }, color },
        },
        { mark: "line", encoding: { color } },
        {
          mark: { type: "circle", size: 50, opacity: 1 },
          encoding: { color, tooltip },
        },
        { transform: [{ filter: "datum.isBest" }], mark: RING },
      ],
    },
    data: trials,
    table: {
      columns: [...names, metricName, ""],
      rows: trials.map((trial) => [
        ...names.map((name) => settingText(trial.params[name])),
        resultText(trial),
        trial.isBest ? "best" : "",
      ]),
      truncate: 40,
    },
  });
}

/** A parameter's value as a person would type it, but for quotes. */
export function settingText(value: unknown): string {
  if (value === undefined) return "default";
  return typeof value === "object"
    ? Deno.inspect(value, { breakLength: Infinity, compact: true })
    : nameText(String(value));
}

/** Numbers ascend; other values keep the grid's order. */
function valuesOf(trials: readonly Trial[], name: string): string[] {
  const values = trials.map(({ params }) => params[name]);
  if (values.every((value) => typeof value === "number")) {
    values.sort((a, b) => a - b);
  }
  return [...new Set(values.map(settingText))];
}

function paramsText({ params }: Trial): string {
  return Object.entries(params)
    .map(([name, value]) => `${name} ${settingText(value)}`).join(", ") ||
    "the defaults";
}

function resultText({ metric, std }: Trial): string {
  return numberText(metric) +
    (std === undefined ? "" : ` ± ${numberText(std, 2)}`);
}
