/** Hands a model's very trees to Python's `shap` package. */

import type { Row, Traceable, TreeNode } from "../mod.ts";
import { sum } from "../lib/common/arrays.ts";
import { predictorOf, sourcesOf } from "../lib/pipeline/lineage.ts";
import { readRow } from "../lib/pipeline/source.ts";
import { nodesOf, type Split } from "../lib/tree/node.ts";
import { projectPath } from "../scripts/project.ts";
import { python } from "../scripts/python.ts";
import { jsonFrom } from "./measure.ts";

export interface PeerResult {
  baseValue: number;
  values: number[][];
  seconds: number[];
}

/** @param valueOf What a leaf of the tree at an index adds to the number that is explained. */
export async function shapPackage(
  model: Traceable,
  rows: readonly Row[],
  valueOf: (leaf: TreeNode, tree: number) => number,
  runs = 1,
): Promise<PeerResult> {
  const predictor = predictorOf(model, "compare");
  const { ensemble, features } = predictor.description;
  const trees = ensemble.trees.map((root, tree) => {
    const nodes = nodesOf(root),
      ids = new Map(nodes.map((node, id) => [node, id]));
    const children = (isLeft: (split: Split) => boolean): number[] =>
      nodes.map((node) =>
        node.split
          ? ids.get(isLeft(node.split) ? node.leftChild : node.rightChild)!
          : -1
      );
    return {
      children_left: children(() => true),
      children_right: children(() => false),
      children_default: children(({ missing }) => missing === "left"),
      features: nodes.map(({ split }) => split?.feature ?? -1),
      thresholds: nodes.map(({ split }) => split ? thresholdOf(split) : 0),
      is_categorical: nodes.map(({ split }) => split?.kind === "categorical"),
      values: nodes.map((node) => [valueOf(node, tree)]),
      node_sample_weight: nodes.map(({ stats }) =>
        ensemble.criterion.weight(stats)
      ),
    };
  });
  // The package numbers categories from 1.
  const matrix = rows.map((row) =>
    readRow(sourcesOf(predictor, "compare"), row)
      .map((x, i) => features[i].kind === "category" ? x + 1 : x)
  );
  const file = await Deno.makeTempFile({ suffix: ".json" });
  try {
    await Deno.writeTextFile(file, JSON.stringify({ trees, rows: matrix }));
    const script = projectPath("bench", "shap_peer.py");
    return await jsonFrom(await python("shap"), [script, file, String(runs)]);
  } finally {
    await Deno.remove(file);
  }
}

/** A set of categories is a mask of bits there. JSON has no infinity. */
function thresholdOf(split: Split): number {
  return split.kind === "continuous"
    ? Math.min(split.threshold, Number.MAX_VALUE)
    : sum(split.leftCategories.map((category) => 2 ** category));
}
