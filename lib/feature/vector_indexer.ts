import { range } from "../common/arrays.ts";
import { quote } from "../common/error.ts";
import { LIMITS } from "../common/limits.ts";
import { doubleText } from "../common/number_text.ts";
import type { Run } from "../common/run.ts";
import { nominal } from "../data/field.ts";
import type { Table } from "../data/table.ts";
import { VectorColumn } from "../data/vector_column.ts";
import { SimpleEstimator } from "../pipeline/estimator.ts";
import type { Lineage, Traced } from "../pipeline/lineage.ts";
import * as p from "../pipeline/param.ts";
import type { Contents, Restoring } from "../pipeline/saving.ts";
import { scalingOf } from "../pipeline/source.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { applyStep, type Step } from "../pipeline/step.ts";
import { Model } from "../pipeline/transformer.ts";
import { Fault } from "../storage/fault.ts";
import { checkIndex } from "../storage/schema.ts";
import {
  arrayColumn,
  denseMatrix,
  type Matrix,
  readAll,
  SparseBuilder,
} from "../tree/matrix.ts";
import {
  ONE_COLUMN,
  type OneColumnParams,
  outputOf,
  vectorsOfSize,
  vectorsToFit,
} from "./column_params.ts";
import {
  HANDLE_INVALID,
  type HandleInvalid,
  InvalidRows,
  otherwiseFor,
  withUnknown,
} from "./invalid.ts";

/** The parameters of {@linkcode VectorIndexer}. */
export interface VectorIndexerParams extends OneColumnParams {
  /** A slot with at most this many distinct values is categorical. */
  maxCategories: number;
  /** What to do with an unseen value in such a slot. `"keep"` gives it the next free number. */
  handleInvalid: HandleInvalid;
}

/**
 * What a {@linkcode VectorIndexer} learns.
 * @internal
 */
export interface IndexedSlots {
  readonly numFeatures: number;
  /** For each categorical slot, its values by category number. */
  readonly values: ReadonlyMap<number, readonly number[]>;
}

const SPEC: StageSpec<VectorIndexerParams> = {
  sparkPackage: "feature",
  params: {
    ...ONE_COLUMN,
    maxCategories: p.integer(20, 2),
    handleInvalid: HANDLE_INVALID,
  },
};

/**
 * Finds the slots of a vector that have few distinct values, and numbers those as categories.
 *
 * @example Only the second slot has few values
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, VectorIndexer } from "@dendro/dendro";
 *
 * const data = Dataset.fromRecords([[1, 5], [2, 7], [3, 5]].map((features) => ({ features })));
 * const indexer = new VectorIndexer({ inputCol: "features", outputCol: "indexed", maxCategories: 2 });
 * const rows = await (await indexer.fit(data)).transform(data).collect();
 * assert.deepEqual(rows.map((row) => row.indexed), [[1, 0], [2, 1], [3, 0]]);
 * ```
 */
export class VectorIndexer
  extends SimpleEstimator<VectorIndexerParams, VectorIndexerModel> {
  /** @internal */
  static readonly spec: StageSpec<VectorIndexerParams> = SPEC;

  /** @internal */
  protected learn(table: Table): VectorIndexerModel {
    const { matrix } = vectorsToFit(table, this);
    const { maxCategories } = this.params;
    const values = new Map<number, number[]>();
    distinctValues(matrix, maxCategories + 1).forEach((distinct, slot) => {
      if (distinct.size > maxCategories) return;
      // 0 stays 0, so that sparse vectors stay sparse.
      const others = [...distinct].filter((x) => x !== 0).sort((a, b) => a - b);
      values.set(slot, distinct.has(0) ? [0, ...others] : others);
    });
    return new VectorIndexerModel(this.given, this.uid, {
      numFeatures: matrix.numFeatures,
      values,
    });
  }
}

/** Each slot's distinct values other than NaN, up to `most` of them. */
function distinctValues(matrix: Matrix, most: number): Set<number>[] {
  const sets = range(matrix.numFeatures).map(() => new Set<number>());
  const note = (slot: number, value: number): void => {
    if (sets[slot].size < most && !Number.isNaN(value)) sets[slot].add(value);
  };
  if (matrix.layout === "dense") {
    matrix.columns.forEach((column, slot) => {
      for (const value of readAll(column)) {
        if (sets[slot].size === most) break;
        note(slot, value);
      }
    });
    return sets;
  }
  const stored = new Uint32Array(matrix.numFeatures);
  matrix.indices.forEach((slot, at) => {
    note(slot, matrix.values[at]);
    stored[slot]++;
  });
  stored.forEach((count, slot) => count < matrix.numRows && note(slot, 0));
  return sets;
}

const SAVED = {
  numFeatures: "int",
  categoryMaps: { map: ["int", { map: ["double", "int"] }] },
} as const;

/** A fitted {@linkcode VectorIndexer}. */
export class VectorIndexerModel
  extends Model<VectorIndexerParams, IndexedSlots> {
  /** @internal */
  static readonly spec: StageSpec<VectorIndexerParams> = SPEC;

  /** The size of the vectors. */
  get numFeatures(): number {
    return this.learned.numFeatures;
  }

  /** For each categorical slot, the number of each of its values. */
  get categoryMaps(): Map<number, Map<number, number>> {
    return new Map(
      [...this.learned.values].map((
        [slot, values],
      ) => [slot, new Map(values.map((x, i) => [x, i]))]),
    );
  }

  /** @internal */
  override contents(): Contents {
    const { numFeatures, categoryMaps } = this;
    const rows = [{ numFeatures, categoryMaps }];
    return { tables: { data: { columns: SAVED, rows } } };
  }

  /** @internal */
  static override restore({ saved, options, uid }: Restoring): unknown {
    const { numFeatures, categoryMaps } = saved.row(SAVED);
    checkIndex(numFeatures, LIMITS.features + 1, "numFeatures");
    const values = new Map<number, number[]>();
    for (const [slot, map] of [...categoryMaps].sort(([a], [b]) => a - b)) {
      checkIndex(slot, numFeatures, "a categorical slot");
      const entries = [...map].sort(([, a], [, b]) => a - b);
      if (entries.some(([, number], i) => number !== i)) {
        throw new Fault(
          `the categories of slot ${slot} have a gap or a repeat`,
        );
      }
      values.set(slot, entries.map(([value]) => value));
    }
    return new VectorIndexerModel(options, uid, { numFeatures, values });
  }

  /** @internal */
  transformTable(table: Table, run: Run): Table {
    const act = "apply VectorIndexer",
      { inputCol, handleInvalid } = this.params;
    const input = vectorsOfSize(table, inputCol, this.numFeatures, act)
      .settled();
    const invalid = new InvalidRows(table, handleInvalid, act),
      steps = this.#steps();
    const recode = (slot: number, row: number, value: number): number => {
      const step = steps.get(slot),
        category = step ? applyStep(step, value) : value;
      if (category !== undefined) return category!;
      invalid.add(
        inputCol,
        row,
        `, whose ${value} in slot ${slot} is not among the fitted categories; `,
      );
      return NaN;
    };
    const slots = range(input.size).map((slot) =>
      steps.has(slot)
        ? { ...input.slot(slot), ...nominal(this.#names(slot)) }
        : input.slot(slot)
    );
    const neverZero = [...this.learned.values].flatMap(([slot, values]) =>
      values.includes(0) ? [] : [slot]
    );
    let leftOut: number | undefined;
    const matrix = recodeStored(
      withZerosStored(input, neverZero, (slot) => leftOut ??= slot),
      (slot) => steps.has(slot),
      recode,
    );
    if (leftOut !== undefined) {
      run.notices.add(
        `a sparse vector in column ${
          quote(inputCol)
        } has 0 in slot ${leftOut}, which VectorIndexer never saw there ` +
          "and, as in Spark, takes for the slot's first category; fit it on rows that have that 0",
      );
    }
    const vectors = new VectorColumn(matrix, { slots }, input.form);
    return invalid.dropFrom(table.add(outputOf(this), vectors, act));
  }

  /** @internal */
  trace(lineage: Lineage): void {
    const { inputCol } = this.params, steps = this.#steps();
    const inputs = lineage.vector(inputCol, this.numFeatures) ?? [];
    const slots = inputs.map((input, slot): Traced => {
      const values = this.learned.values.get(slot);
      if (!values) return input;
      const names = values.map((value) => categoryName(input, value));
      return {
        ...input,
        source: { ...steps.get(slot)!, input: input.source },
        feature: {
          name: input.feature.name,
          kind: "category",
          categories: withUnknown(names, this.params.handleInvalid),
        },
      };
    });
    lineage.setVector(outputOf(this), slots);
  }

  /** For each categorical slot. */
  #steps(): Map<number, Step> {
    return new Map([...this.categoryMaps].map(([slot, positions]) => {
      const otherwise = otherwiseFor(this.params.handleInvalid, positions.size);
      return [slot, { op: "lookup", positions, otherwise }];
    }));
  }

  #names(slot: number): readonly string[] {
    const names = this.learned.values.get(slot)!.map(doubleText);
    return withUnknown(names, this.params.handleInvalid);
  }
}

/** What a slot's value stands for in the raw table. Categories that had names keep them. */
function categoryName({ source, feature }: Traced, value: number): string {
  const scaling = scalingOf(source), { input } = scaling;
  const read = input.op === "required" ? input.input : input;
  const isBoolean = read.op === "column" && read.type === "boolean";
  const known = isBoolean ? ["false", "true"] : feature.categories;
  const raw = scaling.unscaled(value);
  return known?.[raw] ?? doubleText(raw);
}

/**
 * The vectors' matrix, in which every dense row has an entry for these ascending slots. As in Spark,
 * the zeros that a sparse vector leaves out are not looked at: `onLeftOut` is told of each.
 */
function withZerosStored(
  vectors: VectorColumn,
  slots: readonly number[],
  onLeftOut: (slot: number) => void,
): Matrix {
  const { matrix } = vectors;
  if (matrix.layout === "dense" || slots.length === 0) return matrix;
  const { rowStarts, indices, values, numFeatures } = matrix;
  const builder = new SparseBuilder(), isSparse = vectors.sparseMask();
  const addZero = (row: number, slot: number): void =>
    isSparse[row] ? onLeftOut(slot) : builder.add(slot, 0);
  for (let row = 0; row < matrix.numRows; row++) {
    let next = 0;
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      while (slots[next] < indices[at]) addZero(row, slots[next++]);
      if (slots[next] === indices[at]) next++;
      builder.add(indices[at], values[at]);
    }
    while (next < slots.length) addZero(row, slots[next++]);
    builder.endRow();
  }
  return builder.build(numFeatures);
}

/** Recodes the entries that the matrix stores. */
function recodeStored(
  matrix: Matrix,
  isRecoded: (slot: number) => boolean,
  recode: (slot: number, row: number, value: number) => number,
): Matrix {
  if (matrix.layout === "dense") {
    const columns = matrix.columns.map((column, slot) =>
      isRecoded(slot)
        ? arrayColumn(readAll(column).map((x, row) => recode(slot, row, x)))
        : column
    );
    return denseMatrix(matrix.numRows, columns);
  }
  let row = 0;
  const values = matrix.values.map((value, at) => {
    while (at >= matrix.rowStarts[row + 1]) row++;
    return recode(matrix.indices[at], row, value);
  });
  return { ...matrix, values };
}
