import {
  checkOptionNames,
  counted,
  DendroError,
  quote,
  suggest,
} from "../../common/error.ts";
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

const ACT = "draw the tree";
const NAMES = ["maxDepth", "tree", "root", "orientation", "highlight"];
const ORIENTATIONS = ["vertical", "horizontal"];

/** Refuses options that do not suit the model. */
export function checkTreeOptions(
  options: TreeFigureOptions,
  { trees }: Ensemble,
): void {
  checkOptionNames(ACT, options, NAMES);
  const refuse = (name: keyof TreeFigureOptions, fix: string): never => {
    throw new DendroError(
      `Cannot ${ACT}: ${name} is ${quote(options[name])}; ${fix}`,
    );
  };
  const {
    tree = 0,
    root,
    maxDepth = Infinity,
    orientation = "vertical",
    highlight,
  } = options;
  if (!isBelow(tree, trees.length)) {
    refuse("tree", `the model has ${choices(trees.length, "tree")}`);
  }
  if (root !== undefined) {
    const numNodes = nodesOf(trees[tree]).length;
    if (!isBelow(root, numNodes)) {
      refuse("root", `the tree has ${choices(numNodes, "node")}`);
    }
  }
  if (maxDepth !== Infinity && !isBelow(maxDepth, Infinity)) {
    refuse(
      "maxDepth",
      "pass a whole number from 0, or Infinity for all levels",
    );
  }
  if (!ORIENTATIONS.includes(orientation)) {
    refuse("orientation", suggest(String(orientation), ORIENTATIONS));
  }
  if (highlight !== undefined && typeof highlight !== "function") {
    refuse("highlight", "pass one row");
  }
}

function isBelow(value: number, end: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < end;
}

function choices(count: number, noun: string): string {
  const valid = count === 1 ? "0" : `a whole number from 0 to ${count - 1}`;
  return `${counted(count, noun)}, so pass ${valid}`;
}
