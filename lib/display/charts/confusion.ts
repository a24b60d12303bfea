import { sum } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import type { Label } from "../../common/value.ts";
import { cellColors } from "../outcomes.ts";
import { amountText, percentText } from "../rounding.ts";
import { nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import { quantity, scoreText, slantedToFit, tooltipOf } from "./encodings.ts";
import { labelsOf, widestOf } from "./labels.ts";
import { COLORS, type Spec } from "./spec.ts";

/** The numbers of a confusion matrix. Indexed classes go by their names. */
export interface Confusion {
  /** The share of the rows whose class was predicted rightly. */
  readonly accuracy: number;
  /** Each class that is true or predicted of some row, in ascending order. */
  readonly classes: readonly ClassResult[];
  /** Each pair of classes that occurs, with its rows' number or total weight. */
  readonly cells: readonly {
    readonly actual: Label;
    readonly predicted: Label;
    readonly weight: number;
  }[];
}

/** How well one class is predicted. */
export interface ClassResult {
  /** The class. */
  readonly label: Label;
  /** The number or total weight of the rows that truly have it. */
  readonly weight: number;
  /** The share of its predictions that are right; NaN if it is never predicted. */
  readonly precision: number;
  /** The share of its rows that are found; NaN if it has none. */
  readonly recall: number;
}

/** The classes as drawn, and the weights between them as [actual][predicted]. */
interface Matrix {
  readonly classes: readonly ClassResult[];
  readonly weights: readonly (readonly number[])[];
  /** The position of the line that merges the rarest classes; -1 if there is none. */
  readonly others: number;
}

const MOST_CLASSES = 24;
/** Up to this many classes, a cell has room for its share as well as its count. */
const MOST_ROOMY = 8;
const MARGIN = 64;

/** `rows` says what was counted: `69 rows`, or the weights. */
export function confusionChart(
  data: Confusion,
  target: string,
  rows: string,
): Chart<Confusion> {
  const matrix = matrixOf(data), { classes, weights } = matrix;
  const labels = labelsOf(classes.map(({ label }) => label), 130);
  const isRoomy = classes.length <= MOST_ROOMY;
  const widestCount = widestOf(
    weights.flat().map((weight) => amountText(weight)),
  );
  const step = {
    x: Math.ceil(Math.max(
      widestCount * (isRoomy ? 1.25 : 1) + 10,
      isRoomy ? Math.max(56, 240 / Math.max(classes.length, 2)) : 36,
    )),
    y: isRoomy
      ? Math.max(42, Math.round(180 / Math.max(classes.length, 2)))
      : 24,
  };
  const width = step.x * classes.length, height = step.y * classes.length;
  const axis = (field: string, title: string, more: Spec = {}): Spec => ({
    field,
    type: "nominal",
    scale: { domain: labels, paddingInner: 0, paddingOuter: 0 },
    axis: { title, labelColor: COLORS.text, ...more },
  });
  const x = axis("predicted", "Predicted", {
    orient: "top",
    ...slantedToFit(labels, step.x),
  });
  const y = axis("actual", "Actual");
  const scores = classes.map(({ precision, recall }, i) => ({
    actual: labels[i],
    predicted: labels[i],
    precision: shareText(precision),
    recall: shareText(recall),
  }));
  const layer = [
    {
      data: { values: cellsOf(matrix, labels) },
      encoding: { x, y, tooltip: TOOLTIP },
      layer: cellLayers(isRoomy),
    },
    {
      data: { values: scores },
      layer: [
        figures("recall", { x: { value: width + MARGIN / 2 }, y }),
        figures("precision", { x, y: { value: height + 16 } }),
      ],
    },
    heading("Recall", { x: width + MARGIN / 2, y: -6, baseline: "bottom" }),
    heading("Precision", { x: -6, y: height + 16, align: "right" }),
  ];
  return new Chart({
    title: `Confusion matrix for ${nameText(target)}`,
    notes: [
      `Accuracy ${scoreText(data.accuracy)} · ${rows}`,
      isRoomy
        ? "Each row adds up to 100%."
        : "Colours show each cell's share of its row.",
    ],
    width: Math.max(width + widestOf(labels) + 30 + MARGIN, 340),
    view: { width, height, layer },
    data,
    table: {
      columns: ["actual \\ predicted", ...labels, "recall"],
      rows: [
        ...weights.map((row, i) => [
          labels[i],
          ...row.map((weight) => amountText(weight)),
          scores[i].recall,
        ]),
        ["precision", ...scores.map(({ precision }) => precision), ""],
      ],
    },
  });
}

const TOOLTIP = tooltipOf({
  Actual: "actual",
  Predicted: "predicted",
  Rows: "rows",
  "Of the actual class": "share",
});

function matrixOf({ classes, cells }: Confusion): Matrix {
  const isMerged = classes.length > MOST_CLASSES;
  const commonest = new Set(
    classes.toSorted((a, b) => b.weight - a.weight).slice(0, MOST_CLASSES - 1),
  );
  const kept = classes.filter((result) => !isMerged || commonest.has(result));
  const positions = new Map(kept.map(({ label }, i) => [label, i]));
  const others = isMerged ? kept.length : -1;
  if (isMerged) {
    const label = counted(classes.length - kept.length, "other");
    kept.push({ label, weight: NaN, precision: NaN, recall: NaN });
  }
  const weights = kept.map(() => kept.map(() => 0));
  for (const { actual, predicted, weight } of cells) {
    const row = weights[positions.get(actual) ?? others];
    row[positions.get(predicted) ?? others] += weight;
  }
  return { classes: kept, weights, others };
}

function cellsOf({ weights, others }: Matrix, labels: string[]): object[] {
  return weights.flatMap((row, i) =>
    row.map((weight, j) => {
      const share = weight / sum(row) || 0;
      const names = { actual: labels[i], predicted: labels[j] };
      const texts = { rows: amountText(weight), share: percentText(share) };
      // Among the merged classes, a prediction may be right or wrong.
      if (weight === 0 || (i === others && j === others)) {
        return { ...names, ...texts, fill: null, shade: 1 };
      }
      return { ...names, ...texts, ...cellColors(share, i === j) };
    })
  );
}

function cellLayers(isRoomy: boolean): Spec[] {
  const ink = { expr: `datum.ink || (${COLORS.text.expr})` };
  const text = (field: string, mark: Spec): Spec => ({
    transform: [{ filter: "datum.rows != '0'" }],
    mark: { type: "text", color: ink, ...mark },
    encoding: { text: { field } },
  });
  return [
    {
      mark: {
        type: "rect",
        stroke: COLORS.background,
        strokeWidth: 2,
        cornerRadius: 4,
      },
      encoding: {
        fill: { value: { expr: `datum.fill || (${COLORS.panel.expr})` } },
        fillOpacity: quantity("shade", { scale: null }),
      },
    },
    ...isRoomy
      ? [
        text("rows", { dy: -7, fontSize: 13, fontWeight: "bold" }),
        text("share", { dy: 9 }),
      ]
      : [text("rows", {})],
  ];
}

function figures(field: string, place: Spec): Spec {
  return { mark: "text", encoding: { ...place, text: { field } } };
}

function heading(text: string, place: Spec): Spec {
  return {
    data: { values: [{}] },
    mark: { type: "text", text, fontWeight: "bold", ...place },
  };
}

function shareText(share: number): string {
  return Number.isNaN(share) ? "–" : percentText(share);
}
