import { argMax, extentOf } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import { numberText } from "../rounding.ts";
import { capitalized, nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import {
  HOVER_POINTS,
  numberAxis,
  padded,
  quantity,
  RING,
  seriesColor,
  tooltipOf,
} from "./encodings.ts";
import { labelsOf } from "./labels.ts";

/** A boosted model's loss on one table. */
export interface LossCurve {
  /** What the table was called; `"data"` if it came alone. */
  readonly name: string;
  /** The mean loss after the first tree, the first two, and so on. */
  readonly losses: readonly number[];
}

const WIDTH = 360, HEIGHT = 240;
const MOST_TABLE_ROWS = 20;

/** `measure` says which loss it is, such as `Mean squared loss`. */
export function lossChart(
  curves: LossCurve[],
  measure: string,
  target: string,
  unit: "tree" | "round" = "tree",
): Chart<LossCurve[]> {
  const labels = labelsOf(curves.map(({ name }) => name), 100);
  const units = capitalized(`${unit}s`);
  const isLone = curves.length === 1, numTrees = curves[0].losses.length;
  const series = curves.map(({ losses }, i) =>
    losses.map((loss, tree) => ({
      series: labels[i],
      trees: tree + 1,
      loss,
      text: numberText(loss),
    }))
  );
  const lowest = series.map((points) =>
    points[argMax(points.map(({ loss }) => -loss))]
  );
  const losses = padded(extentOf(curves.flatMap(({ losses }) => losses)), 0.06);
  const encoding = {
    x: quantity("trees", {
      scale: { domain: [0, numTrees], nice: false },
      axis: { title: units, format: "d", tickCount: Math.min(numTrees, 6) },
    }),
    y: quantity("loss", numberAxis(measure, losses)),
  };
  const color = {
    ...seriesColor("Rows", labels),
    ...isLone && { legend: null },
  };
  const tooltip = tooltipOf({ Rows: "series", [units]: "trees", Loss: "text" });
  const stride = Math.ceil(numTrees / MOST_TABLE_ROWS);
  return new Chart({
    title: `Loss by iteration for ${nameText(target)}`,
    notes: lowest.map(({ series, text, trees }) =>
      `Lowest${isLone ? "" : ` on ${series}`}: ${text}, with ` +
      (trees === numTrees && trees > 1 ? "all " : "") + counted(trees, unit)
    ),
    width: WIDTH + 60,
    view: {
      width: WIDTH,
      height: HEIGHT,
      data: { values: series.flat() },
      encoding,
      layer: [
        { mark: "line", encoding: { color } },
        { data: { values: lowest }, mark: "circle", encoding: { color } },
        { data: { values: lowest }, mark: RING },
        { mark: HOVER_POINTS, encoding: { tooltip } },
      ],
    },
    data: curves,
    table: {
      columns: [`${unit}s`, ...labels],
      rows: series[0].filter(({ trees }) => (numTrees - trees) % stride === 0)
        .map(({ trees }) => [
          String(trees),
          ...series.map((points) => points[trees - 1].text),
        ]),
    },
  });
}
