// How anything that holds a tree model shows itself in a notebook and in a terminal.

import { range } from "../common/arrays.ts";
import { DendroError } from "../common/error.ts";
import { entryOf, isVector, type Row, type Vector } from "../common/value.ts";
import { vectorFault } from "../data/vector_column.ts";
import type { Figure } from "../display/figure.ts";
import { type Bundle, guardedBundle } from "../display/notebook.ts";
import { modelFigure, type TreeFigureOptions } from "../display/tree/figure.ts";
import {
  describedRow,
  findPredictor,
  type Predictor,
  type Traceable,
} from "./lineage.ts";
import type { RowField } from "./row_field.ts";
import { rowFieldsOf } from "./row_form.ts";
import { scalingOf } from "./source.ts";

/** The picture of a predictor's trees, beside which a reader can edit a row. */
export function predictorFigure(
  predictor: Predictor,
  options: Omit<TreeFigureOptions, "highlight"> & { highlight?: Row | Vector } =
    {},
): Figure {
  const { description } = predictor, row = options?.highlight;
  const highlight = row === undefined ? undefined : valuesOf(predictor, row);
  const fieldsOf = (used: readonly number[]): RowField[] => {
    if (predictor.sources && !isVector(row)) {
      // The description's thresholds are in the units that go into a scaler.
      const sources = predictor.sources.map((one) => scalingOf(one).input);
      return rowFieldsOf(description, sources, used, row);
    }
    // Given a feature vector, or no way back to the raw columns, the reader edits the features.
    const { length: size } = description.features;
    const slots = range(size)
      .map((index) => ({ op: "slot", name: "features", index, size } as const));
    const start = highlight && { features: range(size).map(highlight) };
    return rowFieldsOf(description, slots, used, start);
  };
  return modelFigure(
    description,
    highlight ? { ...options, highlight } : options as TreeFigureOptions,
    fieldsOf,
  );
}

function valuesOf(
  predictor: Predictor,
  row: Row | Vector,
): (feature: number) => number {
  const act = "highlight the row";
  if (!isVector(row)) {
    const values = describedRow(predictor, row, act);
    return (feature) => values[feature];
  }
  const fault = vectorFault(row, predictor.description.features.length);
  if (fault) throw new DendroError(`Cannot ${act}: its vector ${fault}`);
  return (feature) => predictor.unscaled(feature, entryOf(row, feature));
}

export function modelBundle(model: Traceable): Promise<Bundle> {
  return guardedBundle(() => {
    const predictor = findPredictor(model);
    if (!predictor) return { "text/plain": modelText(model) };
    return predictorFigure(predictor).bundle();
  });
}

export function modelText(model: Traceable): string {
  const predictor = findPredictor(model);
  return String(predictor ? modelFigure(predictor.description) : model);
}
