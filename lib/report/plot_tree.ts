import { DendroError } from "../common/error.ts";
import { entryOf, isVector, type Row, type Vector } from "../common/value.ts";
import { vectorFault } from "../data/vector_column.ts";
import type { Figure } from "../display/figure.ts";
import { modelFigure, type Orientation } from "../display/tree/figure.ts";
import {
  featuresOfRow,
  type Predictor,
  predictorOf,
  type Traceable,
} from "../pipeline/lineage.ts";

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
 * Draws a tree of a model, a fitted pipeline or a tuned model.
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
// deno-lint-ignore require-await -- Like every plot function, it rejects and never throws.
export async function plotTree(
  model: Traceable,
  options: PlotTreeOptions = {},
): Promise<Figure> {
  const predictor = predictorOf(model, "draw the tree");
  const row = options?.highlight;
  return modelFigure(
    predictor.description,
    row === undefined
      ? options as Omit<PlotTreeOptions, "highlight">
      : { ...options, highlight: valuesOf(predictor, row) },
  );
}

function valuesOf(
  predictor: Predictor,
  row: Row | Vector,
): (feature: number) => number {
  const act = "highlight the row";
  const vector = isVector(row) ? row : featuresOfRow(predictor, row, act);
  const fault = vectorFault(vector, predictor.description.features.length);
  if (fault) throw new DendroError(`Cannot ${act}: its vector ${fault}`);
  return (feature) => entryOf(vector, feature);
}
