import { range } from "../../common/arrays.ts";
import { amountText, numberText } from "../rounding.ts";
import { nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import {
  ENDS,
  type Extent,
  numberAxis,
  quantity,
  REFERENCE,
  scoreText,
  tooltipOf,
} from "./encodings.ts";
import { COLORS, type Spec } from "./spec.ts";

/** Rows that lie close together in a chart. */
export interface Cluster {
  /** Their mean prediction. */
  readonly predicted: number;
  /** Their mean label, or their mean residual. */
  readonly value: number;
  /** Their number, or their total weight. */
  readonly weight: number;
}

/** The numbers of a chart of residuals. A residual is the label less the prediction. */
export interface Residuals {
  /** The root of the mean squared residual. */
  readonly rmse: number;
  /** The mean size of the residuals. */
  readonly mae: number;
  /** The share of the label's variance that is explained; not finite if it has none. */
  readonly r2: number;
  /** The mean residual: above 0 if the predictions are too low on the whole. */
  readonly bias: number;
  /** The rows, by prediction and label. */
  readonly actual: readonly Cluster[];
  /** The rows, by prediction and residual. */
  readonly residual: readonly Cluster[];
}

/** The axes of one panel. */
export interface PanelAxes {
  readonly x: Extent;
  readonly y: Extent;
}

/** The grids by which the rows were clustered. */
export interface Grids {
  readonly actual: PanelAxes;
  readonly residual: PanelAxes;
  readonly numBins: number;
  /** Whether a cluster is drawn as a dot at its mean, or else as its cell of the grid. */
  readonly isScatter: boolean;
}

const SIDE = 280;
const HISTOGRAM_WIDTH = 56;
const NUM_BARS = 20;

export function residualChart(
  data: Residuals,
  grids: Grids,
  target: string,
  rows: string,
): Chart<Residuals> {
  const figures = [
    ["RMSE", numberText(data.rmse)],
    ["MAE", numberText(data.mae)],
    ["R²", scoreText(data.r2)],
    // On the rows that a model was fitted on, all but rounding cancels out.
    [
      "Mean residual",
      Math.abs(data.bias) < 1e-9 * data.mae ? "0" : numberText(data.bias, 3),
    ],
  ];
  const panel = (
    name: "actual" | "residual",
    title: string,
    [y, y2]: Extent,
  ): Spec => {
    const axes = grids[name], [x, x2] = axes.x;
    return {
      width: SIDE,
      height: SIDE,
      encoding: {
        x: quantity("x", numberAxis("Predicted", axes.x)),
        y: quantity("y", numberAxis(title, axes.y)),
      },
      layer: [
        grids.isScatter
          ? dots(data[name])
          : cells(data[name], axes, grids.numBins),
        {
          data: { values: [{ x, x2, y, y2 }] },
          mark: { ...REFERENCE, color: COLORS.text },
          encoding: ENDS,
        },
      ],
    };
  };
  const residuals = [
    panel("residual", "Residual: actual minus predicted", [0, 0]),
    histogram(data.residual, grids.residual.y),
  ];
  return new Chart({
    title: `Predictions and residuals for ${nameText(target)}`,
    notes: [
      [...figures.map((figure) => figure.join(" ")), rows].join(" · "),
      "A perfect model would put every row on the dashed lines.",
    ],
    width: 2 * SIDE + HISTOGRAM_WIDTH + 120,
    view: {
      hconcat: [
        panel("actual", "Actual", grids.actual.y),
        { hconcat: residuals, spacing: 12 },
      ],
    },
    data,
    table: { columns: ["metric", "value"], rows: figures },
  });
}

const TOOLTIP = tooltipOf({ Predicted: "about", Value: "level", Rows: "rows" });

function fieldsOf({ predicted, value, weight }: Cluster): object {
  return {
    weight,
    about: numberText(predicted),
    level: numberText(value),
    rows: amountText(weight),
  };
}

function dots(clusters: readonly Cluster[]): Spec {
  const values = clusters.map((cluster) => ({
    x: cluster.predicted,
    y: cluster.value,
    ...fieldsOf(cluster),
  }));
  return {
    data: { values },
    mark: { type: "circle", opacity: 0.7 },
    encoding: {
      size: quantity("weight", { scale: { range: [18, 90] }, legend: null }),
      tooltip: TOOLTIP,
    },
  };
}

function cells(
  clusters: readonly Cluster[],
  axes: PanelAxes,
  numBins: number,
): Spec {
  const values = clusters.map((cluster) => {
    const [x, x2] = binAround(cluster.predicted, axes.x, numBins);
    const [y, y2] = binAround(cluster.value, axes.y, numBins);
    return { x, x2, y, y2, ...fieldsOf(cluster) };
  });
  return {
    data: { values },
    mark: "rect",
    encoding: {
      ...ENDS,
      opacity: quantity("weight", {
        scale: { type: "sqrt", zero: false, range: [0.4, 1] },
        legend: { title: "Rows", symbolType: "square", format: ",~r" },
      }),
      tooltip: TOOLTIP,
    },
  };
}

function histogram(clusters: readonly Cluster[], extent: Extent): Spec {
  const bars = Map.groupBy(
    clusters,
    ({ value }) => binOf(value, extent, NUM_BARS),
  );
  const values = range(NUM_BARS).map((bar) => {
    const [y, y2] = edgesOf(bar, extent, NUM_BARS);
    const weight = (bars.get(bar) ?? []).reduce((a, b) => a + b.weight, 0);
    const span = `${numberText(y, 3)} to ${numberText(y2, 3)}`;
    return { y, y2, weight, span, rows: amountText(weight) };
  });
  return {
    width: HISTOGRAM_WIDTH,
    height: SIDE,
    data: { values },
    mark: { type: "rect", opacity: 0.7, yOffset: -0.5, y2Offset: 0.5 },
    encoding: {
      x: quantity("weight", {
        scale: { nice: false },
        axis: { title: "Rows", labels: false, grid: false, titlePadding: 27 },
      }),
      x2: { datum: 0 },
      y: quantity("y", { ...numberAxis(null, extent), axis: null }),
      y2: { field: "y2" },
      tooltip: tooltipOf({ Residual: "span", Rows: "rows" }),
    },
  };
}

function binAround(value: number, extent: Extent, count: number): Extent {
  return edgesOf(binOf(value, extent, count), extent, count);
}

function binOf(value: number, [least, most]: Extent, count: number): number {
  return Math.floor((value - least) / ((most - least) / count));
}

function edgesOf(bin: number, [least, most]: Extent, count: number): Extent {
  const step = (most - least) / count;
  return [least + bin * step, least + (bin + 1) * step];
}
