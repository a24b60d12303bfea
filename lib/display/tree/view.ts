import { counted } from "../../common/counted.ts";
import type { Feature, ModelDescription } from "../../tree/description.ts";
import { type InternalNode, sideOf, type TreeNode } from "../../tree/node.ts";
import { categoriesBySide, conditionText } from "../condition.ts";
import { classAt, isWeighted, observedStats } from "../node_prediction.ts";
import { amountText } from "../rounding.ts";
import { briefFeaturesOf } from "./brief_features.ts";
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
  /** `top` and all below it, in preorder. */
  readonly shown: readonly IndexedNode[];
  readonly #nodes: readonly IndexedNode[];
  readonly #briefFeatures: ReadonlyMap<Feature, Feature>;
  /** Without the highlighted row. */
  readonly #splitViews: Map<IndexedNode, SplitView>;

  /** @param alike A view that differs only in `highlight`, whose work is then shared. */
  constructor(
    readonly description: ModelDescription,
    readonly options: TreeFigureOptions,
    alike?: TreeView,
  ) {
    const { tree = 0, root = 0 } = options;
    const { ensemble: { trees, criterion }, features } = description;
    this.#nodes = alike ? alike.#nodes : indexedNodesOf(trees[tree], criterion);
    this.top = this.#nodes[root];
    this.shown = this.#nodes.slice(root, root + this.top.size);
    this.values = alike?.values ??
      nodeValuesOf(description, tree, this.shown.map(({ node }) => node));
    this.isWeighted = alike?.isWeighted ?? isWeighted(description, tree);
    this.#briefFeatures = alike ? alike.#briefFeatures : briefFeaturesOf([
      ...new Set(
        this.#nodes.flatMap(({ node: { split } }) =>
          split ? features[split.feature] : []
        ),
      ),
    ]);
    this.#splitViews = alike ? alike.#splitViews : new Map();
    const route = this.#route();
    this.path = new Set(
      route.includes(this.top) ? route.slice(this.top.depth) : [],
    );
  }

  /** The same nodes, with another row's path or none. */
  highlighting(highlight: TreeFigureOptions["highlight"]): TreeView {
    return new TreeView(this.description, { ...this.options, highlight }, this);
  }

  /** An ensemble is summed up, unless one of its trees or a part of one was asked for. */
  get hasSummary(): boolean {
    const { tree, root } = this.options;
    return this.description.ensemble.trees.length > 1 && tree === undefined &&
      !root;
  }

  /** Of the whole tree. */
  get numNodes(): number {
    return this.#nodes.length;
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
    const node = indexed.node as InternalNode, { feature } = node.split;
    const splitView = this.#splitViews.get(indexed) ?? splitViewAt(
      node,
      this.description.features[feature],
      this.values.weightOf,
      this.#categoriesReaching(indexed, feature),
    );
    this.#splitViews.set(indexed, splitView);
    return this.path.has(indexed)
      ? { ...splitView, rowValue: this.options.highlight!(feature) }
      : splitView;
  }

  /** The same, with long names cut short. */
  briefSplitViewAt(indexed: IndexedNode): SplitView {
    const splitView = this.splitViewAt(indexed);
    const feature = this.#briefFeatures.get(splitView.feature)!;
    return { ...splitView, feature };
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
    const splitView = this.briefSplitViewAt(from.parent);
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
