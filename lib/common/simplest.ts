const SECOND = 1000, MINUTE = 60 * SECOND, HOUR = 60 * MINUTE, DAY = 24 * HOUR;

/**
 * The roundest number from `below` to less than `above`: a multiple of the largest of 1000, 500,
 * 100, 50 and so on that has one there, or for a time of a day, an hour, a minute or a second.
 */
export function simplestBetween(
  below: number,
  above: number,
  isTime = false,
): number {
  const middle = below / 2 + above / 2;
  const top =
    Math.ceil(Math.log10(Math.max(Math.abs(below), Math.abs(above)))) + 1;
  const units = isTime
    ? [DAY, HOUR, MINUTE, SECOND, 1]
    : Array.from({ length: 32 }, (_, i) =>
      Number(`${i % 2 ? 5 : 10}e${top - 1 - (i >> 1)}`));
  for (const unit of units) {
    const nearest = Math.round(middle / unit);
    for (const multiple of [nearest, nearest - 1]) {
      const value = Number((multiple * unit).toPrecision(15));
      // A 32-bit 0.2 is a little over 0.2, but whoever types 0.2 means that value.
      const looksLikeAbove = !Number.isInteger(above) &&
        Math.fround(value) === above;
      if (below <= value && value < above && !looksLikeAbove) return value;
    }
  }
  return below;
}
