import { extentOf } from "../../common/arrays.ts";
import { XorShiftRandom } from "../../common/spark_random.ts";
import type { Label } from "../../common/value.ts";
import type { Feature } from "../../tree/description.ts";
import {
  digitsToTellApart,
  numberTextAmong,
  percentText,
  quantityText,
} from "../rounding.ts";
import { pixelWidth } from "../text_width.ts";
import { SEQUENTIAL } from "../theme.ts";
import { thresholdText } from "../thresholds.ts";
import { nameText, valueText } from "../wording.ts";
import { Chart } from "./chart.ts";
import {
  ENDS,
  labelledAxis,
  numberFormat,
  padded,
  quantity,
  seriesColor,
  slantedToFit,
} from "./encodings.ts";
import {
  featureTitle,
  guideTitle,
  labelsOf,
  tipKey,
  WIDEST_LABEL,
} from "./labels.ts";
import { COLORS, FONTS, type Spec, TOOLTIP } from "./spec.ts";
import {
  bordersOf,
  type DecisionSurface,
  patchesOf,
  type SurfaceAxis,
} from "./surface_cells.ts";

/** A row that is drawn on the surface. */
export interface Dot {
  /** In the units of the edges. */
  readonly x: number;
  readonly y: number;
  /** Its class or its number, if known. */
  readonly actual?: Label;
}

/** What is drawn besides the surface's own numbers. */
export interface SurfaceContext {
  readonly target: string;
  readonly classes: readonly Label[];
  readonly features: Readonly<Record<"x" | "y", Feature>>;
  readonly dots: readonly Dot[];
  /** How widely the dots that share a value are spread along each axis. */
  readonly spreads: Readonly<Record<"x" | "y", number>>;
  readonly notes: readonly string[];
}

const WIDTH = 440, HEIGHT = 340;
const HEADING_WIDTH = WIDTH + 110;
const MOST_HELD_NAMED = 6;
const MOST_LEGEND_CLASSES = 20;
const MOST_TABLE_ROWS = 20;

export function surfaceChart(
  data: DecisionSurface,
  context: SurfaceContext,
): Chart<DecisionSurface> {
  const { x, y } = data, { target, features, classes } = context;
  const colors = classes.length > 0
    ? classColors(data, context)
    : numberColors(data, context);
  const labelText = labelTextFor(data, context);
  const patches = patchesOf(data).map((patch) => {
    const { left, right, bottom, top, prediction, probability } = patch;
    const texts = [
      intervalText(x, features.x, left, right),
      intervalText(y, features.y, bottom, top),
      labelText(prediction) +
      (probability === undefined ? "" : ` (${percentText(probability)})`),
    ];
    return {
      x: x.edges[left],
      x2: x.edges[right],
      y: y.edges[bottom],
      y2: y.edges[top],
      ...colors.fieldsOf(prediction),
      probability,
      tip: {
        [tipKey(x.feature)]: texts[0],
        [tipKey(y.feature)]: texts[1],
        Predicted: texts[2],
      },
      texts,
    };
  });
  const random = new XorShiftRandom(0);
  const jitter = (): number => +(random.nextDouble() - 0.5).toFixed(2);
  const dots = context.dots.map((dot) => ({
    x: dot.x + context.spreads.x * jitter(),
    y: dot.y + context.spreads.y * jitter(),
    ...dot.actual !== undefined && colors.fieldsOf(dot.actual),
    isKnown: dot.actual !== undefined,
    tip: {
      [tipKey(x.feature)]: x.categories?.[dot.x] ??
        valueText(features.x, dot.x),
      [tipKey(y.feature)]: y.categories?.[dot.y] ??
        valueText(features.y, dot.y),
      Actual: dot.actual === undefined ? "missing" : labelText(dot.actual),
    },
  }));

  const dotMark = {
    type: "circle",
    size: dots.length > 400 ? 32 : 48,
    opacity: 1,
    stroke: COLORS.background,
    strokeWidth: 0.75,
  };
  const layer = [
    {
      data: { values: patches.map(({ texts: _, ...patch }) => patch) },
      mark: "rect",
      encoding: { ...ENDS, ...colors.patch, tooltip: TOOLTIP },
    },
    ...classes.length === 0 ? [] : [{
      data: { values: bordersOf(data) },
      mark: { type: "rule", strokeCap: "square" },
      encoding: ENDS,
    }],
    {
      data: { values: dots },
      mark: dotMark,
      encoding: {
        color: {
          condition: { test: "datum.isKnown", ...colors.color },
          value: COLORS.muted,
        },
        tooltip: TOOLTIP,
      },
    },
  ];
  const allFeatures = [x.feature, y.feature, ...Object.keys(data.held)];
  const more = patches.length - MOST_TABLE_ROWS;
  return new Chart({
    title: `Decision surface for ${nameText(target)}`,
    notes: [...context.notes, ...heldNotes(data, allFeatures)],
    width: HEADING_WIDTH,
    view: {
      width: WIDTH,
      height: HEIGHT,
      encoding: {
        x: axisOf("x", x, features.x, WIDTH, allFeatures),
        y: axisOf("y", y, features.y, HEIGHT, allFeatures),
      },
      layer,
    },
    data,
    table: {
      columns: [x.feature, y.feature, "prediction"],
      rows: patches.slice(0, MOST_TABLE_ROWS).map(({ texts }) => texts),
      footer: more > 0 ? `and ${more} more` : undefined,
      truncate: 40,
    },
  });
}

/** How labels become colours. */
interface ColorScale {
  fieldsOf(label: Label): object;
  readonly color: Spec;
  readonly patch: Spec;
}

function classColors(
  data: DecisionSurface,
  context: SurfaceContext,
): ColorScale {
  const { classes, dots, target } = context;
  const seen = new Set([
    ...data.predictions.flat(),
    ...dots.map((dot) => dot.actual),
  ]);
  const indices = [...classes.keys()].filter((i) => seen.has(classes[i]));
  const labels = labelsOf(indices.map((i) => classes[i]), 130);
  const labelOf = new Map(
    indices.map((index, i) => [classes[index], labels[i]]),
  );
  const series = seriesColor(guideTitle(target, 150), labels, indices);
  const color = {
    ...series,
    legend: { ...series.legend as Spec, symbolLimit: MOST_LEGEND_CLASSES + 1 },
  };
  const opacity = quantity("probability", {
    scale: {
      domain: [1 / classes.length, 1],
      range: [0.07, 0.3],
      clamp: true,
    },
    legend: null,
  });
  return {
    fieldsOf: (label) => ({ series: labelOf.get(label) }),
    color,
    patch: { color, opacity },
  };
}

function numberColors(
  data: DecisionSurface,
  { dots, target }: SurfaceContext,
): ColorScale {
  // A few outliers among the dots must not wash out the surface.
  const actuals = dots.flatMap(({ actual }) => actual as number ?? []).sort((
    a,
    b,
  ) => a - b);
  const numOutliers = Math.floor(actuals.length / 10);
  const values = [
    ...data.predictions.flat(),
    ...actuals.slice(numOutliers, actuals.length - numOutliers),
  ];
  const extent = padded(extentOf(values as number[]), 0);
  const color = quantity("value", {
    scale: {
      domain: extent,
      range: SEQUENTIAL,
      interpolate: "rgb",
      clamp: true,
    },
    legend: { title: guideTitle(target, 150), format: numberFormat(extent) },
  });
  return {
    fieldsOf: (value) => ({ value }),
    color,
    patch: { color, fillOpacity: { value: 0.8 } },
  };
}

function axisOf(
  field: "x" | "y",
  { feature, edges, categories }: SurfaceAxis,
  { kind }: Feature,
  length: number,
  among: readonly string[],
): Spec {
  // Patches that end on whole pixels meet without a seam.
  const scale = { nice: false, round: true };
  const axis = {
    title: featureTitle(feature, kind === "timestamp", length, among),
    grid: false,
  };
  if (kind === "date" || kind === "timestamp") {
    return {
      field,
      type: "temporal",
      scale: { ...scale, type: "utc" },
      axis,
    };
  }
  const labels = categories && labelsOf(categories, 110);
  return quantity(field, {
    scale: { ...scale, zero: false },
    axis: !labels ? { ...axis, format: numberFormat(extentOf(edges)) } : {
      ...labelledAxis(axis.title, labels),
      ...field === "x" && slantedToFit(labels, length / labels.length),
    },
  });
}

function intervalText(
  { edges, categories }: SurfaceAxis,
  feature: Feature,
  from: number,
  to: number,
): string {
  if (categories) return categories[from];
  const digits = Math.max(digitsToTellApart(edges[0], edges.at(-1)!) + 1, 6);
  const [low, high] = [from, to].map((edge) =>
    feature.edges?.thresholds.includes(edges[edge])
      ? thresholdText(feature, edges[edge])
      : quantityText(feature, edges[edge], digits)
  );
  if (to === edges.length - 1) return from === 0 ? "any" : `> ${low}`;
  return from === 0 ? `≤ ${high}` : `${low} to ${high}`;
}

/** Writes a class or a predicted number. */
function labelTextFor(
  { predictions }: DecisionSurface,
  { classes }: SurfaceContext,
): (label: Label) => string {
  if (classes.length > 0) return nameText;
  const text = numberTextAmong(predictions.flat() as number[]);
  return (label) => text(label as number);
}

/** Names as many of the held features as one line takes. */
function heldNotes(
  { held }: DecisionSurface,
  among: readonly string[],
): string[] {
  const settings = Object.entries(held).slice(0, MOST_HELD_NAMED)
    .map(([name, value]) =>
      `${labelsOf([name], WIDEST_LABEL, among)} = ${labelsOf([value], 130)}`
    );
  const lines = settings.map((_, i) => {
    const more = Object.keys(held).length - i - 1;
    return settings.slice(0, i + 1).join(", ") +
      (more > 0 ? ` and ${more} more` : "");
  });
  const list = lines.findLast((line) =>
    pixelWidth(line, FONTS.subtitle) <= HEADING_WIDTH
  );
  return list === undefined ? [] : [
    "The other features are fixed at typical values; the dots' own may differ:",
    list,
  ];
}
