import { range } from "../common/arrays.ts";
import type { Label } from "../common/value.ts";
import { classOutputs } from "../models/outputs.ts";
import {
  type Predictor,
  predictorOf,
  sourcesOf,
  type Traceable,
} from "../pipeline/lineage.ts";
import {
  type FeatureSource,
  lastRefusing,
  originOf,
} from "../pipeline/source.ts";
import { divisorOf, type Ensemble, leafValuesOf } from "../tree/ensemble.ts";
import type { LeafNode, TreeNode } from "../tree/node.ts";
import {
  type Condition,
  FeatureProbe,
  type Input,
  inputOf,
  type Partition,
} from "./condition.ts";

/** A tree whose splits test raw columns. */
export type RawTree<Value> = { readonly value: Value } | RawSplit<Value>;

export interface RawSplit<Value> {
  readonly when: Condition;
  readonly yes: RawTree<Value>;
  /** Also for a missing value. */
  readonly no: RawTree<Value>;
}

/** Trees whose leaves, added in order, give one score or several adjacent ones. */
export type TreeSum = readonly RawTree<readonly number[]>[];

/** The ensemble's link, with all else that turns a row's scores into its prediction. */
export type DecisionRule =
  | { readonly name: "identity"; readonly divisor: number }
  | { readonly name: "log" }
  /** The class `above` if the one score is over `cut`, and else the class `below`. */
  | {
    readonly name: "logit";
    readonly slope: number;
    readonly cut: number;
    readonly below: number;
    readonly above: number;
  }
  /** The first class with the largest score; with `thresholds`, its probability over those. */
  | {
    readonly name: "shares" | "softmax";
    readonly thresholds?: readonly number[];
  };

/** One end of an interval. */
export type End = "lower" | "upper";
export const ENDS: readonly End[] = ["lower", "upper"];

/** A model and its stages as tests of raw columns: all that an export reads. */
export interface Program {
  readonly title: string;
  /** One input for each column that the model takes, whether or not a tree tests it. */
  readonly columns: readonly Input[];
  /** The inputs that the trees test. Conditions refer to these very objects. */
  readonly inputs: readonly Input[];
  /** Which values of each input a stage refuses. */
  readonly refusals: readonly (Partition & { readonly input: Input })[];
  /** One sum for all the scores, or one for each. The base scores are in the first tree's leaves. */
  readonly sums: readonly TreeSum[];
  readonly decision: DecisionRule;
  /** For a model with an interval, what each end adds to the prediction. See `rangeAround`. */
  readonly ends?: Readonly<Record<End, TreeSum>> & {
    readonly isNonNegative: boolean;
  };
  /** What is predicted for each class. Empty for regression. */
  readonly labels: readonly Label[];
}

export function programOf(model: Traceable, act: string): Program {
  const predictor = predictorOf(model, act);
  const { title } = predictor.description;
  const { ensemble, interval } = predictor.fitted;
  const sources = sourcesOf(predictor, act);
  const inputs = new Map<string, Input>();
  const probes = new Map<FeatureSource, FeatureProbe>();

  const probeFor = (source: FeatureSource): FeatureProbe => {
    if (!probes.has(source)) {
      const input = inputOf(source), key = JSON.stringify(input);
      if (!inputs.has(key)) inputs.set(key, input);
      probes.set(source, new FeatureProbe(source, inputs.get(key)!));
    }
    return probes.get(source)!;
  };
  const translate = (
    node: TreeNode,
    valueOf: (leaf: LeafNode) => readonly number[],
  ): RawTree<readonly number[]> => {
    if (!node.split) return { value: valueOf(node) };
    const { missing: isLeft, others } = probeFor(sources[node.split.feature])
      .goesLeft(node.split);
    const [yes, no] = isLeft
      ? [node.rightChild, node.leftChild]
      : [node.leftChild, node.rightChild];
    return others
      ? {
        when: others,
        yes: translate(yes, valueOf),
        no: translate(no, valueOf),
      }
      : translate(no, valueOf);
  };

  const translateAll = (own: Ensemble): TreeSum[] =>
    sumsOf(
      own,
      own.trees.map((root, i) =>
        translate(root, (leaf) => leafValuesOf(own, i, leaf))
      ),
    );

  const sums = translateAll(ensemble);
  const ends = interval && {
    lower: translateAll(interval.lower)[0],
    upper: translateAll(interval.upper)[0],
    isNonNegative: interval.isNonNegative,
  };
  const tested = [...inputs.values()];
  // Every feature counts, as it does in `transform`, whether or not a tree tests it.
  const refusals = [...new Set(sources.flatMap(lastRefusing))].map(probeFor)
    .map((probe) => ({ input: probe.input, ...probe.isRefused() }))
    .filter(({ missing, others }) => missing || others);
  return {
    title,
    columns: distinct(sources.map(originOf), ({ name }) => name),
    inputs: tested,
    refusals: distinct(
      refusals,
      (refusal) =>
        JSON.stringify(
          refusal,
          (_, value) => typeof value === "bigint" ? `${value}` : value,
        ),
    ),
    sums,
    ends,
    decision: decisionRuleOf(predictor),
    labels: predictor.labels,
  };
}

/** The tree with other values in its leaves, less the splits that then make no difference. */
export function mapLeaves<From, To>(
  tree: RawTree<From>,
  change: (value: From) => To,
): RawTree<To> {
  if ("value" in tree) return { value: change(tree.value) };
  const yes = mapLeaves(tree.yes, change), no = mapLeaves(tree.no, change);
  return "value" in yes && "value" in no && yes.value === no.value
    ? yes
    : { when: tree.when, yes, no };
}

function distinct<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return [...Map.groupBy(items, keyOf).values()].map(([first]) => first);
}

/** Adding a base score to the first tree's leaves rounds just as starting from it does. */
function sumsOf(
  { baseScores, numOutputs, firstOutputs, leafValues }: Ensemble,
  trees: TreeSum,
): TreeSum[] {
  const width = leafValues[0][0].length;
  const byOutput = Map.groupBy(trees, (_, tree) => firstOutputs[tree]);
  return range(numOutputs / width).map((i) => {
    const first = i * width;
    const [head, ...rest] = byOutput.get(first) ??
      [{ value: range(width).fill(0) }];
    const withBase = (values: readonly number[]): number[] =>
      values.map((value, k) => baseScores[first + k] + value);
    return [mapLeaves(head, withBase), ...rest];
  });
}

/** Beyond these log-odds, a probability is exactly 0 or 1. */
const CERTAIN_LOG_ODDS = 2000;

function decisionRuleOf({ description }: Predictor): DecisionRule {
  const { ensemble, thresholds } = description, { link } = ensemble;
  if (link.name === "identity") {
    return { ...link, divisor: divisorOf(ensemble) };
  }
  if (link.name === "log") return link;
  if (link.name !== "logit") return { ...link, thresholds };
  const classAt = (score: number): number =>
    classOutputs(ensemble, Float64Array.of(score), thresholds).predicted[0];
  // Bisection finds the cut, so that no export's own `exp` can round a row to the other class.
  let high = CERTAIN_LOG_ODDS / (Math.abs(link.slope) || 1), low = -high;
  const below = classAt(low), above = classAt(high);
  for (let mid = 0; low < mid && mid < high; mid = (low + high) / 2) {
    if (classAt(mid) === below) low = mid;
    else high = mid;
  }
  return { ...link, cut: low, below, above };
}
