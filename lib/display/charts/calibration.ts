import { sum } from "../../common/arrays.ts";
import type { Label } from "../../common/value.ts";
import { amountText, numberText, percentText } from "../rounding.ts";
import { ACCENT } from "../theme.ts";
import { nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import { quantity, referenceLine, shareAxis, tooltipOf } from "./encodings.ts";

/** How well the probabilities of one class match what happens. */
export interface Calibration {
  /** The class that counts as positive. */
  readonly label: Label;
  /** The mean squared difference between the probability and the outcome, 1 or 0. */
  readonly brierScore: number;
  /** One for each bin that holds rows, in ascending order. */
  readonly points: readonly CalibrationPoint[];
}

/** The rows whose probabilities lie in one bin. */
export interface CalibrationPoint {
  /** Their mean probability. */
  readonly predicted: number;
  /** The share of them that are positive. */
  readonly observed: number;
  /** Their number or total weight. */
  readonly weight: number;
}

const SIDE = 270;
/** The normal quantile of a 95% interval. */
const Z = 1.96;

/** `rowsPerWeight` is 1 if the rows have no weights. */
export function calibrationChart(
  data: Calibration,
  target: string,
  rows: string,
  rowsPerWeight: number,
): Chart<Calibration> {
  const { label, brierScore, points } = data;
  const values = points.map(({ predicted, observed, weight }) => ({
    x: predicted,
    y: observed,
    ...wilsonInterval(observed, weight * rowsPerWeight),
    predicted: percentText(predicted),
    observed: percentText(observed),
    rows: amountText(weight),
  }));
  const meanOf = (field: "predicted" | "observed"): string =>
    percentText(
      sum(points.map((point) => point[field] * point.weight)) /
        sum(points.map(({ weight }) => weight)),
    );
  // A rare class would sit in one corner.
  const largest = Math.max(...values.flatMap(({ x, high }) => [x, high]));
  const most = largest > 0.5 ? 1 : 1.1 * largest;
  const x = shareAxis("x", "Predicted probability", most);
  const y = shareAxis("y", "Observed share", most);
  return new Chart({
    title: `Calibration for ${nameText(target)} = ${nameText(label)}`,
    notes: [
      `Predicted ${meanOf("predicted")}, observed ${meanOf("observed")} · ` +
      `Brier score ${numberText(brierScore, 3)} · ${rows}`,
      "A perfect model follows the dashed line. Bars are 95% intervals.",
    ],
    width: SIDE + 90,
    view: {
      width: SIDE,
      height: SIDE,
      data: { values },
      layer: [
        referenceLine([0, most], [0, most]),
        {
          mark: { type: "rule", color: ACCENT, opacity: 0.5, strokeWidth: 1.5 },
          encoding: { x, y: quantity("low"), y2: { field: "high" } },
        },
        { mark: "line", encoding: { x, y } },
        {
          mark: { type: "circle", size: 50, opacity: 1 },
          encoding: {
            x,
            y,
            tooltip: tooltipOf({
              Predicted: "predicted",
              Observed: "observed",
              Rows: "rows",
            }),
          },
        },
      ],
    },
    data,
    table: {
      columns: ["predicted", "observed", "rows"],
      rows: values.map(({ predicted, observed, rows }) => [
        predicted,
        observed,
        rows,
      ]),
    },
  });
}

/** Wilson's score interval, which holds up for few rows and for shares near 0 or 1. */
function wilsonInterval(
  share: number,
  count: number,
): { low: number; high: number } {
  const middle = (share * count + Z * Z / 2) / (count + Z * Z);
  const half = Z * Math.sqrt(count * share * (1 - share) + Z * Z / 4) /
    (count + Z * Z);
  return { low: Math.max(middle - half, 0), high: Math.min(middle + half, 1) };
}
