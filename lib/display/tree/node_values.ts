// The texts and colours of a node's values, for classification and for regression.

import { extentOf, normalized, sum } from "../../common/arrays.ts";
import type { Criterion } from "../../tree/criterion.ts";
import type { ModelDescription } from "../../tree/description.ts";
import type { TreeNode } from "../../tree/node.ts";
import {
  classAt,
  observedStats,
  scoredClassOf,
  valueAt,
} from "../node_prediction.ts";
import {
  compactText,
  digitsToTellApart,
  exactText,
  numberText,
  percentText,
} from "../rounding.ts";
import { fittedApart } from "../text_width.ts";
import { classColor, sequentialColor } from "../theme.ts";
import { nameText } from "../wording.ts";
import { type ColorScale, colorScaleOf } from "./color_scale.ts";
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
  /** How to colour a node: by its own rows' classes, or by its prediction. */
  partsAt(node: TreeNode): ColorShare[];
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
export interface RegressionValues extends NodeValuesBase, ColorScale {
  readonly kind: "regression";
  /** What the amounts are. */
  readonly title: string;
  /** Whether they are a boosted tree's steps, whose spread would tell the reader nothing. */
  readonly isStep: boolean;
  /** What a node adds to the score. */
  amountAt(node: TreeNode): number;
  mean(stats: Stats): number;
  /** The standard deviation of a node's labels, if it is known. */
  deviation(node: TreeNode): number | undefined;
  text(amount: number): string;
}

export type NodeValues = ClassValues | RegressionValues;

const MOST_CLASS_DETAILS = 12;
const CLASS_FONT = { size: 13, bold: true }, WIDEST_CLASS = 210;

/** Alone on a leaf, such a class would be taken for an answer or for an amount. */
const BARE_NAME = /^(yes|no|y|n|true|false|-?[\d.]+)$/i;

/** A deviation from Σy and Σy² is rounding noise up to this share of the mean. */
const SUMS_PRECISION = 3e-7;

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

function classValues(description: ModelDescription): ClassValues {
  const { classes, target } = description;
  const names = classes.map(nameText);
  const briefNames = fittedApart(names, CLASS_FONT, WIDEST_CLASS);
  const prefix = names.every((name) => BARE_NAME.test(name))
    ? `${nameText(target)}: `
    : "";
  const parts = (stats: Stats): ColorShare[] =>
    normalized(stats)
      .map((share, label) => ({ color: classColor(label), share }))
      .filter(({ share }) => share > 0);
  return {
    kind: "class",
    names,
    weightOf: sum,
    parts,
    partsAt: (node) => parts(observedStats(node)),
    labelOf(node) {
      const { label, probability } = classAt(description, node);
      return {
        text: prefix + briefNames[label],
        color: classColor(label),
        confidence: probability === undefined
          ? undefined
          : percentText(probability),
      };
    },
    details(node) {
      const stats = observedStats(node), shares = normalized(stats);
      const probabilities = normalized(node.stats);
      const percent = (share: number): string => `${numberText(100 * share)}%`;
      const lines = [...shares.keys()]
        .filter((label) => probabilities[label] > 0)
        .sort((a, b) => probabilities[b] - probabilities[a])
        .map((label) =>
          `${names[label]}: ${exactText(stats[label])} (${
            percent(shares[label])
          })` +
          (node.observed
            ? `, smoothed to ${percent(probabilities[label])}`
            : "")
        );
      const rest = lines.splice(MOST_CLASS_DETAILS).length;
      if (rest > 0) lines.push(`and ${rest} more`);
      return [`Predicts ${names[classAt(description, node).label]}`, ...lines];
    },
  };
}

function regressionValues(
  description: ModelDescription,
  index: number,
  nodes: readonly TreeNode[],
): RegressionValues {
  const { ensemble } = description;
  const { criterion, weights, isAveraged, link, baseScores } = ensemble;
  // The first tree of Spark's boosted regressor predicts the label itself.
  const isStep = !isAveraged &&
    (index > 0 || link.name !== "identity" || baseScores[0] !== 0);
  const scale = weights[index];
  const weightOf = (stats: Stats): number => criterion.weight(stats) || 0;
  const amountAt = (node: TreeNode): number => valueAt(ensemble, index, node);

  const weighed = (node: TreeNode) => ({
    amount: amountAt(node),
    weight: weightOf(node.stats),
  });
  const colors = colorScaleOf(
    nodes.map(weighed),
    nodes.filter(({ split }) => !split).map(weighed),
  );
  const colorOf = (amount: number): string =>
    sequentialColor(colors.position(amount));
  const [lowest, highest] = extentOf(nodes.map(amountAt));

  const digits = digitsToTellApart(colors.stops[0], colors.stops.at(-1)!);
  const text = (amount: number): string =>
    (isStep && amount > 0 ? "+" : "") + compactText(amount, digits);
  const mean = (stats: Stats): number => criterion.prediction(stats) * scale;
  const deviation = (node: TreeNode): number | undefined =>
    isStep || weightOf(node.stats) === 0
      ? undefined
      : deviationOf(node, criterion, highest - lowest);
  const parts = (stats: Stats): ColorShare[] =>
    weightOf(stats) > 0 ? [{ color: colorOf(mean(stats)), share: 1 }] : [];
  return {
    kind: "regression",
    title: isStep
      ? stepTitle(description, index)
      : `${nodes[0].observed ? "predicted" : "mean"} ${
        nameText(description.target)
      }`,
    isStep,
    ...colors,
    weightOf,
    amountAt,
    mean,
    deviation,
    text,
    parts,
    partsAt: ({ stats }) => parts(stats),
    labelOf(node) {
      const amount = amountAt(node), spread = deviation(node);
      return {
        text: text(amount),
        color: colorOf(amount),
        confidence: spread === undefined
          ? undefined
          : `± ${compactText(spread, 2)}`,
      };
    },
    details(node) {
      const spread = deviation(node);
      return [
        `${isStep ? "Adds" : "Predicts"} ${exactText(amountAt(node), digits)}`,
        ...node.observed
          ? [
            `Smoothed from its rows' mean, ${
              exactText(mean(node.observed), digits)
            }`,
          ]
          : [],
        ...spread === undefined
          ? []
          : [`Standard deviation ${numberText(spread, 6)}`],
      ];
    },
  };
}

/**
 * The standard deviation of a node's labels; undefined if rounding has lost it.
 *
 * @param span How far apart the tree's predictions lie.
 */
function deviationOf(
  { impurity, stats, prediction, count }: TreeNode,
  criterion: Criterion,
  span: number,
): number | undefined {
  const isKnown = impurity >= 0;
  const variance = isKnown ? impurity : criterion.impurity(stats);
  const deviation = Math.sqrt(Math.max(variance, 0));
  const noise = SUMS_PRECISION * Math.abs(prediction);
  if (deviation > noise) return deviation;
  // Either the labels are equal, or they are far from 0 and only the impurity has their spread.
  if (isKnown) return deviation < span / 1e4 ? 0 : deviation;
  return count === 1 || noise <= span / 100 ? 0 : undefined;
}

function stepTitle(description: ModelDescription, tree: number): string {
  const target = nameText(description.target);
  const label = scoredClassOf(description, tree);
  if (label !== undefined) {
    return `added to the score for ${target} = ${nameText(label)}`;
  }
  const isLog = description.ensemble.link.name === "log";
  return `added to ${isLog ? "the log of " : ""}${target}`;
}
