import type { RunOptions } from "../common/progress.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import { MllibModel } from "./mllib/models.ts";
import { TreeModel } from "./tree_model.ts";
import { predictorOf, type Traceable } from "../pipeline/lineage.ts";
import { PipelineModel } from "../pipeline/pipeline.ts";
import type { Transformer } from "../pipeline/transformer.ts";
import { TunedModel } from "../pipeline/tuning/tuned_model.ts";
import type { ModelDescription } from "../tree/description.ts";

/** The tree model within a pipeline, a tuned model or an `mllib` model, and the way to it. */
export interface Core {
  readonly tree: TreeModel;
  /** The stages that make its features, in order. */
  readonly before: readonly Transformer[];
  /** The tree model in the names of the raw table. */
  readonly description: ModelDescription;
  /** Raw rows as the tree model meets them, after the stages before it. */
  prepare(data: Data, options?: RunOptions): Dataset;
}

export function coreOf(model: Traceable, act: string): Core {
  const { description } = predictorOf(model, act);
  const stages = stagesOf(model);
  const last = stages.findLastIndex((stage) => stage instanceof TreeModel);
  const before = stages.slice(0, last);
  return {
    tree: stages[last] as TreeModel,
    before,
    description,
    prepare: (data, options) =>
      before.reduce(
        (rows, stage) => stage.transform(rows, options),
        Dataset.from(data),
      ),
  };
}

function stagesOf(model: Traceable): Transformer[] {
  if (model instanceof MllibModel) return [model.inner];
  if (model instanceof TunedModel) return stagesOf(model.bestModel);
  if (model instanceof PipelineModel) return model.stages.flatMap(stagesOf);
  return [model as Transformer];
}
