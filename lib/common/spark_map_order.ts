// The order in which Spark visits a map whose keys are doubles. It decides how a sum over the
// map rounds. Spark fills its own `OpenHashMap`, and copies that into Scala's immutable `Map`.

import { murmur3 } from "./spark_random.ts";

/** Up to this size, Scala's map keeps the order in which it was filled. */
const MOST_UNHASHED = 4;
const OPEN_MAP_SLOTS = 64;
const BITS_PER_LEVEL = 5;

const bytes = new DataView(new ArrayBuffer(8));

/**
 * The positions of `keys`, in the order of Spark's map.
 *
 * @param keys Distinct, and neither 0 nor NaN.
 * @param entries The values as Spark meets them. It has each key at least once.
 */
export function sparkMapOrder(
  keys: readonly number[],
  entries: Float64Array,
): number[] {
  const positions = [...keys.keys()];
  if (keys.length > MOST_UNHASHED) {
    return inTrieOrder(positions, keys.map(scalaHash), 0);
  }
  positions.sort((a, b) => entries.indexOf(keys[a]) - entries.indexOf(keys[b]));
  const slots: number[] = [], word = new DataView(bytes.buffer, 0, 4);
  for (const position of positions) {
    word.setInt32(0, javaHash(keys[position]), true);
    let slot = murmur3(word, 0) & (OPEN_MAP_SLOTS - 1);
    for (let step = 1; slot in slots; step++) {
      slot = (slot + step) % OPEN_MAP_SLOTS;
    }
    slots[slot] = position;
  }
  return Object.values(slots);
}

/** Each level of Scala's hash trie lists the keys that are alone in their branch, then the other branches. */
function inTrieOrder(
  positions: number[],
  hashes: readonly number[],
  shift: number,
): number[] {
  if (shift >= 32) return positions;
  const byBits: number[][] = [];
  for (const position of positions) {
    const bits = (hashes[position] >>> shift) & (2 ** BITS_PER_LEVEL - 1);
    (byBits[bits] ??= []).push(position);
  }
  const alone: number[] = [], deeper: number[][] = [];
  byBits.forEach((branch) => {
    if (branch.length === 1) alone.push(branch[0]);
    else deeper.push(inTrieOrder(branch, hashes, shift + BITS_PER_LEVEL));
  });
  return alone.concat(...deeper);
}

/** Scala hashes a number as the narrowest type that holds it, and then mixes the bits. */
function scalaHash(value: number): number {
  let hash = value;
  if (value !== (value | 0)) {
    if (Number.isInteger(value) && Math.abs(value) < 2 ** 63) {
      hash = value ^ Math.floor(value / 2 ** 32);
    } else if (Math.fround(value) === value) {
      bytes.setFloat32(0, value);
      hash = bytes.getInt32(0);
    } else hash = javaHash(value);
  }
  hash += ~(hash << 9);
  hash ^= hash >>> 14;
  hash += hash << 4;
  return hash ^ (hash >>> 10);
}

function javaHash(value: number): number {
  bytes.setFloat64(0, value);
  return bytes.getInt32(0) ^ bytes.getInt32(4);
}
