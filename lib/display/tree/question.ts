import { range } from "../../common/arrays.ts";
import type { Feature } from "../../tree/description.ts";
import type {
  CategoricalSplit,
  InternalNode,
  Side,
  Split,
} from "../../tree/node.ts";
import { askedSide, categoriesBySide, type Setting } from "../wording.ts";
import { type Branch, lineageOf } from "./branch.ts";

/** The `stats` of some rows. */
export type Stats = readonly number[];

/** A split as it is put to the reader. */
export interface Question extends Setting {
  readonly feature: Feature;
  readonly split: Split;
  /** The side for "yes", then the side for "no". Pictures keep this order. */
  readonly sides: readonly [Side, Side];
  /** The node's rows by bin, and those that lacked the value, if the model kept them. */
  readonly rows?: { readonly bins: readonly Stats[]; readonly missing: Stats };
}

/** A question whose rows can be drawn. */
export type BinnedQuestion = Question & Required<Pick<Question, "rows">>;

/**
 * The question at an internal node.
 *
 * @param beside The highlighted row's value, if that row comes this way.
 */
export function questionAt(
  branch: Branch,
  features: readonly Feature[],
  weigh: (stats: Stats) => number,
  beside?: number,
): Question {
  const node = branch.node as InternalNode;
  const { split } = node;
  const feature = features[split.feature];
  const rows = rowsByBin(node);
  let among: number[] | undefined;
  if (split.kind === "categorical") {
    const weights = rows?.bins.map(weigh) ?? [];
    among = categoriesReaching(branch, split)
      .sort((a, b) => (weights[b] ?? 0) - (weights[a] ?? 0));
  }
  const sides = askedSide(feature, split, among) === "left"
    ? ["left", "right"] as const
    : ["right", "left"] as const;
  return { feature, split, sides, rows, among, beside };
}

function rowsByBin({ histogram, stats }: InternalNode): Question["rows"] {
  if (!histogram) return undefined;
  const bins = range(histogram.length / stats.length)
    .map((bin) =>
      histogram.slice(bin * stats.length, (bin + 1) * stats.length)
    );
  return { missing: bins.pop()!, bins };
}

/** A split also places the categories that went another way above it. They are only noise. */
function categoriesReaching(branch: Branch, split: CategoricalSplit): number[] {
  let among = range(split.numCategories);
  for (const { from } of lineageOf(branch)) {
    const above = from!.parent.node.split;
    if (above?.kind === "categorical" && above.feature === split.feature) {
      among = categoriesBySide(above, among)[from!.side];
    }
  }
  return among;
}

/** The stats of several groups of rows together. */
export function pooled(groups: readonly Stats[]): Stats {
  return groups.reduce((total, stats) =>
    total.map((value, i) => value + stats[i])
  );
}
