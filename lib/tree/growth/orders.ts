// Orders of growth: which open node is split next, and when to stop. Each works with any number
// of histograms from one up. With fewer, more nodes are summed from their rows.

import type { Children, Grower, PendingNode } from "./grower.ts";
import type { FoundSplit, OpenNode } from "./split_finder.ts";

/**
 * Grows all that is below `top`, depth first, so that its rows stay in the cache. It yields the
 * work done, in rows times levels.
 */
export function* growDepthFirst<Histogram>(
  grower: Grower<Histogram>,
  top: PendingNode<Histogram>,
  histograms: readonly Histogram[],
  maxDepth: number,
): Generator<number> {
  const free = [...histograms], stack = [top];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { node } = next, histogram = grower.histogramOf(next, free);
    const children = grower.apply(node, grower.finder.find(node, histogram));
    yield levelWork(node, children, maxDepth);
    stack.push(...grower.childHistograms(children, histogram, free));
  }
}

/** Rows times the levels that a step settles for them: one, or all that are left below a leaf. */
export function levelWork(
  node: OpenNode,
  children: Children | undefined,
  maxDepth: number,
): number {
  const levels = maxDepth - node.depth;
  let work = node.count * levels;
  for (const { count } of children?.open ?? []) work -= count * (levels - 1);
  return work;
}

/** Always takes the split that lowers the loss most, up to `maxLeaves`. It yields 1 for each split. */
export function* growBestFirst<Histogram>(
  grower: Grower<Histogram>,
  histograms: readonly Histogram[],
  maxLeaves: number,
): Generator<number> {
  const free = [...histograms];
  // Ascending by priority, and of equals the earliest last.
  const queue: (PendingNode<Histogram> & { split: FoundSplit })[] = [];
  const search = (pending: PendingNode<Histogram>): void => {
    const { node } = pending, histogram = grower.histogramOf(pending, free);
    const split = grower.finder.find(node, histogram);
    const isKept = typeof split !== "string" && free.length > 0;
    if (!isKept) free.push(histogram);
    if (typeof split === "string") return grower.makeLeaf(node, split);
    const at = queue.findLastIndex((other) =>
      other.split.priority < split.priority
    );
    queue.splice(at + 1, 0, {
      node,
      split,
      histogram: isKept ? histogram : undefined,
    });
  };

  search({ node: grower.root() });
  for (
    let numLeaves = 2;
    numLeaves <= maxLeaves && queue.length > 0;
    numLeaves++
  ) {
    const { node, split, histogram } = queue.pop()!;
    const children = grower.apply(node, split)!;
    if (numLeaves === maxLeaves) {
      children.open.forEach((child) => grower.makeLeaf(child));
    } else {
      // Left before right, so that ties do not depend on which histograms were at hand.
      grower.childHistograms(children, histogram, free).sort((a, b) =>
        a.node.start - b.node.start
      ).forEach(search);
    }
    yield 1;
  }
  for (const { node } of queue) grower.makeLeaf(node);
}
