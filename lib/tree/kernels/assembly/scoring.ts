// @ts-nocheck: AssemblyScript, which its own compiler checks.

// lib/tree/scoring/flat_ensemble.ts lays the trees out, and says what a node's four words hold.

import { BLOCK_ROWS, BY_TABLE } from "../constants.ts";
import {
  addDouble,
  areInSet,
  binAt,
  doubleAt,
  isInSet,
  wordAt,
} from "./bins.ts";

/** Small trees are swept this many at a time, so that a row's score is read and written once for them. */
const SWEPT_TOGETHER: usize = 4;

/**
 * Sends the rows from `start` up to `end` down each tree, and adds to a row's `width` scores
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
    const own = scores + (((first - start) * width) << 3);
    for (let tree: usize = 0; tree < numTrees;) {
      const entry = trees + 12 * tree, root = wordAt(entry, 0);
      const values = leafValues + ((root * width) << 3);
      let swept: usize = 0;
      while (
        binBytes == 1 && swept < SWEPT_TOGETHER && tree + swept < numTrees
      ) {
        const numNodes = wordAt(entry, 3 * swept + 2);
        if (numNodes >= 256) break;
        sweep(
          nodes + (wordAt(entry, 3 * swept) << 4),
          numNodes,
          first,
          count,
          scratch + swept * BLOCK_ROWS,
        );
        swept++;
      }
      if (swept == SWEPT_TOGETHER) {
        addValuesOfFour(leafValues, entry, width, scratch, count, own);
      } else if (swept > 0) {
        for (let i: usize = 0; i < swept; i++) {
          addValues<u8>(
            leafValues + ((wordAt(entry, 3 * i) * width) << 3),
            width,
            scratch + i * BLOCK_ROWS,
            count,
            own,
          );
        }
      } else {
        const rootNode = nodes + (root << 4), depth = wordAt(entry, 1);
        if (binBytes == 1) walk<u8>(rootNode, depth, first, count, scratch);
        else if (binBytes == 2) {
          walk<u16>(rootNode, depth, first, count, scratch);
        } else walk<u32>(rootNode, depth, first, count, scratch);
        addValues<u32>(values, width, scratch, count, own);
      }
      tree += max<usize>(1, swept);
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
 * Finds each row's leaf in a small tree by testing every split on 128 rows, whose nodes stay in
 * registers. Parents come before their children, so one pass over the nodes is enough. It reads
 * past the last row, into the arrays that follow, and what it finds there is ignored.
 */
function sweep(
  root: usize,
  numNodes: usize,
  first: usize,
  count: usize,
  reached: usize,
): void {
  for (let row: usize = 0; row < count; row += 128) {
    let a = i8x16.splat(0), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
    for (let index: usize = 0; index < numNodes; index++) {
      const node = root + (index << 4), span = load<u32>(node + 8);
      if (span == 0 && load<u32>(node + 12) == index) continue;
      const bins = load<u32>(node) + first + row, from = load<u32>(node + 4);
      const here = i8x16.splat(index as i8),
        toLeft = i8x16.splat((load<u32>(node + 12) - index) as i8);
      if (span == u32(BY_TABLE)) {
        const low = v128.load(from), high = v128.load(from + 16);
        a = descend(a, here, toLeft, areInSet(v128.load(bins), low, high));
        b = descend(b, here, toLeft, areInSet(v128.load(bins + 16), low, high));
        c = descend(c, here, toLeft, areInSet(v128.load(bins + 32), low, high));
        d = descend(d, here, toLeft, areInSet(v128.load(bins + 48), low, high));
        e = descend(e, here, toLeft, areInSet(v128.load(bins + 64), low, high));
        f = descend(f, here, toLeft, areInSet(v128.load(bins + 80), low, high));
        g = descend(g, here, toLeft, areInSet(v128.load(bins + 96), low, high));
        h = descend(
          h,
          here,
          toLeft,
          areInSet(v128.load(bins + 112), low, high),
        );
      } else {
        // Shifting both sides by 128 turns the unsigned test into a signed one, which is quicker.
        const froms = i8x16.splat((from + 128) as i8),
          spans = i8x16.splat((span + 128) as i8);
        a = descend(a, here, toLeft, areInSpan(bins, froms, spans));
        b = descend(b, here, toLeft, areInSpan(bins + 16, froms, spans));
        c = descend(c, here, toLeft, areInSpan(bins + 32, froms, spans));
        d = descend(d, here, toLeft, areInSpan(bins + 48, froms, spans));
        e = descend(e, here, toLeft, areInSpan(bins + 64, froms, spans));
        f = descend(f, here, toLeft, areInSpan(bins + 80, froms, spans));
        g = descend(g, here, toLeft, areInSpan(bins + 96, froms, spans));
        h = descend(h, here, toLeft, areInSpan(bins + 112, froms, spans));
      }
    }
    v128.store(reached + row, a);
    v128.store(reached + row + 16, b);
    v128.store(reached + row + 32, c);
    v128.store(reached + row + 48, d);
    v128.store(reached + row + 64, e);
    v128.store(reached + row + 80, f);
    v128.store(reached + row + 96, g);
    v128.store(reached + row + 112, h);
  }
}

function areInSpan(bins: usize, froms: v128, spans: v128): v128 {
  return i8x16.lt_s(i8x16.sub(v128.load(bins), froms), spans);
}

/** Of sixteen rows' nodes, moves those that are `here` to a child. */
function descend(nodes: v128, here: v128, toLeft: v128, goesRight: v128): v128 {
  return i8x16.add(
    nodes,
    v128.and(i8x16.sub(toLeft, goesRight), i8x16.eq(nodes, here)),
  );
}

function addValues<Node>(
  values: usize,
  width: usize,
  reached: usize,
  count: usize,
  scores: usize,
): void {
  for (let k: usize = 0; k < width; k++) {
    for (let i: usize = 0; i < count; i++) {
      addDouble(
        scores + ((i * width + k) << 3),
        doubleAt(values, binAt<Node>(reached, i) * width + k),
      );
    }
  }
}

/** The same for four trees, added in their order. */
function addValuesOfFour(
  leafValues: usize,
  trees: usize,
  width: usize,
  reached: usize,
  count: usize,
  scores: usize,
): void {
  const step = width << 3;
  for (let k: usize = 0; k < width; k++) {
    const values = leafValues + (k << 3);
    const a = values + wordAt(trees, 0) * step,
      b = values + wordAt(trees, 3) * step;
    const c = values + wordAt(trees, 6) * step,
      d = values + wordAt(trees, 9) * step;
    let score = scores + (k << 3);
    for (let at = reached; at < reached + count; at++, score += step) {
      store<f64>(
        score,
        load<f64>(score) +
          load<f64>(a + load<u8>(at) * step) +
          load<f64>(b + load<u8>(at + BLOCK_ROWS) * step) +
          load<f64>(c + load<u8>(at + 2 * BLOCK_ROWS) * step) +
          load<f64>(d + load<u8>(at + 3 * BLOCK_ROWS) * step),
      );
    }
  }
}
