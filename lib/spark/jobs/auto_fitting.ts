// An AutoTree on a cluster: Spark grows the large trees, and they are cut back and shrunk here.

import { range } from "../../common/arrays.ts";
import { DendroError } from "../../common/error.ts";
import type { Run } from "../../common/run.ts";
import { checkOneWayToSplit, NumberPartsJob } from "../../data/split.ts";
import {
  type AutoEstimator,
  MAX_BINS,
} from "../../models/auto/auto_estimator.ts";
import { directionsOf } from "../../models/auto/monotone.ts";
import type {
  AutoTreeParams,
  IntervalParams,
} from "../../models/auto/params.ts";
import {
  cutBack,
  minInstancesFor,
  VALIDATION_ROWS,
} from "../../models/auto/tree_learning.ts";
import {
  DecisionTreeClassifier,
  DecisionTreeRegressor,
} from "../../models/decision_tree.ts";
import type { ClassColumnParams } from "../../models/params.ts";
import { thresholdList } from "../../models/thresholds.ts";
import type { TreeEstimator } from "../../models/tree_estimator.ts";
import type { Transformer } from "../../pipeline/transformer.ts";
import { CRITERIA } from "../../tree/criterion.ts";
import { partitionFor } from "../../tree/folds.ts";
import { leavesOf, mapNodes, type TreeNode } from "../../tree/node.ts";
import type { FoldTree } from "../../tree/pruning/cross_validation.ts";
import { columnOf, type RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import {
  call,
  column,
  type Expression,
  expressionOf,
  long,
  ROW_COUNT,
  sql,
} from "../wire/expressions.ts";
import { transformed } from "../wire/ml.ts";
import { aggregate, extend, type Relation } from "../wire/relations.ts";
import { numberParts } from "./split.ts";
import {
  growOnSpark,
  PREPARATION_SHARE,
  withMissingOnHeavierSide,
} from "./tree_fitting.ts";
import { type RemoteProblem, remoteProblem } from "./tree_problem.ts";

/** Spark grows level by level, so the depth is all that bounds its tree. */
const GROWN_DEPTH = 12;

type Params = AutoTreeParams & IntervalParams & Partial<ClassColumnParams>;

export async function fitAuto(
  table: RemoteTable,
  estimator: AutoEstimator,
  whole: Run,
): Promise<Transformer> {
  const act = `fit ${estimator.className}`, params: Params = estimator.params;
  checkSparkCanDo(estimator, params, act);
  const run = whole.withNotices(whole.notices.part());
  const action = { act, run: run.between(0, PREPARATION_SHARE) };
  const problem = await remoteProblem(table, estimator, MAX_BINS, action);
  const { inputs, arities, target } = problem, { classes, classNames } = target;
  thresholdList(params.thresholds, target, act);
  const monotone = directionsOf(params, inputs, arities, classes, act);
  const numRows = await table.count(action);
  const limits = {
    maxDepth: params.maxDepth ?? GROWN_DEPTH,
    minInstancesPerNode: params.minInstancesPerNode ?? minInstancesFor(numRows),
    maxBins: arities.reduce(
      (a, b) => Math.max(a, b),
      params.maxBins ?? MAX_BINS,
    ),
  };
  // As numbers, two classes get their categories in order of share, and not of count.
  const settings = { ...limits, seed: params.seed };
  const grower = classes.length > 2
    ? new DecisionTreeClassifier({
      ...settings,
      impurity: "entropy",
      pruneTree: false,
    })
    : new DecisionTreeRegressor(settings);
  const splits = [
    { train: table },
    ...await foldsOf(table, params, numRows, action),
  ];
  const grown = [];
  for (const [i, split] of splits.entries()) {
    const part = run.between(PREPARATION_SHARE, 1).part(i, splits.length);
    grown.push(
      await growAndScore(problem, grower as TreeEstimator, split, {
        act,
        run: part,
      }),
    );
  }
  const [{ root: large }, ...folds] = grown;
  const fit = cutBack(
    {
      large,
      folds: folds.filter(({ numHeldOut }) => numHeldOut > 0),
      limits,
      numClasses: classes.length,
      monotone,
    },
    params,
    run.notices,
  );
  return estimator.modelOf({
    ...fit,
    inputs,
    classes,
    classNames,
    edges: new Map(),
    notices: run.notices.list(),
  });
}

function checkSparkCanDo(
  { className, spec }: AutoEstimator,
  { interval }: Params,
  act: string,
): void {
  const locally =
    "fit locally on a sample from randomSplit() and toPolars(): the cluster can score that model";
  if ("earlyStopping" in spec.params) {
    const others = ["GBT", "AutoTree"].map((family) =>
      className.replace("AutoGBT", family)
    );
    throw new DendroError(
      `Cannot ${act} on a Spark cluster: Spark does not have this kind of boosting; use ${
        others.join(" or ")
      }, or ${locally}`,
    );
  }
  if (interval) {
    throw new DendroError(
      `Cannot ${act} on a Spark cluster: Spark cannot learn an interval; leave it out, or ${locally}`,
    );
  }
}

interface Split {
  readonly train: RemoteTable;
  readonly test?: RemoteTable;
}

async function foldsOf(
  table: RemoteTable,
  { timeCol, groupCol, seed }: Params,
  numRows: number,
  { act, run }: Action,
): Promise<Split[]> {
  checkOneWayToSplit(act, { timeCol, groupCol });
  const { weights, numFolds } = partitionFor(
    numRows,
    VALIDATION_ROWS,
    !!timeCol,
  );
  const keyCol = timeCol || groupCol, partCol = `part ${crypto.randomUUID()}`;
  let rows = extend(table.relation, {
    _part: call("floor", call("*", call("rand", long(seed)), weights.length)),
  });
  if (keyCol) {
    const job = new NumberPartsJob({
      by: timeCol ? "time" : "group",
      column: keyCol,
      weights,
      seed,
      act,
    }, partCol);
    rows = extend((await numberParts(table, job, run)).relation, {
      _part: columnOf(partCol),
    });
  }
  const where = (test: string): RemoteTable =>
    table.withRows(rows).filter(sql(`_part ${test}`));
  const folds = [];
  for (const held of range(weights.length).slice(-numFolds)) {
    const train = where(timeCol ? `< ${held}` : `<> ${held}`);
    if (await train.count({ act, run }) > 0) {
      folds.push({ train, test: where(`= ${held}`) });
    }
  }
  return folds;
}

/** The held-out rows of one leaf and, for more than two classes, of one class. */
interface LeafSums {
  readonly leaf: number;
  readonly label: number;
  readonly rows: number;
  readonly moments: number[];
}

async function growAndScore(
  { examplesOf, target: { classes } }: RemoteProblem,
  grower: TreeEstimator,
  { train, test }: Split,
  action: Action,
): Promise<FoldTree> {
  const { cluster } = train,
    { ref, model } = await growOnSpark(
      cluster,
      examplesOf(train),
      grower,
      action,
    );
  const { ensemble } = model.learned, { countsClasses } = ensemble.criterion;
  const root = withMissingOnHeavierSide(ensemble.trees[0], ensemble);
  const sums = test
    ? await cluster.records<LeafSums>(
      sumsByLeaf(
        transformed(examplesOf(test), model, {
          featuresCol: "_features",
          leafCol: "_leaf",
        }, { id: ref }),
        countsClasses ? column("_label") : expressionOf(0),
      ),
      action,
    )
    : [];
  await cluster.ml({ delete: { refs: [{ id: ref }] } }, action);
  const heldOut = leavesOf(root).map(({ stats }) => stats.map(() => 0));
  for (const { leaf, label, moments } of sums) {
    if (countsClasses) heldOut[leaf][label] = moments[0];
    else heldOut[leaf] = moments;
  }
  const numHeldOut = sums.reduce((total, { rows }) => total + rows, 0);
  if (countsClasses || classes.length === 0) {
    return { root, heldOut, numHeldOut };
  }
  const byClass = ([weight, ofSecond]: readonly number[]): number[] =>
    [weight - ofSecond, ofSecond].slice(0, classes.length);
  return {
    root: withClassStats(root, byClass),
    heldOut: heldOut.map(byClass),
    numHeldOut,
  };
}

function sumsByLeaf(rows: Relation, label: Expression): Relation {
  return aggregate(rows, { leaf: column("_leaf"), label }, {
    rows: ROW_COUNT,
    moments: sql(
      "array(sum(_weight), sum(_weight * _label), sum(_weight * _label * _label))",
    ),
  });
}

/** A regression tree on the labels 0 and 1, as a tree of classes. */
function withClassStats(
  root: TreeNode,
  byClass: (moments: readonly number[]) => number[],
): TreeNode {
  const { impurity, weight } = CRITERIA.entropy;
  const cost = ({ stats }: TreeNode): number =>
    impurity(byClass(stats)) * weight(byClass(stats));
  return mapNodes(root, (node) => ({
    ...node,
    stats: byClass(node.stats),
    ...node.split &&
      {
        gain: (cost(node) - cost(node.leftChild) - cost(node.rightChild)) /
          node.stats[0],
      },
  }));
}
