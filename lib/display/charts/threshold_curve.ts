import type { Label } from "../../common/value.ts";
import { extentOf, range } from "../../common/arrays.ts";
import { callsAny, type Outcomes, precisionText } from "../outcomes.ts";
import { amountText, percentText } from "../rounding.ts";
import { classColor } from "../theme.ts";
import { capitalized, nameText } from "../wording.ts";
import { Chart, type ChartParts } from "./chart.ts";
import {
  numberAxis,
  padded,
  quantity,
  REFERENCE,
  scoreText,
  seriesColor,
  shareAxis,
  tooltipOf,
} from "./encodings.ts";
import { COLORS, type Spec } from "./spec.ts";

/** What calling every row above one threshold positive leads to. */
export interface ThresholdPoint extends Outcomes {
  /** A short number within `gap`, so that no row's score equals it. */
  readonly threshold: number;
  /** The share of the rows called positive that are so; 1 if none is called. */
  readonly precision: number;
  /** The share of the positive rows that are found. */
  readonly recall: number;
  /** The harmonic mean of precision and recall. */
  readonly f1: number;
  /** The cost of all rows together, if costs were given. */
  readonly cost?: number;
  /** The scores on either side. Any threshold between them gives the same outcomes. */
  readonly gap: readonly [below: number, above: number];
}

/** The numbers of a threshold curve. */
export interface Thresholds {
  /** The class that counts as positive. */
  readonly label: Label;
  /** A point for each gap between scores, in ascending order. At most about 2,000. */
  readonly points: readonly ThresholdPoint[];
  /** Of all thresholds, the cheapest; with no costs, the one with the highest F1. */
  readonly best: ThresholdPoint;
}

/** What a threshold curve says besides its numbers. */
export interface ThresholdWords {
  readonly target: string;
  readonly rows: string;
  /** The parameter that gives a model the best threshold, if there is one. */
  readonly setting?: string;
}

/** What {@linkcode thresholdCurve} gives. */
export class ThresholdCurve extends Chart<Thresholds> {
  /** Of all thresholds, the cheapest; with no costs, the one with the highest F1. */
  readonly best: ThresholdPoint;

  /**
   * It comes from {@linkcode thresholdCurve}.
   * @internal
   */
  constructor(data: Thresholds, words: ThresholdWords) {
    super(partsOf(data, words));
    this.best = data.best;
  }
}

const WIDTH = 400, HEIGHT = { rates: 220, cost: 130 };
const NUM_TABLE_ROWS = 10;
/** A step holds from its own `x` to the next one's. */
const STEPS = { type: "line", interpolate: "step-after" };

function partsOf(
  data: Thresholds,
  { target, rows, setting }: ThresholdWords,
): ChartParts<Thresholds> {
  const { label, points, best } = data, hasCosts = best.cost !== undefined;
  const extent = [points[0].gap[0], points.at(-1)!.gap[1]] as const;
  const x = quantity("x", numberAxis("Threshold", extent));
  const goal = hasCosts ? "cost" : "F1";
  const textsOf = (point: ThresholdPoint) => ({
    threshold: String(point.threshold),
    precision: precisionText(point),
    recall: percentText(point.recall),
    goal: hasCosts ? amountText(point.cost!) : scoreText(point.f1),
  });
  const steps = pixelSteps(points, (extent[1] - extent[0]) / WIDTH);
  const values = [...steps, {
    ...steps.at(-1)!,
    gap: [extent[1], extent[1]] as const,
  }]
    .map((point, i, all) => ({
      x: point.gap[0],
      x2: all[i + 1]?.gap[0] ?? extent[1],
      Precision: precisionAt(point, all[i - 1]),
      Recall: +point.recall.toFixed(4),
      F1: +point.f1.toFixed(4),
      cost: point.cost,
      ...textsOf(point),
    }));
  const panel = (height: number, line: Spec): Spec => ({
    width: WIDTH,
    height,
    layer: [
      line,
      {
        data: { values: [{ x: best.threshold }] },
        mark: { ...REFERENCE, color: COLORS.text },
        encoding: { x },
      },
      {
        mark: { type: "rect", opacity: 0 },
        encoding: {
          x,
          x2: { field: "x2" },
          tooltip: tooltipOf({
            Threshold: "threshold",
            Precision: "precision",
            Recall: "recall",
            [hasCosts ? "Cost" : "F1"]: "goal",
          }),
        },
      },
    ],
  });
  const series = ["Precision", "Recall", ...hasCosts ? [] : ["F1"]];
  const rates = panel(HEIGHT.rates, {
    transform: [{ fold: series, as: ["series", "y"] }],
    mark: STEPS,
    encoding: {
      x,
      y: shareAxis("y", "Share"),
      color: { ...seriesColor("", series), legend: { title: null } },
    },
  });
  const costs = hasCosts && panel(HEIGHT.cost, {
    mark: { ...STEPS, color: classColor(3) },
    encoding: {
      x,
      y: quantity(
        "cost",
        numberAxis("Cost", padded(extentOf(points.map(({ cost }) => cost!)))),
      ),
    },
  });
  const said = textsOf(best);
  const listed = new Set([
    ...range(NUM_TABLE_ROWS).map((i) =>
      points[Math.round(i * (points.length - 1) / (NUM_TABLE_ROWS - 1))]
    ),
  ]);
  return {
    title: `Thresholds for ${nameText(target)} = ${nameText(label)}`,
    notes: [
      `The dashed line is the best threshold, ${said.threshold}: it has the ${
        hasCosts ? "lowest" : "highest"
      } ${goal}.`,
      `${
        capitalized(goal)
      } ${said.goal} · Precision ${said.precision} · Recall ${said.recall} · ${rows}`,
      ...setting ? [`To use it, set ${setting}`] : [],
    ],
    width: WIDTH + 140,
    view: { data: { values }, vconcat: costs ? [rates, costs] : [rates] },
    data,
    table: {
      columns: ["threshold", "precision", "recall", goal, ""],
      rows: points.flatMap((point) => {
        const isBest = point.threshold === best.threshold;
        return isBest || listed.has(point)
          ? [[...Object.values(textsOf(point)), isBest ? "best" : ""]]
          : [];
      }),
    },
  };
}

/** Where no row is called positive any more, the line of precision ends. */
function precisionAt(point: ThresholdPoint, before = point): number | null {
  const known = [point, before].find(callsAny);
  return known ? +known.precision.toFixed(4) : null;
}

/** The points, less those that start within a `pixel` of the last one kept and end within it too. */
function pixelSteps(
  points: readonly ThresholdPoint[],
  pixel: number,
): ThresholdPoint[] {
  let reached = -Infinity;
  return points.filter(({ gap: [below, above] }) => {
    const isKept = above - reached >= pixel;
    if (isKept) reached = below;
    return isKept;
  });
}
