import { doubleText } from "../common/number_text.ts";
import type { ModelDescription } from "../tree/description.ts";
import type { Ensemble } from "../tree/ensemble.ts";
import type { Side, Split, TreeNode } from "../tree/node.ts";

/** The options of `toDebugString`. */
export interface DebugStringOptions {
  /** Whether to write features, categories and classes by name, and where missing values go. */
  names?: boolean;
}

/** Spark's text for the trees, without its first line. With `named`, in the user's words. */
export function treesText(
  { kind, trees, weights, baseScores, firstOutputs, numOutputs, isAveraged }:
    Ensemble,
  { named, showWeights }: { named?: ModelDescription; showWeights: boolean },
): string {
  const lines: string[] = [];
  const write = (node: TreeNode, indent: string): void => {
    if (!node.split) {
      const name = named?.ensemble.criterion.countsClasses
        ? named.classes[node.prediction]
        : undefined;
      lines.push(`${indent}Predict: ${name ?? doubleText(node.prediction)}\n`);
      return;
    }
    lines.push(`${indent}If (${conditionText(node.split, "left", named)})\n`);
    write(node.leftChild, `${indent} `);
    lines.push(
      `${indent}Else (${conditionText(node.split, "right", named)})\n`,
    );
    write(node.rightChild, `${indent} `);
  };
  // Spark's boosting starts at 0 and keeps one score, so it has neither addition.
  const ofClass = (k: number): string =>
    isAveraged || numOutputs === 1
      ? ""
      : ` for class ${named?.classes[k] ?? doubleText(k)}`;
  if (baseScores.some((score) => score !== 0)) {
    lines.push(
      ...baseScores.map((score, k) =>
        `  Base score${ofClass(k)}: ${doubleText(score)}\n`
      ),
    );
  }
  trees.forEach((root, i) => {
    if (kind === "tree") return write(root, "  ");
    const weight = showWeights ? ` (weight ${doubleText(weights[i])})` : "";
    lines.push(`  Tree ${i}${ofClass(firstOutputs[i])}${weight}:\n`);
    write(root, "    ");
  });
  return lines.join("");
}

function conditionText(
  split: Split,
  side: Side,
  named?: ModelDescription,
): string {
  const feature = named?.features[split.feature];
  const name = feature?.name ?? `feature ${split.feature}`;
  const orMissing = named && split.sawMissing && split.missing === side
    ? " or missing"
    : "";
  if (split.kind === "categorical") {
    const members = split.leftCategories.map((c) =>
      feature?.categories?.[c] ?? doubleText(c)
    );
    return `${name} ${
      side === "left" ? "in" : "not in"
    } {${members}}${orMissing}`;
  }
  const isTime = feature && feature.kind !== "number" &&
    Math.abs(split.threshold) < 8e15;
  const bound = isTime
    ? new Date(split.threshold).toISOString()
    : doubleText(split.threshold);
  return `${name} ${side === "left" ? "<=" : ">"} ${bound}${orMissing}`;
}
