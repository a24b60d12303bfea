import { checkOptionNames } from "../../common/error.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { Figure } from "../figure.ts";
import { element } from "../markup.ts";

/** Which part of a model to draw, and how. */
export interface TreeFigureOptions {
  /** Which tree of an ensemble, from 0. Default: a summary with the first tree. */
  tree?: number;
  /** Most levels of splits to draw. Default: as many as fit a notebook's width. */
  maxDepth?: number;
  /** The id of the node to start at. Default: 0, the root. */
  root?: number;
  /** Whether the tree grows down or to the right. */
  orientation?: "vertical" | "horizontal";
  /** One row's value of each feature, by its number. That row's path stands out. */
  highlight?: (feature: number) => number;
}

class TreeFigure extends Figure {
  constructor(readonly title: string) {
    super();
  }

  toSvg(): Promise<string> {
    const text = element("text", { y: 20 }, this.title);
    const xmlns = "http://www.w3.org/2000/svg";
    return Promise.resolve(element("svg", { xmlns }, text).text);
  }

  toString(): string {
    return this.title;
  }
}

/** The picture of a model. */
export function modelFigure(
  description: ModelDescription,
  options: TreeFigureOptions = {},
): Figure {
  const names = ["tree", "maxDepth", "root", "orientation", "highlight"];
  checkOptionNames("draw the tree", options, names);
  return new TreeFigure(description.title);
}
