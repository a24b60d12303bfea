// What a tree's nodes know beyond Spark's rows, for the extras.

import { mapNodes, nodesOf, type TreeNode } from "../tree/node.ts";

/** Nodes go by their position in preorder. */
export interface TreeNotes {
  /** A letter for each node: `l` or `r` for where missing values go, a capital if it saw some; `.` for a leaf. */
  readonly missing: string;
  readonly histograms: ReadonlyMap<number, readonly number[]>;
  readonly absentCategories?: ReadonlyMap<number, readonly number[]>;
  /** For a shrunk tree, whose rows hold the shrunk statistics: each node's true ones. */
  readonly observed?: readonly (readonly number[])[];
}

export function notesOf(root: TreeNode): TreeNotes {
  const histograms = new Map<number, readonly number[]>();
  const absentCategories = new Map<number, readonly number[]>();
  const letters = nodesOf(root).map((node, id) => {
    if (!node.split) return ".";
    if (node.histogram) histograms.set(id, node.histogram);
    if (node.split.kind === "categorical" && node.split.absentCategories) {
      absentCategories.set(id, node.split.absentCategories);
    }
    const [letter] = node.split.missing;
    return node.split.sawMissing ? letter.toUpperCase() : letter;
  });
  return {
    missing: letters.join(""),
    histograms,
    ...absentCategories.size > 0 && { absentCategories },
    ...root.observed &&
      { observed: nodesOf(root).map(({ observed }) => observed!) },
  };
}

export function withNotes(root: TreeNode, notes: TreeNotes): TreeNode {
  return mapNodes(root, (bare, id) => {
    const node = notes.observed
      ? { ...bare, observed: notes.observed[id] }
      : bare;
    if (!node.split) return node;
    const letter = notes.missing[id], histogram = notes.histograms.get(id);
    const absentCategories = notes.absentCategories?.get(id);
    return {
      ...node,
      split: {
        ...node.split,
        missing: "lL".includes(letter) ? "left" : "right",
        sawMissing: "LR".includes(letter),
        ...absentCategories && { absentCategories },
      },
      ...(histogram && { histogram }),
    };
  });
}
