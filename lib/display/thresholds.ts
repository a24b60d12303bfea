// A split's threshold as text that puts every training row on its true side.

import { range } from "../common/arrays.ts";
import type { Feature } from "../tree/description.ts";
import {
  DAY,
  MINUTE,
  quantityText,
  rounded,
  SAFE_DIGITS,
  SECOND,
} from "./rounding.ts";

const EXACT_DIGITS = 17;

/** The greatest training value that goes left, and the least that goes right. */
type Gap = readonly [below: number, above: number];

/**
 * The `t` of "x ≤ t": the shortest number between the training values on either side. If the
 * model does not know those, it is not rounded, but for 206 in place of 206.5 among whole numbers.
 *
 * @param rowValue A value that is shown with it, and so must stay on its side too.
 */
export function thresholdText(
  feature: Feature,
  threshold: number,
  rowValue = NaN,
): string {
  const gap = feature.edges?.gaps?.get(threshold);
  const candidates = [
    ...gap
      ? roundings(feature, threshold, gap).filter((x) => isIn(gap, x))
      : [],
    ...equivalents(feature, threshold),
  ];
  const shown = candidates.find((x) => rowValue <= x === rowValue <= threshold);
  return exactThresholdText(feature, shown ?? threshold);
}

/** A threshold with all of its digits. */
export function exactThresholdText(
  feature: Feature,
  threshold: number,
): string {
  return quantityText(feature, threshold, EXACT_DIGITS);
}

/** Round numbers near a threshold, the shortest first. */
function roundings(
  { kind }: Feature,
  threshold: number,
  [below, above]: Gap,
): number[] {
  const multiplesOf = (unit: number): number[] =>
    [Math.floor, Math.ceil].map((round) => round(threshold / unit) * unit);
  if (kind === "date") return [];
  if (kind === "timestamp") return [MINUTE, SECOND].flatMap(multiplesOf);
  // If any number of so many digits is in the gap, one of these three is.
  const near = [threshold, below / 2 + above / 2, below];
  return [
    ...Math.abs(threshold) < 10 ** SAFE_DIGITS ? multiplesOf(1) : [],
    ...range(SAFE_DIGITS).flatMap((i) => near.map((x) => rounded(x, i + 1))),
  ];
}

function isIn([below, above]: Gap, value: number): boolean {
  // A 32-bit 0.2 is a little over 0.2, but its reader sees it as 0.2.
  const looksLikeAbove = !Number.isInteger(above) &&
    Math.fround(value) === above;
  return below <= value && value < above && !looksLikeAbove;
}

/** Numbers that split the feature's values as the threshold does, whatever its neighbours. */
function equivalents(feature: Feature, threshold: number): number[] {
  const { kind, edges } = feature;
  if (kind === "date") return [Math.floor(threshold / DAY) * DAY];
  if (kind === "timestamp") return [Math.floor(threshold)];
  const gap = edges?.gaps?.get(threshold);
  return [
    ...edges?.whole ? [Math.floor(threshold)] : [],
    withoutNoise(feature, threshold),
  ].filter((x) => !gap || isIn(gap, x));
}

/** Drops only the noise of binary fractions, as in 42.349999999999994, and that of a scaler. */
function withoutNoise({ thresholdError }: Feature, threshold: number): number {
  const clean = rounded(threshold, SAFE_DIGITS);
  if (thresholdError === undefined) return clean;
  const error = thresholdError + 8 * Number.EPSILON * Math.abs(threshold);
  return [0, ...range(SAFE_DIGITS).map((i) => rounded(threshold, i + 1))]
    .find((x) => Math.abs(x - threshold) <= error) ?? clean;
}
