// An ensemble as a whole: its size, and what its trees make of each feature.

import { range } from "../../common/arrays.ts";
import { counted } from "../../common/counted.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { importancesOf } from "../../tree/ensemble.ts";
import { nodesOf, type Split } from "../../tree/node.ts";
import { askedSide, conditionText } from "../condition.ts";
import { element } from "../markup.ts";
import { amountText, percentText } from "../rounding.ts";
import { fitted, fittedApart } from "../text_width.ts";
import { LIGHT } from "../theme.ts";
import { nameText } from "../wording.ts";
import { briefFeaturesOf } from "./brief_features.ts";
import { choicesOf, shapeOf } from "./captions.ts";
import {
  type Box,
  column,
  moved,
  row,
  TEXT,
  textAt,
  textBox,
  type TextStyle,
} from "./shapes.ts";

/** How the trees use one feature. */
interface FeatureUse {
  readonly name: string;
  readonly importance: number;
  /** How many trees split on it anywhere, and how many at their root. */
  readonly numTrees: number;
  readonly numRoots: number;
  /** The split on it that gains the most, over all the trees that make it. */
  readonly bestSplit: string;
}

export interface Summary {
  readonly facts: readonly string[];
  /** The features that matter most, the first first. */
  readonly uses: readonly FeatureUse[];
}

const MOST_FEATURES = 8, MOST_NAMES = 2;
const WIDEST_NAME = 200, WIDEST_SPLIT = 330;
const LINE = 19, BAR = 11, LONGEST_BAR = 150, COLUMN_GAP = 14;

export function summaryOf(description: ModelDescription): Summary {
  const { ensemble, features } = description;
  const { trees, numOutputs, numFeatures, isAveraged } = ensemble;
  const importances = importancesOf(ensemble);
  const used = range(numFeatures).filter((feature) => importances[feature] > 0)
    .sort((a, b) => importances[b] - importances[a]);
  const inTurn = !isAveraged && numOutputs > 1
    ? `, for ${numOutputs} classes in turn`
    : "";
  const size = [
    counted(trees.length, "tree") + inTurn,
    ...shapeOf(trees),
    `${used.length} of ${counted(numFeatures, "feature")} used`,
  ];
  const shown = used.slice(0, MOST_FEATURES);
  const brief = briefFeaturesOf(shown.map((i) => features[i]));
  const splits = Map.groupBy(
    splitsOf(description),
    ({ split }) => split.feature,
  );
  const useOf = (i: number): FeatureUse => {
    const own = splits.get(i)!, split = bestOf(own);
    const feature = brief.get(features[i])!, side = askedSide(feature, split);
    return {
      name: nameText(features[i].name),
      importance: importances[i],
      numTrees: new Set(own.map(({ tree }) => tree)).size,
      numRoots: trees.filter(({ split }) => split?.feature === i).length,
      bestSplit: conditionText([{ feature, split, side }], {
        mostNames: MOST_NAMES,
      }),
    };
  };
  return {
    facts: [size.join(" · "), ...choicesOf(description)],
    uses: shown.map(useOf),
  };
}

interface MadeSplit {
  readonly split: Split;
  readonly tree: number;
  readonly totalGain: number;
}

function splitsOf({ ensemble }: ModelDescription): MadeSplit[] {
  return ensemble.trees.flatMap((root, tree) =>
    nodesOf(root).filter((node) => node.split !== undefined).map((node) => ({
      split: node.split,
      tree,
      totalGain: node.gain * ensemble.criterion.weight(node.stats),
    }))
  );
}

function bestOf(made: readonly MadeSplit[]): Split {
  const totals = new Map<string, { split: Split; total: number }>();
  for (const { split, totalGain } of made) {
    const key = String(
      split.kind === "continuous" ? split.threshold : split.leftCategories,
    );
    const entry = totals.get(key) ?? { split, total: 0 };
    entry.total += totalGain;
    totals.set(key, entry);
  }
  return [...totals.values()].reduce((a, b) => b.total > a.total ? b : a).split;
}

/** A line for each feature. The bars are grey, since colours mean classes. */
export function usesTable({ uses }: Summary): Box {
  const cell = (text: string, style: TextStyle = TEXT.plain): Box => {
    const box = textBox(text, style);
    const content = moved(box.content, 0, (LINE - box.height) / 2);
    return { ...box, height: LINE, content };
  };
  const headed = (head: string, texts: readonly string[]): Box =>
    column([cell(head, TEXT.note), ...texts.map((text) => cell(text))]);
  const bar = ({ importance }: FeatureUse): Box => {
    const width = Math.max(LONGEST_BAR * importance / uses[0].importance, 1);
    const rect = { y: (LINE - BAR) / 2, width, height: BAR, rx: 2 };
    const content = [
      element("rect", { ...rect, fill: LIGHT.muted }),
      textAt(percentText(importance), TEXT.note, width + 6, LINE / 2),
    ];
    return { width: LONGEST_BAR + 44, height: LINE, content };
  };
  const names = uses.map(({ name }) => name);
  return row([
    headed("", fittedApart(names, TEXT.plain, WIDEST_NAME)),
    column([cell("Feature importance", TEXT.note), ...uses.map(bar)]),
    headed("In trees", uses.map(({ numTrees }) => amountText(numTrees))),
    headed("At the root", uses.map(({ numRoots }) => amountText(numRoots))),
    headed(
      "Split that gains most",
      uses.map(({ bestSplit }) => fitted(bestSplit, TEXT.plain, WIDEST_SPLIT)),
    ),
  ], COLUMN_GAP);
}

/** The same as text. */
export function summaryLines({ facts, uses }: Summary): string[] {
  const lines = uses.map(({ name, importance, numTrees, numRoots }) =>
    `${percentText(importance).padStart(6)} ${name} (in ${
      counted(numTrees, "tree")
    }, at the root of ${amountText(numRoots)})`
  );
  return [
    ...facts,
    ...lines.length > 0 ? ["", "Feature importance", ...lines] : [],
    "",
  ];
}
