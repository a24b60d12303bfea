// Bins hold about equal numbers of rows, so their widths differ wildly. This lays them out.

import { range, sum } from "../../common/arrays.ts";
import type { BinEdges, Feature } from "../../tree/description.ts";
import { endTexts, quantityText } from "../rounding.ts";
import { thresholdText } from "../thresholds.ts";
import type { Stats } from "./split_view.ts";

/** Some rows and their range on an axis. */
export interface Span {
  readonly from: number;
  readonly to: number;
  readonly stats: Stats;
}

/** A marked place on an axis. */
export interface Tick {
  readonly place: number;
  readonly text: string;
}

/** The range of a feature that one node's rows cover. Places run from 0 to `length`. */
export interface Axis {
  /** How many bars of equal width the axis has room for. */
  readonly length: number;
  /** Always between two bars. */
  readonly cut: number;
  readonly bins: readonly Span[];
  /** Those that matter most first: the two ends, the cut, and a round number on each side. */
  readonly ticks: readonly Tick[];
  placeOf(value: number): number;
}

const MOST_BARS = 20;
/** Up to this many bins each get a bar, which then shows an exact count. */
const FEW_BINS = 14;
/** No bin is drawn more than this many times wider or narrower than the median one. */
const MOST_STRETCH = 4;

/** The axis for rows that are cut at `threshold`, which is one of the edges. */
export function axisOf(
  feature: Feature,
  edges: BinEdges,
  threshold: number,
  allBins: readonly Stats[],
  weightOf: (stats: Stats) => number,
  rowValue?: number,
): Axis {
  const firstRight = edges.thresholds.indexOf(threshold) + 1;
  const hasRows = (stats: Stats): boolean => weightOf(stats) > 0;
  const first = Math.min(allBins.findIndex(hasRows), firstRight - 1);
  const last = Math.max(allBins.findLastIndex(hasRows), firstRight);
  const bounds = [edges.min, ...edges.thresholds, edges.max].slice(
    first,
    last + 2,
  );
  const numBins = last - first + 1, numLeft = firstRight - first;

  const isFew = numBins <= FEW_BINS;
  const places = isFew ? range(numBins + 1) : scaledPlaces(bounds, numLeft);
  const length = Math.round(places[numBins]);
  const cut = Math.round(places[numLeft]);
  const placeOf = interpolation(bounds, places);
  const valueAt = interpolation(places, bounds);
  const [low, high] = endsOf(
    feature,
    bounds,
    first > 0,
    isFew ? 1 : MOST_STRETCH,
  );
  const between = [[0, cut], [cut, length]].flatMap(([from, to]) => {
    const third = (to - from) / 3;
    const value = roundestBetween(valueAt(from + third), valueAt(to - third));
    const isPossible = feature.kind === "number" && value !== undefined &&
      (!edges.whole || Number.isInteger(value));
    return isPossible
      ? { place: placeOf(value), text: quantityText(feature, value) }
      : [];
  });
  return {
    length,
    cut,
    bins: range(numBins).map((i) => ({
      from: places[i],
      to: places[i + 1],
      stats: allBins[first + i],
    })),
    ticks: [
      { place: 0, text: low },
      { place: length, text: high },
      { place: cut, text: thresholdText(feature, threshold, rowValue) },
      ...between,
    ],
    placeOf,
  };
}

/** The function that joins some ascending points by straight lines, and is level beyond them. */
function interpolation(
  xs: readonly number[],
  ys: readonly number[],
): (x: number) => number {
  return (x) => {
    const i = xs.findIndex((next) => x <= next) - 1;
    if (i < 0) return x <= xs[0] ? ys[0] : ys.at(-1)!;
    const share = (x - xs[i]) / (xs[i + 1] - xs[i]);
    return ys[i] + (share || 0) * (ys[i + 1] - ys[i]);
  };
}

/** The number between two others that is a multiple of the largest of 1, 2, 5, 10, 20… */
export function roundestBetween(low: number, high: number): number | undefined {
  const unit = 10 ** Math.floor(Math.log10(high - low));
  return [10, 5, 2, 1].map((multiple) => multiple * unit)
    .map((step) => Number((Math.ceil(low / step) * step).toPrecision(15)))
    .find((value) => value <= high);
}

/**
 * The rows of each bar. A bin's rows are spread evenly over it, unless most bins are empty:
 * then rows are few, and each should stand whole in one bar.
 */
export function barsOf({ bins, length }: Axis): Span[] {
  const bars = range(length).map((from) => ({
    from,
    to: from + 1,
    stats: bins[0].stats.map(() => 0),
  }));
  const filled = bins.filter(({ stats }) => stats.some(Boolean));
  const inOneBar = ({ from, to, stats }: Span): Span => ({
    ...bars[Math.floor((from + to) / 2)],
    stats,
  });
  const spans = filled.length < bins.length / 2 ? filled.map(inOneBar) : filled;
  for (const { from, to, stats } of spans) {
    for (const bar of bars.slice(Math.floor(from), Math.ceil(to))) {
      const share = (Math.min(to, bar.to) - Math.max(from, bar.from)) /
        (to - from);
      if (share > 1e-9) {
        stats.forEach((value, i) => bar.stats[i] += share * value);
      }
    }
  }
  return bars;
}

/** True to scale, except that a long tail is drawn short and the cut moves to a bar's edge. */
function scaledPlaces(bounds: readonly number[], numLeft: number): number[] {
  const { widths, median } = widthsOf(bounds);
  const drawn = widths.map((width) =>
    Math.min(Math.max(width / median || 0, 1 / MOST_STRETCH), MOST_STRETCH)
  );
  const left = sum(drawn.slice(0, numLeft)), right = sum(drawn.slice(numLeft));
  const length = Math.min(MOST_BARS, widths.length);
  const cut = Math.min(
    Math.max(Math.round(length * left / (left + right)), 1),
    length - 1,
  );
  const places = [0];
  drawn.forEach((width, i) =>
    places.push(
      places[i] + width * (i < numLeft ? cut / left : (length - cut) / right),
    )
  );
  return places;
}

/**
 * The values at the two ends. A tail that is drawn short ends at `<3` or `8+`, since the name
 * of its farthest outlier would put all else out of scale.
 *
 * @param tailWidth How many median bins wide such a tail is drawn.
 */
function endsOf(
  feature: Feature,
  bounds: readonly number[],
  isOpen: boolean,
  tailWidth: number,
): string[] {
  const { widths, median } = widthsOf(bounds);
  const unnoticed = (bounds.at(-1)! - bounds[0]) / 10;
  const [isLowShort, isHighShort] = [widths[0], widths.at(-1)!].map((width) =>
    width - MOST_STRETCH * median > unnoticed
  );
  const [low, high] = endTexts(
    feature,
    isLowShort ? bounds[1] - tailWidth * median : bounds[0],
    isHighShort ? bounds.at(-2)! + tailWidth * median : bounds.at(-1)!,
    isOpen,
  );
  return [isLowShort ? `<${low}` : low, isHighShort ? `${high}+` : high];
}

function widthsOf(
  bounds: readonly number[],
): { widths: number[]; median: number } {
  const widths = bounds.slice(1).map((bound, i) => bound - bounds[i]);
  return {
    widths,
    median: widths.toSorted((a, b) => a - b)[widths.length >> 1],
  };
}
