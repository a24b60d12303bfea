// Numbers 64-bit keys through a hash table of our own, since a `Map` would need a BigInt a row.

export interface KeyNumbers {
  /** Each row's number, in order of the keys' first appearance; -1 for a row that is left out. */
  readonly codes: Int32Array;
  /** For each number, its first row and how many rows have it. */
  readonly firstRows: number[];
  readonly counts: number[];
}

export function numberKeys(
  { buffer, byteOffset, length }: BigUint64Array | Float64Array,
  isLeftOut: Uint8Array | undefined,
): KeyNumbers {
  const halves = new Int32Array(buffer, byteOffset, 2 * length);
  const codes = new Int32Array(length);
  const firstRows: number[] = [], counts: number[] = [];
  let slots = slotsFor(halves, firstRows);
  for (let row = 0; row < length; row++) {
    if (isLeftOut?.[row]) {
      codes[row] = -1;
      continue;
    }
    const slot = slotOf(slots, halves, row), first = slots[slot];
    if (first >= 0) {
      counts[codes[row] = codes[first]]++;
      continue;
    }
    slots[slot] = row;
    codes[row] = firstRows.push(row) - 1;
    counts.push(1);
    if (2 * counts.length > slots.length) slots = slotsFor(halves, firstRows);
  }
  return { codes, firstRows, counts };
}

/** A roomy table, whose slots hold the first row of a key, or -1. */
function slotsFor(
  halves: Int32Array,
  firstRows: readonly number[],
): Int32Array {
  const bits = Math.max(12, 34 - Math.clz32(firstRows.length));
  const slots = new Int32Array(2 ** bits).fill(-1);
  for (const row of firstRows) slots[slotOf(slots, halves, row)] = row;
  return slots;
}

/** The slot that holds a row's key, or else the free one for it. */
function slotOf(slots: Int32Array, halves: Int32Array, row: number): number {
  const low = halves[2 * row],
    high = halves[2 * row + 1],
    last = slots.length - 1;
  const hash = Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1);
  for (let slot = hash >>> Math.clz32(last);; slot = (slot + 1) & last) {
    const first = slots[slot];
    if (
      first < 0 || (halves[2 * first] === low && halves[2 * first + 1] === high)
    ) return slot;
  }
}
