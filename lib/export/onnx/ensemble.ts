// ONNX-ML's ensemble compares in double precision, but gives its sums as 32-bit floats. So here
// it only finds the number of each row's leaf in each tree, which such a float holds exactly.

import { DendroError } from "../../common/error.ts";
import type { Condition, Interval } from "../condition.ts";
import type { RawTree } from "../program.ts";
import type { Attribute, Tensor } from "./protobuf.ts";

const MOST_LEAVES = 2 ** 24;

/** A condition on one column of the ensemble's input. */
export interface NumericCondition {
  readonly feature: number;
  readonly within: readonly Interval[];
}

interface Node {
  readonly tree: number;
  readonly id: number;
  /** A leaf has none. */
  test?: {
    readonly feature: number;
    readonly upTo: number;
    readonly yes: number;
    readonly no: number;
    readonly takesMissing: boolean;
  };
}

/** The attributes of a `TreeEnsembleRegressor` that finds leaves, and those leaves' values. */
export function leafFinder<Value>(
  trees: readonly RawTree<Value>[],
  numeric: (condition: Condition) => NumericCondition,
): { attributes: Record<string, Attribute>; values: Value[] } {
  const nodes: Node[] = [], leaves: Node[] = [], values: Value[] = [];
  trees.forEach((root, tree) => {
    const first = nodes.length;
    const append = (): Node => {
      nodes.push({ tree, id: nodes.length - first });
      return nodes.at(-1)!;
    };
    // A split is a chain of "x ≤ cut" tests. Each that holds leads to one of the two children.
    const place = (subtree: RawTree<Value>): number => {
      if ("value" in subtree) {
        leaves.push(append());
        values.push(subtree.value);
        return leaves.at(-1)!.id;
      }
      const { feature, within } = numeric(subtree.when);
      // Such a test is for NaN alone, which here stands for null.
      if (within.length === 0) return place(subtree.no);
      const cuts = cutsOf(within), links = cuts.map(append);
      const yes = place(subtree.yes), no = place(subtree.no);
      const childAt = (i: number) => (i + +!within[0].from) % 2 ? yes : no;
      links.forEach((link, i) =>
        link.test = {
          feature,
          upTo: cuts[i],
          yes: childAt(i),
          no: links[i + 1]?.id ?? childAt(i + 1),
          takesMissing: childAt(i) === no,
        }
      );
      return links[0].id;
    };
    place(root);
  });
  if (leaves.length > MOST_LEAVES) {
    throw new DendroError(
      `Cannot write ONNX: the model has ${leaves.length} leaves, over the ` +
        `limit of ${MOST_LEAVES}; fit fewer or shallower trees`,
    );
  }
  return { attributes: attributesOf(trees.length, nodes, leaves), values };
}

function attributesOf(
  numTrees: number,
  nodes: readonly Node[],
  leaves: readonly Node[],
): Record<string, Attribute> {
  const doubles = (values: number[]): Tensor => (
    { type: "double", shape: [values.length], values }
  );
  return {
    n_targets: numTrees,
    nodes_treeids: nodes.map(({ tree }) => tree),
    nodes_nodeids: nodes.map(({ id }) => id),
    nodes_modes: nodes.map(({ test }) => test ? "BRANCH_LEQ" : "LEAF"),
    nodes_featureids: nodes.map(({ test }) => test?.feature ?? 0),
    nodes_values_as_tensor: doubles(nodes.map(({ test }) => test?.upTo ?? 0)),
    nodes_truenodeids: nodes.map(({ test }) => test?.yes ?? 0),
    nodes_falsenodeids: nodes.map(({ test }) => test?.no ?? 0),
    nodes_missing_value_tracks_true: nodes
      .map(({ test }) => test?.takesMissing ? 1 : 0),
    target_treeids: leaves.map(({ tree }) => tree),
    target_nodeids: leaves.map(({ id }) => id),
    target_ids: leaves.map(({ tree }) => tree),
    target_weights_as_tensor: doubles([...leaves.keys()]),
  };
}

/** The last number before each change between inside and outside. */
function cutsOf(intervals: readonly Interval[]): number[] {
  const cuts = intervals.flatMap(({ from, to }) => [
    ...from ? [from.isIncluded ? doubleBelow(from.value) : from.value] : [],
    ...to ? [to.isIncluded ? to.value : doubleBelow(to.value)] : [],
  ]);
  return cuts.length > 0 ? cuts : [Infinity];
}

function doubleBelow(value: number): number {
  if (value === 0) return -Number.MIN_VALUE;
  const double = Float64Array.of(value);
  new BigInt64Array(double.buffer)[0] += value > 0 ? -1n : 1n;
  return double[0];
}
