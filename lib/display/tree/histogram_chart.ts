// For a continuous split: a histogram by class, or the mean target along it.

import { extentOf, range } from "../../common/arrays.ts";
import type { Side } from "../../tree/node.ts";
import { type Content, element } from "../markup.ts";
import { compactText } from "../rounding.ts";
import { pixelWidth } from "../text_width.ts";
import { LIGHT } from "../theme.ts";
import {
  type Axis,
  axisOf,
  barsOf,
  roundestBetween,
  type Span,
} from "./axis.ts";
import type { NodeValues, RegressionValues } from "./node_values.ts";
import { type BinnedSplitView, pooled, type Stats } from "./split_view.ts";
import {
  type Box,
  coordinates,
  CUT,
  dot,
  line,
  stackedBars,
  TEXT,
  textAt,
} from "./shapes.ts";

/** The rows that lack the value, and their range beside the axis, in pixels. */
type MissingBar = Span | undefined;

/** Marks that stand on an axis. */
interface Plot {
  /** The width that they need at the left for labels. */
  readonly margin: number;
  draw(xOf: (place: number) => number, missing: MissingBar): Content;
}

const PLOT_HEIGHT = 48, LABEL_HEIGHT = 17;
const LABEL_Y = PLOT_HEIGHT + LABEL_HEIGHT / 2 + 2;
const TICK = 3, LABEL_GAP = 6;
const MISSING_WIDTH = 16, MISSING_GAP = 8;
/** A few dots can be larger; more than the most are pooled. */
const FEW_DOTS = 13, MOST_DOTS = 40;

/** The chart, if the model knows where its bins lie. */
export function histogramChart(
  splitView: BinnedSplitView,
  values: NodeValues,
  width: number,
): Box | undefined {
  const { feature, split, rows, rowValue } = splitView;
  if (
    split.kind !== "continuous" ||
    !feature.edges?.thresholds.includes(split.threshold)
  ) return undefined;
  const axis = axisOf(
    feature,
    feature.edges,
    split.threshold,
    range(rows.numBins).map(rows.bin),
    values.weightOf,
    rowValue,
  );

  const plot = values.kind === "class"
    ? histogram(axis, values)
    : means(axis, values, splitView);

  // Missing values stand beyond the end of the side that they take.
  let start = plot.margin, end = width, missing: MissingBar;
  if (values.weightOf(rows.missing) > 0) {
    const from = split.missing === "left" ? start : end - MISSING_WIDTH;
    missing = { from, to: from + MISSING_WIDTH, stats: rows.missing };
    if (split.missing === "left") start = missing.to + MISSING_GAP;
    else end = missing.from - MISSING_GAP;
  }
  const xOf = (place: number): number =>
    start + (end - start) * place / axis.length;
  const markerAt = (value: number): Content =>
    Number.isNaN(value)
      ? missing && rowMarker((missing.from + missing.to) / 2)
      : rowMarker(xOf(axis.placeOf(value)));
  const content = [
    plot.draw(xOf, missing),
    baseline(start, end),
    tickMarks(
      axis.ticks.map(({ place, text }) => ({ x: xOf(place), text })),
      start,
      end,
    ),
    missing && [
      baseline(missing.from, missing.to),
      textAt(
        "n/a",
        TEXT.axis,
        (missing.from + missing.to) / 2,
        LABEL_Y,
        "middle",
      ),
    ],
    line([xOf(axis.cut), -2], [xOf(axis.cut), PLOT_HEIGHT + 4], CUT),
    rowValue !== undefined && markerAt(rowValue),
  ];
  return { width, height: PLOT_HEIGHT + LABEL_HEIGHT - 1, content };
}

function baseline(start: number, end: number): Content {
  const y = PLOT_HEIGHT + 0.5;
  return line([start, y], [end, y], { stroke: LIGHT.border });
}

/** Each tick in turn, if its label has room beside those before it. */
function tickMarks(
  ticks: readonly { x: number; text: string }[],
  start: number,
  end: number,
): Content {
  const taken: { from: number; to: number; text: string }[] = [];
  return ticks.map(({ x, text }) => {
    const width = pixelWidth(text, TEXT.axis);
    const from = Math.max(Math.min(x - width / 2, end - width), start);
    const to = from + width;
    const clashes = taken.some((other) =>
      other.text === text ||
      from < other.to + LABEL_GAP && other.from < to + LABEL_GAP
    );
    if (clashes || to > end + 0.5) return undefined;
    taken.push({ from, to, text });
    return [
      line([x, PLOT_HEIGHT], [x, PLOT_HEIGHT + TICK], { stroke: LIGHT.muted }),
      textAt(text, TEXT.axis, from + width / 2, LABEL_Y, "middle"),
    ];
  });
}

/** The marks of the upright axis, each at its `y`, and the width that they take. */
function sideMarks(
  marks: readonly (readonly [text: string, y: number])[],
): { margin: number; content: Content } {
  const x = Math.max(...marks.map(([text]) => pixelWidth(text, TEXT.axis)));
  const content = marks.map(([text, y]) => [
    textAt(text, TEXT.axis, x, y, "end"),
    line([x + 2, y], [x + 2 + TICK, y], { stroke: LIGHT.muted }),
  ]);
  return { margin: x + TICK + 5, content };
}

function rowMarker(x: number): Content {
  return element("path", {
    d: `M${coordinates(x, PLOT_HEIGHT)}l-5-9h10z`,
    fill: LIGHT.text,
    stroke: LIGHT.background,
  });
}

/** The upright axis counts the rows of one bar. */
function histogram(axis: Axis, values: NodeValues): Plot {
  const spans = barsOf(axis);
  const tallest = Math.max(...spans.map(({ stats }) => values.weightOf(stats)));
  const marked = roundestBetween(tallest / 2, tallest) ?? tallest;
  const marksAt = (y: number) => sideMarks([[compactText(marked), y]]);
  return {
    margin: marksAt(0).margin,
    draw(xOf, missing) {
      const bars = spans.map(({ from, to, stats }) => ({
        from: xOf(from),
        to: xOf(to),
        stats,
      }));
      if (missing) bars.push(missing);
      // Area stands for rows, since the bar of missing values has a width of its own.
      const densityOf = ({ from, to, stats }: Span): number =>
        values.weightOf(stats) / (to - from);
      const densest = Math.max(...bars.map(densityOf));
      const drawn = bars.map((bar) => {
        const height = Math.max(PLOT_HEIGHT * densityOf(bar) / densest, 1);
        const width = bar.to - bar.from - 1, parts = values.parts(bar.stats);
        return {
          x: bar.from + 0.5,
          y: PLOT_HEIGHT - height,
          width,
          height,
          parts,
        };
      });
      const markedDensity = marked / (xOf(1) - xOf(0));
      return [
        marksAt(PLOT_HEIGHT * (1 - markedDensity / densest)).content,
        stackedBars(drawn, "up"),
      ];
    },
  };
}

/** A dot for each bin, over a step from the mean of one side to the mean of the other. */
function means(
  axis: Axis,
  values: RegressionValues,
  { split, rows }: BinnedSplitView,
): Plot {
  const hasRows = (stats: Stats): boolean => values.weightOf(stats) > 0;
  const bins = (axis.bins.length > MOST_DOTS ? barsOf(axis) : axis.bins).filter(
    ({ stats }) => hasRows(stats),
  );
  const bySide: Record<Side, Stats[]> = { left: [], right: [] };
  for (const { from, to, stats } of bins) {
    bySide[(from + to) / 2 < axis.cut ? "left" : "right"].push(stats);
  }
  if (hasRows(rows.missing)) bySide[split.missing].push(rows.missing);

  const all = [...bySide.left, ...bySide.right];
  const [low, high] = extentOf(all.map(values.mean));
  const heaviest = Math.max(...all.map(values.weightOf));
  const largest = axis.bins.length > FEW_DOTS ? 3.2 : 5;
  const top = 4, bottom = PLOT_HEIGHT - 7;
  const yOf = (stats: Stats): number =>
    bottom - (bottom - top) * ((values.mean(stats) - low) / (high - low) || 0);
  const dotAt = (x: number, stats: Stats): Content =>
    dot(
      [x, yOf(stats)],
      largest * Math.sqrt(values.weightOf(stats) / heaviest),
      values.parts(stats),
    );
  const step = (from: number, to: number, side: Side): Content => {
    const y = yOf(pooled(bySide[side]));
    return line([from, y], [to, y], {
      stroke: LIGHT.muted,
      "stroke-width": 1.25,
    });
  };
  const marks = sideMarks([[values.text(low), bottom], [
    values.text(high),
    top,
  ]]);
  return {
    margin: marks.margin + 2,
    draw: (xOf, missing) => [
      marks.content,
      bySide.left.length > 0 && step(xOf(0), xOf(axis.cut), "left"),
      bySide.right.length > 0 && step(xOf(axis.cut), xOf(axis.length), "right"),
      bins.map(({ from, to, stats }) => dotAt(xOf((from + to) / 2), stats)),
      missing && dotAt((missing.from + missing.to) / 2, missing.stats),
    ],
  };
}
