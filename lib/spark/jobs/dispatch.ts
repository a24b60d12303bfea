// Each job that a cluster can do, known by its class.

import { DendroError } from "../../common/error.ts";
import type { Notices } from "../../common/notice.ts";
import type { Run } from "../../common/run.ts";
import { DescribeJob } from "../../data/describe/describe_job.ts";
import type { Job } from "../../data/plan.ts";
import { KeepPartsJob, NumberPartsJob } from "../../data/split.ts";
import {
  AggregateJob,
  FilterJob,
  WithColumnJob,
} from "../../data/verbs/expressions.ts";
import { FillNullJob } from "../../data/verbs/fill_null.ts";
import { LimitJob, OrderJob, RandomRowsJob } from "../../data/verbs/rows.ts";
import { BinaryClassificationEvaluator } from "../../evaluation/binary_evaluator.ts";
import { MulticlassClassificationEvaluator } from "../../evaluation/multiclass_evaluator.ts";
import { RegressionEvaluator } from "../../evaluation/regression_evaluator.ts";
import { AutoEstimator } from "../../models/auto/auto_estimator.ts";
import { LossCurveJob } from "../../models/loss_curve.ts";
import { TreeEstimator } from "../../models/tree_estimator.ts";
import { TreeModel } from "../../models/tree_model.ts";
import { FitJob } from "../../pipeline/estimator.ts";
import { EvaluateJob } from "../../pipeline/evaluator.ts";
import {
  markedOutput,
  withoutEarlierOutput,
} from "../../pipeline/repeated_step.ts";
import {
  type TableTransformer,
  type Transformer,
  TransformJob,
} from "../../pipeline/transformer.ts";
import {
  AllLabelsJob,
  ValueCountsJob,
} from "../../pipeline/tuning/fold_classes.ts";
import { ColumnFoldJob, RandomFoldJob } from "../../pipeline/tuning/folds.ts";
import {
  ConfusionJob,
  DensityJob,
  GroupErrorsJob,
  RankingJob,
  SampleJob,
  SummaryJob,
} from "../../report/aggregates.ts";
import { RemoteTable } from "../remote_table.ts";
import { limit } from "../wire/relations.ts";
import { fitAuto } from "./auto_fitting.ts";
import { binaryMetric, confusion, logLoss, ranking } from "./classification.ts";
import { describe } from "./describe.ts";
import { aggregateRows, filterRows, withColumn } from "./expressions.ts";
import {
  applyFeatureStage,
  fitFeatureStage,
  isFeatureStage,
} from "./feature_stages.ts";
import { groupErrors } from "./group_errors.ts";
import { valueCounts } from "./labels.ts";
import { lossCurve } from "./loss_curve.ts";
import { density, regressionMetric, summary } from "./quantities.ts";
import { columnFold, randomFold, sample } from "./row_choice.ts";
import { keepParts, numberParts } from "./split.ts";
import { fitTrees } from "./tree_fitting.ts";
import { applyTrees } from "./tree_scoring.ts";
import { fillNull, orderRows } from "./verbs.ts";

/** The table that a job makes of this one. */
export function deriveRemotely(
  job: Job<unknown>,
  table: RemoteTable,
  run: Run,
): RemoteTable | Promise<RemoteTable> {
  if (job instanceof FilterJob) return filterRows(table, job, run);
  if (job instanceof WithColumnJob) return withColumn(table, job, run);
  if (job instanceof AggregateJob) return aggregateRows(table, job, run);
  if (job instanceof OrderJob) return orderRows(table, job);
  if (job instanceof FillNullJob) return fillNull(table, job);
  if (job instanceof LimitJob) {
    return table.withRows(limit(table.relation, job.count));
  }
  if (job instanceof RandomRowsJob) {
    return randomFold(table, {
      seed: job.seed,
      from: 0,
      to: job.fraction,
      keepsInside: true,
    });
  }
  if (job instanceof RandomFoldJob) return randomFold(table, job);
  if (job instanceof ColumnFoldJob) return columnFold(table, job);
  if (job instanceof NumberPartsJob) return numberParts(table, job, run);
  if (job instanceof KeepPartsJob) return keepParts(table, job);
  if (job instanceof AllLabelsJob) {
    return table.reshaped(job.runLocally(table.shape));
  }
  if (!(job instanceof TransformJob)) throw refusal("do this");
  return transform(table, job.stage, run);
}

async function transform(
  table: RemoteTable,
  stage: TableTransformer,
  run: Run,
): Promise<RemoteTable> {
  const kept = withoutEarlierOutput(table.shape, stage);
  const input = kept.columns.size < table.shape.columns.size
    ? table.reshaped(kept)
    : table;
  const { cluster, relation, shape } = await applyStage(input, stage, run);
  return new RemoteTable(cluster, relation, markedOutput(shape, kept, stage));
}

function applyStage(
  table: RemoteTable,
  stage: TableTransformer,
  run: Run,
): RemoteTable | Promise<RemoteTable> {
  if (stage instanceof TreeModel) {
    return applyTrees(table, stage as TableTransformer as TreeModel, run);
  }
  if (isFeatureStage(stage)) return applyFeatureStage(table, stage, run);
  throw refusal(`apply ${stage.className}`);
}

/** What `job.runLocally` would give, if the rows were here. */
export function runRemotely(
  job: Job<unknown>,
  table: RemoteTable,
  run: Run,
): Promise<unknown> {
  if (job instanceof FitJob) return fit(table, job);
  if (job instanceof EvaluateJob) return evaluate(table, job, run);
  if (job instanceof LossCurveJob) return lossCurve(table, job, run);

  const { act = "do this", notices = run.notices } = job as {
    act?: string;
    notices?: Notices;
  };
  const action = { act, run: run.withNotices(notices) };
  if (job instanceof DescribeJob) return describe(table, action);
  if (job instanceof ConfusionJob) return confusion(table, job.columns, action);
  if (job instanceof RankingJob) {
    return ranking(table, job.columns, job.numBins, action);
  }
  if (job instanceof SummaryJob) {
    return summary(table, job.quantity, job.weightCol, action);
  }
  if (job instanceof ValueCountsJob) {
    return valueCounts(table, job.column, action);
  }
  if (job instanceof DensityJob) return density(table, job, action);
  if (job instanceof GroupErrorsJob) return groupErrors(table, job, action);
  if (job instanceof SampleJob) return sample(table, job, action);
  throw refusal(act);
}

async function fit(
  table: RemoteTable,
  { variants, run }: FitJob,
): Promise<Transformer[]> {
  const [first] = variants;
  if (first instanceof TreeEstimator) {
    return fitTrees(table, variants as readonly TreeEstimator[], run);
  }
  if (!(first instanceof AutoEstimator) && !isFeatureStage(first)) {
    throw refusal(`fit ${first.className}`);
  }
  const models = [];
  for (const [i, variant] of variants.entries()) {
    const part = run.part(i, variants.length);
    models.push(
      await (variant instanceof AutoEstimator
        ? fitAuto(table, variant, part)
        : fitFeatureStage(table, variant, part)),
    );
  }
  return models;
}

async function evaluate(
  table: RemoteTable,
  { evaluator, notices }: EvaluateJob,
  run: Run,
): Promise<number> {
  const action = {
    act: `compute ${evaluator.metricName}`,
    run: run.withNotices(notices),
  };
  if (evaluator instanceof BinaryClassificationEvaluator) {
    return binaryMetric(table, evaluator, action);
  }
  if (evaluator instanceof RegressionEvaluator) {
    return regressionMetric(table, evaluator.params, action);
  }
  if (!(evaluator instanceof MulticlassClassificationEvaluator)) {
    throw refusal(action.act);
  }
  return evaluator.params.metricName === "logLoss"
    ? logLoss(table, evaluator.params, action)
    : evaluator.evaluateCells(await confusion(table, evaluator.params, action));
}

function refusal(act: string): DendroError {
  return new DendroError(
    `Cannot ${act} on a Spark cluster: only Dendro's own stages, evaluators and charts run ` +
      "there, and not the mllib functions; use one such as DecisionTreeClassifier, or bring " +
      "the rows, or a sample() of them, here with toPolars()",
  );
}
