// The words around a tree, which its picture and its text share.

import { extentOf, sum } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { importancesOf } from "../../tree/ensemble.ts";
import { depthOf, leavesOf, type TreeNode } from "../../tree/node.ts";
import { baseScoreText } from "../node_prediction.ts";
import { nameText } from "../wording.ts";
import { type IndexedNode, numSplitsOf, pathTo } from "./indexed_node.ts";
import type { TreeView } from "./view.ts";

/** An ensemble as a whole. */
export interface Summary {
  readonly facts: string;
  /** The features that matter most, the first first. */
  readonly importances: readonly {
    readonly name: string;
    readonly share: number;
  }[];
}

const MOST_IMPORTANCES = 8;
const MOST_NAMES = 3;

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
export function summaryOf(
  { description, options }: TreeView,
): Summary | undefined {
  const { ensemble, features } = description;
  if (
    ensemble.trees.length === 1 || options.tree !== undefined || options.root
  ) {
    return undefined;
  }
  const importances = importancesOf(ensemble);
  const used = [...importances.keys()].filter((feature) =>
    importances[feature] > 0
  )
    .sort((a, b) => importances[b] - importances[a]);
  return {
    facts: [
      counted(ensemble.trees.length, "tree"),
      ...shapeOf(ensemble.trees),
      `${used.length} of ${counted(ensemble.numFeatures, "feature")} used`,
    ].join(" · "),
    importances: used.slice(0, MOST_IMPORTANCES)
      .map((feature) => ({
        name: nameText(features[feature].name),
        share: importances[feature],
      })),
  };
}

/** Which tree this is and how large, then whatever else is needed to read it rightly. */
export function factsOf(view: TreeView): string[] {
  const { top, description: { ensemble }, options: { tree = 0, highlight } } =
    view;
  const facts = [
    ensemble.trees.length > 1 && `Tree ${tree} of ${ensemble.trees.length}`,
    top.from && `From node #${top.id}`,
    view.rowsText(top.node),
    ...shapeOf([top.node]),
    baseScoreText(ensemble, [tree]),
    view.isWeighted && "shares and widths are by weight",
  ];
  const conditions = pathTo(top).map((indexed) =>
    view.conditionOf(indexed, MOST_NAMES)
  );
  return [
    facts.filter(Boolean).join(" · "),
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
