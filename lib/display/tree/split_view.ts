import { range } from "../../common/arrays.ts";
import type { Feature } from "../../tree/description.ts";
import type { InternalNode, Side, Split } from "../../tree/node.ts";
import { askedSide, type ConditionContext } from "../condition.ts";

/** The `stats` of some rows. */
export type Stats = readonly number[];

/** A split as it is shown: a question with a "yes" and a "no" side. */
export interface SplitView extends ConditionContext {
  readonly feature: Feature;
  readonly split: Split;
  /** The side for "yes", then the side for "no". Pictures keep this order. */
  readonly sides: readonly [Side, Side];
  /** The node's rows, if the model kept them by bin. */
  readonly rows?: {
    readonly missing: Stats;
    readonly numBins: number;
    bin(index: number): Stats;
  };
}

/** A split whose rows can be drawn. */
export type BinnedSplitView = SplitView & Required<Pick<SplitView, "rows">>;

/**
 * The view of an internal node's split.
 *
 * @param reaching The categories that can reach it, if not all can.
 */
export function splitViewAt(
  node: InternalNode,
  feature: Feature,
  weightOf: (stats: Stats) => number,
  reaching: readonly number[] | undefined,
): SplitView {
  const { split } = node, rows = rowsByBin(node);
  let categories: number[] | undefined;
  if (split.kind === "categorical") {
    categories = (reaching ?? range(split.numCategories))
      .map((category) => ({
        category,
        weight: rows ? weightOf(rows.bin(category)) : 0,
      }))
      .sort((a, b) => b.weight - a.weight)
      .map(({ category }) => category);
  }
  const sides = askedSide(feature, split, categories) === "left"
    ? ["left", "right"] as const
    : ["right", "left"] as const;
  return { feature, split, sides, rows, categories };
}

function rowsByBin(
  { histogram, stats: { length } }: InternalNode,
): SplitView["rows"] {
  if (!histogram) return undefined;
  const bin = (index: number): Stats =>
    histogram.slice(index * length, (index + 1) * length);
  const numBins = histogram.length / length - 1;
  return { missing: bin(numBins), numBins, bin };
}

/** The stats of several groups of rows together. */
export function pooled(groups: readonly Stats[]): Stats {
  return groups.reduce((total, stats) =>
    total.map((value, i) => value + stats[i])
  );
}
