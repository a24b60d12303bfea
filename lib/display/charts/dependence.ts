import { extentOf } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import type { Label } from "../../common/value.ts";
import { Chart } from "./chart.ts";
import {
  numberAxis,
  padded,
  quantity,
  rowAxis,
  tooltipOf,
} from "./encodings.ts";
import { guideTitle, labelsOf, widestOf } from "./labels.ts";
import type { Spec } from "./spec.ts";
import { numberText, quantityText } from "../rounding.ts";
import { ACCENT } from "../theme.ts";
import { capitalized, nameText } from "../wording.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { type Output, outputText } from "./output.ts";

/** The model's answers if every row had one value. */
export interface DependencePoint {
  /** The value, as the column holds it. */
  readonly value: Label | Date;
  /** The mean answer over the rows. */
  readonly mean: number;
  /** A tenth of the answers lie below this. */
  readonly low: number;
  /** A tenth of the answers lie above this. */
  readonly high: number;
}

/** The model's answers along one column. */
export interface Dependence extends Output {
  /** The column that was varied. */
  readonly feature: string;
  /** How many rows each mean is over. */
  readonly numRows: number;
  /** Ascending by value; for text, the commonest first. */
  readonly points: readonly DependencePoint[];
}

const WIDTH = 400, HEIGHT = 240, ROW_HEIGHT = 24;
const DOT: Spec = { type: "circle", size: 36, opacity: 1 };
const BAND = { color: ACCENT, opacity: 0.18 };

export function dependenceChart(
  description: ModelDescription,
  dependence: Dependence,
): Chart {
  const { feature, points, numRows } = dependence;
  const labels = labelsOf(points.map(({ value }) => textOf(value)));
  const values = points.map(({ value, mean, low, high }, i) => (
    {
      label: labels[i],
      at: Number(value),
      mean,
      low,
      high,
      text: numberText(mean),
    }
  ));
  const subject = outputText(description, dependence);
  const extent = padded(
    extentOf(points.flatMap(({ mean, low, high }) => [mean, low, high])),
  );
  const answer = (length: number): Spec =>
    quantity(
      "mean",
      numberAxis(guideTitle(capitalized(subject), length), extent),
    );
  const isOrdered = ["number", "object"].includes(typeof points[0].value);
  return new Chart({
    title: `How the ${subject} depends on ${nameText(feature)}`,
    notes: [
      `The mean over ${counted(numRows, "row")} if all had that value. ` +
      "80% lie in the band.",
    ],
    width: WIDTH + (isOrdered ? 50 : widestOf(labels)),
    view: {
      width: WIDTH,
      data: { values },
      ...isOrdered
        ? lineView(dependence, answer(HEIGHT + 40))
        : dotView(labels, answer(WIDTH)),
    },
    data: points,
    table: {
      columns: [feature, "mean", "low", "high"],
      rows: values.map(({ label, mean, low, high }) => [
        label,
        ...[mean, low, high].map((x) => numberText(x)),
      ]),
      truncate: 40,
    },
  });
}

const TOOLTIP = tooltipOf({ Value: "label", Mean: "text" });

function lineView({ feature, points }: Dependence, y: Spec): Spec {
  const title = guideTitle(feature, WIDTH);
  const extent = padded(
    extentOf(points.map(({ value }) => Number(value))),
    0.02,
  );
  const x = points[0].value instanceof Date
    ? { field: "at", type: "temporal", scale: { type: "utc" }, axis: { title } }
    : quantity("at", numberAxis(title, extent));
  return {
    height: HEIGHT,
    encoding: { x },
    layer: [
      {
        mark: { type: "area", ...BAND },
        encoding: { y: { ...y, field: "low" }, y2: { field: "high" } },
      },
      { mark: "line", encoding: { y } },
      { mark: DOT, encoding: { y, tooltip: TOOLTIP } },
    ],
  };
}

function dotView(labels: readonly string[], x: Spec): Spec {
  return {
    height: ROW_HEIGHT * labels.length,
    encoding: { y: rowAxis(labels) },
    layer: [
      {
        mark: { type: "bar", cornerRadius: 3, ...BAND },
        encoding: { x: { ...x, field: "low" }, x2: { field: "high" } },
      },
      { mark: { ...DOT, size: 80 }, encoding: { x, tooltip: TOOLTIP } },
    ],
  };
}

function textOf(value: Label | Date): string {
  if (typeof value === "number") return numberText(value, 6);
  if (!(value instanceof Date)) return String(value);
  return quantityText({ name: "", kind: "timestamp" }, value.getTime())
    .replace(/ 00:00$/, "");
}
