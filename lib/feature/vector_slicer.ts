import { range } from "../common/arrays.ts";
import { DendroError, OptionError, quote, suggest } from "../common/error.ts";
import type { Table } from "../data/table.ts";
import { VectorColumn } from "../data/vector_column.ts";
import type { Lineage } from "../pipeline/lineage.ts";
import * as p from "../pipeline/param.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { TableTransformer } from "../pipeline/transformer.ts";
import { denseMatrix, type Matrix, SparseBuilder } from "../tree/matrix.ts";
import { ONE_COLUMN, type OneColumnParams, outputOf } from "./column_params.ts";

/** The parameters of {@linkcode VectorSlicer}. */
export interface VectorSlicerParams extends OneColumnParams {
  /** The slots to keep, by position from 0. */
  indices: readonly number[];
  /** More slots to keep, by the names that `VectorAssembler` gave them. They follow those of `indices`. */
  names: readonly string[];
}

function isSetOf(value: unknown, test: (item: unknown) => boolean): boolean {
  return p.isListOf(value, test) && new Set(value).size === value.length;
}

const ACT = "apply VectorSlicer";

/**
 * Keeps some slots of a vector, with their names and categories.
 *
 * @example The last slot and the first
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, VectorSlicer } from "@dendro/dendro";
 *
 * const slicer = new VectorSlicer({ inputCol: "features", outputCol: "kept", indices: [2, 0] });
 * const [row] = await slicer.transform(Dataset.fromRecords([{ features: [7, 8, 9] }])).collect();
 * assert.deepEqual(row.kept, [9, 7]);
 * ```
 */
export class VectorSlicer extends TableTransformer<VectorSlicerParams> {
  /** @internal */
  static readonly spec: StageSpec<VectorSlicerParams> = {
    sparkPackage: "feature",
    params: {
      ...ONE_COLUMN,
      indices: p.param<readonly number[]>(
        "int[]",
        "a list of different whole numbers from 0 up",
        (x) => isSetOf(x, (i) => Number.isInteger(i) && i as number >= 0),
        [],
      ),
      names: p.param<readonly string[]>(
        "string[]",
        "a list of different names",
        (x) => isSetOf(x, p.isText),
        [],
      ),
    },
  };

  /** @internal */
  transformTable(table: Table): Table {
    const input = table.vectors(this.params.inputCol, ACT);
    const names = range(input.size).map((slot) => input.slot(slot).name);
    const kept = this.#slotsAmong(names);
    this.#check(kept, names);
    const output = new VectorColumn(
      withSlots(input.matrix, kept),
      { slots: kept.map((slot) => input.slot(slot)) },
      input.sparseMask(),
    );
    return table.add(outputOf(this), output, ACT);
  }

  /** @internal */
  trace(lineage: Lineage): void {
    const inputs = lineage.certainSlots(this.params.inputCol);
    const kept = this.#slotsAmong(inputs.map(({ slotName }) => slotName));
    if (kept.every((slot) => slot in inputs)) {
      lineage.setVector(outputOf(this), kept.map((slot) => inputs[slot]));
    } else lineage.setUntraceable(outputOf(this), kept.length);
  }

  /** The slots to keep; -1 for a name that is not among the slots' own. */
  #slotsAmong(slotNames: readonly (string | undefined)[]): number[] {
    const { indices, names } = this.params;
    const positions = new Map(slotNames.map((name, slot) => [name, slot]));
    return [...indices, ...names.map((name) => positions.get(name) ?? -1)];
  }

  #check(
    kept: readonly number[],
    slotNames: readonly (string | undefined)[],
  ): void {
    const { inputCol, indices, names } = this.params, size = slotNames.length;
    const refusal = (state: string): DendroError =>
      new DendroError(`Cannot ${ACT}: column ${quote(inputCol)} ${state}`);
    if (kept.length === 0) {
      throw new OptionError(ACT, "it keeps no slots; set indices or names");
    }
    const beyond = indices.find((index) => index >= size);
    if (beyond !== undefined) {
      throw refusal(
        `has no slot ${beyond}; give indices below its size, ${size}`,
      );
    }
    names.forEach((name, i) => {
      const slot = kept[indices.length + i];
      if (slot < 0) {
        const known = slotNames.filter(p.isText);
        const fix = known.length > 0 ? suggest(name, known) : "use indices";
        throw refusal(`has no slot called ${quote(name)}; ${fix}`);
      }
      if (!indices.includes(slot)) return;
      throw refusal(
        `has ${quote(name)} in slot ${slot}, which is in indices too; ` +
          "ask for it once",
      );
    });
  }
}

/** Only these slots, in this order. */
function withSlots(matrix: Matrix, slots: readonly number[]): Matrix {
  const { numRows } = matrix;
  if (matrix.layout === "dense") {
    return denseMatrix(numRows, slots.map((slot) => matrix.columns[slot]));
  }
  const { rowStarts, indices, values } = matrix, builder = new SparseBuilder();
  const places = new Map(slots.map((slot, place) => [slot, place]));
  for (let row = 0; row < numRows; row++) {
    const entries: [place: number, value: number][] = [];
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      const place = places.get(indices[at]);
      if (place !== undefined) entries.push([place, values[at]]);
    }
    entries.sort(([a], [b]) => a - b);
    for (const [place, value] of entries) builder.add(place, value);
    builder.endRow();
  }
  return builder.build(slots.length);
}
