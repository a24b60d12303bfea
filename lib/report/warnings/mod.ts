import { sum } from "../../common/arrays.ts";
import { Notices } from "../../common/notice.ts";
import { categoriesOf } from "../../data/categories.ts";
import type { Dataset } from "../../data/dataset.ts";
import type { Confusion } from "../../display/charts/confusion.ts";
import { noteUnseenLabels } from "../../evaluation/unseen_labels.ts";
import type { Core } from "../../models/core.ts";
import { columnNamesOf } from "../../models/inputs.ts";
import type { LearnedTrees, TrainingScore } from "../../models/learned.ts";
import type { TreeModel } from "../../models/tree_model.ts";
import { seenClasses } from "../../tree/ensemble.ts";
import { leavesOf } from "../../tree/node.ts";
import type { Examples } from "../../tree/training_set.ts";
import { SampleJob } from "../aggregates.ts";
import { coverageWarnings } from "../coverage.ts";
import { type Performance, performanceOf, REPORT_ACT } from "../performance.ts";
import { copyWarnings } from "./copies.ts";
import { leakWarnings } from "./leak.ts";
import {
  classifierWarnings,
  overfitWarnings,
  regressorWarnings,
} from "./scores.ts";

const MOST_SAMPLED_ROWS = 10_000;
const MOST_SAMPLED_CELLS = 500_000;

/** `data` holds the rows as the tree model meets them, and `shown` is weighted by `weightCol`. */
export async function warningsOf(
  core: Core,
  data: Dataset,
  shown: Performance,
  weightCol: string | undefined,
): Promise<string[]> {
  const { tree } = core, { learned } = tree, numRows = await data.count();
  const unweighted = weightCol ? await performanceOf(core, data) : shown;
  // Equal thresholds are as none, which is how the training score was taken.
  const thresholds = learned.classes.map(() => 1);
  const plain = "thresholds" in tree.given
    ? await performanceOf({
      ...core,
      tree: tree.copy({ thresholds } as object),
    }, data)
    : unweighted;
  const sample = await sampleOf(tree, data, REPORT_ACT);
  const confusion = unweighted.charts.confusionMatrix?.data;
  const curves = shown.charts.rocCurve?.data ?? [];
  return [
    ...confusion ? unseenLabelWarnings(core, confusion) : [],
    ...confusion
      ? classifierWarnings(shown, confusion, curves)
      : regressorWarnings(shown, numRows),
    ...unweighted.charts.coverage
      ? coverageWarnings(unweighted.charts.coverage.data)
      : [],
    ...overfitWarnings(
      learned.trainingScore ?? scoreAtLeaves(learned),
      plain,
      numRows,
      learned.chosen !== undefined,
    ),
    ...leakWarnings(core, sample),
    ...copyWarnings(learned.ensemble, sample, numRows),
  ];
}

/** This is printed too, as by the evaluators, for a program that reads only the metrics. */
export function unseenLabelWarnings(
  { description: { target, classes, ensemble } }: Core,
  confusion: Confusion,
): string[] {
  const notices = new Notices();
  noteUnseenLabels(
    target,
    confusion.classes.filter(({ weight }) => weight > 0).map(({ label }) =>
      label
    ),
    seenClasses(ensemble).map((k) => classes[k]),
    notices,
  );
  return notices.list().map((text) => `Unknown labels: ${text}.`);
}

/** Some of the rows. A classifier's labels are numbered in no particular order. */
async function sampleOf(
  tree: TreeModel,
  data: Dataset,
  act: string,
): Promise<Examples> {
  const { labelCol, featuresCol } = tree.params,
    { inputs, classes } = tree.learned;
  const columns = columnNamesOf(inputs) ??
    [featuresCol as string];
  const size = Math.max(
    500,
    Math.min(
      MOST_SAMPLED_ROWS,
      Math.floor(MOST_SAMPLED_CELLS / tree.numFeatures),
    ),
  );
  const table = await data.plan.run(
    new SampleJob([...columns, labelCol], size, act),
  );
  const labels = table.scalars(labelCol, act);
  return {
    weights: undefined,
    matrix: tree.matrixOf(table, act, Notices.muted()),
    labels: classes.length > 0
      ? Float64Array.from(categoriesOf(labels).codes)
      : labels.doubles(),
  };
}

/** For a model from a cluster or an older folder: one unweighted tree's leaves tell its score. */
function scoreAtLeaves(
  { ensemble: { trees, criterion, isAveraged } }: LearnedTrees,
): TrainingScore {
  const [root] = trees, leaves = leavesOf(root);
  const isUnweighted = leaves.every(({ stats, count }) =>
    criterion.weight(stats) === count
  );
  if (trees.length > 1 || !isAveraged || !isUnweighted) return {};
  if (criterion.countsClasses) {
    return {
      accuracy: sum(leaves.map(({ stats, prediction }) => stats[prediction])) /
        root.count,
    };
  }
  const squares = sum(
    leaves.map(({ stats: [count, total, square] }) =>
      square - total * total / count
    ),
  );
  // Labels far from 0 leave nothing of this difference but rounding.
  return squares > 1e-12 * root.stats[2]
    ? { rmse: Math.sqrt(squares / root.count) }
    : {};
}
