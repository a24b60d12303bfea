/** The benchmark's jobs. Both sides read them from here, so both do the same work. */

import { TABLES } from "./real_tables.ts";

export interface Job {
  /** What selects it on the command line. */
  readonly id: string;
  readonly title: string;
  /** A table that tables.py can make. */
  readonly table: string;
  readonly work:
    | "tree"
    | "forest"
    | "boost"
    | "score"
    | "search"
    | "auto"
    | "auto score";
  readonly task: "classify" | "regress";
  /** The most levels of a tree, or for AutoGBT its most leaves. */
  readonly depth: number;
  readonly peers: readonly string[];
}

export const SETTINGS = {
  bins: 32,
  numTrees: 100,
  learningRate: 0.1,
  auto: { bins: 255, leafSize: 20, l2: 1 },
  search: { folds: 5, depths: [4, 6, 8, 10], leafSizes: [1, 20, 100] },
} as const;

const ALL = ["LightGBM", "XGBoost", "scikit-learn"];

/** The quality benchmark's tables of 5,000 rows or more, with two classes or a number to predict. */
const REAL_TABLES = {
  wa_churn: "classify",
  mlc_churn: "classify",
  lending_club: "classify",
  stackoverflow: "classify",
  taxi: "classify",
  check_times: "regress",
  Computers: "regress",
  CPS1988: "regress",
  nycflights: "regress",
} as const;

// deno-fmt-ignore
export const JOBS: readonly Job[] = [
  { id: "depth5", title: "Classifier, 1M × 28, depth 5", table: "dense-1000000", work: "tree", task: "classify", depth: 5, peers: ALL },
  { id: "depth10", title: "Classifier, 1M × 28, depth 10", table: "dense-1000000", work: "tree", task: "classify", depth: 10, peers: ALL },
  { id: "regressor", title: "Regressor, 1M × 28, depth 10", table: "dense-1000000", work: "tree", task: "regress", depth: 10, peers: ALL },
  { id: "flights", title: "Regressor, nycflights13 with text, depth 10", table: "flights", work: "tree", task: "regress", depth: 10, peers: ALL },
  { id: "forest", title: "Forest, 100 trees, 200k × 28, depth 10", table: "dense-200000", work: "forest", task: "classify", depth: 10, peers: ALL },
  { id: "boosting", title: "Boosting, 100 trees, 1M × 28, depth 5", table: "dense-1000000", work: "boost", task: "classify", depth: 5, peers: ALL },
  { id: "scoring", title: "Scoring 1M rows with that model", table: "dense-1000000", work: "score", task: "classify", depth: 5, peers: ALL },
  { id: "auto", title: "AutoGBT, 100 trees of 31 leaves, 1M × 28", table: "dense-1000000", work: "auto", task: "classify", depth: 31, peers: ALL },
  { id: "auto-scoring", title: "Scoring 1M rows with that model", table: "dense-1000000", work: "auto score", task: "classify", depth: 31, peers: ALL },
  ...Object.entries(REAL_TABLES).map(([table, task]): Job => (
    { id: `auto-${table}`, title: `AutoGBT likewise, ${table}`, table: ["real", table, ...TABLES[table]].join("-"), work: "auto", task, depth: 31, peers: ALL }
  )),
  { id: "sparse", title: "Sparse, 100k × 20,000 at 0.2%, depth 10", table: "sparse", work: "tree", task: "classify", depth: 10, peers: ALL },
  { id: "search", title: "5-fold search of 12 settings, 100k × 28", table: "dense-100000", work: "search", task: "classify", depth: 10, peers: ["LightGBM"] },
];

/** What a contestant's process is told. */
export interface Order extends Job {
  readonly settings: typeof SETTINGS;
  /** Holds the tables' files. */
  readonly folder: string;
  readonly threads: number;
  /** Most timed runs. */
  readonly runs: number;
}

/** What a contestant's process prints, as its last line. */
export interface Outcome {
  /** Each run's time, in order. */
  readonly seconds: readonly number[];
  /** The peak during the first run, beyond what was in use before it. Null if not on Linux. */
  readonly megabytes: number | null;
  /** Accuracy or R² on rows that were not trained on. */
  readonly score: number;
}
