// Under a question about a number: a histogram by class, or the mean target along it.

import { type Content, element } from "../markup.ts";
import { pixelWidth } from "../text_width.ts";
import { LIGHT } from "../theme.ts";
import { type Axis, axisOf, barsOf, type Span } from "./axis.ts";
import { type AmountOutcome, extentOf, type Outcome } from "./outcome.ts";
import { type BinnedQuestion, pooled } from "./question.ts";
import {
  type Box,
  coordinates,
  CUT,
  line,
  PENS,
  stripes,
  textAt,
} from "./shapes.ts";

/** The rows that lack the value, and the stretch that they get beside the axis, in pixels. */
type Aside = Span | undefined;

/** Marks that stand on an axis. */
interface Plot {
  /** The width that they need at the left for labels. */
  readonly margin: number;
  draw(xOf: (place: number) => number, missing: Aside): Content;
}

const PLOT_HEIGHT = 48, LABEL_HEIGHT = 17;
const MISSING_WIDTH = 16, MISSING_GAP = 8;
const MOST_DOTS = 40;
const LARGEST_DOT = 3.4, SMALLEST_DOT = 1.3;

/** The chart, if the model knows where its bins lie. */
export function axisChart(
  question: BinnedQuestion,
  outcome: Outcome,
  width: number,
): Box | undefined {
  const { feature, split, rows, beside } = question;
  if (
    split.kind !== "continuous" ||
    !feature.edges?.thresholds.includes(split.threshold)
  ) return undefined;
  const axis = axisOf(
    feature,
    feature.edges,
    split.threshold,
    rows.bins,
    outcome.weigh,
  );
  const hasMissing = outcome.weigh(rows.missing) > 0;
  const plot = outcome.kind === "class"
    ? histogram(axis, outcome)
    : means(axis, outcome, hasMissing ? question : undefined);

  // Missing values stand beyond the end of the side that they take.
  let start = plot.margin, end = width, missing: Aside;
  if (hasMissing) {
    const from = split.missing === "left" ? start : end - MISSING_WIDTH;
    missing = { from, to: from + MISSING_WIDTH, stats: rows.missing };
    if (split.missing === "left") start = missing.to + MISSING_GAP;
    else end = missing.from - MISSING_GAP;
  }
  const xOf = (place: number): number =>
    start + (end - start) * place / axis.length;
  const rowX = Number.isNaN(beside)
    ? missing && (missing.from + missing.to) / 2
    : beside === undefined
    ? undefined
    : xOf(axis.placeOf(beside));
  const content = [
    plot.draw(xOf, missing),
    baseline(start, end, axis.ends),
    missing && baseline(missing.from, missing.to, ["n/a"]),
    line([xOf(axis.cut), -2], [xOf(axis.cut), PLOT_HEIGHT + 4], CUT),
    rowX !== undefined && rowMarker(rowX),
  ];
  return { width, height: PLOT_HEIGHT + LABEL_HEIGHT - 2, content };
}

function baseline(
  start: number,
  end: number,
  [low, high]: readonly string[],
): Content {
  const y = PLOT_HEIGHT + 0.5, labelY = PLOT_HEIGHT + LABEL_HEIGHT / 2 + 1;
  const labels = high === undefined
    ? textAt(low, PENS.axis, (start + end) / 2, labelY, "middle")
    : pixelWidth(`${low}  ${high}`, PENS.axis) <= end - start && [
      textAt(low, PENS.axis, start, labelY),
      textAt(high, PENS.axis, end, labelY, "end"),
    ];
  return [line([start, y], [end, y], { stroke: LIGHT.border }), labels];
}

function rowMarker(x: number): Content {
  return element("path", {
    d: `M${coordinates(x, PLOT_HEIGHT)}l-5-9h10z`,
    fill: LIGHT.text,
    stroke: LIGHT.background,
  });
}

function histogram(axis: Axis, outcome: Outcome): Plot {
  return {
    margin: 0,
    draw(xOf, missing) {
      const bars = barsOf(axis).map(({ from, to, stats }) => ({
        from: xOf(from),
        to: xOf(to),
        stats,
      }));
      if (missing) bars.push(missing);
      // Area stands for rows, since the bar of missing values has a width of its own.
      const densityOf = ({ from, to, stats }: Span): number =>
        outcome.weigh(stats) / (to - from);
      const densest = Math.max(...bars.map(densityOf));
      return bars.map((bar) => {
        const height = Math.max(PLOT_HEIGHT * densityOf(bar) / densest, 1);
        const frame = {
          x: bar.from + 0.5,
          y: PLOT_HEIGHT - height,
          width: bar.to - bar.from - 1,
          height,
        };
        return stripes(outcome.parts(bar.stats), frame, "up");
      });
    },
  };
}

/** A dot for each bin, over a step from the mean of one side to the mean of the other. */
function means(
  axis: Axis,
  outcome: AmountOutcome,
  withMissing?: BinnedQuestion,
): Plot {
  const bins = (axis.bins.length > MOST_DOTS ? barsOf(axis) : axis.bins)
    .filter(({ stats }) => outcome.weigh(stats) > 0);
  const everyStats = [
    ...bins.map(({ stats }) => stats),
    ...withMissing ? [withMissing.rows.missing] : [],
  ];
  const [low, high] = extentOf(everyStats.map(outcome.mean));
  const heaviest = Math.max(...everyStats.map(outcome.weigh));
  const top = LARGEST_DOT, bottom = PLOT_HEIGHT - LARGEST_DOT - 2;
  const yOf = (mean: number): number =>
    bottom - (bottom - top) * ((mean - low) / (high - low) || 0);
  const labels = [low, high].map(outcome.text);
  const labelWidth = Math.max(
    ...labels.map((label) => pixelWidth(label, PENS.axis)),
  );

  const dot = (cx: number, stats: Span["stats"]): Content =>
    element("circle", {
      cx,
      cy: yOf(outcome.mean(stats)),
      r: Math.max(
        LARGEST_DOT * Math.sqrt(outcome.weigh(stats) / heaviest),
        SMALLEST_DOT,
      ),
      fill: outcome.parts(stats)[0].color,
    });
  const sideMean = (side: "left" | "right"): number | undefined => {
    const stats = bins.filter(({ from, to }) =>
      (from + to) / 2 < axis.cut === (side === "left")
    ).map((bin) => bin.stats);
    if (withMissing?.split.missing === side) {
      stats.push(withMissing.rows.missing);
    }
    return stats.length > 0 ? outcome.mean(pooled(stats)) : undefined;
  };
  return {
    margin: labelWidth + 5,
    draw(xOf, missing) {
      const step = (from: number, to: number, mean?: number): Content =>
        mean !== undefined &&
        line([xOf(from), yOf(mean)], [xOf(to), yOf(mean)], {
          stroke: LIGHT.muted,
          "stroke-width": 1.25,
        });
      return [
        textAt(labels[0], PENS.axis, labelWidth, bottom, "end"),
        textAt(labels[1], PENS.axis, labelWidth, top + 1, "end"),
        step(0, axis.cut, sideMean("left")),
        step(axis.cut, axis.length, sideMean("right")),
        bins.map(({ from, to, stats }) => dot(xOf((from + to) / 2), stats)),
        missing && dot((missing.from + missing.to) / 2, missing.stats),
      ];
    },
  };
}
