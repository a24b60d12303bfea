/** TreeSHAP against the `shap` package, on the same forests and rows. */

import * as dendro from "../mod.ts";
import { sum } from "../lib/common/arrays.ts";
import { projectPath } from "../scripts/project.ts";
import { best, bestTime, printRow, printTableHead } from "./measure.ts";
import { shapPackage } from "./shap_peer.ts";

const RUNS = 3, NUM_TREES = 100;
const JOBS = [
  { maxDepth: 5, numRows: 5000 },
  { maxDepth: 10, numRows: 1000 },
  { maxDepth: 20, numRows: 200 },
];

function shareOfChurn({ stats }: dendro.TreeNode): number {
  return stats[1] / sum(stats) / NUM_TREES;
}

export async function shap(): Promise<void> {
  const churn = await dendro.readParquet(projectPath("data", "churn.parquet"));
  printTableHead([
    "Depth",
    "Rows",
    "shap",
    "Dendro, one thread",
    "All threads",
    "Largest difference",
  ]);
  for (const { maxDepth, numRows } of JOBS) {
    const model = await new dendro.RandomForestClassifier({
      labelCol: "churn",
      numTrees: NUM_TREES,
      maxDepth,
    }).fit(churn);
    const data = churn.pipe((frame) => frame.head(numRows));
    const peer = await shapPackage(
      model,
      await data.collect(),
      shareOfChurn,
      RUNS,
    );
    // A fresh copy has to lay its trees out again.
    const explain = (threads?: number) =>
      dendro.shapValues(model.copy({}), data, {
        threads,
        onProgress: () => {},
      });
    const times = [
      best(peer),
      await bestTime(RUNS, () => explain(1)),
      await bestTime(RUNS, explain),
    ];
    const theirs = peer.values.flat();
    const difference = (await explain()).values.flat()
      .reduce((most, x, i) => Math.max(most, Math.abs(x - theirs[i])), 0);
    printRow([
      maxDepth,
      numRows,
      ...times.map((seconds) => `${seconds.toFixed(2)} s`),
      difference.toExponential(0),
    ]);
  }
}
