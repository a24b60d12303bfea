import { range } from "../../lib/common/arrays.ts";
import { XorShiftRandom } from "../../lib/common/spark_random.ts";
import type { Row } from "../../lib/common/value.ts";

/** Rows made from a seeded stream of uniform numbers. */
export function rowsOf(
  count: number,
  row: (uniform: () => number, index: number) => Row,
): Row[] {
  const random = new XorShiftRandom(7);
  return range(count).map((i) => row(() => random.nextDouble(), i));
}
