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
import type { TreeFigureOptions } from "./options.ts";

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
