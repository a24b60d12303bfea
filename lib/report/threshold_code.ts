// The code that sets a threshold, for a reader to copy.

import type { Label } from "../common/value.ts";
import { TreeModel } from "../models/tree_model.ts";
import { findPredictor, type Traceable } from "../pipeline/lineage.ts";
import { PipelineModel } from "../pipeline/pipeline.ts";
import { TunedModel } from "../pipeline/tuning/tuned_model.ts";

/** `thresholds: { bad: 0.2 }`. */
export function thresholdsCode(label: Label, threshold: number): string {
  const name = String(label), quoted = JSON.stringify(name);
  // Written plainly, this key would set the object's prototype.
  const key = name === "__proto__"
    ? `[${quoted}]`
    : /^([a-z_]\w*|\d|[1-9]\d{1,8})$/i.test(name)
    ? name
    : quoted;
  return `thresholds: { ${key}: ${threshold} }`;
}

/**
 * An expression for a copy of `model` whose tree model has one more setting. Undefined for an
 * `mllib` model, which has no `copy`.
 *
 * @param path What the model is called in the expression.
 */
export function copyCode(
  model: Traceable,
  setting: string,
  path = "model",
): string | undefined {
  if (model instanceof TreeModel) return `${path}.copy({ ${setting} })`;
  if (model instanceof TunedModel) {
    return copyCode(model.bestModel, setting, `${path}.bestModel`);
  }
  if (!(model instanceof PipelineModel)) return undefined;
  const { stages } = model as PipelineModel;
  const i = stages.findLastIndex((stage) => findPredictor(stage));
  const stage = copyCode(stages[i], setting, `${path}.stages[${i}]`);
  return `${path}.copy({ stages: ${path}.stages.with(${i}, ${stage}) })`;
}
