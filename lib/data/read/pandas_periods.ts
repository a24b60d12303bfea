// pandas stores a period, such as a month, as a count of such periods since 1970.

import pl from "../pl.ts";
import { MS_PER_DAY } from "../../common/date_parts.ts";
import { doubleSeries } from "../polars.ts";

const MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");
const WEEKDAYS = "SUN MON TUE WED THU FRI SAT".split(" ");

/** The length of each unit below a day, by its name and by its name before pandas 2.2. */
// deno-fmt-ignore
const MILLISECONDS: Readonly<Record<string, number>> = {
  h: 3_600_000, min: 60_000, s: 1000, ms: 1, us: 1e-3, ns: 1e-6,
  H: 3_600_000, T: 60_000, S: 1000, L: 1, U: 1e-3, N: 1e-6,
};

/**
 * The date or time at which each period starts.
 *
 * @param frequency Such as `M`, or `Q-MAR` for the quarters of a year that ends in March.
 */
export function periodStarts(
  counts: Float64Array,
  frequency: string,
): pl.Series {
  // A period of several units, such as `2M`, is counted in single ones.
  const [unit, end] = frequency.replace(/^\d+/, "").split("-");
  const times = doubleSeries(counts.map(startOf(unit, end)))
    .cast(pl.Int64).cast(pl.Datetime("ms"));
  return Object.hasOwn(MILLISECONDS, unit) ? times : times.cast(pl.Date);
}

/** A function from a period's count to its start, in milliseconds. */
function startOf(unit: string, end = ""): (count: number) => number {
  const shift = MONTHS.indexOf(end || "DEC") - 11;
  switch (unit) {
    case "Y":
    case "A":
      return (count) => Date.UTC(1970, 12 * count + shift);
    case "Q":
      return (count) => Date.UTC(1970, 3 * count + shift);
    case "M":
      return (count) => Date.UTC(1970, count);
    case "W":
      // Week 1 of those that end on a Sunday starts 3 days before 1970.
      return (count) =>
        (7 * count - 10 + WEEKDAYS.indexOf(end || "SUN")) * MS_PER_DAY;
    case "B":
      // Business days. 1970 starts on a Thursday.
      return (count) => (count + 2 * Math.floor((count + 3) / 5)) * MS_PER_DAY;
    case "D":
      return (count) => count * MS_PER_DAY;
  }
  if (Object.hasOwn(MILLISECONDS, unit)) {
    return (count) => count * MILLISECONDS[unit];
  }
  throw new Error(`periods of the frequency ${unit}`);
}
