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
import { featureTitle, guideTitle, labelsOf, widestOf } from "./labels.ts";
import type { Spec } from "./spec.ts";
import { DAY, numberTextAmong, quantityText } from "../rounding.ts";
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
  const labels = labelsOf(valueTexts(points));
  const answers = points.flatMap(({ mean, low, high }) => [mean, low, high]);
  const answerText = numberTextAmong(answers);
  const values = points.map(({ value, mean, low, high }, i) => (
    {
      label: labels[i],
      at: Number(value),
      mean,
      low,
      high,
      text: answerText(mean),
    }
  ));
  const subject = outputText(description, dependence);
  const extent = padded(
    extentOf(answers),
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
        ? lineView(dependence, answer(HEIGHT + 40), description)
        : dotView(labels, answer(WIDTH)),
    },
    data: points,
    table: {
      columns: [feature, "mean", "low", "high"],
      rows: values.map(({ label, mean, low, high }) => [
        label,
        ...[mean, low, high].map(answerText),
      ]),
      truncate: 40,
    },
  });
}

const TOOLTIP = tooltipOf({ Value: "label", Mean: "text" });

function lineView(
  { feature, points }: Dependence,
  y: Spec,
  { features }: ModelDescription,
): Spec {
  const title = featureTitle(
    feature,
    hasTimes(points),
    WIDTH,
    features.map(({ name }) => name),
  );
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

/** Whether some of the values are times of day, and not whole days. */
function hasTimes(points: readonly DependencePoint[]): boolean {
  return points.some(({ value }) =>
    value instanceof Date && +value % DAY !== 0
  );
}

function valueTexts(points: readonly DependencePoint[]): string[] {
  const values = points.map(({ value }) => value);
  if (values[0] instanceof Date) {
    const kind = hasTimes(points) ? "timestamp" : "date";
    return values.map((value) => quantityText({ name: "", kind }, +value));
  }
  if (typeof values[0] !== "number") return values.map(String);
  return (values as number[]).map(numberTextAmong(values as number[]));
}
