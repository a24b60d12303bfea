// Pieces of specs that several charts use.

import { numberText } from "../rounding.ts";
import { classColor } from "../theme.ts";
import { widestOf } from "./labels.ts";
import { COLORS, type Spec } from "./spec.ts";

/** The least and the greatest value of an axis. */
export type Extent = readonly [number, number];

/** How a line to compare with is drawn: chance, or a perfect fit. */
export const REFERENCE: Spec = { type: "rule", strokeDash: [4, 3] };

/** How the one point that matters most is drawn. */
export const RING: Spec = {
  type: "point",
  size: 170,
  stroke: COLORS.text,
  strokeWidth: 1.5,
  opacity: 1,
};

/** Points that are not seen, but give a line its tooltips. */
export const HOVER_POINTS: Spec = { type: "circle", size: 160, opacity: 0 };

/** The encodings of the far ends of a rule or a rectangle. */
export const ENDS: Spec = { x2: { field: "x2" }, y2: { field: "y2" } };

/** For the length of a bar. Vega would stack bars by label, and fail on the label "constructor". */
export const UNSTACKED: Spec = { stack: null };

/** A field of numbers, with whatever else its encoding needs. */
export function quantity(field: string, more: Spec = {}): Spec {
  return { field, type: "quantitative", ...more };
}

/** A tooltip of fields, by their titles. A title is parsed, so it must not be users' text. */
export function tooltipOf(fields: Readonly<Record<string, string>>): Spec[] {
  return Object.entries(fields).map(([title, field]) => ({ field, title }));
}

/** An axis of numbers that runs over exactly `extent`. */
export function numberAxis(title: string | null, extent: Extent): Spec {
  return {
    scale: { domain: extent, nice: false, zero: false },
    axis: { title, format: numberFormat(extent) },
  };
}

/** A field of shares, on an axis from 0 to `most`. */
export function shareAxis(field: string, title: string, most = 1): Spec {
  return quantity(field, {
    scale: { domain: [0, most] },
    axis: { title, format: "%" },
  });
}

/** A layer with one line to compare with, in a chart whose fields are `x` and `y`. */
export function referenceLine(
  [x, x2]: readonly number[],
  [y, y2]: readonly number[],
): Spec {
  return {
    data: { values: [{ x, x2, y, y2 }] },
    mark: REFERENCE,
    encoding: { x: quantity("x"), y: quantity("y"), ...ENDS },
  };
}

/** A d3 format that keeps labels short, and leaves years without a comma. */
export function numberFormat([least, most]: Extent): string {
  const size = Math.max(Math.abs(least), Math.abs(most));
  // Far from 0 and close together, only the last digits tell the ticks apart.
  if (size >= 1e4 && size < 1e15 && most - least < size / 1e3) return ",f";
  if (size < 1e-4 || size >= 1e9) return "~e";
  if (size >= 1e6) return "~s";
  return size < 1e4 ? "f" : ",f";
}

/** An axis that shows `labels` at 0, 1, 2 and so on. */
export function labelledAxis(title: string, labels: readonly string[]): Spec {
  // The labels go into an expression, so nothing but letters and digits stands for itself.
  // They go as one text, since Vega takes a lone "if" or "constructor" for a keyword.
  const lines = `${labels.join("\n")}\n`.replace(
    /[^a-z\d]/gi,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return {
    title,
    values: [...labels.keys()],
    tickCount: labels.length,
    labelExpr: `split("${lines}", "\\n")[datum.value]`,
    labelColor: COLORS.text,
    labelOverlap: false,
    grid: false,
  };
}

/** A vertical axis with a row for each label, read from the field `label`. */
export function rowAxis(labels: readonly string[]): Spec {
  return {
    field: "label",
    type: "nominal",
    scale: { domain: labels, paddingInner: 0.3, paddingOuter: 0.2 },
    axis: { title: null, labelColor: COLORS.text },
  };
}

/** Slants the labels of a horizontal axis if they are wider than `step`. */
export function slantedToFit(labels: readonly string[], step: number): Spec {
  return { labelAngle: widestOf(labels) + 6 > step ? -45 : 0 };
}

/** Colours by the field `series`, which holds a label. `classes` picks each label's colour. */
export function seriesColor(
  title: string,
  labels: readonly string[],
  classes: readonly number[] = [...labels.keys()],
): Spec {
  return {
    field: "series",
    type: "nominal",
    scale: { domain: labels, range: classes.map(classColor) },
    legend: { title, symbolType: "circle", symbolOpacity: 1, symbolSize: 90 },
  };
}

/** The range of some values with a margin, so that no mark sits on the frame. */
export function padded([least, most]: Extent, share = 0.04): Extent {
  const span = most - least;
  // Values that differ only by rounding are one value.
  const margin = span > 1e-14 * Math.abs(most)
    ? span * share
    : Math.abs(most) / 10 || 1;
  return [least - margin, most + margin];
}

/** A figure from 0 to 1, such as an accuracy, to three places. Only 1 is `1.000`. */
export function scoreText(score: number): string {
  if (!Number.isFinite(score)) return "n/a";
  if (Math.abs(score) >= 100) return numberText(score);
  return score < 1 && score >= 0.9995 ? ">0.999" : score.toFixed(3);
}
