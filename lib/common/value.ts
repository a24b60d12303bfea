/** A vector that stores only some of its entries; the rest are 0. */
export interface SparseVector {
  /** How many entries the vector has, stored or not. */
  readonly size: number;
  /** Positions of the stored entries, ascending from 0. */
  readonly indices: readonly number[];
  /** The stored entries. */
  readonly values: readonly number[];
}

/** A dense or a sparse vector. */
export type Vector = readonly number[] | SparseVector;

/** One row, by column name. */
export type Row = Readonly<Record<string, unknown>>;

/** A class as the label column spells it. */
export type Label = number | string | boolean;

/** Whether `value` has the shape of a sparse vector. A row may have columns of the same three names. */
export function isSparse(value: unknown): value is SparseVector {
  return isRecord(value) && "size" in value && isList(value.indices) &&
    isList(value.values);
}

function isList(value: unknown): boolean {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** Whether `value` has the shape of a vector. Typed arrays count as dense ones. */
export function isVector(value: unknown): value is Vector {
  return isList(value) || isSparse(value);
}

/** How many entries a vector has. */
export function sizeOf(vector: Vector): number {
  return isSparse(vector) ? vector.size : vector.length;
}

/** One entry of a vector. */
export function entryOf(vector: Vector, index: number): number {
  if (!isSparse(vector)) return vector[index];
  const at = search(vector.indices, index, 0, vector.indices.length);
  return at < 0 ? 0 : vector.values[at];
}

/** Where `target` is among the ascending `sorted[start..end)`, or -1. */
export function search(
  sorted: ArrayLike<number>,
  target: number,
  start: number,
  end: number,
): number {
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (sorted[middle] === target) return middle;
    if (sorted[middle] < target) start = middle + 1;
    else end = middle;
  }
  return -1;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
