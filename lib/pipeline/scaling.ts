// What a scaler does to one number, and the way back, which rounding makes less than plain algebra.

/** `(x - shift) * factor + offset`, rounded after each operation as in Spark. `factor` is not negative. */
export interface Scaling {
  readonly shift: number;
  readonly factor: number;
  readonly offset: number;
}

/** Few digits first, so that 39.1 comes back as 39.1. */
const DIGITS_TO_TRY = [7, 12, 15];

export function scaled({ shift, factor, offset }: Scaling, x: number): number {
  // A slot that was constant in fitting stays so, even for an infinity.
  if (factor === 0) return Number.isNaN(x) ? x : offset;
  return (x - shift) * factor + offset;
}

/** Whether larger numbers stay larger, so that there is a way back. */
export function isReversible({ shift, factor }: Scaling): boolean {
  return factor > 0 && Number.isFinite(factor) && Number.isFinite(shift);
}

/** A number that scales to `y`, with as few digits as can be found; else the greatest that scales to less. */
export function unscaled(scaling: Scaling, y: number): number {
  if (!Number.isFinite(y)) return y;
  const near = estimateOf(scaling, y), whole = Math.round(near) + 0;
  if (scaled(scaling, whole) === y) return whole;
  for (const digits of DIGITS_TO_TRY) {
    const x = Number(near.toPrecision(digits));
    if (scaled(scaling, x) === y) return x;
  }
  return unscaledThreshold(scaling, y);
}

/** The threshold that parts raw numbers just as `threshold` parts scaled ones. */
export function unscaledThreshold(scaling: Scaling, threshold: number): number {
  if (!Number.isFinite(threshold)) return threshold;
  return lastWhere(scaling, threshold, (y) => y <= threshold);
}

/** The greatest number that scales to less than `y`, and the greatest that scales to no more. */
export function boundsOfScaled(scaling: Scaling, y: number): number[] {
  return [
    lastWhere(scaling, y, (other) => other < y),
    unscaledThreshold(scaling, y),
  ];
}

/** How far from `x` a trip there and back can end, with room to spare. */
export function roundingErrorAt(
  { shift, factor, offset }: Scaling,
  x: number,
): number {
  const size = Math.abs(x) + Math.abs(shift) + Math.abs(offset / factor);
  return 4 * Number.EPSILON * size;
}

function estimateOf({ shift, factor, offset }: Scaling, y: number): number {
  return (y - offset) / factor + shift;
}

/** The greatest number whose scaled value passes a test that turns false at about `y`. By bisection. */
function lastWhere(
  scaling: Scaling,
  y: number,
  test: (y: number) => boolean,
): number {
  const passes = (x: number): boolean => test(scaled(scaling, x));
  const near = estimateOf(scaling, y), error = roundingErrorAt(scaling, near);
  let low = passes(near - error) ? near - error : -Number.MAX_VALUE;
  let high = near + error;
  if (!Number.isFinite(high) || passes(high)) high = Number.MAX_VALUE;
  if (passes(high)) return high;
  while (true) {
    const middle = low / 2 + high / 2;
    if (!(low < middle && middle < high)) return low;
    if (passes(middle)) low = middle;
    else high = middle;
  }
}
