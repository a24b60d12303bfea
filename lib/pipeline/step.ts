// What each feature stage does to one number, written once. A stage applies its step to a column,
// `predict` to a record, and an export to one value between each two of the step's breakpoints.
// A page's script runs this too, so steps are plain data, and Polars is not imported.

import { range } from "../common/arrays.ts";
import {
  boundsOfScaled,
  isReversible,
  scaled,
  type Scaling,
} from "./scaling.ts";

/** As in Spark, some stages tell null from NaN. To a tree, both are missing. */
export type Nullable = number | null;

/** What an unknown or missing value becomes: a number (NaN to stay missing), or an error. */
export type Otherwise = number | "refuse";

export type Step =
  /** The input's entry in `positions`. */
  | {
    readonly op: "lookup";
    readonly positions: ReadonlyMap<number, number>;
    readonly otherwise: Otherwise;
  }
  /** The whole part of an input from 0 to below `count`. A missing input is refused. */
  | {
    readonly op: "ordinal";
    readonly count: number;
    readonly otherwise: Otherwise;
  }
  /** The position in `labels` that the input's whole part gives. It stands for that text. */
  | { readonly op: "label"; readonly labels: readonly string[] }
  /** The `i` with `splits[i] <= input < splits[i + 1]`, the last range closed. `otherwise` is for NaN. */
  | {
    readonly op: "bucket";
    readonly splits: readonly number[];
    readonly otherwise: Otherwise;
    readonly keepsNull: boolean;
  }
  /** The input, or `fill` where that is null or `missingValue`. */
  | {
    readonly op: "impute";
    readonly missingValue: number;
    readonly fill: number;
  }
  /** The input in other units. */
  | (Scaling & { readonly op: "scale" })
  /** 1 if the input equals `value`, else 0. */
  | { readonly op: "equals"; readonly value: number }
  /** The input, which must not be missing. */
  | { readonly op: "required" };

export function isMissing(x: Nullable): boolean {
  return x === null || Number.isNaN(x);
}

export function fallbackOf(
  { otherwise }: { otherwise: Otherwise },
): number | undefined {
  return otherwise === "refuse" ? undefined : otherwise;
}

/** What a step makes of one value; `undefined` if it refuses it. */
export function applyStep(step: Step, input: Nullable): Nullable | undefined {
  const x = input ?? NaN;
  switch (step.op) {
    case "lookup":
      return step.positions.get(x) ?? fallbackOf(step);
    case "ordinal":
      if (Number.isNaN(x)) return undefined;
      return x >= 0 && x < step.count ? Math.trunc(x) : fallbackOf(step);
    case "label":
      return x > -1 && x < step.labels.length ? Math.trunc(x) : undefined;
    case "bucket":
      if (input === null) return step.keepsNull ? null : undefined;
      return Number.isNaN(x) ? fallbackOf(step) : bucketOf(step.splits, x);
    case "impute": {
      const isGap = input === null || x === step.missingValue ||
        Object.is(x, step.missingValue);
      return isGap ? step.fill : x;
    }
    case "scale":
      return scaled(step, x);
    case "equals":
      return +(x === step.value);
    case "required":
      return Number.isNaN(x) ? undefined : x;
  }
}

function bucketOf(splits: readonly number[], x: number): number | undefined {
  if (x === splits.at(-1)) return splits.length - 2;
  const end = splits.findIndex((split) => x < split);
  return end > 0 ? end - 1 : undefined;
}

/** The inputs at which a step's output may change, or pass one of `outputs`. */
export function breakpointsOf(
  step: Step,
  outputs: readonly number[],
): readonly number[] {
  switch (step.op) {
    case "lookup":
      return [...step.positions.keys()];
    case "ordinal":
      return range(step.count + 1);
    case "label":
      return [-1, ...range(step.labels.length + 1)];
    case "bucket":
      return step.splits;
    case "impute":
      return [...outputs, step.missingValue];
    case "scale":
      return isReversible(step)
        ? outputs.flatMap((output) => boundsOfScaled(step, output))
        : [];
    case "equals":
      return [step.value];
    case "required":
      return outputs;
  }
}
