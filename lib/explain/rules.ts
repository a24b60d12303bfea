import { normalized } from "../common/arrays.ts";
import { counted } from "../common/error.ts";
import { checkOptions } from "../common/options.ts";
import type { Label } from "../common/value.ts";
import { amountText, numberText, percentText } from "../display/rounding.ts";
import { drawnAsTable, type TextTable } from "../display/table.ts";
import { nameText } from "../display/wording.ts";
import { classOutputs } from "../models/outputs.ts";
import {
  type Predictor,
  predictorOf,
  type Traceable,
} from "../pipeline/lineage.ts";
import type { ModelDescription } from "../tree/description.ts";
import type { LeafNode, TreeNode } from "../tree/node.ts";
import { conditionsOf, type Step } from "./conditions.ts";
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
  /** The share of the leaf's training rows that are of that class, if it predicts a class. */
  readonly probability?: number;
  /** The share of the tree's training rows that reach the leaf, by weight, if the model knows. */
  readonly share?: number;
  /** How many training rows reach the leaf; -1 if the model's file does not say. */
  readonly count: number;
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
  const predictor = predictorOf(model, ACT), { description } = predictor;
  const { trees } = description.ensemble;
  checkOptions(ACT, options, { tree: treeOf(description) });
  const chosen = options.tree === undefined
    ? [...trees.keys()]
    : [options.tree];
  const list = chosen.flatMap((tree) => rulesOf(predictor, tree));
  return drawnAsTable(list, () => tableOf(description, list));
}

function rulesOf(predictor: Predictor, tree: number): Rule[] {
  const { description } = predictor,
    { trees, criterion } = description.ensemble;
  const total = criterion.weight(trees[tree].stats);
  return [...pathsFrom(trees[tree], [])].map(([node, steps], leaf) => ({
    tree,
    leaf,
    conditions: conditionsOf(predictor, steps),
    ...predictionOf(description, tree, node),
    ...node.count >= 0 && total > 0 &&
      { share: criterion.weight(node.stats) / total },
    count: node.count,
  }));
}

function* pathsFrom(
  node: TreeNode,
  steps: readonly Step[],
): Generator<[LeafNode, readonly Step[]]> {
  if (!node.split) return yield [node, steps];
  const { split } = node;
  yield* pathsFrom(node.leftChild, [...steps, { split, side: "left" }]);
  yield* pathsFrom(node.rightChild, [...steps, { split, side: "right" }]);
}

function predictionOf(
  { ensemble, classes, thresholds }: ModelDescription,
  tree: number,
  { prediction, stats }: LeafNode,
): Pick<Rule, "prediction" | "probability"> {
  if (!ensemble.criterion.countsClasses) {
    return { prediction: prediction * ensemble.weights[tree] };
  }
  // A forest's thresholds act on the mean of its trees, not on any one leaf.
  const winner = ensemble.trees.length === 1 && thresholds
    ? classOutputs(ensemble, Float64Array.from(stats), thresholds).predicted[0]
    : prediction;
  return {
    prediction: classes[winner],
    probability: normalized(stats)[winner],
  };
}

function tableOf(
  { ensemble, target, classes }: ModelDescription,
  list: readonly Rule[],
): TextTable {
  const isBoosted = !ensemble.isAveraged;
  const percent = (share?: number) =>
    share === undefined ? undefined : percentText(share);
  const cells: [string, (rule: Rule) => string | undefined][] = [
    ["tree", ({ tree }) => ensemble.trees.length === 1 ? undefined : `${tree}`],
    ["if", ({ conditions }) => allOf(conditions)],
    [
      isBoosted ? "add" : nameText(target),
      ({ prediction }) =>
        isBoosted || classes.length === 0
          ? numberText(prediction as number)
          : nameText(prediction),
    ],
    ["probability", ({ probability }) => percent(probability)],
    ["rows", ({ count }) => count < 0 ? undefined : amountText(count)],
    ["share", ({ share }) => percent(share)],
  ];
  const shown = list.slice(0, MOST_SHOWN);
  const known = cells.filter(([, cell]) => shown.some(cell));
  return {
    columns: known.map(([name]) => name),
    rows: shown.map((rule) => known.map(([, cell]) => cell(rule) ?? "")),
    footer: shown.length < list.length
      ? `only showing ${shown.length} of ${counted(list.length, "rule")}`
      : undefined,
    truncate: 0,
  };
}

function allOf(conditions: readonly string[]): string {
  if (conditions.length < 2) return conditions[0] ?? "always";
  return conditions.map((text) =>
    text.endsWith(" or is missing") ? `(${text})` : text
  ).join(" AND ");
}
