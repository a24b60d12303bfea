import { sum } from "../../common/arrays.ts";
import type { Label } from "../../common/value.ts";
import { numberText, percentText } from "../rounding.ts";
import { nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import {
  HOVER_POINTS,
  quantity,
  referenceLine,
  scoreText,
  seriesColor,
  shareAxis,
  tooltipOf,
} from "./encodings.ts";
import { labelsOf, widestOf } from "./labels.ts";
import type { Spec } from "./spec.ts";

/** How well one class is ranked above the rest, at every threshold. */
export interface Curve {
  /** In a comparison, the model's name. */
  readonly model?: string;
  /** The class that counts as positive. */
  readonly label: Label;
  /** Its share of the rows. */
  readonly share: number;
  /** The area under the curve, by trapezoids, as Spark takes it. */
  readonly area: number;
  /** For precision and recall: the area under the steps that are drawn. */
  readonly averagePrecision?: number;
  /** Where calling each score from `threshold` up positive leads. At most about 2,000. */
  readonly points: readonly {
    readonly x: number;
    readonly y: number;
    readonly threshold: number;
  }[];
}

/** A curve, and the number of its colour: that of its class, as in the tree, or of its model. */
export interface ClassCurve {
  readonly curve: Curve;
  readonly index: number;
}

const KINDS = {
  roc: {
    title: "ROC",
    metric: "Area",
    x: "False positive rate",
    y: "True positive rate",
  },
  pr: {
    title: "Precision and recall",
    metric: "Average precision",
    x: "Recall",
    y: "Precision",
  },
};

export type CurveKind = keyof typeof KINDS;

/** With a legend the plot is smaller, so that two charts still fit side by side in a report. */
const SIDE = { alone: 270, withLegend: 240 };
/** Up to this many thresholds are marked, since only they can be chosen. */
const MOST_MARKED = 12;
/** How far apart the drawn points of a lone curve are: about a pixel. */
const FINEST_STEP = 0.004;

/** `notes` follow the line that gives the area and `rows`. */
export function curveChart(
  kind: CurveKind,
  classCurves: readonly ClassCurve[],
  target: string,
  rows: string,
  notes: readonly string[],
): Chart<Curve[]> {
  const curves = classCurves.map(({ curve }) => curve);
  const words = KINDS[kind], [first] = curves, isLone = curves.length === 1;
  const names = labelsOf(curves.map(({ model, label }) => model ?? label), 130);
  const ofModels = first.model !== undefined, isOneClass = isLone || ofModels;
  const seriesName = ofModels ? "model" : "class";
  const areas = curves.map((curve) => curve.averagePrecision ?? curve.area);
  const labels = names.map((name, i) => `${scoreText(areas[i])} · ${name}`);
  // A threshold's precision holds for all the recall that it adds.
  const interpolate = kind === "pr" ? "step-before" : "linear";
  const step = FINEST_STEP * Math.sqrt(curves.length);
  const values = curves.flatMap(({ points }, i) =>
    spaced(points, step).map(({ x, y, threshold }, order) => ({
      series: labels[i],
      order,
      x: +x.toFixed(4),
      y: +y.toFixed(4),
      threshold: numberText(threshold),
      isMarked: points.length <= MOST_MARKED + 2 && Number.isFinite(threshold),
    }))
  );
  const color = {
    ...seriesColor(words.metric, labels, classCurves.map(({ index }) => index)),
    ...isLone && { legend: null },
  };
  const tooltip = tooltipOf({
    [`${words.metric} and ${seriesName}`]: "series",
    Threshold: "threshold",
    [words.x]: "x",
    [words.y]: "y",
  });
  // Chance has one precision for each class, which would be too many lines.
  const chance = kind === "roc"
    ? [0, 1]
    : isOneClass && [first.share, first.share];
  const layer = [
    ...chance ? [referenceLine([0, 1], chance)] : [],
    {
      data: { values },
      encoding: {
        x: shareAxis("x", words.x),
        y: shareAxis("y", words.y),
        color,
      },
      layer: [
        ...isLone ? [fillUnder(interpolate)] : [],
        {
          mark: {
            type: "line",
            interpolate,
            strokeWidth: curves.length > 8 ? 1.25 : 2,
          },
          encoding: { order: quantity("order") },
        },
        {
          transform: [{ filter: "datum.isMarked" }],
          mark: { type: "circle", size: 30, opacity: 1 },
        },
        { mark: HOVER_POINTS, encoding: { tooltip } },
      ],
    },
  ];
  const area = scoreText(sum(areas) / curves.length);
  const subject = nameText(target),
    side = isLone ? SIDE.alone : SIDE.withLegend;
  return new Chart({
    title: isOneClass
      ? `${words.title} for ${subject} = ${nameText(first.label)}`
      : `${words.title} for ${subject}`,
    notes: [
      ofModels
        ? rows
        : `${
          isLone ? words.metric : `Mean ${words.metric.toLowerCase()}`
        } ${area} · ${rows}`,
      [
        !isOneClass && "Each class against the rest.",
        chance && "The dashed line is chance.",
        ...notes,
      ].filter(Boolean).join(" "),
    ],
    width: side + 60 + (isLone ? 0 : widestOf([...labels, words.metric]) + 30),
    view: { width: side, height: side, layer },
    data: curves,
    table: {
      columns: [seriesName, "share of rows", words.metric.toLowerCase()],
      rows: curves.map(({ share }, i) => [
        names[i],
        percentText(share),
        scoreText(areas[i]),
      ]),
    },
  });
}

/** The points, less those within `step` of the last one kept. */
function spaced(points: Curve["points"], step: number): Curve["points"] {
  let [last] = points;
  const isFar = ({ x, y }: typeof last): boolean =>
    Math.abs(x - last.x) + Math.abs(y - last.y) >= step;
  return points.filter((point, i) => {
    const isKept = i === 0 || i === points.length - 1 || isFar(point);
    if (isKept) last = point;
    return isKept;
  });
}

/** Unsorted, since sorting by x would scramble a vertical stretch. */
function fillUnder(interpolate: string): Spec {
  return {
    mark: { type: "area", interpolate, opacity: 0.12, order: false },
    encoding: { y2: { datum: 0 } },
  };
}
