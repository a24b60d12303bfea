// Scoring by Spark's own models, which send a missing value to a fixed side. A model that
// sends it elsewhere is rewritten, with its features, into one that Spark scores alike.

import { range } from "../../common/arrays.ts";
import type { Run } from "../../common/run.ts";
import type {
  ClassifierParams,
  DecisionTreeRegressorParams,
} from "../../models/params.ts";
import type { TreeModel } from "../../models/tree_model.ts";
import type { Ensemble } from "../../tree/ensemble.ts";
import {
  mapNodes,
  nodesOf,
  sparkUnknownSide,
  type Split,
} from "../../tree/node.ts";
import { refOf } from "../models.ts";
import type { RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import {
  arrayToVector,
  call,
  callOn,
  cast,
  column,
  type Expression,
  int,
  part,
  vectorToArray,
  when,
} from "../wire/expressions.ts";
import { transformed } from "../wire/ml.ts";
import { extend, type Named, type Relation } from "../wire/relations.ts";
import { vectorColumn } from "./columns.ts";
import { featureOf } from "./tree_inputs.ts";

type OutputParams = Partial<
  & Pick<
    ClassifierParams,
    "rawPredictionCol" | "probabilityCol" | "predictionCol" | "leafCol"
  >
  & Pick<DecisionTreeRegressorParams, "varianceCol">
>;

/** What each output is called on the server. */
export const OUTPUTS: Required<OutputParams> = {
  rawPredictionCol: "_raw",
  probabilityCol: "_probability",
  predictionCol: "_prediction",
  leafCol: "_leaf",
  varianceCol: "_variance",
};

export async function applyTrees(
  table: RemoteTable,
  model: TreeModel,
  run: Run,
): Promise<RemoteTable> {
  const shape = await model.transformTable(table.shape, run);
  const relation = await scored(table, model, {
    act: `apply ${model.className}`,
    run,
  });
  const params = model.params as OutputParams, { classes } = model.learned;
  const outputs = new Map<string, Expression>();
  for (const [param, name] of Object.entries(OUTPUTS)) {
    const usersName = params[param as keyof OutputParams];
    if (usersName) outputs.set(usersName, column(name));
  }
  if (params.predictionCol && classes.some((label, i) => label !== i)) {
    const number = cast(column(OUTPUTS.predictionCol), "int");
    outputs.set(params.predictionCol, part(callOn("array", classes), number));
  }
  return table.reshaped(shape, relation, outputs);
}

/** The table with all of the model's `OUTPUTS`. Spark computes only those that are used. */
export async function scored(
  table: RemoteTable,
  model: TreeModel,
  action: Action,
): Promise<Relation> {
  const { ensemble, inputs } = model.learned, { act } = action;
  const splits = ensemble.trees.flatMap(nodesOf).flatMap(({ split }) =>
    split ?? []
  );
  let input: Relation, forSpark = () => ensemble;
  if (!inputs.columns && splits.every(goesSparksWay)) {
    const name = model.params.featuresCol as string;
    const _features = vectorColumn(table, name, act, model.numFeatures);
    input = extend(table.relation, { _features });
  } else {
    const views = [
      ...new Map(splits.map((split) => [viewOf(split), split])).values(),
    ];
    const [relation, values] = featureValues(table, model, act);
    // A model of one leaf asks nothing, but a vector cannot be empty.
    const entries = [
      ...views.map((split) => viewed(split, values[split.feature])),
      0,
    ];
    input = extend(relation, {
      _features: arrayToVector(callOn("array", entries)),
    });
    forSpark = () => rewritten(ensemble, views);
  }
  const ref = await refOf(
    table.cluster,
    model,
    () => bare(model, forSpark()),
    action,
  );
  const outputs = Object.entries(OUTPUTS).filter(([param]) =>
    param in model.spec.params
  );
  const { thresholds } = model.params as ClassifierParams;
  const params = {
    ...Object.fromEntries(outputs),
    featuresCol: "_features",
    thresholds,
  };
  return transformed(input, model, params, ref);
}

function goesSparksWay(split: Split): boolean {
  return split.missing ===
    (split.kind === "continuous"
      ? "right"
      : sparkUnknownSide(split.leftCategories.length, split.numCategories));
}

/** Splits with the same view of a feature share a slot of the rewritten vector. */
function viewOf(split: Split): string {
  const way = split.kind === "continuous" ? split.missing : split.numCategories;
  return `${split.feature} ${way}`;
}

/** NaN goes right and -Infinity left. Whatever is no category becomes one more. */
function viewed(split: Split, value: Expression): Expression {
  if (split.kind === "continuous") {
    return split.missing === "left" ? call("nanvl", value, -Infinity) : value;
  }
  const { numCategories } = split;
  const nearest = call(
    "greatest",
    0,
    call("least", call("rint", value), numCategories),
  );
  return when(call("==", value, nearest), nearest, numCategories);
}

function rewritten(ensemble: Ensemble, views: readonly Split[]): Ensemble {
  const slots = new Map(views.map((split, slot) => [viewOf(split), slot]));
  const rewrite = (split: Split): Split => {
    const feature = slots.get(viewOf(split))!;
    if (split.kind === "continuous") return { ...split, feature };
    const { leftCategories, numCategories, missing } = split;
    return {
      ...split,
      feature,
      numCategories: numCategories + 1,
      leftCategories: missing === "left"
        ? [...leftCategories, numCategories]
        : leftCategories,
    };
  };
  const trees = ensemble.trees.map((root) =>
    mapNodes(
      root,
      (node) => node.split ? { ...node, split: rewrite(node.split) } : node,
    )
  );
  return { ...ensemble, trees, numFeatures: views.length + 1 };
}

/** A relation, and each feature's value in it. */
function featureValues(
  table: RemoteTable,
  { learned, params, numFeatures }: TreeModel,
  act: string,
): [Relation, Expression[]] {
  const columns = learned.inputs.columns ??
    [{ name: params.featuresCol as string, type: "vector", size: numFeatures }];
  const named = columns.map((input, i): Named => {
    const value = featureOf(table, input, act);
    return [`_in${i}`, input.size === undefined ? value : vectorToArray(value)];
  });
  const values = columns.flatMap(({ size }, i) =>
    size === undefined
      ? column(`_in${i}`)
      : range(size).map((slot) => part(column(`_in${i}`), int(slot)))
  );
  return [extend(table.relation, named), values];
}

/** A model of the same class with nothing but trees, which any of its copies can use. */
function bare(model: TreeModel, ensemble: Ensemble): TreeModel {
  return Reflect.construct(model.constructor, [
    { impurity: ensemble.criterion.name },
    model.uid,
    { ...model.learned, ensemble, inputs: { slots: [] } },
  ]);
}
