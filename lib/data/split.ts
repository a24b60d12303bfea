// Splits that go by a column. One job numbers each row's part, once, and another keeps some parts.

import { DendroError, OptionError, quote, quoteAll } from "../common/error.ts";
import { checkLimit } from "../common/limits.ts";
import {
  groupedParts,
  orderedParts,
  stratifiedParts,
} from "../common/partition.ts";
import type { Seed } from "../common/spark_random.ts";
import { categoriesOf } from "./categories.ts";
import { completeColumn } from "./checked_columns.ts";
import { isNumeric, isTime, typeText } from "./field.ts";
import type { Job, Plan } from "./plan.ts";
import { ScalarColumn } from "./scalar_column.ts";
import type { Table } from "./table.ts";

/** What `randomSplit` keeps the same in every part, or together in one. Give at most one. */
export interface SplitOptions {
  /** A column of classes. Each part gets its share of each, to within one row. */
  stratifyCol?: string;
  /** A column such as a customer's id. Rows with the same value go to the same part. */
  groupCol?: string;
}

/** How rows are divided. */
export interface SplitRule {
  /** What the column holds: classes to stratify by, groups to keep whole, or times to order by. */
  readonly by: "class" | "group" | "time";
  readonly column: string;
  readonly weights: readonly number[];
  readonly seed: Seed;
  /** The words after "Cannot" in a message. */
  readonly act: string;
}

/** Gives a function from the numbers of some parts to their rows. */
export function partsOf(
  plan: Plan,
  rule: SplitRule,
): (parts: readonly number[]) => Plan {
  // Sorted first, as by `randomSplit`, so that a row's draw does not depend on the order of arrival.
  const rows = rule.by === "class" ? plan.split(0, 1, rule.seed) : plan;
  const partCol = `part ${crypto.randomUUID()}`;
  const numbered = rows.derive(new NumberPartsJob(rule, partCol));
  return (parts) => numbered.derive(new KeepPartsJob(partCol, parts));
}

/** Adds a column with the number of each row's part. */
export class NumberPartsJob implements Job<Table> {
  constructor(readonly rule: SplitRule, readonly partCol: string) {}

  runLocally(table: Table): Table {
    const parts = Float64Array.from(this.partNumbers(table));
    return table.put(this.partCol, ScalarColumn.ofDoubles(parts));
  }

  /** @param counts How many rows each of the table's groups or times stands for, if not one. */
  partNumbers(table: Table, counts?: ArrayLike<number>): Uint32Array {
    const { by, column: name, weights, seed, act } = this.rule;
    const keys = splitKeys(table, by, name, act);
    if (table.numRows === 0) return new Uint32Array();
    if (by === "time") return orderedParts(keys, weights, counts);
    return by === "class"
      ? stratifiedParts(keys, weights, seed)
      : groupedParts(keys, weights, seed, counts);
  }
}

/** Each row's class, group or time, as a number. */
export function splitKeys(
  table: Table,
  by: SplitRule["by"],
  name: string,
  act: string,
): ArrayLike<number> {
  const column = completeColumn(table, name, by, act);
  if (by === "time" && !isNumeric(column.type) && !isTime(column.type)) {
    throw new DendroError(
      `Cannot ${act}: column ${quote(name)} holds ${
        typeText(column.type)
      }, which may not sort in order of time; cast it to dates or numbers`,
    );
  }
  if (table.numRows === 0) return [];
  if (by === "time") return column.doubles();
  const { distinct, codes } = categoriesOf(column);
  if (by === "class") {
    checkLimit(act, "classes", distinct.length, `column ${quote(name)}`);
    return codes;
  }
  const keys = distinct.sortKeys();
  return Float64Array.from(codes, (code) => keys[code]);
}

/** Keeps the rows of some parts, and drops the column that numbers them. */
export class KeepPartsJob implements Job<Table> {
  constructor(readonly partCol: string, readonly parts: readonly number[]) {}

  runLocally(table: Table): Table {
    const { partCol } = this, act = "split", kept = new Set(this.parts);
    const parts = table.numbers(partCol, act).doubles();
    return table.select(table.names.filter((name) => name !== partCol), act)
      .filter((row) => kept.has(parts[row]));
  }
}

/** Refuses options of which more than one is set. */
export function checkOneWayToSplit(act: string, options: object): void {
  const given = Object.entries(options).filter(([, value]) => value);
  if (given.length < 2) return;
  throw new OptionError(
    act,
    `${
      quoteAll(given.map(([name]) => name))
    } are different ways to divide the rows; give only one`,
  );
}
