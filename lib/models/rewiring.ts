// Spark's splits have no side for missing values, so trees that have one are changed to get by
// without. A missing or unseen category becomes one more category, which each split lists or
// not. A missing number goes right in Spark, so a split that sends it left reads a copy of the
// column in which the gaps hold a value below every threshold.

import { range } from "../common/arrays.ts";
import { type Attribute, nominal } from "../data/field.ts";
import { UNKNOWN } from "../feature/invalid.ts";
import {
  type InternalNode,
  mapNodes,
  nodesOf,
  sideOf,
  sparkUnknownSide,
  type TreeNode,
} from "../tree/node.ts";
import type { InputColumn } from "./inputs.ts";
import type { LearnedTrees } from "./learned.ts";

/** A copy of a column with its gaps filled. */
interface Fill {
  readonly feature: number;
  readonly column: string;
  readonly value: number;
  /** Whether training met gaps there, and learnt to send them left. */
  readonly isLearned: boolean;
}

/** Trees that read a vector: the old features, and then one for each of `fills`. */
export interface Rewired {
  readonly learned: Pick<LearnedTrees, "ensemble" | "inputs" | "edges">;
  readonly fills: readonly Fill[];
  /** The values, by new number, of each categorical feature that is not text. */
  readonly coded: ReadonlyMap<number, readonly number[]>;
}

const BOOLEANS = ["false", "true"];

export function rewire(
  { ensemble, inputs: { slots }, edges }: LearnedTrees,
  columns: readonly InputColumn[],
): Rewired {
  const columnOf = columns.flatMap((column) =>
    range(column.size ?? 1).map(() => column)
  );
  const fills = fillsOf(ensemble.trees, columnOf);
  const copies = new Map(
    fills.map(({ feature }, i) => [feature, slots.length + i]),
  );
  const oldNumbers = slots.map((slot, i) => oldNumbersOf(slot, columnOf[i]));
  const rewired = (node: TreeNode): TreeNode => {
    const { split } = node;
    if (split?.kind === "categorical") {
      return renumbered(node as InternalNode, oldNumbers[split.feature]!);
    }
    const feature = split?.missing === "left" && copies.get(split.feature);
    return feature
      ? { ...node as InternalNode, split: { ...split, feature } }
      : node;
  };
  const copiedEdges = [...copies].flatMap(([feature, copy]) =>
    edges.has(feature) ? [[copy, edges.get(feature)!] as const] : []
  );
  return {
    learned: {
      ensemble: {
        ...ensemble,
        numFeatures: slots.length + fills.length,
        trees: ensemble.trees.map((root) => mapNodes(root, rewired)),
      },
      inputs: {
        slots: [
          ...slots.map((slot, i) => withUnknown(slot, columnOf[i])),
          ...fills.map(({ feature }) => slots[feature]),
        ],
      },
      edges: new Map([...edges, ...copiedEdges]),
    },
    fills,
    coded: new Map(
      oldNumbers.flatMap((numbers, i) =>
        numbers && columnOf[i].type !== "string"
          ? [[i, range(numbers.length - 1)]]
          : []
      ),
    ),
  };
}

function fillsOf(
  trees: readonly TreeNode[],
  columnOf: readonly InputColumn[],
): Fill[] {
  const fills = new Map<number, Fill>();
  for (const { split } of trees.flatMap(nodesOf)) {
    if (split?.kind !== "continuous" || split.missing !== "left") continue;
    const { feature, threshold } = split, { name, type } = columnOf[feature];
    if (type === "vector") continue;
    const { value = 0, isLearned = false } = fills.get(feature) ?? {};
    // Spark casts it to the column's type, so it is whole, with room for a float's rounding.
    const below = Math.floor(threshold - Math.abs(threshold) * 2 ** -20);
    fills.set(feature, {
      feature,
      column: name,
      value: Math.min(value, below),
      isLearned: isLearned || split.sawMissing,
    });
  }
  return [...fills.values()].sort((a, b) => a.feature - b.feature);
}

/**
 * For each new category of a feature, its old number, or -1 for one that training never met.
 * The last is for missing values. A boolean's new number is its value, as Spark casts it.
 */
function oldNumbersOf(
  { numCategories }: Attribute,
  { type, labels }: InputColumn,
): number[] | undefined {
  if (numCategories === undefined) return undefined;
  const known = type === "boolean"
    ? BOOLEANS.map((label) => labels!.indexOf(label))
    : range(numCategories);
  return [...known, numCategories];
}

function withUnknown(slot: Attribute, { type }: InputColumn): Attribute {
  if (slot.numCategories === undefined) return slot;
  const names = type === "boolean"
    ? BOOLEANS
    : slot.categories ?? range(slot.numCategories).map(String);
  return { ...slot, ...nominal([...names, UNKNOWN]) };
}

function renumbered(
  node: InternalNode,
  oldNumbers: readonly number[],
): InternalNode {
  const { split, histogram, stats } = node, numCategories = oldNumbers.length;
  const leftCategories = range(numCategories)
    .filter((category) => sideOf(split, oldNumbers[category]) === "left");
  // The old bin for missing values follows the last category's, and the new one is empty.
  const bins = histogram &&
    [...oldNumbers, -1].flatMap((old) =>
      stats.map((_, k) => old < 0 ? 0 : histogram[old * stats.length + k])
    );
  return {
    ...node,
    split: {
      kind: "categorical",
      feature: split.feature,
      leftCategories,
      numCategories,
      missing: sparkUnknownSide(leftCategories.length, numCategories),
      sawMissing: false,
    },
    ...(bins && { histogram: bins }),
  };
}
