// The verbs that take SQL expressions. A cluster shares their checks, and runs the SQL itself.

import { DendroError, quote } from "../../common/error.ts";
import { checkOptions, COLUMN } from "../../common/options.ts";
import { isRecord } from "../../common/value.ts";
import { type ColumnType, typeText } from "../field.ts";
import type { Job } from "../plan.ts";
import { orderedRows } from "../row_order.ts";
import { BoundExpression } from "../sql/bound_expression.ts";
import {
  checkExpression,
  isTemplate,
  type SqlExpression,
} from "../sql/expression.ts";
import { aggregatesOf, valuesOf } from "../sql/local_query.ts";
import { Table } from "../table.ts";

/** Keeps the rows for which a condition is true. */
export class FilterJob implements Job<Table> {
  constructor(private readonly condition: SqlExpression) {
    checkExpression(condition, "filter by");
  }

  bind(table: Table): BoundExpression {
    return new BoundExpression(this.condition, table, "filter by");
  }

  async runLocally(table: Table): Promise<Table> {
    const condition = this.bind(table);
    const values = await valuesOf(condition, table);
    checkIsCondition(condition, values.type);
    const isTrue = values.doubles();
    return table.filter((row) => isTrue[row] === 1);
  }
}

export function checkIsCondition(
  expression: BoundExpression,
  type: ColumnType,
): void {
  if (type === "boolean") return;
  throw expression.refusal(
    `it gives ${typeText(type)}, not true or false; compare it with something`,
  );
}

function actOf(name: string): string {
  return `compute column ${quote(name)} as`;
}

/** Adds a column, or replaces one where it stands. */
export class WithColumnJob implements Job<Table> {
  constructor(readonly name: string, private readonly value: SqlExpression) {
    checkOptions("compute a column", { name: name ?? null }, { name: COLUMN });
    checkExpression(value, actOf(name));
  }

  bind(table: Table): BoundExpression {
    return new BoundExpression(this.value, table, actOf(this.name));
  }

  /** The result, if the expression only names a column. Its copy keeps its metadata. */
  copied(table: Table, { copiedColumn }: BoundExpression): Table | undefined {
    if (copiedColumn === undefined) return undefined;
    const column = table.columns.get(copiedColumn)!;
    return table.put(this.name, column.withMetadata({ ...column.metadata }));
  }

  async runLocally(table: Table): Promise<Table> {
    const value = this.bind(table);
    return this.copied(table, value) ??
      table.put(this.name, await valuesOf(value, table));
  }
}

/** Gives a row for each combination of the keys, in their order. */
export class AggregateJob implements Job<Table> {
  readonly aggregates: ReadonlyMap<string, SqlExpression>;

  constructor(
    readonly keys: readonly string[],
    aggregates: Readonly<Record<string, SqlExpression>>,
  ) {
    const entries = isRecord(aggregates) && !isTemplate(aggregates)
      ? Object.entries(aggregates)
      : [];
    if (entries.length === 0) {
      throw new DendroError(
        `Cannot aggregate ${
          quote(aggregates)
        }; give an expression for each new column, as in { mean: "avg(price)" }`,
      );
    }
    for (const [name, expression] of entries) {
      checkExpression(expression, actOf(name));
      if (!keys.includes(name)) continue;
      throw new DendroError(
        `Cannot compute column ${
          quote(name)
        }: the rows are grouped by a column of that name; ` +
          'choose another, as in agg({ rows: "count(*)" })',
      );
    }
    this.aggregates = new Map(entries);
  }

  bind(table: Table): BoundExpression[] {
    for (const key of this.keys) table.scalars(key, "group");
    return [...this.aggregates].map(([name, expression]) =>
      new BoundExpression(expression, table, actOf(name))
    );
  }

  async runLocally(table: Table): Promise<Table> {
    const { keys } = this;
    const { firstRows, values } = await aggregatesOf(
      this.bind(table),
      table,
      keys,
    );
    const groups = new Table(
      firstRows.length,
      new Map([
        ...table.select(keys, "group").take(firstRows).columns,
        ...[...this.aggregates.keys()].map((name, i) =>
          [name, values[i]] as const
        ),
      ]),
    );
    return groups.take(
      orderedRows(
        groups,
        keys.map((column) => ({ column, isDescending: false })),
      ),
    );
  }
}
