import { range } from "../../common/arrays.ts";
import { type Seed, XorShiftRandom } from "../../common/spark_random.ts";
import { badRow } from "../../data/bad_row.ts";
import { Dataset } from "../../data/dataset.ts";
import type { Job } from "../../data/plan.ts";
import { partsOf, type SplitRule } from "../../data/split.ts";
import type { Table } from "../../data/table.ts";

/** Rows to fit on, and rows to score the fit on. */
export interface Fold {
  readonly training: Dataset;
  readonly validation: Dataset;
}

/** Keeps the rows whose draw of `rand(seed)` lies in [from, to), or else all the others. */
export class RandomFoldJob implements Job<Table> {
  constructor(
    readonly seed: Seed,
    readonly from: number,
    readonly to: number,
    readonly keepsInside: boolean,
  ) {}

  runLocally(table: Table): Table {
    const random = new XorShiftRandom(this.seed);
    return table.filter(() => {
      const draw = random.nextDouble();
      return (this.from <= draw && draw < this.to) === this.keepsInside;
    });
  }
}

/** Keeps the rows whose `column` holds `fold`, or else all the others. */
export class ColumnFoldJob implements Job<Table> {
  constructor(
    readonly column: string,
    readonly fold: number,
    readonly numFolds: number,
    readonly keepsInside: boolean,
  ) {}

  runLocally(table: Table): Table {
    const { column, numFolds } = this, act = "cross-validate";
    const folds = table.numbers(column, act).doubles();
    const bad = folds.findIndex((x) =>
      !Number.isInteger(x) || x < 0 || x >= numFolds
    );
    if (bad >= 0) {
      throw badRow(
        act,
        table,
        column,
        bad,
        `; use whole numbers from 0 to ${numFolds - 1}, or change numFolds`,
      );
    }
    return table.filter((row) =>
      (folds[row] === this.fold) === this.keepsInside
    );
  }
}

export function foldOf(
  data: Dataset,
  jobFor: (keepsInside: boolean) => Job<Table>,
): Fold {
  return {
    training: new Dataset(data.plan.derive(jobFor(false))),
    validation: new Dataset(data.plan.derive(jobFor(true))),
  };
}

/**
 * Folds that each hold out one of the last `numFolds` parts. They train on all the other parts or,
 * if the parts are in order of time, on the earlier ones.
 */
export function foldsByRule(
  data: Dataset,
  rule: SplitRule,
  numFolds: number,
): (index: number) => Fold {
  const rowsOf = partsOf(data.plan, rule), parts = range(rule.weights.length);
  return (index) => {
    const held = parts.length - numFolds + index;
    const others = parts.filter((part) =>
      rule.by === "time" ? part < held : part !== held
    );
    return {
      training: new Dataset(rowsOf(others)),
      validation: new Dataset(rowsOf([held])),
    };
  };
}
