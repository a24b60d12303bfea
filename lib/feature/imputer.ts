import { sum } from "../common/arrays.ts";
import { DendroError, quote } from "../common/error.ts";
import type { ColumnType } from "../data/field.ts";
import { dtypeOf, dtypeText } from "../data/polars.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import type { Table } from "../data/table.ts";
import { SimpleEstimator } from "../pipeline/estimator.ts";
import type { Lineage } from "../pipeline/lineage.ts";
import * as p from "../pipeline/param.ts";
import type { Contents, Restoring } from "../pipeline/saving.ts";
import { typeOfSource } from "../pipeline/source.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import type { Step } from "../pipeline/step.ts";
import { Model } from "../pipeline/transformer.ts";
import { applyToColumn } from "./apply_step.ts";
import {
  columnPairs,
  MANY_COLUMNS,
  type ManyColumnsParams,
} from "./column_params.ts";

/** The parameters of {@linkcode Imputer}. */
export interface ImputerParams extends ManyColumnsParams {
  /** What fills the gaps. The median is the lower middle value; of equal modes, the least wins. */
  strategy: "mean" | "median" | "mode";
  /** A value that counts as a gap, as null does. If it is set, NaN is no gap. */
  missingValue: number;
  /** How far off a cluster's median may be. Locally it is exact. */
  relativeError: number;
}

/**
 * What an {@linkcode Imputer} learns of one column.
 * @internal
 */
export interface Imputed {
  /** The mean, median or mode. */
  readonly surrogate: number;
  /** That, as the fitted column holds it. A record's numbers do not show a column's type. */
  readonly fill: number;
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
    const learned = columnPairs(this).map(({ input }): Imputed => {
      const column = table.numbers(input, act);
      const present = column.doubles()
        .filter((x) => !Number.isNaN(x) && x !== missingValue);
      if (present.length === 0) {
        throw new DendroError(
          `Cannot ${act}: column ${
            quote(input)
          } has no values to take a ${strategy} of; leave it out`,
        );
      }
      const surrogate = STATISTICS[strategy](present);
      return { surrogate, fill: asHeldBy(column, surrogate) };
    });
    return new ImputerModel(this.given, this.uid, learned);
  }
}

const STATISTICS: Readonly<
  Record<ImputerParams["strategy"], (values: Float64Array) => number>
> = {
  mean: (values) => sum(values) / values.length,
  median: (values) => values.sort()[(values.length - 1) >> 1],
  mode: (values) => modeOf(values.sort()),
};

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
export class ImputerModel extends Model<ImputerParams, readonly Imputed[]> {
  /** @internal */
  static readonly spec: StageSpec<ImputerParams> = SPEC;

  /** What fills each input column's gaps, by that column's name. */
  get surrogates(): Record<string, number> {
    return Object.fromEntries(
      columnPairs(this).map((
        { input },
        i,
      ) => [input, this.learned[i].surrogate]),
    );
  }

  /** @internal */
  override contents(): Contents {
    const { surrogates } = this, columns = doubles(Object.keys(surrogates));
    const fills = this.learned.map(({ fill }) => fill);
    return {
      tables: { data: { columns, rows: [surrogates] } },
      extras: { fills },
    };
  }

  /** @internal */
  static override restore({ saved, options, uid }: Restoring): unknown {
    const inputs = columnPairs(new ImputerModel(options, uid, []))
      .map(({ input }) => input);
    const row = saved.row(doubles(inputs));
    const fills = saved.extras?.fills as readonly number[] | undefined;
    const learned = inputs.map((name, i) => ({
      surrogate: row[name],
      fill: fills?.[i] ?? row[name],
    }));
    return new ImputerModel(options, uid, learned);
  }

  /** @internal */
  transformTable(table: Table): Table {
    return columnPairs(this).reduce((result, { input, output }, i) => {
      const column = table.numbers(input, "apply Imputer");
      const step = this.#step(asHeldBy(column, this.learned[i].fill));
      const { series } = ScalarColumn.ofDoubles(
        applyToColumn(step, column).values,
      );
      // A column of nothing but null has a type that holds no number.
      const dtype = column.type !== "double" && dtypeOf(column.series);
      return result.put(
        output,
        new ScalarColumn(dtype ? series.cast(dtype) : series),
      );
    }, table);
  }

  /** @internal */
  trace(lineage: Lineage): void {
    columnPairs(this).forEach(({ input, output }, i) => {
      const { source, feature } = lineage.scalar(input);
      const fill = asType(this.learned[i].fill, typeOfSource(source));
      lineage.setScalar(output, {
        source: { ...this.#step(fill), input: source },
        feature: { name: feature.name, kind: "number" },
      });
    });
  }

  #step(fill: number): Step {
    return { op: "impute", missingValue: this.params.missingValue, fill };
  }
}

/** `asType`, where a column of decimals also rounds to its scale: half up, as Spark does. */
function asHeldBy({ type, series }: ScalarColumn, value: number): number {
  if (type !== "decimal" || !Number.isFinite(value)) return asType(value, type);
  const maximumFractionDigits = Number(/(\d+)\]$/.exec(dtypeText(series))![1]);
  return Number(
    value.toLocaleString("en", { maximumFractionDigits, useGrouping: false }),
  );
}

/** A column keeps its type, so a mean of 4.75 fills whole numbers with 4. */
function asType(value: number, type: ColumnType): number {
  if (type === "float") return Math.fround(value);
  return type === "integer" || type === "boolean" ? Math.trunc(value) : value;
}
