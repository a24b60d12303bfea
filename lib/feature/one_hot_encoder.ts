import { range } from "../common/arrays.ts";
import { quote } from "../common/error.ts";
import { checkLimit, LIMITS } from "../common/limits.ts";
import { badRow } from "../data/bad_row.ts";
import type { Table } from "../data/table.ts";
import { VectorColumn } from "../data/vector_column.ts";
import { SimpleEstimator } from "../pipeline/estimator.ts";
import type { Lineage, Traced } from "../pipeline/lineage.ts";
import * as p from "../pipeline/param.ts";
import type { Contents, Restoring } from "../pipeline/saving.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { isMissing, type Step } from "../pipeline/step.ts";
import { Model } from "../pipeline/transformer.ts";
import { checkIndex } from "../storage/schema.ts";
import { SparseBuilder } from "../tree/matrix.ts";
import { applyToColumn } from "./apply_step.ts";
import {
  columnPairs,
  MANY_COLUMNS,
  type ManyColumnsParams,
  withEachColumn,
} from "./column_params.ts";
import { otherwiseFor } from "./invalid.ts";

/** The parameters of {@linkcode OneHotEncoder}. */
export interface OneHotEncoderParams extends ManyColumnsParams {
  /** Whether the last category gets no slot, and so is all zeros. */
  dropLast: boolean;
  /** What to do with a number out of range. `"keep"` adds a last category for those. */
  handleInvalid: "error" | "keep";
}

const SPEC: StageSpec<OneHotEncoderParams> = {
  sparkPackage: "feature",
  params: {
    ...MANY_COLUMNS,
    dropLast: p.flag(true),
    handleInvalid: p.choice("error", ["error", "keep"]),
  },
};

/**
 * Turns a category's number into a sparse vector with a single 1. Trees do better without it,
 * since they split on sets of categories, but pipelines from Spark often have it.
 *
 * @example The last of three categories has no slot
 * ```ts
 * import assert from "node:assert/strict";
 * import { OneHotEncoder, pl } from "@dendro/dendro";
 *
 * const pets = pl.DataFrame({ pet: [1, 0, 2] });
 * const model = await new OneHotEncoder({ inputCol: "pet", outputCol: "slots" }).fit(pets);
 * const [row] = await model.transform(pets).collect();
 * assert.deepEqual(row.slots, { size: 2, indices: [1], values: [1] });
 * ```
 */
export class OneHotEncoder
  extends SimpleEstimator<OneHotEncoderParams, OneHotEncoderModel> {
  /** @internal */
  static readonly spec: StageSpec<OneHotEncoderParams> = SPEC;

  /** @internal */
  protected learn(table: Table): OneHotEncoderModel {
    const act = "fit OneHotEncoder";
    const sizes = columnPairs(this).map(({ input }) => {
      const column = table.numbers(input, act);
      const known = column.metadata.attribute?.numCategories;
      if (known !== undefined) return known;
      const size = column.doubles().reduce((size, x, row) => {
        if (Number.isInteger(x) && x >= 0) return Math.max(size, x + 1);
        throw badRow(
          act,
          table,
          input,
          row,
          "; use whole numbers from 0, as StringIndexer gives",
        );
      }, 0);
      checkLimit(act, "categories", size, `column ${quote(input)}`);
      return size;
    });
    return new OneHotEncoderModel(this.given, this.uid, sizes);
  }
}

const SAVED = { categorySizes: { list: "int" } } as const;

/** A fitted {@linkcode OneHotEncoder}. */
export class OneHotEncoderModel
  extends Model<OneHotEncoderParams, readonly number[]> {
  /** @internal */
  static readonly spec: StageSpec<OneHotEncoderParams> = SPEC;

  /** How many categories each column has. */
  get categorySizes(): number[] {
    return [...this.learned];
  }

  /** @internal */
  override contents(): Contents {
    const rows = [{ categorySizes: this.learned }];
    return { tables: { data: { columns: SAVED, rows } } };
  }

  /** @internal */
  static override restore({ saved, options, uid }: Restoring): unknown {
    const { categorySizes } = saved.row(SAVED);
    for (const size of categorySizes) {
      checkIndex(size, LIMITS.categories + 2, "a number of categories");
    }
    return withEachColumn(new OneHotEncoderModel(options, uid, categorySizes));
  }

  /** @internal */
  transformTable(table: Table): Table {
    const act = "apply OneHotEncoder";
    return columnPairs(this).reduce((result, { input, output }, i) => {
      const column = table.numbers(input, act), count = this.learned[i];
      const names = this.#slotNames(i, column.metadata.attribute?.categories);
      const { values } = applyToColumn(this.#step(i), column, (row, x) => {
        const fix = isMissing(x)
          ? "drop such rows with dropNulls()"
          : `use 0 to ${count - 1}, or set handleInvalid to "keep"`;
        throw badRow(act, table, input, row, `; ${fix}`);
      });
      const builder = new SparseBuilder();
      for (const slot of values) {
        if (slot < names.length) builder.add(slot, 1);
        builder.endRow();
      }
      const slots = names.map((name) => ({ name, numCategories: 2 }));
      return result.add(
        output,
        new VectorColumn(builder.build(names.length), { slots }),
        act,
      );
    }, table);
  }

  /** @internal */
  trace(lineage: Lineage): void {
    columnPairs(this).forEach(({ input, output }, i) => {
      const { source, feature } = lineage.scalar(input);
      const category = { ...this.#step(i), input: source };
      const slots = this.#slotNames(i, feature.categories).map((
        name,
        value,
      ): Traced => ({
        source: { op: "equals", input: category, value },
        feature: {
          name: `${feature.name} = ${name}`,
          kind: "category",
          categories: ["false", "true"],
        },
        slotName: name,
      }));
      lineage.setVector(output, slots);
    });
  }

  #step(column: number): Step {
    const count = this.learned[column];
    const otherwise = otherwiseFor(this.params.handleInvalid, count);
    return { op: "ordinal", count, otherwise };
  }

  #slotNames(column: number, categories?: readonly string[]): string[] {
    const { dropLast, handleInvalid } = this.params;
    const names = range(this.learned[column]).map((i) =>
      categories?.[i] ?? String(i)
    );
    if (handleInvalid === "keep") names.push("invalidValues");
    return dropLast ? names.slice(0, -1) : names;
  }
}
