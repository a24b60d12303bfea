// How anything that holds a tree model shows itself in a notebook and in a terminal.

import { type Bundle, guardedBundle } from "../display/notebook.ts";
import { modelFigure } from "../display/tree/figure.ts";
import { findPredictor, type Traceable } from "./lineage.ts";

const DISPLAY = Symbol.for("Jupyter.display");

export function portraitBundle(model: Traceable): Promise<Bundle> {
  return guardedBundle(() => {
    const predictor = findPredictor(model);
    if (!predictor) return { "text/plain": portraitText(model) };
    const figure = modelFigure(predictor.description);
    return Reflect.get(figure, DISPLAY).call(figure);
  });
}

export function portraitText(model: Traceable): string {
  const predictor = findPredictor(model);
  return String(predictor ? modelFigure(predictor.description) : model);
}
