import type { Label } from "../common/value.ts";
import { inputKey } from "../explain/what_if.ts";
import { classOutputs } from "../models/outputs.ts";
import {
  type Predictor,
  predictorOf,
  sourcesOf,
  type Traceable,
} from "../pipeline/lineage.ts";
import { originOf } from "../pipeline/source.ts";
import { divisorOf, leafValuesOf } from "../tree/ensemble.ts";
import type { TreeNode } from "../tree/node.ts";
import {
  type Condition,
  FeatureProbe,
  type Input,
  type Partition,
} from "./condition.ts";

/** A tree over raw columns. */
export type Branching<Value> = { readonly value: Value } | Fork<Value>;

export interface Fork<Value> {
  readonly when: Condition;
  readonly yes: Branching<Value>;
  /** Also for a missing value. */
  readonly no: Branching<Value>;
}

/** How a row's scores, summed over the trees, become its prediction. */
export type DecisionRule =
  /** The one score over `divisor`. */
  | { readonly kind: "amount"; readonly divisor: number }
  /** The second class if the one score is over `cut`. Its probability is logistic in twice the score. */
  | { readonly kind: "margin"; readonly cut: number }
  /** The first class with the largest score; with `thresholds`, its share of all scores over those. */
  | { readonly kind: "vote"; readonly thresholds?: readonly number[] };

/** A model and its stages as questions about raw columns: all that an export reads. */
export interface Program {
  readonly title: string;
  /** One input for each column that the model takes, whether or not a tree asks about it. */
  readonly columns: readonly Input[];
  /** The inputs that the trees ask about. Conditions refer to these very objects. */
  readonly inputs: readonly Input[];
  /** Which values of those a stage refuses. */
  readonly refusals: readonly (Partition & { readonly input: Input })[];
  /** Each leaf holds what it adds to the scores. */
  readonly trees: readonly Branching<readonly number[]>[];
  readonly numScores: number;
  readonly decision: DecisionRule;
  /** What is predicted for each class. Empty for regression. */
  readonly labels: readonly Label[];
}

export function programOf(model: Traceable, act: string): Program {
  const predictor = predictorOf(model, act);
  const { title, ensemble } = predictor.description;
  const sources = sourcesOf(predictor, act);
  const inputs = new Map<string, Input>();
  const probes = new Map<number, FeatureProbe>();

  const probeFor = (feature: number): FeatureProbe => {
    if (!probes.has(feature)) {
      const origin = originOf(sources[feature]);
      const key = inputKey(origin);
      if (!inputs.has(key)) inputs.set(key, origin);
      probes.set(feature, new FeatureProbe(sources[feature], inputs.get(key)!));
    }
    return probes.get(feature)!;
  };
  const translate = (
    node: TreeNode,
    tree: number,
  ): Branching<readonly number[]> => {
    if (!node.split) return { value: leafValuesOf(ensemble, tree, node) };
    const { missing: isLeft, others } = probeFor(node.split.feature)
      .goesLeft(node.split);
    const [yes, no] = isLeft
      ? [node.rightChild, node.leftChild]
      : [node.leftChild, node.rightChild];
    return others
      ? { when: others, yes: translate(yes, tree), no: translate(no, tree) }
      : translate(no, tree);
  };

  const trees = ensemble.trees.map(translate);
  const refusals = [...probes.values()]
    .map((probe) => ({ input: probe.input, ...probe.isRefused() }))
    .filter(({ missing, others }) => missing || others);
  return {
    title,
    columns: distinct(sources.map(originOf), ({ name }) => name),
    inputs: [...inputs.values()],
    refusals: distinct(refusals, (refusal) => JSON.stringify(refusal)),
    trees,
    numScores: ensemble.numOutputs,
    decision: decisionRuleOf(predictor),
    labels: predictor.labels,
  };
}

/** The tree with other values in its leaves, less the forks that then make no difference. */
export function mapLeaves<From, To>(
  tree: Branching<From>,
  change: (value: From) => To,
): Branching<To> {
  if ("value" in tree) return { value: change(tree.value) };
  const yes = mapLeaves(tree.yes, change), no = mapLeaves(tree.no, change);
  return "value" in yes && "value" in no && yes.value === no.value
    ? yes
    : { when: tree.when, yes, no };
}

function distinct<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return [...Map.groupBy(items, keyOf).values()].map(([first]) => first);
}

function decisionRuleOf({ description }: Predictor): DecisionRule {
  const { ensemble, thresholds } = description;
  const { link } = ensemble;
  if (link.name === "identity") {
    return { kind: "amount", divisor: divisorOf(ensemble) };
  }
  if (link.name === "shares") return { kind: "vote", thresholds };
  if (!thresholds) return { kind: "margin", cut: 0 };
  const isFirstClass = (margin: number): boolean =>
    !classOutputs(ensemble, Float64Array.of(margin), thresholds).predicted[0];
  return { kind: "margin", cut: lastMarginWhere(isFirstClass) };
}

/** Beyond this margin, a probability is exactly 0 or 1. */
const CERTAIN_MARGIN = 1000;

/** Bisects, so that no export's own `exp` can round a row to the other class. */
function lastMarginWhere(holds: (margin: number) => boolean): number {
  let low = -CERTAIN_MARGIN, high = CERTAIN_MARGIN;
  for (let mid = 0; low < mid && mid < high; mid = (low + high) / 2) {
    if (holds(mid)) low = mid;
    else high = mid;
  }
  return low;
}
