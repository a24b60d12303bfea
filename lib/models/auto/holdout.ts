// Which rows an Auto estimator sets aside to make its choices on.

import { gather } from "../../common/arrays.ts";
import { DendroError, quote } from "../../common/error.ts";
import { finiteNumbers } from "../../data/checked_columns.ts";
import { checkOneWayToSplit, splitKeys } from "../../data/split.ts";
import type { Table } from "../../data/table.ts";
import type { FoldKeys } from "../../tree/folds.ts";
import type { Problem } from "../training/problem.ts";
import type { AutoGBTParams, AutoParams } from "./params.ts";

/** A key for each training row. With no column to go by, classes are shared out evenly. */
export function foldKeysOf(
  table: Table,
  { training: { labels, rows }, classes }: Problem,
  { timeCol, groupCol, validationIndicatorCol }:
    & AutoParams
    & Partial<AutoGBTParams>,
  act: string,
): FoldKeys {
  checkOneWayToSplit(act, { timeCol, groupCol, validationIndicatorCol });
  const keysBy = (
    kind: FoldKeys["kind"],
    name: string,
    all: ArrayLike<number>,
    fix: string,
  ): FoldKeys => {
    const keys = rows ? gather(all, rows) : Float64Array.from(all);
    if (keys.some((key) => key !== keys[0])) return { kind, keys };
    throw new DendroError(
      `Cannot ${act}: column ${
        quote(name)
      } has the same value in every row, so no rows can be set aside by it; ${fix}`,
    );
  };
  if (timeCol) {
    return keysBy(
      "times",
      timeCol,
      splitKeys(table, "time", timeCol, act),
      "leave timeCol out",
    );
  }
  if (groupCol) {
    return keysBy(
      "groups",
      groupCol,
      splitKeys(table, "group", groupCol, act),
      "leave groupCol out",
    );
  }
  if (validationIndicatorCol) {
    const flags = finiteNumbers(
      table,
      validationIndicatorCol,
      "true or false",
      act,
    ).map((flag) => +(flag !== 0));
    return keysBy(
      "marked",
      validationIndicatorCol,
      flags,
      "mark some rows, but not all, for validation",
    );
  }
  return {
    kind: "strata",
    keys: classes.length > 0 ? labels : new Float64Array(labels.length),
  };
}
