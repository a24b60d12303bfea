// Which colour an amount gets: evenly by amount, or by rank where a few would take all colours.

import { extentOf, range, sum } from "../../common/arrays.ts";

/** A node's amount, and the weight of its rows. */
export interface WeighedAmount {
  readonly amount: number;
  readonly weight: number;
}

export interface ColorScale {
  /** The amounts at even steps along the colours, ascending. Two, unless the scale is by rank. */
  readonly stops: readonly number[];
  /** Whether some node lies beyond each end. */
  readonly clipped: readonly [boolean, boolean];
  /** Where an amount lies along the colours, from 0 to 1. */
  position(amount: number): number;
}

/** A node with less of the rows may be an outlier, which must not wash out all other colours. */
const LEAST_SHARE_TO_SET_SCALE = 0.005;
/** The amounts are skewed if the middle half of them has less than this share of their range. */
const LEAST_MIDDLE_SHARE = 0.22;
/** Fewer leaves have no quartiles to speak of. */
const FEWEST_TO_RANK = 4;

/** @param nodes All that are shown, the top one first. */
export function colorScaleOf(
  nodes: readonly WeighedAmount[],
  leaves: readonly WeighedAmount[],
): ColorScale {
  const least = LEAST_SHARE_TO_SET_SCALE * nodes[0].weight;
  const [lowest, highest] = extentOf(nodes.map(({ amount }) => amount));
  const usual = extentOf(
    nodes.filter(({ weight }) => weight >= least).map(({ amount }) => amount),
  );
  const [low, high] = usual[0] < usual[1] ? usual : [lowest, highest];
  const quartiles = leaves.length < FEWEST_TO_RANK ? [] : quartilesOf(leaves);
  const isSkewed =
    quartiles[2] - quartiles[0] < LEAST_MIDDLE_SHARE * (high - low);
  const between = isSkewed
    ? new Set(quartiles.filter((amount) => low < amount && amount < high))
    : [];
  const stops = [low, ...between, high];
  return {
    stops,
    clipped: [lowest < low, highest > high],
    position(amount) {
      if (!(low < high)) return 0.5;
      const next = stops.findIndex((stop) => amount < stop);
      if (next <= 0) return next === 0 ? 0 : 1;
      const [from, to] = stops.slice(next - 1);
      return (next - 1 + (amount - from) / (to - from)) / (stops.length - 1);
    },
  };
}

/** A leaf counts half for itself, which colours a card, and half for its rows, which colour ribbons. */
function quartilesOf(leaves: readonly WeighedAmount[]): number[] {
  const sorted = leaves.toSorted((a, b) => a.amount - b.amount);
  const total = sum(leaves.map(({ weight }) => weight));
  let rows = 0;
  const ranks = sorted.map(({ weight }, i) => {
    const byCount = (i + 1) / leaves.length;
    return total > 0 ? (byCount + (rows += weight) / total) / 2 : byCount;
  });
  return range(3).map((i) =>
    sorted[ranks.findIndex((rank) => rank >= (i + 1) / 4)].amount
  );
}
