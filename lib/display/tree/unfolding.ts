import type { Branch } from "./branch.ts";
import type { TreeView } from "./view.ts";

/**
 * The splits to open when there is no room for all: the highlighted path first, then level
 * by level, and within a level those that explain the most.
 *
 * @param fits Whether there is room to open `next`, which `open` already holds.
 */
export function unfolded(
  view: TreeView,
  fits: (next: Branch, open: ReadonlySet<Branch>) => boolean,
): Set<Branch> {
  const isSplit = ({ node }: Branch): boolean => node.split !== undefined;
  const open = new Set<Branch>();
  const tryToOpen = (branch: Branch): boolean => {
    if (open.has(branch)) return true;
    if (!fits(branch, open.add(branch))) open.delete(branch);
    return open.has(branch);
  };
  [...view.path].filter(isSplit).every(tryToOpen);
  for (let level = [view.top]; level.length > 0;) {
    level = level.filter(isSplit)
      .sort((a, b) => b.worth - a.worth)
      .filter(tryToOpen)
      .flatMap((branch) => view.childrenOf(branch));
  }
  return open;
}
