// A model on its way into a page, and back into a description there. Every shown model carries
// this, so what decides a prediction is sent exactly, and what is only drawn is rounded.

import { extentOf, range } from "../../common/arrays.ts";
import { CRITERIA, type Impurity } from "../../tree/criterion.ts";
import type { Feature, ModelDescription } from "../../tree/description.ts";
import {
  additiveEnsemble,
  type Ensemble,
  sparkEnsemble,
} from "../../tree/ensemble.ts";
import { nodesOf, type Split, type TreeNode } from "../../tree/node.ts";
import { digitsToTellApart, rounded } from "../rounding.ts";

/** A tree as an array for each field of its nodes, in preorder: like numbers compress well. */
interface TreeColumns {
  /** Positions in `splits`; -1 for a leaf. */
  readonly split: readonly number[];
  readonly prediction: readonly number[];
  /** For regression stats whose mean is the prediction, the weight alone; null if that is the count. */
  readonly stats: readonly (readonly number[] | number | null)[];
  readonly observed?: readonly (readonly number[])[];
  readonly count: readonly number[];
  readonly impurity: readonly number[];
  readonly gain: readonly number[];
  /** By node, those with the most rows first. */
  readonly histograms: Map<number, readonly number[]>;
}

export interface PageModel {
  readonly about: Omit<ModelDescription, "ensemble" | "features" | "interval">;
  readonly ensemble: Omit<Ensemble, "criterion" | "trees" | "leafValues">;
  readonly impurity: Impurity;
  /** By number: the tree that is shown, and those after and before it for which there is room. */
  readonly trees: ReadonlyMap<number, TreeColumns>;
  readonly splits: readonly Split[];
  /** By number: those that the splits ask about. */
  readonly features: ReadonlyMap<number, Feature>;
}

/**
 * In characters of JSON, which take under half as many bytes in the page. A prediction needs all
 * the trees; if they have no room, a few are enough to look at.
 */
const ROOM = { allTrees: 2_300_000, someTrees: 300_000, histograms: 200_000 };
/** The tree that is shown keeps as many digits as a tooltip has, and the others those of a card. */
const DIGITS = { first: 6, others: 3 };

/** @param first The tree that is shown, which is sent whatever its size. */
export function pageModelOf(
  description: ModelDescription,
  first: number,
): PageModel {
  const all = modelWithin(ROOM.allTrees, description, first);
  return all.trees.size === description.ensemble.trees.length
    ? all
    : modelWithin(ROOM.someTrees, description, first);
}

function modelWithin(
  room: number,
  { ensemble: whole, features, interval: _, ...about }: ModelDescription,
  first: number,
): PageModel {
  const { criterion, trees: roots, leafValues: __, ...ensemble } = whole;
  const trees = new Map<number, TreeColumns>();
  const positions = new Map<string, number>(), splits: Split[] = [];
  const used = { trees: 0, histograms: 0 };
  const positionOf = (split: Split): number => {
    const key = JSON.stringify(split);
    if (!positions.has(key)) {
      positions.set(key, splits.push(split) - 1);
      // Its keys compress to nearly nothing.
      used.trees += key.length / 2;
    }
    return positions.get(key)!;
  };
  const order = range(roots.length);
  for (
    const tree of [...order.slice(first), ...order.slice(0, first).reverse()]
  ) {
    if (used.trees > room) break;
    const columns = columnsOf(
      roots[tree],
      whole,
      DIGITS[tree === first ? "first" : "others"],
      positionOf,
    );
    used.trees += JSON.stringify(columns).length;
    for (const [id, histogram] of columns.histograms) {
      used.histograms += JSON.stringify(histogram).length;
      if (used.histograms > ROOM.histograms) columns.histograms.delete(id);
    }
    trees.set(tree, columns);
  }
  const charted = new Set(
    [...trees.values()].flatMap(({ histograms, split }) =>
      [...histograms.keys()].map((node) => splits[split[node]].feature)
    ),
  );
  const byFeature = Map.groupBy(splits, ({ feature }) => feature);
  return {
    about,
    ensemble,
    impurity: criterion.name,
    trees,
    splits,
    features: new Map([...byFeature].map(([i, own]) => [
      i,
      withEdgesFor(features[i], own, charted.has(i)),
    ])),
  };
}

function columnsOf(
  root: TreeNode,
  { criterion }: Ensemble,
  shownDigits: number,
  positionOf: (split: Split) => number,
): TreeColumns {
  const nodes = nodesOf(root), { countsClasses } = criterion;
  const digits = digitsToTellApart(
    ...extentOf(nodes.map(({ prediction }) => prediction)),
  );
  const shown = (value: number): number => rounded(value, shownDigits);
  const amount = (value: number): number =>
    rounded(value, digits - 3 + shownDigits);
  const statsOf = ({ stats, prediction, impurity, count }: TreeNode) => {
    const isPlain = !countsClasses && impurity >= 0 &&
      amount(criterion.prediction(stats)) === amount(prediction);
    return !isPlain
      ? stats
      : stats[0] === count
      ? null
      : rounded(stats[0], DIGITS.first);
  };
  /** Charts make no use of Σwy². */
  const drawn = (stats: readonly number[]): number[] =>
    stats.map((value, i) =>
      countsClasses || i % 3 === 0
        ? shown(value)
        : i % 3 === 1
        ? amount(value)
        : 0
    );
  return {
    split: nodes.map(({ split }) => split ? positionOf(split) : -1),
    prediction: nodes.map(({ split, prediction }) =>
      split ? amount(prediction) : prediction
    ),
    stats: nodes.map(statsOf),
    observed: root.observed && nodes.map(({ observed }) => drawn(observed!)),
    count: nodes.map(({ count }) => count),
    impurity: nodes.map(({ impurity }) => shown(impurity)),
    gain: nodes.map((node) => node.split ? shown(node.gain) : 0),
    histograms: new Map(
      [...nodes.entries()].sort(([, a], [, b]) => b.count - a.count)
        .flatMap(([id, node]) =>
          node.split && node.histogram ? [[id, drawn(node.histogram)]] : []
        ),
    ),
  };
}

/** The feature with no more of its bin edges than some splits need. */
function withEdgesFor(
  feature: Feature,
  splits: readonly Split[],
  isCharted: boolean,
): Feature {
  const { edges } = feature;
  if (!edges) return feature;
  const used = new Set(
    splits.map((split) => split.kind === "continuous" && split.threshold),
  );
  return {
    ...feature,
    edges: {
      ...edges,
      thresholds: isCharted ? edges.thresholds : [],
      gaps: edges.gaps &&
        new Map([...edges.gaps].filter(([threshold]) => used.has(threshold))),
    },
  };
}

/** Stands in for a tree that was not sent. */
const ABSENT: TreeNode = {
  prediction: NaN,
  impurity: -1,
  stats: [],
  count: -1,
};

/** The description, in which only the features that were sent have an entry. */
export function descriptionOf(model: PageModel): ModelDescription {
  const { ensemble } = model, features: Feature[] = [];
  for (const [i, feature] of model.features) features[i] = feature;
  const grown = {
    ...ensemble,
    criterion: CRITERIA[model.impurity],
    trees: ensemble.weights.map((_, tree) => {
      const columns = model.trees.get(tree);
      return columns ? treeOf(columns, model.splits) : ABSENT;
    }),
  };
  return {
    ...model.about,
    features,
    ensemble: ensemble.isAveraged
      ? sparkEnsemble(grown)
      : additiveEnsemble(grown, ensemble),
  };
}

function treeOf(columns: TreeColumns, splits: readonly Split[]): TreeNode {
  let numRead = 0;
  const read = (): TreeNode => {
    const id = numRead++, split = splits[columns.split[id]];
    const prediction = columns.prediction[id],
      stats = columns.stats[id] ?? columns.count[id];
    const node = {
      prediction,
      impurity: columns.impurity[id],
      stats: typeof stats === "number" ? [stats, stats * prediction, 0] : stats,
      observed: columns.observed?.[id],
      count: columns.count[id],
    };
    if (!split) return node;
    return {
      ...node,
      split,
      gain: columns.gain[id],
      histogram: columns.histograms.get(id),
      leftChild: read(),
      rightChild: read(),
    };
  };
  return read();
}
