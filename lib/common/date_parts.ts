// The parts of a time that recur, in UTC. Times are milliseconds since 1970.

/** A part of a time. The weekday and the month count from 0, for Monday and for January. */
export type DatePart = "weekday" | "month" | "day" | "hour";

interface DatePartSpec {
  /** After how many days its values recur. */
  readonly period: number;
  /** The name of each value, if they are categories. */
  readonly names?: readonly string[];
  of(date: Date): number;
}

export const MS_PER_DAY = 86_400_000;

export const DATE_PARTS: Readonly<Record<DatePart, DatePartSpec>> = {
  weekday: {
    period: 7,
    names: "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(
      " ",
    ),
    of: (date) => (date.getUTCDay() + 6) % 7,
  },
  month: {
    period: 365,
    names:
      "January February March April May June July August September October November December"
        .split(" "),
    of: (date) => date.getUTCMonth(),
  },
  day: { period: 31, of: (date) => date.getUTCDate() },
  hour: { period: 1, of: (date) => date.getUTCHours() },
};

/** NaN for a missing time. */
export function datePartOf(part: DatePart, time: number): number {
  return DATE_PARTS[part].of(new Date(time));
}

/** What the feature is called, as in `weekday of date`. */
export function datePartName(column: string, part: DatePart): string {
  return `${part} of ${column}${part === "hour" ? " (UTC)" : ""}`;
}
