import { gather } from "../common/arrays.ts";
import { search } from "../common/value.ts";

/**
 * A column of numbers that may live outside JavaScript's memory. The engine reads it a
 * slice at a time, so it is never copied whole. NaN is a missing value.
 */
export interface NumberColumn {
  readonly length: number;
  /** Fills `out` with the values from row `start` on. */
  copyTo(out: Float64Array, start: number): void;
  take(rows: Uint32Array): NumberColumn;
}

/** Features stored column by column. */
export interface DenseMatrix {
  readonly layout: "dense";
  readonly numRows: number;
  readonly numFeatures: number;
  readonly columns: readonly NumberColumn[];
}

/** Features stored row by row, without their zeros. */
export interface SparseMatrix {
  readonly layout: "sparse";
  readonly numRows: number;
  readonly numFeatures: number;
  /** Row `r` owns the entries from `rowStarts[r]` up to `rowStarts[r + 1]`. */
  readonly rowStarts: Uint32Array;
  /** Each entry's feature, ascending within a row. */
  readonly indices: Uint32Array;
  readonly values: Float64Array;
}

export type Matrix = DenseMatrix | SparseMatrix;

export function arrayColumn(values: Float64Array): NumberColumn {
  return {
    length: values.length,
    copyTo: (out, start) => out.set(values.subarray(start, start + out.length)),
    take: (rows) => arrayColumn(gather(values, rows)),
  };
}

/** A column whose values are computed as they are read. */
export function mappedColumn(
  column: NumberColumn,
  change: (value: number) => number,
): NumberColumn {
  return {
    length: column.length,
    copyTo(out, start) {
      column.copyTo(out, start);
      for (let i = 0; i < out.length; i++) out[i] = change(out[i]);
    },
    take: (rows) => mappedColumn(column.take(rows), change),
  };
}

/** A copy of the whole column. */
export function readAll(column: NumberColumn): Float64Array {
  const values = new Float64Array(column.length);
  column.copyTo(values, 0);
  return values;
}

export function denseMatrix(
  numRows: number,
  columns: readonly NumberColumn[],
): DenseMatrix {
  return { layout: "dense", numRows, numFeatures: columns.length, columns };
}

export function sparseEntry(
  { rowStarts, indices, values }: SparseMatrix,
  row: number,
  feature: number,
): number {
  const at = search(indices, feature, rowStarts[row], rowStarts[row + 1]);
  return at < 0 ? 0 : values[at];
}

/** The given rows, in the given order. */
export function takeRows<M extends Matrix>(matrix: M, rows: Uint32Array): M {
  if (matrix.layout === "dense") {
    const columns = matrix.columns.map((column) => column.take(rows));
    return { ...matrix, numRows: rows.length, columns };
  }
  const from = matrix.rowStarts;
  const rowStarts = new Uint32Array(rows.length + 1);
  rows.forEach((row, i) => {
    rowStarts[i + 1] = rowStarts[i] + from[row + 1] - from[row];
  });
  const indices = new Uint32Array(rowStarts[rows.length]);
  const values = new Float64Array(indices.length);
  let next = 0;
  for (const row of rows) {
    for (let at = from[row]; at < from[row + 1]; at++, next++) {
      indices[next] = matrix.indices[at];
      values[next] = matrix.values[at];
    }
  }
  return { ...matrix, numRows: rows.length, rowStarts, indices, values };
}

/** Builds a sparse matrix one entry and one row at a time. */
export class SparseBuilder {
  #rowStarts = [0];
  #indices = new Uint32Array(1024);
  #values = new Float64Array(1024);
  #count = 0;

  /** Adds an entry to the current row. Features must ascend. */
  add(feature: number, value: number): void {
    if (this.#count === this.#indices.length) {
      const { buffer: indices } = this.#indices;
      const { buffer: values } = this.#values;
      this.#indices = new Uint32Array(indices.transfer(2 * indices.byteLength));
      this.#values = new Float64Array(values.transfer(2 * values.byteLength));
    }
    this.#indices[this.#count] = feature;
    this.#values[this.#count++] = value;
  }

  endRow(): void {
    this.#rowStarts.push(this.#count);
  }

  build(numFeatures: number): SparseMatrix {
    return {
      layout: "sparse",
      numRows: this.#rowStarts.length - 1,
      numFeatures,
      rowStarts: Uint32Array.from(this.#rowStarts),
      indices: this.#indices.subarray(0, this.#count),
      values: this.#values.subarray(0, this.#count),
    };
  }
}

/** The same numbers without their zeros. */
export function toSparse(matrix: Matrix): SparseMatrix {
  if (matrix.layout === "sparse") return matrix;
  const columns = matrix.columns.map(readAll);
  const builder = new SparseBuilder();
  for (let row = 0; row < matrix.numRows; row++) {
    for (let feature = 0; feature < columns.length; feature++) {
      const value = columns[feature][row];
      if (value !== 0) builder.add(feature, value);
    }
    builder.endRow();
  }
  return builder.build(matrix.numFeatures);
}

/** The features of all parts side by side. One sparse part makes the whole sparse. */
export function joinMatrices(
  numRows: number,
  parts: readonly Matrix[],
): Matrix {
  if (parts.every((part) => part.layout === "dense")) {
    return denseMatrix(numRows, parts.flatMap((part) => part.columns));
  }
  const sparseParts = parts.map(toSparse);
  const builder = new SparseBuilder();
  for (let row = 0; row < numRows; row++) {
    let offset = 0;
    for (const { rowStarts, indices, values, numFeatures } of sparseParts) {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        if (values[at] !== 0) builder.add(offset + indices[at], values[at]);
      }
      offset += numFeatures;
    }
    builder.endRow();
  }
  return builder.build(parts.reduce((n, part) => n + part.numFeatures, 0));
}

/** How many values a matrix stores. */
export function numEntriesOf(matrix: Matrix): number {
  return matrix.layout === "sparse"
    ? matrix.values.length
    : matrix.numRows * matrix.numFeatures;
}

/** One feature's value in every row, or in the given rows. */
export function slotValues(
  matrix: Matrix,
  feature: number,
  rows?: Uint32Array,
): Float64Array {
  if (matrix.layout === "dense") {
    const column = matrix.columns[feature];
    return readAll(rows ? column.take(rows) : column);
  }
  return new Float64Array(rows?.length ?? matrix.numRows)
    .map((_, i) => sparseEntry(matrix, rows ? rows[i] : i, feature));
}
