import type { QuickRandom } from "../random.ts";

/**
 * Writes `count` distinct features to the start of `features`: all in order, or a sample by
 * Floyd's method. `marks` has a 0 for each feature, and is left so.
 */
export function sampleFeatures(
  count: number,
  random: QuickRandom,
  features: Uint32Array,
  marks: Uint8Array,
): void {
  if (count === marks.length) {
    for (let i = 0; i < count; i++) features[i] = i;
    return;
  }
  for (let i = 0, last = marks.length - count; i < count; i++, last++) {
    const drawn = random.below(last + 1);
    marks[features[i] = marks[drawn] ? last : drawn] = 1;
  }
  for (let i = 0; i < count; i++) marks[features[i]] = 0;
}
