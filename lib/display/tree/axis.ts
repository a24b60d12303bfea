// Bins hold about equal numbers of rows, so their widths differ wildly. This lays them out.

import { range, sum } from "../../common/arrays.ts";
import type { BinEdges, Feature } from "../../tree/description.ts";
import { endTexts } from "../rounding.ts";
import type { Stats } from "./split_view.ts";

/** Some rows and their range on an axis. */
export interface Span {
  readonly from: number;
  readonly to: number;
  readonly stats: Stats;
}

/** The range of a feature that one node's rows cover. Places run from 0 to `length`. */
export interface Axis {
  /** How many bars of equal width the axis has room for. */
  readonly length: number;
  /** Always between two bars. */
  readonly cut: number;
  readonly bins: readonly Span[];
  /** The values at the two ends. */
  readonly ends: readonly string[];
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
  return {
    length,
    cut: Math.round(places[numLeft]),
    bins: range(numBins).map((i) => ({
      from: places[i],
      to: places[i + 1],
      stats: allBins[first + i],
    })),
    ends: endsOf(feature, bounds, first > 0, isFew ? 1 : MOST_STRETCH),
    placeOf(value) {
      const bin = bounds.findIndex((bound) => value <= bound) - 1;
      if (bin < 0) return value <= bounds[0] ? 0 : length;
      const share = (value - bounds[bin]) / (bounds[bin + 1] - bounds[bin]);
      return places[bin] + (share || 0) * (places[bin + 1] - places[bin]);
    },
  };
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
