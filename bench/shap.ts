/** TreeSHAP against the `shap` package, on the same trees and rows: `deno run -A bench/shap.ts`. */

import { cpuUsage } from "node:process";
import * as dendro from "../mod.ts";
import { sum } from "../lib/common/arrays.ts";
import { projectPath } from "../scripts/project.ts";
import { shapPackage, type Time } from "./shap_peer.ts";

const RUNS = 3, NUM_TREES = 100;
const churn = await dendro.readParquet(projectPath("data", "churn.parquet"));
const forest = (maxDepth: number) => ({
  estimator: new dendro.RandomForestClassifier({
    labelCol: "churn",
    numTrees: NUM_TREES,
    maxDepth,
  }),
  valueOf: ({ stats }: dendro.TreeNode) => stats[1] / sum(stats) / NUM_TREES,
});
const JOBS = [
  { name: "Forest, depth 5", numRows: 5000, ...forest(5) },
  { name: "Forest, depth 10", numRows: 1000, ...forest(10) },
  { name: "Forest, depth 20", numRows: 200, ...forest(20) },
];

async function timesOf(work: () => Promise<unknown>): Promise<Time[]> {
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now(), before = cpuUsage();
    await work();
    const { user, system } = cpuUsage(before);
    times.push({
      wall: (performance.now() - start) / 1e3,
      cpu: (user + system) / 1e6,
    });
  }
  return times;
}

function cell(times: Time[]): string {
  const least = (clock: keyof Time) =>
    Math.min(...times.map((time) => time[clock])).toFixed(2);
  return `${least("wall")} (${least("cpu")})`;
}

console.log(`Seconds, and CPU seconds in brackets; the best of ${RUNS}.\n`);
console.log(
  "| Job | Rows | shap | Dendro, one thread | All threads | Largest difference |",
);
console.log(`${"| --- ".repeat(6)}|`);
for (const { name, numRows, estimator, valueOf } of JOBS) {
  const model = await estimator.fit(churn);
  const data = churn.pipe((frame) => frame.head(numRows));
  const peer = await shapPackage(model, await data.collect(), valueOf, RUNS);
  // A fresh copy has to lay its trees out again.
  const explain = (threads?: number) =>
    dendro.shapValues(model.copy({}), data, { threads, onProgress: () => {} });
  const one = await timesOf(() => explain(1)), all = await timesOf(explain);
  const theirs = peer.values.flat();
  const difference = (await explain()).values.flat()
    .reduce((most, x, i) => Math.max(most, Math.abs(x - theirs[i])), 0);
  const cells = [
    name,
    numRows,
    ...[peer.times, one, all].map(cell),
    difference.toExponential(0),
  ];
  console.log(`| ${cells.join(" | ")} |`);
}
