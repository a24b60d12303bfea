import type { Case } from "../case.ts";
import { DATASET_CASES } from "./datasets.ts";
import { ENSEMBLE_CASES } from "./ensembles.ts";
import { FEATURE_CASES } from "./features.ts";
import { METRIC_CASES } from "./metrics.ts";
import { MLLIB_CASES } from "./mllib.ts";
import { TREE_CASES } from "./trees.ts";
import { WORKFLOW_CASES } from "./workflows.ts";

/** Every case. After a change, run `deno task record`. */
export const CASES: Case[] = [
  ...DATASET_CASES,
  ...FEATURE_CASES,
  ...METRIC_CASES,
  ...TREE_CASES,
  ...ENSEMBLE_CASES,
  ...MLLIB_CASES,
  ...WORKFLOW_CASES,
];
