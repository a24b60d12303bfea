import { MllibModel } from "../models/mllib/models.ts";
import { TreeModel } from "../models/tree_model.ts";
import type { Traceable } from "../pipeline/lineage.ts";
import { PipelineModel } from "../pipeline/pipeline.ts";
import type { Transformer } from "../pipeline/transformer.ts";
import { TunedModel } from "../pipeline/tuning/tuned_model.ts";

/** A fitted model, taken apart. */
export interface Stages {
  /** The stages that make the trees' features, in order. */
  readonly before: readonly Transformer[];
  readonly trees: TreeModel;
}

/** The last tree model within a model that is known to hold one, and what leads to it. */
export function stagesOf(model: Traceable): Stages {
  const stages = flattened(model);
  const last = stages.findLastIndex((stage) => stage instanceof TreeModel);
  return { before: stages.slice(0, last), trees: stages[last] as TreeModel };
}

function flattened(model: Traceable): Transformer[] {
  if (model instanceof MllibModel) return [model.inner];
  if (model instanceof TunedModel) return flattened(model.bestModel);
  return model instanceof PipelineModel
    ? model.stages.flatMap(flattened)
    : [model as Transformer];
}
