import { normalized } from "../common/arrays.ts";
import { counted } from "../common/error.ts";
import { checkOptions } from "../common/options.ts";
import type { Label } from "../common/value.ts";
import {
  conjunctionText,
  pathConditions,
  type Step,
} from "../display/condition.ts";
import {
  baseScoreText,
  classAt,
  isWeighted,
  observedStats,
  scoredClassOf,
  valueAt,
} from "../display/node_prediction.ts";
import {
  amountText,
  numberTextAmong,
  percentText,
} from "../display/rounding.ts";
import { drawnAsTable, type TextTable } from "../display/table.ts";
import { nameText } from "../display/wording.ts";
import { predictorOf, type Traceable } from "../pipeline/lineage.ts";
import type { Feature, ModelDescription } from "../tree/description.ts";
import type { LeafNode, TreeNode } from "../tree/node.ts";
import { treeOf } from "./options.ts";

/** One leaf, and what leads to it. */
export interface Rule {
  /** Which tree, from 0. */
  readonly tree: number;
  /** Which of that tree's leaves, as `predictLeaf` numbers them. */
  readonly leaf: number;
  /** One for each column that the path asks about, such as `30 < age ≤ 45`. All hold at once. */
  readonly conditions: readonly string[];
  /** The leaf's class or amount. For boosted trees, what it adds to the sum. */
  readonly prediction: Label;
  /** The class whose score it adds to, if boosted trees keep a score for each. */
  readonly label?: Label;
  /** The probability of that class, if it predicts a class: its share of the leaf's training rows, unless that was shrunk. */
  readonly probability?: number;
  /** For an AutoTree, what `probability` or an amount was shrunk from: the rows' own share of that class, or their mean. */
  readonly observed?: number;
  /** The share of the tree's training rows that reach the leaf, by weight, if the model knows. */
  readonly share?: number;
  /** How many training rows reach the leaf; -1 if the model's file does not say. */
  readonly count: number;
  /** True if the rows had weights, so that `probability` and `share` do not follow from counts. */
  readonly isWeighted?: boolean;
}

/** The options of {@linkcode rules}. */
export interface RulesOptions {
  /** Only this tree of an ensemble, from 0. Default: all trees. */
  tree?: number;
}

const ACT = "list the rules";
const MOST_SHOWN = 64;

/**
 * One flat rule for each leaf, from left to right. The list shows as a table.
 *
 * @example Splits on one column are merged
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, pl, rules } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ age: [16, 18, 19, 65, 66, 70], label: [0, 0, 1, 1, 0, 0] });
 * const [, working] = rules(await new DecisionTreeClassifier().fit(data));
 * assert.deepEqual(working.conditions, ["18 < age ≤ 65"]);
 * assert.equal(working.count, 2);
 * ```
 */
export function rules(model: Traceable, options: RulesOptions = {}): Rule[] {
  const { description } = predictorOf(model, ACT);
  const { trees } = description.ensemble;
  checkOptions(ACT, options, { tree: treeOf(description) });
  const chosen = options.tree === undefined
    ? [...trees.keys()]
    : [options.tree];
  const list = chosen.flatMap((tree) => rulesOf(description, tree));
  return drawnAsTable(list, () => tableOf(description, list));
}

function rulesOf(description: ModelDescription, tree: number): Rule[] {
  const { ensemble: { trees, criterion }, features } = description;
  const total = criterion.weight(observedStats(trees[tree]));
  const weighted = isWeighted(description, tree);
  return [...pathsFrom(trees[tree], features, [])].map((
    [node, steps],
    leaf,
  ) => ({
    tree,
    leaf,
    conditions: pathConditions(steps),
    ...predictionOf(description, tree, node),
    ...node.count >= 0 && total > 0 &&
      { share: criterion.weight(observedStats(node)) / total },
    count: node.count,
    ...weighted && { isWeighted: true },
  }));
}

function* pathsFrom(
  node: TreeNode,
  features: readonly Feature[],
  steps: readonly Step[],
): Generator<[LeafNode, readonly Step[]]> {
  if (!node.split) return yield [node, steps];
  const { split } = node, feature = features[split.feature];
  for (const side of ["left", "right"] as const) {
    yield* pathsFrom(node[`${side}Child`], features, [...steps, {
      feature,
      split,
      side,
    }]);
  }
}

function predictionOf(
  description: ModelDescription,
  tree: number,
  leaf: LeafNode,
): Pick<Rule, "prediction" | "probability" | "observed" | "label"> {
  const { ensemble, classes } = description, { criterion } = ensemble;
  const { observed } = leaf;
  if (criterion.countsClasses) {
    const { label, probability } = classAt(description, leaf);
    return {
      prediction: classes[label],
      probability,
      ...observed && { observed: normalized(observed)[label] },
    };
  }
  return {
    prediction: valueAt(ensemble, tree, leaf),
    ...observed && { observed: criterion.prediction(observed) },
    ...ensemble.numOutputs > 1 && { label: scoredClassOf(description, tree) },
  };
}

function tableOf(
  { ensemble, target }: ModelDescription,
  list: readonly Rule[],
): TextTable {
  const shown = list.slice(0, MOST_SHOWN);
  const predictionText = ensemble.criterion.countsClasses
    ? nameText
    : numberTextAmong(shown.map(({ prediction }) => prediction as number));
  const added = ensemble.link.name === "log" ? "add to log" : "add";
  const percent = (share?: number) =>
    share === undefined ? undefined : percentText(share);
  const cells: [string, (rule: Rule) => string | undefined][] = [
    ["tree", ({ tree }) => ensemble.trees.length === 1 ? undefined : `${tree}`],
    ["if", ({ conditions }) => conjunctionText(conditions)],
    [
      ensemble.isAveraged ? nameText(target) : added,
      ({ prediction }) => predictionText(prediction as number),
    ],
    ["to", ({ label }) => label === undefined ? undefined : nameText(label)],
    ["probability", ({ probability }) => percent(probability)],
    [
      "observed",
      ({ observed, probability }) =>
        observed === undefined || probability !== undefined
          ? percent(observed)
          : predictionText(observed),
    ],
    ["rows", ({ count }) => count < 0 ? undefined : amountText(count)],
    ["share", ({ share }) => percent(share)],
  ];
  const known = cells.filter(([, cell]) => shown.some(cell));
  const notes = [
    shown.some((rule) => rule.isWeighted) &&
    "percentages are by weight, not by number of rows",
    baseScoreText(ensemble, list.map(({ tree }) => tree)),
    shown.length < list.length &&
    `only showing ${shown.length} of ${counted(list.length, "rule")}`,
  ];
  return {
    columns: known.map(([name]) => name),
    rows: shown.map((rule) => known.map(([, cell]) => cell(rule) ?? "")),
    footer: notes.filter(Boolean).join("; "),
    truncate: 0,
  };
}
