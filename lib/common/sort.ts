/** Buckets of up to this many values are left to insertion sort. */
const SMALL = 24;
/** Values that still crowd into one bucket after this many rounds go to the built-in sort. */
const MOST_ROUNDS = 3;

/**
 * Sorts numbers, none of them NaN, in place. It is a bucket sort on an even grid, which is several
 * times as fast as the built-in sort, most of all where values repeat.
 */
export function sortNumbers(values: Float64Array): Float64Array {
  distribute(values, new Float64Array(values.length), MOST_ROUNDS);
  for (let i = 1; i < values.length; i++) {
    const value = values[i];
    let at = i;
    for (; at > 0 && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
  return values;
}

/** Brings each value to within `SMALL` places of its own. */
function distribute(
  values: Float64Array,
  spare: Float64Array,
  rounds: number,
): void {
  const { length } = values;
  let least = Infinity, most = -Infinity;
  for (let i = 0; i < length; i++) {
    const value = spare[i] = values[i];
    if (value < least) least = value;
    if (value > most) most = value;
  }
  if (length <= SMALL || least === most) return;
  const scale = length / (most - least);
  if (rounds === 0 || !(scale > 0 && scale < Infinity)) {
    return void values.sort();
  }
  const ends = new Uint32Array(length + 2);
  for (let i = 0; i < length; i++) ends[((spare[i] - least) * scale | 0) + 1]++;
  for (let bucket = 1; bucket < ends.length; bucket++) {
    ends[bucket] += ends[bucket - 1];
  }
  for (let i = 0; i < length; i++) {
    values[ends[(spare[i] - least) * scale | 0]++] = spare[i];
  }
  for (let bucket = 0, start = 0; start < length; start = ends[bucket++]) {
    if (ends[bucket] - start > SMALL) {
      distribute(values.subarray(start, ends[bucket]), spare, rounds - 1);
    }
  }
}
