import { counted } from "../../common/counted.ts";
import {
  oneOf,
  type Rule,
  rule,
  type Rules,
  wholeFrom,
} from "../../common/options.ts";
import type { Ensemble } from "../../tree/ensemble.ts";
import { nodesOf } from "../../tree/node.ts";

/** Which way a tree grows: down the page, or to the right. */
export type Orientation = "vertical" | "horizontal";

/** Which part of a model to draw, and how. */
export interface TreeFigureOptions {
  /** Which tree of an ensemble, from 0. Default: a summary, importances and the first tree. */
  tree?: number;
  /** Levels of splits to draw; those below are folded. Default: what fits a notebook. */
  maxDepth?: number;
  /** The id of the node to start at, as folded nodes and tooltips show it. Default: 0. */
  root?: number;
  /** Default: `"vertical"`. */
  orientation?: Orientation;
  /** One row's value of each feature, by its number. That row's path stands out. */
  highlight?: (feature: number) => number;
}

/** What the options may be for this model, when `tree` is the tree that they ask for. */
export function treeFigureRules(
  { trees }: Ensemble,
  tree = 0,
): Rules<TreeFigureOptions> {
  const numNodes = Number.isInteger(tree) && tree in trees
    ? nodesOf(trees[tree]).length
    : 0;
  return {
    tree: positionAmong(trees.length, "the model", "tree"),
    root: positionAmong(numNodes, "the tree", "node"),
    maxDepth: rule(
      "a whole number from 0, or Infinity for all levels",
      (depth) => depth === Infinity || wholeFrom(0).accept(depth) !== undefined,
    ),
    orientation: oneOf("vertical", "horizontal"),
    highlight: rule("one row", (value) => typeof value === "function"),
  };
}

function positionAmong(count: number, whole: string, noun: string): Rule {
  const { accept, expects } = wholeFrom(0, count - 1);
  const valid = count === 1 ? "0" : expects;
  return {
    accept,
    expects: `${valid}, as ${whole} has ${counted(count, noun)}`,
  };
}
