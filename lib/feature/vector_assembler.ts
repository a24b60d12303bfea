import { range } from "../common/arrays.ts";
import { checkLimit } from "../common/limits.ts";
import type { Attribute } from "../data/field.ts";
import type { Table } from "../data/table.ts";
import { VectorColumn } from "../data/vector_column.ts";
import type { Lineage, Traced } from "../pipeline/lineage.ts";
import * as p from "../pipeline/param.ts";
import type { FeatureSource } from "../pipeline/source.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { TableTransformer } from "../pipeline/transformer.ts";
import { denseMatrix, joinMatrices, type Matrix } from "../tree/matrix.ts";
import { outputOf } from "./column_params.ts";
import { HANDLE_INVALID, type HandleInvalid, InvalidRows } from "./invalid.ts";

/** The parameters of {@linkcode VectorAssembler}. */
export interface VectorAssemblerParams {
  /** The columns to join: numbers, booleans and vectors. */
  inputCols: readonly string[];
  /** The column to add. Without one, it is named after the stage. */
  outputCol?: string;
  /** What to do with a null or NaN. `"keep"` writes NaN. */
  handleInvalid: HandleInvalid;
}

/**
 * Joins columns into one vector column, keeping their names and categories. Nothing is copied.
 *
 * @example Two columns as features
 * ```ts
 * import assert from "node:assert/strict";
 * import { pl, VectorAssembler } from "@dendro/dendro";
 *
 * const assembler = new VectorAssembler({ inputCols: ["age", "height"], outputCol: "features" });
 * const [row] = await assembler.transform(pl.DataFrame({ age: [9], height: [134] })).collect();
 * assert.deepEqual(row.features, [9, 134]);
 * ```
 */
export class VectorAssembler extends TableTransformer<VectorAssemblerParams> {
  /** @internal */
  static readonly spec: StageSpec<VectorAssemblerParams> = {
    sparkPackage: "feature",
    params: {
      inputCols: p.required(p.columns()),
      outputCol: p.column(),
      handleInvalid: HANDLE_INVALID,
    },
  };

  /** @internal */
  transformTable(table: Table): Table {
    const act = "apply VectorAssembler",
      { inputCols, handleInvalid } = this.params;
    const invalid = new InvalidRows(table, handleInvalid, act);
    const parts = inputCols.map(
      (name): { matrix: Matrix; slots: Attribute[] } => {
        if (["vector", "other"].includes(table.column(name, act).type)) {
          const vectors = table.vectors(name, act);
          return { matrix: vectors.matrix, slots: slotsWithin(name, vectors) };
        }
        const column = table.numbers(name, act);
        const missing = handleInvalid === "keep"
          ? undefined
          : column.missingMask();
        missing?.forEach((isMissing, row) => {
          if (!isMissing) return;
          invalid.add(
            name,
            row,
            "; fill the gaps with Imputer, drop them with dropNulls(), or ",
          );
        });
        return {
          matrix: denseMatrix(table.numRows, [column.numbers()]),
          slots: [{ ...column.metadata.attribute, name }],
        };
      },
    );
    const slots = parts.flatMap((part) => part.slots);
    checkLimit(act, "features", slots.length);
    const matrix = joinMatrices(
      table.numRows,
      parts.map((part) => part.matrix),
    );
    const vectors = new VectorColumn(matrix, { slots }, "compact");
    return invalid.dropFrom(table.add(outputOf(this), vectors, act));
  }

  /** @internal */
  trace(lineage: Lineage): void {
    const { inputCols, handleInvalid } = this.params;
    const slotsOf = (name: string): Traced[] =>
      lineage.slots(name).map((slot, index): Traced => {
        // As in Spark, a NaN within a vector always passes.
        if (lineage.isVector(name)) {
          return { ...slot, slotName: nameWithin(name, slot.slotName, index) };
        }
        const source: FeatureSource = handleInvalid === "keep"
          ? slot.source
          : { op: "required", input: slot.source };
        return { ...slot, source, slotName: name };
      });
    lineage.setVector(outputOf(this), inputCols.flatMap(slotsOf));
  }
}

/** A vector's slots as they are named within a longer one. */
export function slotsWithin(name: string, vectors: VectorColumn): Attribute[] {
  return range(vectors.size).map((index) => {
    const slot = vectors.slot(index);
    return { ...slot, name: nameWithin(name, slot.name, index) };
  });
}

function nameWithin(
  column: string,
  slotName: string | undefined,
  index: number,
): string {
  return `${column}_${slotName ?? index}`;
}
