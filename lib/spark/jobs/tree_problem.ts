// From a remote table and an estimator's parameters to the rows that Spark's estimators take.

import { VectorAssembler } from "../../feature/vector_assembler.ts";
import {
  DATE_SAMPLE_ROWS,
  dateColumnsOf,
  type DateParams,
  withDateParts,
} from "../../models/auto/date_features.ts";
import type { Inputs } from "../../models/inputs.ts";
import type { Policy } from "../../models/training/policy.ts";
import {
  aritiesOf,
  choicesFor,
  type DataParams,
  vectorColOf,
} from "../../models/training/problem.ts";
import type { LabelKind } from "../../models/training/target.ts";
import { SampleJob } from "../../report/aggregates.ts";
import { described, type RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import { call, column, type Expression } from "../wire/expressions.ts";
import { transformed } from "../wire/ml.ts";
import { extend, filter, project, type Relation } from "../wire/relations.ts";
import { vectorColumn } from "./columns.ts";
import { type RemoteTarget, remoteTarget } from "./labels.ts";
import { sample } from "./row_choice.ts";
import { featureOf, remoteInputs } from "./tree_inputs.ts";

/** Rows that are ready for Spark's estimators. */
export interface RemoteProblem {
  /** Some of the table's rows, as the columns `_features`, `_label`, `_weight` and `_held`. */
  examplesOf(rows: RemoteTable): Relation;
  readonly target: RemoteTarget;
  readonly inputs: Inputs;
  readonly arities: Uint32Array;
  readonly policy: Policy;
}

export async function remoteProblem(
  table: RemoteTable,
  { dataParams: params, labelKind }: {
    dataParams: DataParams;
    labelKind: LabelKind;
  },
  defaultBins: number,
  action: Action,
): Promise<RemoteProblem> {
  const { act } = action;
  const target = await remoteTarget(table, params, labelKind, action);
  const { policy, features: choice } = choicesFor(table.shape.fields, params, {
    isOnCluster: true,
  });
  const columns = await remoteInputs(table, choice, action);
  const inputs = params.auto
    ? await withRemoteDateParts(columns, params.auto, table, action)
    : columns;
  const size = inputs.columns
    ? inputs.slots.length
    : table.shape.vectors(vectorColOf(params), act).size;
  const arities = aritiesOf(
    inputs,
    size,
    params,
    policy,
    defaultBins,
    act,
  );
  const slots = inputs.slots.map(({ numCategories }) => ({ numCategories }));
  const attribute = { numCategories: target.classes.length || undefined };
  const examplesOf = (rows: RemoteTable): Relation => {
    const [relation, features] = inputs.columns?.length
      ? assembled(rows, inputs, act)
      : [
        rows.relation,
        size ? vectorColumn(rows, vectorColOf(params), act) : {},
      ];
    const weighed =
      policy.dropsWeightlessRows && (params.weightCol || params.classWeight)
        ? filter(relation, call(">", target.weight, 0))
        : relation;
    return project(weighed, [
      described(features, { name: "_features", type: "vector", size, slots }),
      described(target.label, { name: "_label", type: "double", attribute }),
      ["_weight", target.weight],
      ["_held", target.isHeldOut],
    ]);
  };
  return { examplesOf, target, inputs, arities, policy };
}

function assembled(
  table: RemoteTable,
  { columns = [] }: Inputs,
  act: string,
): [Relation, Expression] {
  const parts = columns.map((input, i) =>
    described(featureOf(table, input, act), { ...input, name: `_in${i}` })
  );
  const assembler = new VectorAssembler({
    inputCols: parts.map(([name]) => name),
    outputCol: "_out",
  });
  return [
    transformed(extend(table.relation, parts), assembler),
    column("_out"),
  ];
}

async function withRemoteDateParts(
  inputs: Inputs,
  params: DateParams,
  table: RemoteTable,
  action: Action,
): Promise<Inputs> {
  const names = dateColumnsOf(inputs, params).map(({ name }) => name),
    { act } = action;
  if (names.length === 0) return inputs;
  const dates = await sample(
    table,
    new SampleJob(names, DATE_SAMPLE_ROWS, act),
    action,
  );
  return withDateParts(inputs, params, dates, act);
}
