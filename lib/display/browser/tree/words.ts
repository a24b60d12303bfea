// What the live tree says of a node and of a row.

import { classOutputs, regressionOutputs } from "../../../models/outputs.ts";
import type { ModelDescription } from "../../../tree/description.ts";
import { scoresAt } from "../../../tree/ensemble.ts";
import { leafFor } from "../../../tree/node.ts";
import { conjunctionText, pathConditions } from "../../condition.ts";
import { numberText, percentText } from "../../rounding.ts";
import { type IndexedNode, pathTo } from "../../tree/indexed_node.ts";
import type { TreeView } from "../../tree/view.ts";
import { nameText } from "../../wording.ts";

const DIGITS = 6;
const MOST_CLASSES = 5;

/** The conditions that lead to a node, worded as in `rules`. */
export function pathText(view: TreeView, indexed: IndexedNode): string {
  const steps = pathTo(indexed).map(({ from }) => ({
    ...view.splitViewAt(from!.parent),
    side: from!.side,
  }));
  if (steps.length === 0) return "all rows";
  const row: number[] = [];
  for (const { split, rowValue } of view.path.has(indexed) ? steps : []) {
    row[split.feature] = rowValue!;
  }
  return conjunctionText(pathConditions(steps, row));
}

/** What the whole model predicts for a row, and for a classifier the likeliest classes. */
export function predictionOf(
  { ensemble, classes, thresholds }: ModelDescription,
  valueOf: (feature: number) => number,
): { answer: string; chances?: string } {
  const scores = scoresAt(
    ensemble,
    ensemble.trees.map((root) => leafFor(root, valueOf)),
  );
  if (classes.length === 0) {
    return {
      answer: numberText(regressionOutputs(ensemble, scores)[0], DIGITS),
    };
  }
  const { predicted, probability } = classOutputs(ensemble, scores, thresholds);
  const chances = probability.map(([chance], k) => ({ chance, k }))
    .filter(({ chance }) => chance > 0).sort((a, b) => b.chance - a.chance)
    .slice(0, MOST_CLASSES)
    .map(({ chance, k }) => `${nameText(classes[k])} ${percentText(chance)}`);
  return {
    answer: nameText(classes[predicted[0]]),
    chances: chances.join(", "),
  };
}
