import { range } from "../common/arrays.ts";
import { DendroError, quote } from "../common/error.ts";
import { checkLimit } from "../common/limits.ts";
import type { Attribute } from "../data/field.ts";
import type { Table } from "../data/table.ts";
import { VectorColumn, type VectorForm } from "../data/vector_column.ts";
import type { Lineage } from "../pipeline/lineage.ts";
import type { Contents } from "../pipeline/saving.ts";
import { scaled, type Scaling } from "../pipeline/scaling.ts";
import { Model } from "../pipeline/transformer.ts";
import { tableOfVectors } from "../storage/vectors.ts";
import {
  arrayColumn,
  denseMatrix,
  mappedColumn,
  type Matrix,
  type NumberColumn,
  type SparseMatrix,
} from "../tree/matrix.ts";
import {
  type OneColumnParams,
  outputOf,
  vectorsOfSize,
} from "./column_params.ts";

/**
 * What the scalers' models share. For each of its `Statistic`s, one has learnt a number for each slot.
 * @internal
 */
export abstract class ScalerModel<
  P extends OneColumnParams = OneColumnParams,
  Statistic extends string = string,
> extends Model<P, Readonly<Record<Statistic, readonly number[]>>> {
  /**
   * What is done to each slot.
   * @internal
   */
  protected abstract scalings(): Scaling[];

  /**
   * Which of the scaled vectors count as sparse. Undefined if those that did before.
   * @internal
   */
  protected abstract get outputForm(): VectorForm | undefined;

  /**
   * Refuses a fit that met a value which would spoil its whole slot.
   * @internal
   */
  checkFit(vectors: VectorColumn): this {
    const statistics = Object.values<readonly number[]>(this.learned);
    const slot = range(vectors.size).find((slot) =>
      statistics.some((values) => !Number.isFinite(values[slot]))
    );
    if (slot === undefined) return this;
    const { name } = vectors.slot(slot);
    throw new DendroError(
      `Cannot fit ${this.className.replace(/Model$/, "")}: slot ${slot}${
        name === undefined ? "" : ` (${quote(name)})`
      } of column ${quote(this.params.inputCol)} holds NaN, an infinity or ` +
        "numbers too large to add; fill its gaps with Imputer, or drop such rows",
    );
  }

  /** @internal */
  override contents(): Contents {
    return { tables: { data: tableOfVectors(this.learned) } };
  }

  /** @internal */
  transformTable(table: Table): Table {
    const act = `apply ${this.className.replace(/Model$/, "")}`;
    const scalings = this.scalings(), { outputForm } = this;
    const input = vectorsOfSize(
      table,
      this.params.inputCol,
      scalings.length,
      act,
    );
    const slots = scalings.map((_, slot): Attribute => {
      const name = scaledName(input.slot(slot).name);
      return name === undefined ? {} : { name };
    });
    const matrix = scaledMatrix(input.matrix, scalings, !outputForm, act);
    const form = outputForm ?? input.sparseMask();
    const output = new VectorColumn(matrix, { slots }, form);
    return table.add(outputOf(this), output, act);
  }

  /** @internal */
  trace(lineage: Lineage): void {
    const scalings = this.scalings();
    const inputs = lineage.vector(this.params.inputCol, scalings.length) ?? [];
    lineage.setVector(
      outputOf(this),
      inputs.map(({ source, feature, slotName }, slot) => ({
        source: { op: "scale", ...scalings[slot], input: source },
        feature,
        slotName: scaledName(slotName),
      })),
    );
  }
}

/** A model that is fitted outside a pipeline knows nothing of the scaler, so the name has to say it. */
function scaledName(name: string | undefined): string | undefined {
  return name === undefined ? undefined : `scaled ${name}`;
}

/** @param keepsZeros Whether every scaling leaves 0 as it is. */
function scaledMatrix(
  matrix: Matrix,
  scalings: readonly Scaling[],
  keepsZeros: boolean,
  act: string,
): Matrix {
  const { numRows } = matrix;
  if (numRows === 0) {
    return denseMatrix(0, scalings.map(() => arrayColumn(new Float64Array())));
  }
  if (matrix.layout === "sparse" && keepsZeros) {
    const values = matrix.values.map((x, at) =>
      scaled(scalings[matrix.indices[at]], x)
    );
    return { ...matrix, values };
  }
  const columns = matrix.layout === "dense"
    ? matrix.columns
    : denseColumnsOf(matrix, act);
  return denseMatrix(
    numRows,
    columns.map((column, slot) =>
      mappedColumn(column, (x) => scaled(scalings[slot], x))
    ),
  );
}

function denseColumnsOf(
  { numRows, numFeatures, rowStarts, indices, values }: SparseMatrix,
  act: string,
): NumberColumn[] {
  const subject = "the result, whose zeros are no longer zeros,";
  checkLimit(act, "cellsInMemory", numRows * numFeatures, subject);
  const columns = range(numFeatures).map(() => new Float64Array(numRows));
  for (let row = 0; row < numRows; row++) {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      columns[indices[at]][row] = values[at];
    }
  }
  return columns.map(arrayColumn);
}
