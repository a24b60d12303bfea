// The values that a playground tries.

import { isDeepStrictEqual } from "node:util";
import { argMax } from "../common/arrays.ts";
import { DendroError, quote } from "../common/error.ts";
import { isRecord } from "../common/value.ts";
import type { Axis } from "../display/playground/figure.ts";
import type { Stage } from "../pipeline/stage.ts";
import { checkGridSize } from "../pipeline/tuning/param_grid.ts";

export const PLAYGROUND_ACT = "make the playground";

/** Each is fitted, and its picture is saved with the notebook. */
const MOST_COMBINATIONS = 200;

/** Checks the shape and the size of a grid. Numbers are put in order, for their slider. */
export function axesOf(tree: Stage, grid: unknown = usualGrid(tree)): Axis[] {
  const entries = isRecord(grid) ? Object.entries(grid) : [];
  const lists = entries.filter(([, values]) => values !== undefined);
  const isList = (values: unknown) =>
    Array.isArray(values) && values.length > 0;
  if (lists.length === 0 || !lists.every(([, values]) => isList(values))) {
    throw new DendroError(
      `Cannot ${PLAYGROUND_ACT}: the grid is ${quote(grid)}; give a list of ` +
        "values for each parameter, as in { maxDepth: [1, 2, 3] }",
    );
  }
  const axes = lists.map(([name, values]) =>
    axisOf(
      name,
      [...new Set(values as unknown[])],
      Reflect.get(tree.params, name),
    )
  );
  checkGridSize(
    PLAYGROUND_ACT,
    axes.map(({ values }) => values.length),
    MOST_COMBINATIONS,
    "give fewer values, or search them with CrossValidator",
  );
  return axes;
}

/** It starts at the value that is nearest to the estimator's own. */
function axisOf(name: string, values: unknown[], own: unknown): Axis {
  if (!values.every((value) => typeof value === "number")) {
    const start = values.findIndex((value) => isDeepStrictEqual(value, own));
    return { name, values, start: Math.max(start, 0) };
  }
  values.sort((a, b) => a - b);
  const start = typeof own === "number"
    ? argMax(values.map((value) => -Math.abs(value - own)))
    : values.length >> 1;
  return { name, values, start };
}

/** The parameters that matter most to each kind of estimator, with its own values among theirs. */
function usualGrid({ spec, params }: Stage): Record<string, unknown[]> {
  const has = (name: string): boolean => name in spec.params;
  const grid: Record<string, unknown[]> = has("maxLeaves")
    ? { maxLeaves: [2, 4, 8, 16, 32, 64] }
    : has("numTrees")
    ? { numTrees: [1, 5, 20, 50], maxDepth: [2, 5, 8] }
    : has("maxIter")
    ? { maxIter: [1, 5, 20, 50], maxDepth: [1, 3, 5] }
    : {
      maxDepth: [1, 2, 3, 4, 5, 7, 10],
      minInstancesPerNode: [1, 5, 20],
      ...has("probabilityCol") && { impurity: ["gini", "entropy"] },
    };
  return Object.fromEntries(
    Object.entries(grid).map(([name, values]) => [
      name,
      values.concat(Reflect.get(params, name) ?? []),
    ]),
  );
}
