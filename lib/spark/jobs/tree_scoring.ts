// Scoring by Spark's own models, which send a missing value to a fixed side. A model that
// sends it elsewhere is rewritten, with its features, into one that Spark scores alike.

import { range } from "../../common/arrays.ts";
import type { Run } from "../../common/run.ts";
import { sparkTreeOf } from "../../models/auto/stand_ins.ts";
import { GBTRegressionModel } from "../../models/gbt.ts";
import { treesOf } from "../../models/learned.ts";
import { withoutExtras } from "../../models/saved_trees.ts";
import type {
  ClassifierParams,
  DecisionTreeRegressorParams,
} from "../../models/params.ts";
import type { TreeModel } from "../../models/tree_model.ts";
import { type Ensemble, sparkEnsemble } from "../../tree/ensemble.ts";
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
import { withInterval, withLink } from "./links.ts";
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
  if (model.learned.interval) {
    for (const end of ["lower", "upper"]) outputs.set(end, column(`_${end}`));
  }
  return table.reshaped(shape, relation, outputs);
}

/** The table with all of the model's `OUTPUTS`, and `_lower` and `_upper` for an interval. Spark computes only those that are used. */
export async function scored(
  table: RemoteTable,
  model: TreeModel,
  action: Action,
): Promise<Relation> {
  const { ensemble, interval, chosen } = model.learned,
    { thresholds } = model.params as ClassifierParams;
  const { input, forSpark } = withFeatures(table, model, action.act);
  let rows = input;
  /** Adds the columns `_${name}` and `_${name}Leaves`, by Spark's boosting on one output's trees. */
  const addSum = async (
    name: string,
    of: Ensemble,
    output = 0,
  ): Promise<void> => {
    const sum = new GBTRegressionModel(
      {},
      model.uid,
      withoutExtras(treesOfOutput(forSpark(of), output)),
    );
    const ref = await refOf(table.cluster, model, () => sum, action, name);
    const columns = {
      featuresCol: "_features",
      predictionCol: `_${name}`,
      leafCol: `_${name}Leaves`,
    };
    rows = extend(transformed(rows, sum, columns, ref), {
      [`_${name}`]: call("+", of.baseScores[output], column(`_${name}`)),
    });
  };
  if (chosen && !ensemble.isAveraged) {
    for (const k of range(ensemble.numOutputs)) {
      await addSum(`score${k}`, ensemble, k);
    }
    rows = withLink(rows, ensemble, thresholds);
  } else {
    const own = chosen ? sparkTreeOf(model) : model;
    const ref = await refOf(
      table.cluster,
      model,
      () => bare(own, forSpark(ensemble)),
      action,
    );
    const outputs = Object.entries(OUTPUTS).filter(([param]) =>
      param in own.spec.params
    );
    rows = transformed(rows, own, {
      ...Object.fromEntries(outputs),
      featuresCol: "_features",
      thresholds,
    }, ref);
  }
  if (!interval) return rows;
  await addSum("below", interval.lower);
  await addSum("above", interval.upper);
  return withInterval(rows, interval);
}

/** The rows with `_features`, and what makes an ensemble's trees read those. */
function withFeatures(
  table: RemoteTable,
  model: TreeModel,
  act: string,
): { input: Relation; forSpark: (ensemble: Ensemble) => Ensemble } {
  const splits = treesOf(model.learned).flatMap(nodesOf).flatMap(({ split }) =>
    split ?? []
  );
  if (!model.learned.inputs.columns && splits.every(goesSparksWay)) {
    const name = model.params.featuresCol as string;
    const _features = vectorColumn(table, name, act, model.numFeatures);
    return {
      input: extend(table.relation, { _features }),
      forSpark: (ensemble) => ensemble,
    };
  }
  const views = [
    ...new Map(splits.map((split) => [viewOf(split), split])).values(),
  ];
  const [relation, values] = featureValues(table, model, act);
  // A model of one leaf asks nothing, but a vector cannot be empty.
  const entries = [
    ...views.map((split) => viewed(split, values[split.feature])),
    0,
  ];
  return {
    input: extend(relation, {
      _features: arrayToVector(callOn("array", entries)),
    }),
    forSpark: (ensemble) => rewritten(ensemble, views),
  };
}

function treesOfOutput(ensemble: Ensemble, output: number): Ensemble {
  const isOwn = (_: unknown, tree: number): boolean =>
    ensemble.firstOutputs[tree] === output;
  return sparkEnsemble({
    ...ensemble,
    numClasses: 0,
    trees: ensemble.trees.filter(isOwn),
    weights: ensemble.weights.filter(isOwn),
  });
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
