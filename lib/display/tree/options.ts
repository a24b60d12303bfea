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
