import { range } from "../../common/arrays.ts";
import type { Feature } from "../../tree/description.ts";
import type { InternalNode, Side, Split } from "../../tree/node.ts";
import { askedSide, type Setting } from "../wording.ts";

/** The `stats` of some rows. */
export type Stats = readonly number[];

/** A split as it is put to the reader. */
export interface Question extends Setting {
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

/** A question whose rows can be drawn. */
export type BinnedQuestion = Question & Required<Pick<Question, "rows">>;

/**
 * The question at an internal node.
 *
 * @param known The categories that reach it, and the highlighted row's value if that row does.
 */
export function questionAt(
  node: InternalNode,
  feature: Feature,
  weigh: (stats: Stats) => number,
  known: Pick<Setting, "among" | "beside">,
): Question {
  const { split } = node, rows = rowsByBin(node);
  let among: number[] | undefined;
  if (split.kind === "categorical") {
    among = (known.among ?? range(split.numCategories))
      .map((category) => ({
        category,
        weight: rows ? weigh(rows.bin(category)) : 0,
      }))
      .sort((a, b) => b.weight - a.weight)
      .map(({ category }) => category);
  }
  const sides = askedSide(feature, split, among) === "left"
    ? ["left", "right"] as const
    : ["right", "left"] as const;
  return { feature, split, sides, rows, among, beside: known.beside };
}

function rowsByBin(
  { histogram, stats: { length } }: InternalNode,
): Question["rows"] {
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
