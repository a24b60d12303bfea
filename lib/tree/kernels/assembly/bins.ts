// @ts-nocheck: AssemblyScript, which its own compiler checks.

import { MOST_TIMES, TIMES_BITS } from "../constants.ts";

// Callers pass `binBytes` as a type, so that each size gets its own compiled loop.

export function binAt<Bin>(bins: usize, index: usize): usize {
  return load<Bin>(bins + index * sizeof<Bin>()) as usize;
}

export function setBin<Bin>(bins: usize, index: usize, bin: usize): void {
  store<Bin>(bins + index * sizeof<Bin>(), bin as Bin);
}

export function wordAt(words: usize, index: usize): usize {
  return load<u32>(words + (index << 2)) as usize;
}

export function doubleAt(doubles: usize, index: usize): f64 {
  return load<f64>(doubles + (index << 3));
}

export function rowOf(draw: usize): usize {
  return draw >> TIMES_BITS;
}

export function timesOf(draw: usize): f64 {
  return (draw & MOST_TIMES) as i32;
}

export function addDouble(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value);
}

/** Adds two doubles to those at `address`. */
export function addCell(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}

/** For each of sixteen one-byte bins, all ones if it is in a set. `low` and `high` have a bit for each bin. */
export function areInSet(bins: v128, low: v128, high: v128): v128 {
  const place = v128.and(i16x8.shr_u(bins, 3), i8x16.splat(31));
  // A swizzle gives 0 for a place beyond its sixteen bytes.
  const bytes = v128.or(
    i8x16.swizzle(low, place),
    i8x16.swizzle(high, v128.xor(place, i8x16.splat(16))),
  );
  const bits = i8x16.swizzle(
    i64x2(0x8040201008040201, 0),
    v128.and(bins, i8x16.splat(7)),
  );
  return i8x16.eq(v128.and(bytes, bits), bits);
}

/** 1 if a bin's bit is set in `set`, else 0. */
export function isInSet(set: usize, bin: usize): u32 {
  return load<u8>(set + (bin >> 3)) >> u8(bin & 7) & 1;
}
