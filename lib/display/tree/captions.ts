// The words around a tree, which its picture and its text share.

import { extentOf, sum } from "../../common/arrays.ts";
import { counted } from "../../common/counted.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { depthOf, leafFor, leavesOf, type TreeNode } from "../../tree/node.ts";
import {
  baseScoreText,
  classAt,
  scoredClassOf,
  valueAt,
} from "../node_prediction.ts";
import { numberText } from "../rounding.ts";
import { nameText } from "../wording.ts";
import { type IndexedNode, numSplitsOf, pathTo } from "./indexed_node.ts";
import type { TreeView } from "./view.ts";

const MOST_NAMES = 3;
/** Of `model.chosen`, the settings that shape a model, the most telling first. */
const SHOWN_CHOICES = [
  "maxIter",
  "stepSize",
  "maxLeaves",
  "smoothing",
  "ccpAlpha",
  "minInstancesPerNode",
  "regParam",
  "subsamplingRate",
];

/** `Decision tree for species`. */
export function titleOf({ ensemble, target }: ModelDescription): string {
  const name = !ensemble.isAveraged
    ? "Gradient-boosted trees"
    : ensemble.trees.length > 1
    ? "Random forest"
    : "Decision tree";
  return `${name} for ${nameText(target)}`;
}

/** A line of what an Auto model's fit chose, if it chose anything. */
export function choicesOf({ chosen = {} }: ModelDescription): string[] {
  const choices = SHOWN_CHOICES.filter((name) => name in chosen)
    .map((name) => `${name}=${numberText(Number(chosen[name]), 3)}`);
  return choices.length > 0 ? [`Chosen: ${choices.join(", ")}`] : [];
}

/** Which tree this is and how large, then whatever else is needed to read it rightly. */
export function factsOf(view: TreeView): string[] {
  const { top, description, options: { tree = 0, highlight } } = view;
  const { ensemble } = description;
  const facts = [
    ensemble.trees.length > 1 && `Tree ${tree} of ${ensemble.trees.length}`,
    !ensemble.isAveraged && ensemble.numOutputs > 1 &&
    `scores ${nameText(scoredClassOf(description, tree)!)}`,
    top.from && `From node #${top.id}`,
    view.rowsText(top.node),
    ...shapeOf([top.node]),
    baseScoreText(ensemble, [tree]),
    view.isWeighted && "shares and widths are by weight",
    top.node.observed &&
    `${
      view.values.kind === "class" ? "probabilities" : "predictions"
    } are smoothed`,
  ];
  const conditions = pathTo(top).map((indexed) =>
    view.conditionOf(indexed, MOST_NAMES)
  );
  return [
    facts.filter(Boolean).join(" · "),
    ...view.hasSummary ? [] : choicesOf(description),
    ...top.from ? [`Where ${conditions.join("; ")}`] : [],
    ...highlight && view.path.size === 0
      ? ["The highlighted row does not reach this node."]
      : [],
  ];
}

/** What the trees of a forest say of the highlighted row, each on its own. */
export function votesOf({ description, options, values }: TreeView): string[] {
  const { ensemble, classes } = description, { highlight } = options;
  if (!highlight || !ensemble.isAveraged || ensemble.trees.length < 2) {
    return [];
  }
  const leaves = ensemble.trees.map((root) => leafFor(root, highlight));
  const lead = `For this row, the ${counted(leaves.length, "tree")} predict`;
  if (values.kind === "regression") {
    const amounts = leaves.map((leaf, tree) => valueAt(ensemble, tree, leaf));
    return [`${lead} ${extentOf(amounts).map(values.text).join(" to ")}`];
  }
  const votes = [
    ...Map.groupBy(leaves, (leaf) => classAt(description, leaf).label),
  ].sort(([, a], [, b]) => b.length - a.length)
    .map(([label, own]) => `${nameText(classes[label])} (${own.length})`);
  return [`${lead} ${votes.join(", ")}`];
}

/** What is not shown, and if `withCode` the calls that would show it. */
export function hintsOf(
  view: TreeView,
  folded: readonly IndexedNode[],
  withCode: boolean,
): string[] {
  const hints = [];
  if (folded.length > 0) {
    const best = folded.reduce((a, b) => b.totalGain > a.totalGain ? b : a);
    const hidden = counted(sum(folded.map(numSplitsOf)), "more split");
    const call = ` To start at #${best.id}: ${callFor(view, best)}`;
    hints.push(`${hidden} folded.${withCode ? call : ""}`);
  }
  const { options, description: { ensemble } } = view;
  if (withCode && options.tree === undefined && ensemble.trees.length > 1) {
    hints.push("For another tree: plotTree(model, { tree: 1 })");
  }
  return hints;
}

function callFor({ options: { tree } }: TreeView, { id }: IndexedNode): string {
  return `plotTree(model, { ${tree ? `tree: ${tree}, ` : ""}root: ${id} })`;
}

/** `12 leaves`, `depth 3 to 5`. */
export function shapeOf(trees: readonly TreeNode[]): string[] {
  const [least, most] = extentOf(trees.map(depthOf));
  return [
    counted(sum(trees.map((root) => leavesOf(root).length)), "leaf", "leaves"),
    least === most ? `depth ${most}` : `depth ${least} to ${most}`,
  ];
}
