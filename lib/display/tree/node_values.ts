// The texts and colours of a node's values, for classification and for regression.

import { argMax, extentOf, normalized, sum } from "../../common/arrays.ts";
import type { ModelDescription } from "../../tree/description.ts";
import type { TreeNode } from "../../tree/node.ts";
import {
  compactText,
  digitsToTellApart,
  exactText,
  numberText,
  percentText,
} from "../rounding.ts";
import { classColor, sequentialColor } from "../theme.ts";
import { nameText } from "../wording.ts";
import type { Stats } from "./split_view.ts";

/** A coloured part of a bar or a ribbon. */
export interface ColorShare {
  readonly color: string;
  readonly share: number;
}

/** What a node predicts. */
export interface PredictionLabel {
  readonly text: string;
  readonly color: string;
  /** How sure that is: `97%` or `± 2.5`. Unknown if the model's file holds no stats. */
  readonly confidence?: string;
}

interface NodeValuesBase {
  weightOf(stats: Stats): number;
  /** How to colour some rows. Nothing for no rows. */
  parts(stats: Stats): ColorShare[];
  labelOf(node: TreeNode): PredictionLabel;
  /** The exact numbers, a line each. */
  details(node: TreeNode): string[];
}

/** For a tree whose nodes count classes. */
export interface ClassValues extends NodeValuesBase {
  readonly kind: "class";
  readonly names: readonly string[];
}

/** For a regression tree, and for any boosted one. */
export interface RegressionValues extends NodeValuesBase {
  readonly kind: "regression";
  /** What the amounts are. */
  readonly title: string;
  /** Whether they are a boosted tree's steps, whose spread would tell the reader nothing. */
  readonly isStep: boolean;
  /** The amounts at the two ends of the colour scale. */
  readonly domain: readonly [number, number];
  /** Whether some node lies beyond each end. */
  readonly clipped: readonly [boolean, boolean];
  mean(stats: Stats): number;
  deviation(stats: Stats): number;
  /** Where an amount lies in the domain, from 0 to 1. */
  position(amount: number): number;
  text(amount: number): string;
}

export type NodeValues = ClassValues | RegressionValues;

const MOST_CLASS_DETAILS = 12;

/** Alone on a leaf, such a class would be taken for an answer or for an amount. */
const BARE_NAME = /^(yes|no|y|n|true|false|-?[\d.]+)$/i;

/** A node with less of the rows may be an outlier, which must not wash out all other colours. */
const LEAST_SHARE_TO_SET_SCALE = 0.005;

/**
 * How to read the tree at `index`.
 *
 * @param nodes The part of it that is shown, its top first.
 */
export function nodeValuesOf(
  description: ModelDescription,
  index: number,
  nodes: readonly TreeNode[],
): NodeValues {
  return description.ensemble.criterion.countsClasses
    ? classValues(description)
    : regressionValues(description, index, nodes);
}

function classValues(
  { classes, target, ensemble, thresholds }: ModelDescription,
): ClassValues {
  const names = classes.map(nameText);
  const prefix = names.every((name) => BARE_NAME.test(name))
    ? `${nameText(target)}: `
    : "";
  // A forest's thresholds act on the mean of its trees, not on any one leaf.
  const divisors = ensemble.trees.length === 1 ? thresholds : undefined;
  const predicted = ({ stats, prediction }: TreeNode): number =>
    divisors && sum(stats) > 0
      ? argMax(normalized(stats).map((share, label) => share / divisors[label]))
      : prediction;
  return {
    kind: "class",
    names,
    weightOf: sum,
    parts: (stats) =>
      normalized(stats)
        .map((share, label) => ({ color: classColor(label), share }))
        .filter(({ share }) => share > 0),
    labelOf(node) {
      const label = predicted(node), total = sum(node.stats);
      return {
        text: prefix + names[label],
        color: classColor(label),
        confidence: total > 0
          ? percentText(node.stats[label] / total)
          : undefined,
      };
    },
    details(node) {
      const shares = normalized(node.stats);
      const lines = [...shares.keys()]
        .filter((label) => shares[label] > 0)
        .sort((a, b) => shares[b] - shares[a])
        .map((label) =>
          `${names[label]}: ${exactText(node.stats[label])} (${
            numberText(100 * shares[label])
          }%)`
        );
      const rest = lines.splice(MOST_CLASS_DETAILS).length;
      if (rest > 0) lines.push(`and ${rest} more`);
      return [`Predicts ${names[predicted(node)]}`, ...lines];
    },
  };
}

function regressionValues(
  description: ModelDescription,
  index: number,
  nodes: readonly TreeNode[],
): RegressionValues {
  const { criterion, weights, isAveraged, link, baseScores } =
    description.ensemble;
  // The first tree of Spark's boosted regressor predicts the label itself.
  const isStep = !isAveraged &&
    (index > 0 || link.name !== "identity" || baseScores[0] !== 0);
  const scale = weights[index];
  const weightOf = (stats: Stats): number => stats[0] ?? 0;
  const amountAt = (node: TreeNode): number => node.prediction * scale;

  const least = LEAST_SHARE_TO_SET_SCALE * weightOf(nodes[0].stats);
  const [lowest, highest] = extentOf(nodes.map(amountAt));
  const usual = extentOf(
    nodes.filter((node) => weightOf(node.stats) >= least).map(amountAt),
  );
  const [low, high] = usual[0] < usual[1] ? usual : [lowest, highest];
  const position = (amount: number): number =>
    low < high ? Math.min(Math.max((amount - low) / (high - low), 0), 1) : 0.5;
  const colorOf = (amount: number): string => sequentialColor(position(amount));

  const digits = digitsToTellApart(low, high);
  const text = (amount: number): string =>
    (isStep && amount > 0 ? "+" : "") + compactText(amount, digits);
  const mean = (stats: Stats): number => stats[1] / stats[0] * scale;
  const deviation = (stats: Stats): number => {
    const variance = criterion.impurity(stats);
    // What is left of two nearly equal sums is rounding, not spread.
    return variance > 1e-13 * stats[2] / stats[0]
      ? Math.sqrt(variance) * scale
      : 0;
  };
  return {
    kind: "regression",
    title: isStep
      ? stepTitle(description)
      : `mean ${nameText(description.target)}`,
    isStep,
    domain: [low, high],
    clipped: [lowest < low, highest > high],
    weightOf,
    mean,
    deviation,
    position,
    text,
    parts: (stats) =>
      weightOf(stats) > 0 ? [{ color: colorOf(mean(stats)), share: 1 }] : [],
    labelOf: (node) => ({
      text: text(amountAt(node)),
      color: colorOf(amountAt(node)),
      confidence: !isStep && weightOf(node.stats) > 0
        ? `± ${compactText(deviation(node.stats), 2)}`
        : undefined,
    }),
    details: (
      node,
    ) => [
      `${isStep ? "Adds" : "Predicts"} ${exactText(amountAt(node))}`,
      ...weightOf(node.stats) > 0
        ? [`Standard deviation ${numberText(deviation(node.stats), 6)}`]
        : [],
    ],
  };
}

function stepTitle({ classes, target }: ModelDescription): string {
  return classes.length === 0
    ? `added to ${nameText(target)}`
    : `added to the score for ${nameText(target)} = ${nameText(classes[1])}`;
}
