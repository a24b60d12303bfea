// The words around a tree, which its picture and its text share.

import { extentOf, sum } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { importancesOf } from "../../tree/ensemble.ts";
import { depthOf, leavesOf, type TreeNode } from "../../tree/node.ts";
import { baseScoreText, scoredClassOf } from "../node_prediction.ts";
import { numberText } from "../rounding.ts";
import { nameText } from "../wording.ts";
import { type IndexedNode, numSplitsOf, pathTo } from "./indexed_node.ts";
import type { TreeView } from "./view.ts";

/** An ensemble as a whole. */
export interface Summary {
  readonly facts: readonly string[];
  /** The features that matter most, the first first. */
  readonly importances: readonly {
    readonly name: string;
    readonly share: number;
  }[];
}

const MOST_IMPORTANCES = 8;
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

/** The summary of an ensemble, unless one of its trees or a part of one was asked for. */
export function summaryOf(view: TreeView): Summary | undefined {
  if (!hasSummary(view)) return undefined;
  const { description } = view, { ensemble, features } = description;
  const importances = importancesOf(ensemble);
  const used = [...importances.keys()].filter((feature) =>
    importances[feature] > 0
  )
    .sort((a, b) => importances[b] - importances[a]);
  const { trees, numOutputs, numFeatures, isAveraged } = ensemble;
  const inTurn = !isAveraged && numOutputs > 1
    ? `, for ${numOutputs} classes in turn`
    : "";
  const size = [
    counted(trees.length, "tree") + inTurn,
    ...shapeOf(trees),
    `${used.length} of ${counted(numFeatures, "feature")} used`,
  ];
  return {
    facts: [size.join(" · "), ...choicesOf(description)],
    importances: used.slice(0, MOST_IMPORTANCES)
      .map((feature) => ({
        name: nameText(features[feature].name),
        share: importances[feature],
      })),
  };
}

function hasSummary({ description, options }: TreeView): boolean {
  return description.ensemble.trees.length > 1 && options.tree === undefined &&
    !options.root;
}

/** A line of what an Auto model's fit chose, if it chose anything. */
function choicesOf({ chosen = {} }: ModelDescription): string[] {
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
    } are shrunk`,
  ];
  const conditions = pathTo(top).map((indexed) =>
    view.conditionOf(indexed, MOST_NAMES)
  );
  return [
    facts.filter(Boolean).join(" · "),
    ...hasSummary(view) ? [] : choicesOf(description),
    ...top.from ? [`Where ${conditions.join("; ")}`] : [],
    ...highlight && view.path.size === 0
      ? ["The highlighted row does not reach this node."]
      : [],
  ];
}

/** How to see what is not shown. */
export function hintsOf(
  view: TreeView,
  folded: readonly IndexedNode[],
): string[] {
  const hints = [];
  if (folded.length > 0) {
    const best = folded.reduce((a, b) => b.totalGain > a.totalGain ? b : a);
    const hidden = counted(sum(folded.map(numSplitsOf)), "more split");
    hints.push(
      `${hidden} folded. To start at #${best.id}: ${callFor(view, best)}`,
    );
  }
  if (
    view.options.tree === undefined &&
    view.description.ensemble.trees.length > 1
  ) {
    hints.push("For another tree: plotTree(model, { tree: 1 })");
  }
  return hints;
}

function callFor({ options: { tree } }: TreeView, { id }: IndexedNode): string {
  return `plotTree(model, { ${tree ? `tree: ${tree}, ` : ""}root: ${id} })`;
}

function shapeOf(trees: readonly TreeNode[]): string[] {
  const [least, most] = extentOf(trees.map(depthOf));
  return [
    counted(sum(trees.map((root) => leavesOf(root).length)), "leaf", "leaves"),
    least === most ? `depth ${most}` : `depth ${least} to ${most}`,
  ];
}
