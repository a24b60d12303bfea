/** The sum, added from left to right. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The position of the first largest value. NaN never wins. */
export function argMax(values: ArrayLike<number>): number {
  let best = 0, largest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] > largest) {
      best = i;
      largest = values[i];
    }
  }
  return best;
}

/** The values scaled to sum to 1; all zeros stay all zeros. */
export function normalized(values: readonly number[]): number[] {
  const total = sum(values);
  return values.map((value) => total === 0 ? 0 : value / total);
}

/** 0, 1, …, `length - 1`. */
export function range(length: number): number[] {
  const numbers = [];
  for (let i = 0; i < length; i++) numbers.push(i);
  return numbers;
}

/** The row numbers below `numRows` that pass `test`, which sees each once, in order. */
export function rowsWhere(
  numRows: number,
  test: (row: number) => boolean,
): Uint32Array {
  const rows = new Uint32Array(numRows);
  let count = 0;
  for (let row = 0; row < numRows; row++) if (test(row)) rows[count++] = row;
  return rows.subarray(0, count);
}

/** The values at `rows`. */
export function gather(
  values: ArrayLike<number>,
  rows: Uint32Array,
): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
  return picked;
}

/** The least and the greatest. */
export function extentOf(values: readonly number[]): [number, number] {
  return [
    values.reduce((a, b) => Math.min(a, b)),
    values.reduce((a, b) => Math.max(a, b)),
  ];
}

/** How many of some ascending numbers are below `value`. */
export function countBelow(
  ascending: readonly number[],
  value: number,
): number {
  let low = 0, high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
