// What the options that several functions share may be.

import type { RunOptions } from "../common/progress.ts";
import { isSeed } from "../common/spark_random.ts";
import type { Rule, Rules } from "../data/option_rules.ts";
import type { ModelDescription } from "../tree/description.ts";

const CHECKED_LATER: Rule = { allows: () => true, wanted: "" };

/** `withProgress` checks these. */
export const RUN_RULES: Rules<RunOptions> = {
  signal: CHECKED_LATER,
  onProgress: CHECKED_LATER,
  threads: CHECKED_LATER,
};

export function runOptionsOf(
  { signal, onProgress, threads }: RunOptions,
): RunOptions {
  return { signal, onProgress, threads };
}

export function treeOf({ ensemble: { trees } }: ModelDescription): Rule {
  return {
    allows: (value) => typeof value === "number" && value in trees,
    wanted: `a whole number from 0 to ${trees.length - 1}`,
  };
}

export const SEED: Rule = { allows: isSeed, wanted: "a whole number" };
export const DEFAULT_SEED = 42;
