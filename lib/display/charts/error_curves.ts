import { numberText, percentText } from "../rounding.ts";
import { nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import {
  HOVER_POINTS,
  numberAxis,
  quantity,
  seriesColor,
  shareAxis,
  tooltipOf,
} from "./encodings.ts";
import { labelsOf, widestOf } from "./labels.ts";

/** How a regressor's errors are spread. */
export interface ErrorCurve {
  /** The model's name; undefined for the baseline. */
  readonly model: string | undefined;
  /** For each whole percent of the rows, the size of error that so many are within. */
  readonly points: readonly {
    readonly error: number;
    readonly share: number;
  }[];
}

const WIDTH = 400, HEIGHT = 240;
const GREY = 19;
/** The largest errors would squeeze all the rest against the axis. */
const MOST_PERCENT = 95;
const TABLE_PERCENTS = [50, 90];

export function errorCurveChart(
  curves: ErrorCurve[],
  target: string,
): Chart<ErrorCurve[]> {
  const labels = labelsOf(
    curves.map(({ model }) => model ?? "the baseline"),
    130,
  );
  const largest =
    Math.max(...curves.map(({ points }) => points[MOST_PERCENT - 1].error)) ||
    1;
  const values = curves.flatMap(({ points }, i) =>
    points.filter(({ error }) => error <= largest).map(({ error, share }) => ({
      series: labels[i],
      error,
      share,
      errorText: numberText(error),
      shareText: percentText(share),
    }))
  );
  const colors = curves.map(({ model }, i) => model === undefined ? GREY : i);
  return new Chart({
    title: `Errors in ${nameText(target)}`,
    notes: ["A higher line is better: more of the rows are within that error."],
    width: WIDTH + 90 + widestOf(labels),
    view: {
      width: WIDTH,
      height: HEIGHT,
      data: { values },
      encoding: {
        x: quantity("error", numberAxis("Size of error", [0, largest])),
        y: shareAxis("share", "Rows within it"),
        color: seriesColor("Model", labels, colors),
      },
      layer: [
        { mark: "line", encoding: { order: quantity("share") } },
        {
          mark: HOVER_POINTS,
          encoding: {
            tooltip: tooltipOf({
              Model: "series",
              Rows: "shareText",
              Within: "errorText",
            }),
          },
        },
      ],
    },
    data: curves,
    table: {
      columns: [
        "model",
        ...TABLE_PERCENTS.map((percent) => `${percent}% within`),
      ],
      rows: curves.map(({ points }, i) => [
        labels[i],
        ...TABLE_PERCENTS.map((percent) =>
          numberText(points[percent - 1].error)
        ),
      ]),
      truncate: 40,
    },
  });
}
