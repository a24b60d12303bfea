/** The Auto estimators with no settings against their peers, by held-out loss on real tables. */

import { cpuUsage } from "node:process";
import * as dendro from "../mod.ts";
import { range, sum } from "../lib/common/arrays.ts";
import { projectPath } from "../scripts/project.ts";
import { python } from "../scripts/python.ts";
import { jsonFrom, printRow, printTableHead } from "./measure.ts";
import { TABLES } from "./real_tables.ts";

const TREES = {
  Classifier: dendro.AutoTreeClassifier,
  Regressor: dendro.AutoTreeRegressor,
};

/** Each of ours, its peer's key in quality_peers.py, and the most that each ratio should be. */
const MATCHES = [
  {
    title: "AutoGBT",
    Classifier: dendro.AutoGBTClassifier,
    Regressor: dendro.AutoGBTRegressor,
    settings: {},
    peer: { key: "catboost", title: "CatBoost" },
    targets: { mean: 1, worst: 1.15, time: 0.2 },
  },
  {
    title: "AutoTree",
    ...TREES,
    settings: {},
    peer: { key: "tunedTree", title: "scikit-learn's tuned tree" },
    targets: { mean: 0.95, worst: 1.1, time: 0.2 },
  },
  {
    title: "AutoTree, 16 leaves",
    ...TREES,
    settings: { maxLeaves: 16 },
    peer: { key: "smallTree", title: "scikit-learn's tree of 16 leaves" },
    targets: { mean: 0.98, worst: 1.1, time: undefined },
  },
] as const;

/** As in quality_peers.py. */
const NUM_FOLDS = 3, LEAST_PROBABILITY = 0.001;
const INTERVAL = 0.9, COVERAGE = { least: 0.87, most: 0.94 };
/** The peers have one thread too, so that no side's CPU time includes waiting for another thread. */
const RUN = { threads: 1, onProgress: (): void => {} };

interface Fold {
  train: dendro.Dataset;
  test: dendro.Dataset;
}

/** The mean loss of the folds, and the CPU time of all their fits. */
interface Outcome {
  loss: number;
  seconds: number;
}

interface Result {
  table: string;
  ours: Outcome;
  peer: Outcome;
}

export async function quality(tables: readonly string[]): Promise<void> {
  const results = MATCHES.map((): Result[] => []), coverages = [];
  const interpreter = await python("quality");
  printTableHead([
    "Table",
    ...MATCHES.flatMap(({ title, peer }) => [title, peer.title]),
  ]);
  for (const table of tables) {
    const { folds, peers, classifies } = await runPeers(interpreter, table);
    const cells = [];
    for (const [i, match] of MATCHES.entries()) {
      const Estimator = classifies ? match.Classifier : match.Regressor;
      const ours = await crossValidate(new Estimator(match.settings), folds);
      const peer = peers[match.peer.key];
      results[i].push({ table, ours, peer });
      cells.push(cell(ours), cell(peer));
    }
    printRow([table, ...cells]);
    if (!classifies) coverages.push([table, ...await coveragesOf(folds)]);
  }

  console.log();
  printRatios(results);
  if (coverages.length === 0) return;
  console.log();
  printTableHead([`Labels in the interval ${INTERVAL}`, "AutoGBT", "AutoTree"]);
  coverages.forEach(printRow);
}

async function runPeers(
  interpreter: string,
  table: string,
): Promise<
  { folds: Fold[]; peers: Record<string, Outcome>; classifies: boolean }
> {
  const [source, ...columns] = TABLES[table], { col } = dendro.pl;
  const folder = projectPath("out", "bench"),
    file = `${folder}/${table}.parquet`;
  await Deno.mkdir(folder, { recursive: true });
  const peers = await jsonFrom<Record<string, Outcome>>(interpreter, [
    projectPath("bench", "quality_peers.py"),
    ...[file, source, table, ...columns],
  ]);
  const data = await dendro.readParquet(file);
  const where = (condition: dendro.pl.Expr): dendro.Dataset =>
    data.pipe((frame) => frame.filter(condition).drop("fold"));
  const folds = range(NUM_FOLDS).map((fold) => ({
    train: where(col("fold").neq(fold)),
    test: where(col("fold").eq(fold)),
  }));
  const [{ label }] = await data.select("label").collect();
  return { folds, peers, classifies: typeof label === "string" };
}

type Match = typeof MATCHES[number];
type Estimator = InstanceType<Match["Classifier" | "Regressor"]>;

async function crossValidate(
  estimator: Estimator,
  folds: readonly Fold[],
): Promise<Outcome> {
  const losses = [];
  let seconds = 0;
  for (const { train, test } of folds) {
    const frame = await train.toPolars(), start = cpuSeconds();
    const model = await estimator.fit(frame, RUN);
    seconds += cpuSeconds() - start;
    const rows = await model.transform(test, RUN).collect();
    losses.push(
      "classes" in model ? logLoss(rows, model.classes) : rmse(rows),
    );
  }
  return { loss: mean(losses), seconds };
}

function logLoss(
  rows: readonly dendro.Row[],
  classes: readonly unknown[],
): number {
  return mean(rows.map(({ label, probability }) => {
    const ofLabel = (probability as number[])[classes.indexOf(label)] ?? 0;
    return -Math.log(Math.max(ofLabel, LEAST_PROBABILITY));
  }));
}

function rmse(rows: readonly dendro.Row[]): number {
  return Math.sqrt(
    mean(rows.map((row) => (Number(row.label) - Number(row.prediction)) ** 2)),
  );
}

async function coveragesOf(folds: readonly Fold[]): Promise<string[]> {
  const cells = [];
  for (const Regressor of [dendro.AutoGBTRegressor, dendro.AutoTreeRegressor]) {
    const shares = [];
    for (const { train, test } of folds) {
      const model = await new Regressor({ interval: INTERVAL }).fit(train, RUN);
      const rows = await model.transform(test, RUN).collect();
      shares.push(mean(rows.map(isCovered).map(Number)));
    }
    const share = mean(shares),
      isMissed = share < COVERAGE.least || share > COVERAGE.most;
    cells.push(`${(100 * share).toFixed(1)}%${isMissed ? ", missed" : ""}`);
  }
  return cells;
}

function isCovered({ label, lower, upper }: dendro.Row): boolean {
  return Number(lower) <= Number(label) && Number(label) <= Number(upper);
}

/** @param results By match, then by table. */
function printRatios(results: readonly (readonly Result[])[]): void {
  printTableHead([
    "Ours",
    "Peer",
    "Mean loss",
    "Worst table",
    "CPU time, in all",
    "By table",
  ]);
  for (const [i, { title, peer, targets }] of MATCHES.entries()) {
    const ratios = results[i].map(({ ours, peer }) => ours.loss / peer.loss);
    const worst = Math.max(...ratios);
    const seconds = (side: "ours" | "peer"): number =>
      sum(results[i].map((result) => result[side].seconds));
    printRow([
      title,
      peer.title,
      against(geometricMean(ratios), targets.mean),
      `${results[i][ratios.indexOf(worst)].table}: ` +
      against(worst, targets.worst),
      against(seconds("ours") / seconds("peer"), targets.time),
      geometricMean(
        results[i].map(({ ours, peer }) => ours.seconds / peer.seconds),
      ).toFixed(3),
    ]);
  }
}

function against(ratio: number, target: number | undefined): string {
  const figure = `**${ratio.toFixed(3)}**`;
  if (target === undefined) return figure;
  return `${figure} (at most ${target}${ratio > target ? ", missed" : ""})`;
}

function cell({ loss, seconds }: Outcome): string {
  return `${Number(loss.toPrecision(4))}, ${seconds.toFixed(2)} s`;
}

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

function geometricMean(values: readonly number[]): number {
  return Math.exp(mean(values.map(Math.log)));
}

function cpuSeconds(): number {
  const { user, system } = cpuUsage();
  return (user + system) / 1e6;
}
