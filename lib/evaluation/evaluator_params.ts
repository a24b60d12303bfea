import { CLASS } from "../common/options.ts";
import type { Label } from "../common/value.ts";
import * as p from "../pipeline/param.ts";

/** The parameters that every evaluator has. */
export interface EvaluatorParams {
  /** The column of true labels. If it is left out and there is no `label`, the one that the model was fitted on. */
  labelCol: string;
  /** A column of row weights. Without one, each row weighs 1. */
  weightCol?: string;
}

export const EVALUATOR_PARAMS: p.ParamTable<EvaluatorParams> = {
  labelCol: p.column("label"),
  weightCol: p.column(),
};

/** A class as the label column spells it. Spark takes only a number. */
export function classParam(fallback?: Label): p.Param<Label> {
  return { ...CLASS, type: "double", default: fallback };
}
