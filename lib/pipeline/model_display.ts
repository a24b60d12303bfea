// How anything that holds a tree model shows itself in a notebook and in a terminal.

import { type Bundle, guardedBundle } from "../display/notebook.ts";
import { modelFigure } from "../display/tree/figure.ts";
import { findPredictor, type Traceable } from "./lineage.ts";

export function modelBundle(model: Traceable): Promise<Bundle> {
  return guardedBundle(() => {
    const predictor = findPredictor(model);
    if (!predictor) return { "text/plain": modelText(model) };
    return modelFigure(predictor.description).bundle();
  });
}

export function modelText(model: Traceable): string {
  const predictor = findPredictor(model);
  return String(predictor ? modelFigure(predictor.description) : model);
}
