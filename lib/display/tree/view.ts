import { counted } from "../../common/error.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { type InternalNode, sideOf, type TreeNode } from "../../tree/node.ts";
import { categoriesBySide, conditionText } from "../condition.ts";
import { classAt, isWeighted, observedStats } from "../node_prediction.ts";
import { amountText } from "../rounding.ts";
import { type IndexedNode, indexedNodesOf } from "./indexed_node.ts";
import type { TreeFigureOptions } from "./options.ts";
import { type NodeValues, nodeValuesOf } from "./node_values.ts";
import { type SplitView, splitViewAt } from "./split_view.ts";

/** The part of a model that a figure shows. Its picture, outline and text all read from here. */
export class TreeView {
  /** The node to start at. */
  readonly top: IndexedNode;
  readonly values: NodeValues;
  /** The highlighted row's way from `top` to its leaf; empty if it does not come here. */
  readonly path: ReadonlySet<IndexedNode>;
  /** Whether rows had weights, so that shares and widths are not plain counts. */
  readonly isWeighted: boolean;
  readonly #nodes: readonly IndexedNode[];
  readonly #splitViews = new Map<IndexedNode, SplitView>();

  constructor(
    readonly description: ModelDescription,
    readonly options: TreeFigureOptions,
  ) {
    const { tree = 0, root = 0 } = options;
    const { trees, criterion } = description.ensemble;
    this.#nodes = indexedNodesOf(trees[tree], criterion);
    this.top = this.#nodes[root];
    const shown = this.#nodes.slice(root, root + this.top.size);
    this.values = nodeValuesOf(
      description,
      tree,
      shown.map(({ node }) => node),
    );
    this.isWeighted = isWeighted(description, tree);
    const route = this.#route();
    this.path = new Set(
      route.includes(this.top) ? route.slice(this.top.depth) : [],
    );
  }

  get isUpright(): boolean {
    return this.options.orientation !== "horizontal";
  }

  /** The total weight of a node's rows; 0 if the model's file does not say. */
  weightOf({ node }: IndexedNode): number {
    return this.values.weightOf(observedStats(node));
  }

  /** `120 rows`, or what is known in its place. */
  rowsText({ count, stats }: TreeNode): string | undefined {
    if (count >= 0) return counted(count, "row");
    const weight = this.values.weightOf(stats);
    return weight > 0 ? `weight ${amountText(weight)}` : undefined;
  }

  /** The rows behind a prediction. A shrunk probability is not their share, so: `118 of 120 rows`. */
  supportText(node: TreeNode): string | undefined {
    const rows = this.rowsText(node);
    if (!node.observed || this.values.kind !== "class" || this.isWeighted) {
      return rows;
    }
    const { label } = classAt(this.description, node);
    return `${amountText(node.observed[label])} of ${rows}`;
  }

  /** An internal node's split, as it is shown. */
  splitViewAt(indexed: IndexedNode): SplitView {
    const kept = this.#splitViews.get(indexed);
    if (kept) return kept;
    const node = indexed.node as InternalNode, { feature } = node.split;
    const splitView = splitViewAt(
      node,
      this.description.features[feature],
      this.values.weightOf,
      {
        categories: this.#categoriesReaching(indexed, feature),
        rowValue: this.path.has(indexed)
          ? this.options.highlight!(feature)
          : undefined,
      },
    );
    this.#splitViews.set(indexed, splitView);
    return splitView;
  }

  /** The child for "yes", then the one for "no"; none for a leaf. */
  childrenOf(indexed: IndexedNode): IndexedNode[] {
    if (!indexed.node.split) return [];
    const children = this.#childrenBySide(indexed);
    return this.splitViewAt(indexed).sides.map((side) => children[side]);
  }

  /** What its parent's split says of the rows in a node. */
  conditionOf({ from }: IndexedNode, mostNames: number): string {
    if (!from) return "all rows";
    const splitView = this.splitViewAt(from.parent);
    return conditionText([{ ...splitView, side: from.side }], {
      ...splitView,
      mostNames,
    });
  }

  /** A split also places the categories that went another way above it. They are only noise. */
  #categoriesReaching(
    { from }: IndexedNode,
    feature: number,
  ): number[] | undefined {
    if (!from) return undefined;
    const { split } = from.parent.node;
    return split?.kind === "categorical" && split.feature === feature
      ? categoriesBySide(
        split,
        this.splitViewAt(from.parent).categories,
      )[from.side]
      : this.#categoriesReaching(from.parent, feature);
  }

  #childrenBySide(
    { id }: IndexedNode,
  ): { left: IndexedNode; right: IndexedNode } {
    const left = this.#nodes[id + 1];
    return { left, right: this.#nodes[left.id + left.size] };
  }

  #route(): IndexedNode[] {
    const { highlight } = this.options;
    if (!highlight) return [];
    const route = [this.#nodes[0]];
    for (let [at] = route; at.node.split; route.push(at)) {
      const { split } = at.node;
      at = this.#childrenBySide(at)[sideOf(split, highlight(split.feature))];
    }
    return route;
  }
}
