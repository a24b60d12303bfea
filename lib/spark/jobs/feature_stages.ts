// Feature stages, run by Spark's own. A stand-in reads and writes columns of our naming, so
// its inputs can be cast to what Spark takes, and an output can replace an input.

import type { Run } from "../../common/run.ts";
import { isNumeric } from "../../data/field.ts";
import { Bucketizer } from "../../feature/bucketizer.ts";
import {
  columnPairs,
  type ManyColumnsParams,
  outputOf,
} from "../../feature/column_params.ts";
import { Imputer, ImputerModel } from "../../feature/imputer.ts";
import { IndexToString } from "../../feature/index_to_string.ts";
import {
  MinMaxScaler,
  MinMaxScalerModel,
} from "../../feature/min_max_scaler.ts";
import {
  OneHotEncoder,
  OneHotEncoderModel,
} from "../../feature/one_hot_encoder.ts";
import { ScalerModel } from "../../feature/scaler_model.ts";
import {
  StandardScaler,
  StandardScalerModel,
} from "../../feature/standard_scaler.ts";
import {
  StringIndexer,
  StringIndexerModel,
} from "../../feature/string_indexer.ts";
import { VectorAssembler } from "../../feature/vector_assembler.ts";
import {
  VectorIndexer,
  VectorIndexerModel,
} from "../../feature/vector_indexer.ts";
import { VectorSlicer } from "../../feature/vector_slicer.ts";
import type { Stage } from "../../pipeline/stage.ts";
import { Model, type TableTransformer } from "../../pipeline/transformer.ts";
import { fetchModel, refOf, rememberRef } from "../models.ts";
import { columnOf, described, type RemoteTable } from "../remote_table.ts";
import { cast, column, type Expression, when } from "../wire/expressions.ts";
import { operatorOf, paramsOf, transformed } from "../wire/ml.ts";
import { extend, type Relation } from "../wire/relations.ts";
import { asDouble, badValue, isMissing, vectorColumn } from "./columns.ts";

const ESTIMATORS = [
  StringIndexer,
  VectorIndexer,
  Imputer,
  OneHotEncoder,
  StandardScaler,
  MinMaxScaler,
];
const MODELS = [
  StringIndexerModel,
  VectorIndexerModel,
  ImputerModel,
  OneHotEncoderModel,
  StandardScalerModel,
  MinMaxScalerModel,
];
const STAGES = [
  ...ESTIMATORS,
  ...MODELS,
  VectorAssembler,
  IndexToString,
  Bucketizer,
  VectorSlicer,
];
const VECTOR_STAGES = [
  VectorIndexer,
  VectorIndexerModel,
  StandardScaler,
  MinMaxScaler,
  ScalerModel,
  VectorSlicer,
];

/** Goes by the very class, since Spark would not do what a subclass adds. */
export function isFeatureStage(stage: Stage): boolean {
  return STAGES.some((Class) => stage.constructor === Class);
}

export async function fitFeatureStage(
  table: RemoteTable,
  estimator: Stage,
  run: Run,
): Promise<Model> {
  const { cluster } = table,
    action = { act: `fit ${estimator.className}`, run };
  const standIn = standInFor(estimator);
  const fit = {
    operator: operatorOf(standIn, "ESTIMATOR"),
    params: paramsOf(standIn, standIn.given),
    input: withInputs(table, estimator, action.act),
  };
  const ref = (await cluster.ml({ fit }, action)).model!.ref!.id;
  const found = await fetchModel<unknown>(
    cluster,
    ref,
    MODELS,
    action,
  ) as Model;
  const model: Model = Reflect.construct(
    found.constructor,
    [estimator.given, estimator.uid, found.learned],
  );
  if (model instanceof ScalerModel) {
    model.checkFit(table.shape.vectors(model.params.inputCol, action.act));
  }
  rememberRef(cluster, model, ref);
  return model;
}

export async function applyFeatureStage(
  table: RemoteTable,
  stage: TableTransformer,
  run: Run,
): Promise<RemoteTable> {
  const shape = await stage.transformTable(table.shape, run);
  if (shape === table.shape) return table;
  const action = { act: `apply ${stage.className}`, run };
  const input = withInputs(table, stage, action.act),
    standIn = standInFor(stage);
  const ref = stage instanceof Model
    ? await refOf(table.cluster, stage, () => standIn as Model, action)
    : undefined;
  const outputs = columnsOf(stage).outputs.map((name, i) => {
    // Booleans went in as numbers, and an Imputer gives back the type that it was given.
    const isBoolean = shape.column(name, action.act).type === "boolean";
    const value = column(`_out${i}`);
    return [name, isBoolean ? cast(value, "boolean") : value] as const;
  });
  const relation = transformed(input, standIn, standIn.params, ref);
  return table.reshaped(shape, relation, new Map(outputs));
}

function columnsOf(
  stage: Stage,
): { inputs: readonly string[]; outputs: readonly string[] } {
  if (stage instanceof VectorAssembler) {
    return { inputs: stage.params.inputCols, outputs: [outputOf(stage)] };
  }
  const pairs = columnPairs(stage as Stage<ManyColumnsParams>);
  return {
    inputs: pairs.map(({ input }) => input),
    outputs: pairs.map(({ output }) => output),
  };
}

function standInFor<S extends Stage>(stage: S): S {
  const { inputCols, outputCols } = stage.params as ManyColumnsParams;
  return stage.copy({
    ...inputCols
      ? { inputCols: inputCols.map((_, i) => `_in${i}`) }
      : { inputCol: "_in0" },
    ...outputCols
      ? { outputCols: outputCols.map((_, i) => `_out${i}`) }
      : { outputCol: "_out0" },
  });
}

/** The table, and the columns that the stage's stand-in reads. */
function withInputs(
  table: RemoteTable,
  stage: Stage,
  act: string,
): Relation {
  const inputs = columnsOf(stage).inputs.map((name, i) =>
    described(inputOf(table, stage, name, act), {
      ...table.field(name),
      name: `_in${i}`,
    })
  );
  return extend(table.relation, inputs);
}

function inputOf(
  table: RemoteTable,
  stage: Stage,
  name: string,
  act: string,
): Expression {
  const { shape } = table, value = columnOf(name);
  if (stage instanceof StringIndexer || stage instanceof StringIndexerModel) {
    const { type } = shape.scalars(name, act);
    return isNumeric(type) ? value : cast(value, "string");
  }
  const readsVectors = stage instanceof VectorAssembler
    ? shape.column(name, act).type === "vector"
    : VECTOR_STAGES.some((Class) => stage instanceof Class);
  if (readsVectors) return vectorColumn(table, name, act);

  const { type } = shape.numbers(name, act), field = table.field(name);
  if (stage instanceof Imputer || stage instanceof ImputerModel) {
    return type === "boolean" ? cast(value, "int") : value;
  }
  // Spark's own complaint would not name the column.
  const fix = fixForGaps(stage);
  return fix
    ? when(isMissing(field), badValue(act, name, fix), asDouble(field))
    : asDouble(field);
}

/** Undefined if the stage lets a gap through. */
function fixForGaps(stage: Stage): string | undefined {
  if (stage instanceof OneHotEncoderModel) {
    return "; drop such rows with dropNulls()";
  }
  if (
    stage instanceof VectorAssembler && stage.params.handleInvalid === "error"
  ) {
    return "; fill the gaps with Imputer, drop them with dropNulls(), or " +
      'set handleInvalid to "skip" or "keep"';
  }
}
