import { range } from "../common/arrays.ts";
import { DendroError, quote } from "../common/error.ts";
import { checkLimit } from "../common/limits.ts";
import { doubleText } from "../common/number_text.ts";
import { isSparse, isVector, sizeOf, type Vector } from "../common/value.ts";
import {
  arrayColumn,
  denseMatrix,
  type Matrix,
  readAll,
  SparseBuilder,
  takeRows,
  toSparse,
} from "../tree/matrix.ts";
import type { Attribute, Metadata } from "./field.ts";

/**
 * Which rows count as sparse vectors. It matters beyond looks: Spark sorts sparse before
 * dense, so it decides `randomSplit`. `"compact"` is `VectorAssembler`'s rule, whichever
 * form is smaller; an array has a 1 for each sparse row.
 */
export type VectorForm = "dense" | "sparse" | "compact" | Uint8Array;

/** A column of vectors of one size, none of them null. */
export class VectorColumn {
  readonly type = "vector";

  constructor(
    readonly matrix: Matrix,
    readonly metadata: Metadata = {},
    readonly form: VectorForm = matrix.layout,
  ) {}

  /** Checks each vector and copies it in. `name` is for messages. */
  static of(name: string, vectors: readonly unknown[]): VectorColumn {
    const size = isVector(vectors[0]) ? sizeOf(vectors[0]) : 0;
    vectors.forEach((vector, row) => {
      const fault = vectorFault(vector, size);
      if (!fault) return;
      throw new DendroError(
        `Cannot read column ${quote(name)} as vectors: row ${row + 1} ${fault}`,
      );
    });
    checkLimit("read vectors", "features", size, `column ${quote(name)}`);
    const checked = vectors as readonly Vector[];
    if (!checked.some(isSparse)) {
      const columns = range(size).map((slot) =>
        arrayColumn(Float64Array.from(checked as number[][], (v) => v[slot]))
      );
      return new VectorColumn(denseMatrix(checked.length, columns));
    }
    const builder = new SparseBuilder();
    for (const vector of checked) {
      if (isSparse(vector)) {
        vector.indices.forEach((slot, i) =>
          builder.add(slot, vector.values[i])
        );
      } else vector.forEach((value, slot) => builder.add(slot, value));
      builder.endRow();
    }
    const form = Uint8Array.from(checked, (vector) => +isSparse(vector));
    return new VectorColumn(builder.build(size), {}, form);
  }

  get length(): number {
    return this.matrix.numRows;
  }

  get size(): number {
    return this.matrix.numFeatures;
  }

  /** What one slot stands for. */
  slot(index: number): Attribute {
    return this.metadata.slots?.[index] ?? {};
  }

  take(rows: Uint32Array): VectorColumn {
    const { form } = this;
    return new VectorColumn(
      takeRows(this.matrix, rows),
      this.metadata,
      typeof form === "string"
        ? form
        : new Uint8Array(rows.length).map((_, i) => form[rows[i]]),
    );
  }

  withMetadata(metadata: Metadata): VectorColumn {
    return new VectorColumn(this.matrix, metadata, this.form);
  }

  /** A column of vectors has no missing rows. */
  missingMask(): undefined {
    return undefined;
  }

  /** A 1 for each row that counts as a sparse vector. */
  sparseMask(): Uint8Array {
    const { form, matrix, length, size } = this;
    if (typeof form !== "string") return form;
    const mask = new Uint8Array(length);
    if (form !== "compact") return mask.fill(+(form === "sparse"));
    const nonZeros = new Uint32Array(length);
    if (matrix.layout === "sparse") {
      const { rowStarts } = matrix;
      nonZeros.set(rowStarts.subarray(1).map((end, r) => end - rowStarts[r]));
    } else {
      const values = new Float64Array(length);
      for (const column of matrix.columns) {
        column.copyTo(values, 0);
        for (let r = 0; r < length; r++) nonZeros[r] += +(values[r] !== 0);
      }
    }
    return mask.map((_, row) => +(3 * nonZeros[row] + 4 < 2 * size));
  }

  /** The same vectors, in a dense matrix only if every one of them is dense. */
  settled(): VectorColumn {
    const mask = this.sparseMask();
    return mask.includes(1) || this.matrix.layout === "sparse"
      ? new VectorColumn(toSparse(this.matrix), this.metadata, mask)
      : new VectorColumn(this.matrix, this.metadata);
  }

  toArray(): Vector[] {
    const column = this.settled(), { matrix, size } = column;
    if (matrix.layout === "dense") {
      const slots = matrix.columns.map(readAll);
      return range(this.length).map((row) => slots.map((slot) => slot[row]));
    }
    return Array.from(column.sparseMask(), (sparse, row) => {
      const start = matrix.rowStarts[row], end = matrix.rowStarts[row + 1];
      const indices = Array.from(matrix.indices.subarray(start, end));
      const values = Array.from(matrix.values.subarray(start, end));
      if (sparse) return { size, indices, values };
      const dense = new Array<number>(size).fill(0);
      indices.forEach((slot, i) => dense[slot] = values[i]);
      return dense;
    });
  }

  /** The vectors as Spark prints them: `[1.0,2.5]` or `(692,[1,2],[1.0,2.0])`. */
  toTexts(): string[] {
    const list = (values: readonly number[]) => `[${values.map(doubleText)}]`;
    return this.toArray().map((vector) =>
      isSparse(vector)
        ? `(${vector.size},[${vector.indices}],${list(vector.values)})`
        : list(vector)
    );
  }
}

/** What keeps `value` from being a vector of `size` numbers, with the fix; else `undefined`. */
export function vectorFault(value: unknown, size: number): string | undefined {
  if (value === null || value === undefined) {
    return "is null; drop such rows with dropNulls()";
  }
  if (!isVector(value)) {
    return `is ${quote(value)}; give a number[] or { size, indices, values }`;
  }
  if (sizeOf(value) !== size) {
    return `has ${sizeOf(value)} entries where ${size} are expected; ` +
      "give every vector the same size";
  }
  const values = isSparse(value) ? value.values : value;
  for (let i = 0; i < values.length; i++) {
    if (typeof values[i] === "number") continue;
    return `holds ${quote(values[i])}; give numbers only`;
  }
  if (!isSparse(value)) return undefined;
  const { indices } = value;
  const isOrderly = Number.isInteger(size) && size >= 0 &&
    indices.length === values.length &&
    indices.every((index, i) =>
      Number.isInteger(index) && index > (indices[i - 1] ?? -1) && index < size
    );
  return isOrderly ? undefined : `has the indices ${quote(indices)}; ` +
    `give one for each value, ascending from 0 and below the size, ${size}`;
}
