// @ts-nocheck: AssemblyScript, which its own compiler checks.

// Sums a large node with half the additions. Two features share a joint histogram, with a cell for
// each pair of their bins, and its two margins are their own histograms. A cell is one 64-bit word:
// a count for each class, or one count below a sum of labels that are rounded to whole numbers.

import {
  BLOCK_ROWS,
  COUNT_BITS,
  GROUP_FEATURES,
  JOINT_BINS,
  JOINT_BYTES,
  MOST_TIMES,
  VECTOR_BYTES,
} from "../constants.ts";
import { addDouble, rowOf, wordAt } from "./bins.ts";
import { warm } from "./histograms.ts";

const MOST_COUNT: u32 = (1 << COUNT_BITS) - 1;
const LINE_BYTES: usize = 8 * JOINT_BINS;
/** A staged row has what it adds at 0, and its bins' address at 8. A group's offsets are this far on. */
const OFFSETS: usize = BLOCK_ROWS * VECTOR_BYTES;
/** Adding this to a double leaves it, rounded, in the low bits. */
const ROUNDER: f64 = 6755399441055744;

/**
 * Adds draws to the joint histograms of the listed features, which ascend. The rows are unweighted
 * and have one-byte bins. Stops before a count could overflow, and returns how many draws it took.
 */
export function accumulateJoint(
  allBins: usize,
  rowBytes: usize,
  draws: usize,
  count: usize,
  labels: usize,
  labelScale: f64,
  numClasses: u32,
  features: usize,
  numListed: usize,
  joints: usize,
  scratch: usize,
): usize {
  let done: usize = 0, total: u32 = 0;
  while (done < count && total + BLOCK_ROWS * MOST_TIMES <= MOST_COUNT) {
    const size = min<usize>(BLOCK_ROWS, count - done),
      block = draws + (done << 2);
    const end = scratch + size * VECTOR_BYTES;
    // Stored, so that the reads are not optimised away.
    store<u32>(scratch, warm(allBins, rowBytes, block, size));
    for (let row = scratch; row < end; row += VECTOR_BYTES, done++) {
      const draw = wordAt(draws, done), times = (draw & MOST_TIMES) as u32;
      const label = load<f64>(labels + (done << 3));
      const whole = reinterpret<i64>(label * labelScale + ROUNDER) -
        reinterpret<i64>(ROUNDER);
      const once: i64 = numClasses
        ? 1 << (whole * COUNT_BITS)
        : (whole << COUNT_BITS) + 1;
      store<i64>(row, once * times);
      store<usize>(row + 8, allBins + rowOf(draw) * rowBytes);
      total += times;
    }
    for (let first: usize = 0; first < numListed; first += GROUP_FEATURES) {
      const numInGroup = min<usize>(GROUP_FEATURES, numListed - first);
      findCells(scratch, end, features + (first << 2), numInGroup);
      addToCells(scratch, end, joints + (first >> 1) * JOINT_BYTES, numInGroup);
    }
  }
  return done;
}

/** Gives each staged row the offset of its cell in each joint histogram of a group. */
function findCells(
  staged: usize,
  end: usize,
  features: usize,
  numInGroup: usize,
): void {
  const starts = i16x8.mul(
    i16x8(0, 1, 2, 3, 4, 5, 6, 0),
    i16x8.splat(JOINT_BYTES as i16),
  );
  // Each turn reads sixteen bins of every row, and picks the group's features among them.
  for (let next: usize = 0; next < numInGroup;) {
    const from = wordAt(features, next), isFirst = next == 0;
    let picks = i8x16.splat(-1);
    for (
      ;
      next < numInGroup && wordAt(features, next) < from + VECTOR_BYTES;
      next++
    ) {
      const isLane = i8x16.eq(
        i64x2(0x0706050403020100, 0x0f0e0d0c0b0a0908),
        i8x16.splat(next as i8),
      );
      picks = v128.bitselect(
        i8x16.splat((wordAt(features, next) - from) as i8),
        picks,
        isLane,
      );
    }
    for (let row = staged; row < end; row += VECTOR_BYTES) {
      const bins = i8x16.swizzle(v128.load(load<usize>(row + 8) + from), picks);
      const offsets = i16x8.add(
        i16x8.shl(v128.and(bins, i16x8.splat(0xff)), 3),
        i16x8.mul(i16x8.shr_u(bins, 8), i16x8.splat(LINE_BYTES as i16)),
      );
      v128.store(
        row + OFFSETS,
        i16x8.add(offsets, isFirst ? starts : v128.load(row + OFFSETS)),
      );
    }
  }
}

function addToCells(
  staged: usize,
  end: usize,
  joints: usize,
  numInGroup: usize,
): void {
  for (let row = staged; row < end; row += VECTOR_BYTES) {
    const value = load<i64>(row), low = load<u64>(row + OFFSETS);
    addWord(joints + (low as u16), value);
    addWord(joints + (u32(low) >> 16), value);
    addWord(joints + ((low >> 32) as u16), value);
    if (numInGroup <= 6) continue;
    const high = load<u64>(row + OFFSETS + 8);
    addWord(joints + ((low >> 48) as u32), value);
    addWord(joints + (high as u16), value);
    if (numInGroup <= 10) continue;
    addWord(joints + (u32(high) >> 16), value);
    addWord(joints + ((high >> 32) as u16), value);
  }
}

function addWord(address: usize, value: i64): void {
  store<i64>(address, load<i64>(address) + value);
}

/** Adds the margins of the joint histograms to the listed features' cells in `sums`, and clears them. */
export function addMargins(
  joints: usize,
  labelScale: f64,
  numClasses: u32,
  features: usize,
  numListed: usize,
  firstBins: usize,
  sums: usize,
): void {
  const cellBytes = (max(1, (numClasses + 1) >> 1) * VECTOR_BYTES) as usize;
  for (let i: usize = 0; i < numListed; i++) {
    const feature = wordAt(features, i),
      joint = joints + (i >> 1) * JOINT_BYTES;
    const numBins = wordAt(firstBins, feature + 1) - wordAt(firstBins, feature);
    const cells = sums + wordAt(firstBins, feature) * cellBytes;
    // The first of a pair picks a cell within a line, and the second picks the line.
    const across: usize = i & 1 ? LINE_BYTES : 8,
      along: usize = i & 1 ? 8 : LINE_BYTES;
    for (let bin: usize = 0; bin < numBins; bin++) {
      let word: i64 = 0;
      for (
        let at = joint + bin * across, end = at + JOINT_BINS * along;
        at < end;
        at += 2 * along
      ) {
        word += load<i64>(at) + load<i64>(at + along);
      }
      const cell = cells + bin * cellBytes;
      if (numClasses == 0) {
        addDouble(cell + 8, f64(word >> COUNT_BITS) / labelScale);
      }
      for (let k: u32 = 0; k < max(1, numClasses); k++, word >>= COUNT_BITS) {
        addDouble(cell + (k << 3), f64(word & MOST_COUNT));
      }
    }
  }
  // `addToCells` may add to two histograms more than it must.
  const end = joints + (((numListed + 1) >> 1) + 2) * JOINT_BYTES;
  for (let at = joints; at < end; at += VECTOR_BYTES) {
    v128.store(at, i64x2.splat(0));
  }
}
