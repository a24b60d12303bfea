import type { Feature } from "../../tree/description.ts";
import { numberText, percentText, quantityText } from "../rounding.ts";
import { nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import {
  numberAxis,
  padded,
  quantity,
  REFERENCE,
  tooltipOf,
} from "./encodings.ts";
import { featureTitle } from "./labels.ts";

/** How often a model's interval holds the label. */
export interface Coverage {
  /** The share that the model was fitted to hold. */
  readonly level: number;
  /** The share of the labels that lie from `lower` to `upper`. */
  readonly coverage: number;
  /** The mean of `upper` less `lower`. */
  readonly meanWidth: number;
  /** The rows in groups of about equal size: in order of `timeCol` if there is one, or else of prediction. */
  readonly groups: readonly CoverageGroup[];
}

/** Rows that are next to each other in time or in prediction. */
export interface CoverageGroup {
  /** The middle row's time, in milliseconds since 1970 if it is a date, or its prediction. */
  readonly middle: number;
  /** How many rows. */
  readonly count: number;
  /** The share of their labels that lie from `lower` to `upper`. */
  readonly coverage: number;
  /** The mean of their `upper` less `lower`. */
  readonly meanWidth: number;
}

const WIDTH = 360, HEIGHT = 240;

/** `along` is what the groups are in order of. */
export function coverageChart(
  numbers: Coverage,
  along: Feature,
  target: string,
): Chart<Coverage> {
  const { level, coverage, meanWidth, groups } = numbers;
  const values = groups.map((group) => {
    const error = 2 * Math.sqrt(level * (1 - level) / group.count);
    return {
      ...group,
      low: Math.max(level - error, 0),
      high: Math.min(level + error, 1),
      place: quantityText(along, group.middle),
      text: percentText(group.coverage),
      widthText: numberText(group.meanWidth),
    };
  });
  const lowest = Math.min(
    ...values.flatMap(({ coverage, low }) => [coverage, low]),
  );
  const extent = padded([groups[0].middle, groups.at(-1)!.middle]),
    title = featureTitle(along.name, along.kind === "timestamp", WIDTH);
  const x = along.kind === "number"
    ? quantity("middle", numberAxis(title, extent))
    : {
      field: "middle",
      type: "temporal",
      scale: { type: "utc", domain: extent },
      axis: { title },
    };
  const y = {
    scale: {
      domain: [Math.max(0, lowest - 0.05), 1],
      nice: false,
      zero: false,
    },
    axis: { title: "Labels in the interval", format: "%" },
  };
  return new Chart({
    title: `Coverage of the interval for ${nameText(target)}`,
    notes: [
      `It holds ${percentText(coverage)} of the labels, where ${
        percentText(level)
      } was asked for. ` +
      `Its mean width is ${numberText(meanWidth)}.`,
      "A point outside the band is unlikely to be chance.",
    ],
    width: WIDTH + 60,
    view: {
      width: WIDTH,
      height: HEIGHT,
      data: { values },
      layer: [
        {
          mark: { type: "area", opacity: 0.15 },
          encoding: { x, y: quantity("low", y), y2: { field: "high" } },
        },
        {
          data: { values: [{ level }] },
          mark: REFERENCE,
          encoding: { y: quantity("level", y) },
        },
        { mark: "line", encoding: { x, y: quantity("coverage", y) } },
        {
          mark: { type: "circle", size: 50, opacity: 1 },
          encoding: {
            x,
            y: quantity("coverage", y),
            tooltip: tooltipOf({
              Around: "place",
              Rows: "count",
              Coverage: "text",
              Width: "widthText",
            }),
          },
        },
      ],
    },
    data: numbers,
    table: {
      columns: [nameText(along.name), "rows", "coverage", "width"],
      rows: values.map((
        { place, count, text, widthText },
      ) => [place, String(count), text, widthText]),
    },
  });
}
