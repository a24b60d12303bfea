import { sum } from "../common/arrays.ts";
import { DendroError, quote } from "../common/error.ts";
import type { ColumnType } from "../data/field.ts";
import { nullMask } from "../data/polars.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import type { Table } from "../data/table.ts";
import { SimpleEstimator } from "../pipeline/estimator.ts";
import type { Lineage } from "../pipeline/lineage.ts";
import * as p from "../pipeline/param.ts";
import type { Contents, Restoring } from "../pipeline/saving.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { Model } from "../pipeline/transformer.ts";
import {
  columnPairs,
  MANY_COLUMNS,
  type ManyColumnsParams,
} from "./column_params.ts";

/** The parameters of {@linkcode Imputer}. */
export interface ImputerParams extends ManyColumnsParams {
  /** What fills the gaps. The median is the lower middle value; of equal modes, the least wins. */
  strategy: "mean" | "median" | "mode";
  /** A value that counts as a gap, as null does. */
  missingValue: number;
  /** How far off a cluster's median may be. Locally it is exact. */
  relativeError: number;
}

const SPEC: StageSpec<ImputerParams> = {
  sparkPackage: "feature",
  params: {
    ...MANY_COLUMNS,
    strategy: p.choice("mean", ["mean", "median", "mode"]),
    missingValue: p.double(NaN, "", () => true),
    relativeError: p.double(0.001, "from 0 to 1", (x) => x >= 0 && x <= 1),
  },
};

/**
 * Fills the gaps in columns of numbers. An output column may replace its input.
 *
 * @example A gap takes the mean
 * ```ts
 * import assert from "node:assert/strict";
 * import { Imputer, pl } from "@dendro/dendro";
 *
 * const people = pl.DataFrame({ age: [20, null, 40] });
 * const model = await new Imputer({ inputCol: "age", outputCol: "age" }).fit(people);
 * assert.deepEqual((await model.transform(people).collect())[1], { age: 30 });
 * ```
 */
export class Imputer extends SimpleEstimator<ImputerParams, ImputerModel> {
  /** @internal */
  static readonly spec: StageSpec<ImputerParams> = SPEC;

  /** @internal */
  protected learn(table: Table): ImputerModel {
    const act = "fit Imputer", { strategy, missingValue } = this.params;
    const surrogates = columnPairs(this).map(({ input }) => {
      const present = table.numbers(input, act).doubles()
        .filter((x) => !Number.isNaN(x) && x !== missingValue);
      if (present.length === 0) {
        throw new DendroError(
          `Cannot ${act}: column ${
            quote(input)
          } has no values to take a ${strategy} of; leave it out`,
        );
      }
      if (strategy === "mean") return sum(present) / present.length;
      present.sort();
      return strategy === "median"
        ? present[(present.length - 1) >> 1]
        : modeOf(present);
    });
    return new ImputerModel(this.given, this.uid, surrogates);
  }
}

function modeOf(sorted: Float64Array): number {
  let mode = sorted[0], longest = 0;
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    while (sorted[end] === sorted[start]) end++;
    if (end - start > longest) [mode, longest] = [sorted[start], end - start];
  }
  return mode;
}

/** The saved row has a column for each input. */
function doubles(names: readonly string[]): Record<string, "double"> {
  return Object.fromEntries(names.map((name) => [name, "double"]));
}

/** A fitted {@linkcode Imputer}. */
export class ImputerModel extends Model<ImputerParams, readonly number[]> {
  /** @internal */
  static readonly spec: StageSpec<ImputerParams> = SPEC;

  /** What fills each input column's gaps, by that column's name. */
  get surrogates(): Record<string, number> {
    return Object.fromEntries(
      columnPairs(this).map(({ input }, i) => [input, this.learned[i]]),
    );
  }

  /** @internal */
  override contents(): Contents {
    const { surrogates } = this, columns = doubles(Object.keys(surrogates));
    return { tables: { data: { columns, rows: [surrogates] } } };
  }

  /** @internal */
  static override restore({ saved, options, uid }: Restoring): unknown {
    const inputs = columnPairs(new ImputerModel(options, uid, []))
      .map(({ input }) => input);
    const row = saved.row(doubles(inputs));
    return new ImputerModel(options, uid, inputs.map((name) => row[name]));
  }

  /** @internal */
  transformTable(table: Table): Table {
    const { missingValue } = this.params;
    return columnPairs(this).reduce((result, { input, output }, i) => {
      const column = table.numbers(input, "apply Imputer");
      const fill = asType(this.learned[i], column.type);
      const isNull = nullMask(column.series);
      const filled = column.doubles().map((x, row) =>
        isNull?.[row] || x === missingValue || Object.is(x, missingValue)
          ? fill
          : x
      );
      const { series } = ScalarColumn.ofDoubles(filled);
      return result.put(
        output,
        new ScalarColumn(series.cast(column.series.dtype)),
      );
    }, table);
  }

  /** @internal */
  trace(lineage: Lineage): void {
    const { missingValue } = this.params;
    columnPairs(this).forEach(({ input, output }, i) => {
      const { source, feature } = lineage.scalar(input);
      const fill = asType(
        this.learned[i],
        source.op === "column" ? source.type : "double",
      );
      lineage.setScalar(output, {
        source: { op: "impute", input: source, missingValue, fill },
        feature: { name: feature.name, kind: "number" },
      });
    });
  }
}

/** A column keeps its type, so a mean of 4.75 fills whole numbers with 4. */
function asType(value: number, type: ColumnType): number {
  if (type === "float") return Math.fround(value);
  return type === "integer" || type === "boolean" ? Math.trunc(value) : value;
}
