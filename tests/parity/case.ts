/**
 * The shape of a case: a small job, written as data, that both real Spark
 * (scripts/record_spark.py) and Dendro (parity_test.ts) carry out.
 */

import type { TableName } from "./tables.ts";

export type Params = Record<string, unknown>;

/** A stage or an evaluator, by the class name and parameters that both sides share. */
export interface StageSpec {
  className: string;
  /** A value may be a `StageSpec`, or a list of them. */
  params: Params;
  /** Values for the tuning stage around this one to try. */
  grid?: Record<string, unknown[]>;
  /** Fitted beforehand on the whole table, as the guide's indexers are. */
  isPrefitted?: boolean;
}

export interface RandomSplit {
  weights: number[];
  seed: number;
}

interface CaseBase {
  name: string;
  table: TableName;
  dropNulls?: boolean;
}

/** Fits a stage if it is an estimator, then transforms. */
export interface StageCase extends CaseBase {
  kind: "stage";
  stage: StageSpec;
  /** Fits on the first part and transforms the second. */
  split?: RandomSplit;
  /** Transforms this table, not the one that was fitted. */
  transforms?: TableName;
  evaluators?: StageSpec[];
  /** Columns of the output to `show(5)`. */
  shows?: string[];
  /** For `evaluateEachIteration`: the regressor's loss, or `true` for the classifier. */
  eachIteration?: string | true;
  /** An estimator that must grow the pipeline's last stage straight from the table. */
  shortWay?: StageSpec;
  /** Both sides must throw. */
  isRefused?: boolean;
}

export interface MllibCase extends CaseBase {
  kind: "mllib";
  trainer: "DecisionTree" | "RandomForest" | "GradientBoostedTrees";
  method: "trainClassifier" | "trainRegressor";
  labelCol: string;
  options: Params;
  split?: RandomSplit;
}

/** Lists one column of each part. */
export interface SplitCase extends CaseBase {
  kind: "split";
  split: RandomSplit;
  column: string;
}

export interface ShowCase extends CaseBase {
  kind: "show";
  numRows: number;
  options?: Params;
}

export interface MetricsCase extends CaseBase {
  kind: "metrics";
  evaluators: StageSpec[];
}

/** One of `mllib`'s classes of metrics, on tuples of some columns. */
export interface SummaryCase extends CaseBase {
  kind: "summary";
  className: string;
  columns: string[];
  /** Each is a member's name and, for a method, its arguments. */
  members: [string, ...number[]][];
}

/** Test scores of a stage whose random draws differ between the two sides. */
export interface QualityCase extends CaseBase {
  kind: "quality";
  trials: { stage: StageSpec; split: RandomSplit }[];
  evaluator: StageSpec;
}

export type Case =
  | StageCase
  | MllibCase
  | SplitCase
  | ShowCase
  | MetricsCase
  | SummaryCase
  | QualityCase;

export function stage(className: string, params: Params = {}): StageSpec {
  return { className, params };
}

export function pipeline(...stages: StageSpec[]): StageSpec {
  return stage("Pipeline", { stages });
}

/** A tree or an ensemble. PySpark's default seed changes with each process, so it gets one. */
export function learner(className: string, params: Params = {}): StageSpec {
  return stage(className, { seed: 42, ...params });
}

/** Marks the slots with at most `maxCategories` values as categories for `last`. */
export function withCategories(
  maxCategories: number,
  last: StageSpec,
): StageSpec {
  const columns = { inputCol: "features", outputCol: "indexed" };
  return pipeline(
    stage("VectorIndexer", { ...columns, maxCategories }),
    { ...last, params: { ...last.params, featuresCol: "indexed" } },
  );
}

export function stageCase(
  name: string,
  table: TableName,
  stage: StageSpec,
  more: Partial<StageCase> = {},
): StageCase {
  return { kind: "stage", name, table, stage, ...more };
}
