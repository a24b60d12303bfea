import { isDeepStrictEqual } from "node:util";
import type { Run } from "../common/run.ts";

/**
 * Maps `items` a group at a time, where a group is the items with equal keys, so that they can
 * share work. The results are in the order of `items`.
 */
export async function mapByGroup<T, Result>(
  items: readonly T[],
  keyOf: (item: T) => unknown,
  run: Run,
  mapGroup: (group: T[], run: Run) => Promise<Result[]>,
): Promise<Result[]> {
  const groups: { key: unknown; positions: number[] }[] = [];
  items.forEach((item, position) => {
    const key = keyOf(item);
    const group = groups.find((other) => isDeepStrictEqual(other.key, key));
    if (group) group.positions.push(position);
    else groups.push({ key, positions: [position] });
  });
  const results = new Array<Result>(items.length);
  for (const [index, { positions }] of groups.entries()) {
    const group = positions.map((position) => items[position]);
    const mapped = await mapGroup(group, run.part(index, groups.length));
    positions.forEach((position, i) => results[position] = mapped[i]);
  }
  return results;
}
