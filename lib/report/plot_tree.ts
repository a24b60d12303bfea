import { action } from "../common/action.ts";
import type { Row, Vector } from "../common/value.ts";
import type { Figure } from "../display/figure.ts";
import type { Orientation } from "../display/tree/figure.ts";
import { predictorOf, type Traceable } from "../pipeline/lineage.ts";
import { predictorFigure } from "../pipeline/model_display.ts";

/** Which part of a model {@linkcode plotTree} draws, and how. */
export interface PlotTreeOptions {
  /** Which tree of an ensemble, from 0. Default: a summary, importances and the first tree. */
  tree?: number;
  /** Levels of splits to draw; those below are folded. Default: what fits a notebook. */
  maxDepth?: number;
  /** The id of the node to start at, as folded nodes and tooltips show it. Default: 0. */
  root?: number;
  /** Default: `"vertical"`. */
  orientation?: Orientation;
  /** A row, by column name or as a feature vector. Its path stands out. */
  highlight?: Row | Vector;
}

/**
 * Draws a tree of a model, a fitted pipeline or a tuned model. In a notebook or a saved page, a
 * reader can fold it, search it and try rows on it.
 *
 * @example One row's path
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, pl, plotTree } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ age: [20, 30, 60, 70], label: ["no", "no", "yes", "yes"] });
 * const model = await new DecisionTreeClassifier().fit(data);
 * const figure = await plotTree(model, { highlight: { age: 65 } });
 * assert.match(await figure.toSvg(), /≤ 45/);
 * ```
 */
export function plotTree(
  model: Traceable,
  options: PlotTreeOptions = {},
): Promise<Figure> {
  return action(() =>
    predictorFigure(predictorOf(model, "draw the tree"), options)
  );
}
