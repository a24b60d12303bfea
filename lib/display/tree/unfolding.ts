import type { IndexedNode } from "./indexed_node.ts";
import type { TreeView } from "./view.ts";

/**
 * The splits to open when there is no room for all: the highlighted path first, then level
 * by level, and within a level those that explain the most.
 *
 * @param fits Whether there is room to open `next`, which `open` already holds.
 */
export function unfolded(
  view: TreeView,
  fits: (next: IndexedNode, open: ReadonlySet<IndexedNode>) => boolean,
): Set<IndexedNode> {
  const isSplit = ({ node }: IndexedNode): boolean => node.split !== undefined;
  const open = new Set<IndexedNode>();
  const tryToOpen = (indexed: IndexedNode): boolean => {
    if (open.has(indexed)) return true;
    if (!fits(indexed, open.add(indexed))) open.delete(indexed);
    return open.has(indexed);
  };
  [...view.path].filter(isSplit).every(tryToOpen);
  for (let level = [view.top]; level.length > 0;) {
    level = level.filter(isSplit)
      .sort((a, b) => b.totalGain - a.totalGain)
      .filter(tryToOpen)
      .flatMap((indexed) => view.childrenOf(indexed));
  }
  return open;
}
