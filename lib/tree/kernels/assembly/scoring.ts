// @ts-nocheck: AssemblyScript, which its own compiler checks.

// lib/tree/scoring/flat_ensemble.ts lays the trees out, and says what a node's four words hold.

import { BLOCK_ROWS, BY_TABLE } from "../constants.ts";
import { areInSet, binAt, doubleAt, isInSet, wordAt } from "./bins.ts";

/**
 * Walks the rows from `start` up to `end` down each tree, and adds to a row's `width` scores
 * those of the leaf that it reaches. `scores` are those from `start` on.
 * `trees` holds each tree's root, depth and node count.
 */
export function addLeafValues(
  binBytes: u32,
  nodes: usize,
  trees: usize,
  numTrees: usize,
  leafValues: usize,
  width: usize,
  start: usize,
  end: usize,
  scores: usize,
  scratch: usize,
): void {
  for (let first = start; first < end; first += BLOCK_ROWS) {
    const count = min<usize>(BLOCK_ROWS, end - first);
    for (let tree: usize = 0; tree < numTrees; tree++) {
      const root = wordAt(trees, 3 * tree), depth = wordAt(trees, 3 * tree + 1);
      const numNodes = wordAt(trees, 3 * tree + 2);
      const rootNode = nodes + (root << 4);
      if (binBytes == 1 && numNodes < 256) {
        sweep(rootNode, numNodes, first, count, scratch);
      } else if (binBytes == 1) {
        walk<u8>(rootNode, depth, first, count, scratch);
      } else if (binBytes == 2) {
        walk<u16>(rootNode, depth, first, count, scratch);
      } else walk<u32>(rootNode, depth, first, count, scratch);
      const values = leafValues + ((root * width) << 3);
      addValues(
        values,
        width,
        scratch,
        count,
        scores + (((first - start) * width) << 3),
      );
    }
  }
}

/** Finds each row's leaf. All rows take one step before any takes the next, so none waits. */
function walk<Bin>(
  root: usize,
  depth: usize,
  first: usize,
  count: usize,
  reached: usize,
): void {
  for (let i: usize = 0; i < count; i++) store<u32>(reached + (i << 2), 0);
  for (; depth > 0; depth--) {
    for (let i: usize = 0; i < count; i++) {
      const node = root + (wordAt(reached, i) << 4);
      const bin = binAt<Bin>(load<u32>(node), first + i) as u32;
      const from = load<u32>(node, 4), span = load<u32>(node, 8);
      let goesRight = u32(bin - from < span);
      if (span == u32(BY_TABLE)) goesRight = isInSet(from, bin);
      store<u32>(reached + (i << 2), load<u32>(node, 12) + goesRight);
    }
  }
}

/**
 * Finds each row's leaf in a small tree by testing every split on sixteen rows at once.
 * Parents come before their children, so one pass over the nodes is enough. It reads up to
 * 15 bins past the last row, which are then ignored.
 */
function sweep(
  root: usize,
  numNodes: usize,
  first: usize,
  count: usize,
  reached: usize,
): void {
  const bytes = reached + (BLOCK_ROWS << 2);
  for (let i: usize = 0; i < count; i += 16) {
    v128.store(bytes + i, i8x16.splat(0));
  }
  for (let index: usize = 0; index < numNodes; index++) {
    const node = root + (index << 4), span = load<u32>(node, 8);
    const child = load<u32>(node, 12);
    if (child == index) continue;
    const bins = load<u32>(node) + first, from = load<u32>(node, 4);
    const here = i8x16.splat(index as i8),
      toLeft = i8x16.splat((child - index) as i8);
    if (span == u32(BY_TABLE)) {
      const low = v128.load(from), high = v128.load(from + 16);
      for (let i: usize = 0; i < count; i += 16) {
        descend(
          bytes + i,
          here,
          toLeft,
          areInSet(v128.load(bins + i), low, high),
        );
      }
      continue;
    }
    // Shifting both sides by 128 turns the unsigned test into a signed one, which is quicker.
    const froms = i8x16.splat((from + 128) as i8),
      spans = i8x16.splat((span + 128) as i8);
    for (let i: usize = 0; i < count; i += 16) {
      const goesRight = i8x16.lt_s(
        i8x16.sub(v128.load(bins + i), froms),
        spans,
      );
      descend(bytes + i, here, toLeft, goesRight);
    }
  }
  for (let i: usize = 0; i < count; i += 4) {
    const halves = i16x8.extend_low_i8x16_u(v128.load32_zero(bytes + i));
    v128.store(reached + (i << 2), i32x4.extend_low_i16x8_u(halves));
  }
}

/** Of sixteen rows' nodes, moves those that are `here` to a child. */
function descend(
  nodes: usize,
  here: v128,
  toLeft: v128,
  goesRight: v128,
): void {
  const at = v128.load(nodes);
  v128.store(
    nodes,
    i8x16.add(at, v128.and(i8x16.sub(toLeft, goesRight), i8x16.eq(at, here))),
  );
}

function addValues(
  values: usize,
  width: usize,
  reached: usize,
  count: usize,
  scores: usize,
): void {
  for (let k: usize = 0; k < width; k++) {
    let score = scores + (k << 3);
    for (let i: usize = 0; i < count; i++, score += width << 3) {
      const value = doubleAt(values, wordAt(reached, i) * width + k);
      store<f64>(score, load<f64>(score) + value);
    }
  }
}
