// Dates and times in their usual spellings. One that names no zone is taken as UTC, so a
// file reads the same on every machine.

import pl from "../pl.ts";
import { notice } from "../../common/notice.ts";
import { lazy } from "../../common/lazy.ts";
import { categoriesOf } from "../categories.ts";
import { doubleSeries, evaluate } from "../polars.ts";
import { parsedExactly } from "../polars_internals.ts";
import { ScalarColumn } from "../scalar_column.ts";
import { type Cells, firstRow, matching } from "./cells.ts";
import type { DateOrder } from "./options.ts";

const MONTHS =
  "january february march april may june july august september october november december"
    .split(" ");

const ORDERS = ["dmy", "mdy"] as const;

const DATE =
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. 年]|\. )(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?(?:\2|,? |月)(\d{1,4})日?(?:(?:T|,? +)(.+))?$/i;
const TIME =
  /^(\d{1,2}):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|GMT)?(?:([+-]\d\d):?(\d\d)?)?$/i;

/** Dates whose first two numbers could be day and month either way round. */
const OPEN_ORDER = "^[0-9]{1,2}[-/][0-9]{1,2}[-/]";
const SHORT_YEAR = "^[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{2}([^0-9]|$)";

/** Two-digit years from this one on are in the 1900s, as POSIX has it. */
const FIRST_SHORT_YEAR = 69;

/** Milliseconds since 1970, or NaN. `order` counts only where the text leaves it open. */
function parseDate(text: string, order: DateOrder): number {
  const match = DATE.exec(text);
  if (!match) return NaN;
  const [, first, gap, second, third, time] = match;
  const isWord = (part: string): boolean => Number.isNaN(+part);
  const isNamed = isWord(first) || isWord(second);
  // Neither "10 20 30" nor the version 1.2.10 is a date.
  const isDotted = gap === "." && first.length < 4 && third.length < 4;
  if (!isNamed && (gap === " " || (isDotted && (first + second).length < 4))) {
    return NaN;
  }
  const [year, month, day] = isWord(first)
    ? [third, first, second]
    : first.length === 4 || (order === "ymd" && third.length < 4)
    ? [first, second, third]
    : order === "mdy" && !isNamed
    ? [third, first, second]
    : [third, second, first];
  if (year.length % 2 === 1 || day.length > 2) return NaN;
  const monthIndex = isWord(month)
    ? MONTHS.findIndex((name) => name.startsWith(month.toLowerCase()))
    : +month - 1;
  const century = year.length === 4
    ? 0
    : +year < FIRST_SHORT_YEAR
    ? 2000
    : 1900;
  const date = new Date(0);
  date.setUTCFullYear(century + +year, monthIndex, +day);
  if (date.getUTCMonth() !== monthIndex) return NaN;
  return date.getTime() + (time === undefined ? 0 : parseTime(time));
}

/** Milliseconds since midnight in UTC, or NaN. */
function parseTime(text: string): number {
  const match = TIME.exec(text);
  if (!match || +match[1] > (match[5] ? 12 : 23)) return NaN;
  const [
    ,
    hour,
    minute,
    second = 0,
    fraction = "",
    half,
    zone = "",
    zoneMinutes = 0,
  ] = match;
  const hours = half ? +hour % 12 + (/p/i.test(half) ? 12 : 0) : +hour;
  const offset = +zone * 60 +
    (zone.startsWith("-") ? -zoneMinutes : +zoneMinutes);
  return ((hours * 60 + +minute - offset) * 60 + +second) * 1000 +
    +fraction.padEnd(3, "0").slice(0, 3);
}

export function isDate(text: string): boolean {
  return ORDERS.some((order) => !Number.isNaN(parseDate(text, order)));
}

/** A column of dates. Each distinct text is parsed once. */
export class DateCells {
  readonly #categories = lazy(() =>
    categoriesOf(new ScalarColumn(this.cells.values))
  );
  readonly #texts = lazy(() =>
    this.#categories().distinct.toArray() as string[]
  );

  constructor(readonly cells: Cells) {}

  /** The order that the column's own dates show, as 31/01/2024 does. */
  provenOrder(): DateOrder | undefined {
    if (!matching(this.cells.values, OPEN_ORDER).any()) return undefined;
    const [dayFirst, monthFirst] = ORDERS.map((order) =>
      this.#times(order).filter((time) => !Number.isNaN(time)).length
    );
    return dayFirst === monthFirst
      ? undefined
      : ORDERS[+(monthFirst > dayFirst)];
  }

  /** The order for a column that shows none: the table's, or else an error if it matters. */
  unprovenOrder(tableOrder: DateOrder | undefined): DateOrder {
    // Nobody writes the month first with dots, so those are not open.
    if (!matching(this.cells.values, OPEN_ORDER).any()) return "dmy";
    if (tableOrder) return tableOrder;
    const [dayFirst, monthFirst] = ORDERS.map((order) => this.#times(order));
    const code = dayFirst.findIndex((x, i) => !Object.is(x, monthFirst[i]));
    if (code < 0) return "dmy";
    throw this.cells.fault(
      this.#categories().codes.indexOf(code),
      "and no date shows whether the day or the month comes first",
      'pass { dateOrder: "dmy" } or { dateOrder: "mdy" }',
    );
  }

  /** Timestamps if any cell has a time of day, else dates; null for what is neither. */
  read(order: DateOrder): pl.Series {
    const { values } = this.cells;
    const times = this.#readIso() ?? this.#readEach(order);
    return matching(values, ":").filter(times.isNotNull()).any()
      ? times
      : times.cast(pl.Date);
  }

  /** Tells how a date such as 13/01/24 was read, since its year could be at either end. */
  noticeShortYears(dates: pl.Series): void {
    const isShort = matching(this.cells.values, SHORT_YEAR).bitand(
      dates.isNotNull(),
    );
    if (!isShort.any()) return;
    const row = firstRow(isShort);
    const [day] = new ScalarColumn(dates.slice(row, 1)).toTexts();
    notice(
      `${this.cells.describe(row)}, read as ${day}; ` +
        'pass { dateOrder: "ymd" } if the year comes first',
    );
  }

  /** The quick way, for a column that is all in one ISO spelling. */
  #readIso(): pl.Series | undefined {
    const { values, sample } = this.cells;
    const iso = /^\d{4}-\d\d-\d\d(?:([T ])\d\d:\d\d:\d\d(\.\d+)?(Z?))?$/.exec(
      sample[0],
    );
    if (!iso || matching(values, "^[0-9]{4}-").not().any()) return undefined;
    const [, gap, fraction, zone] = iso;
    const format = `%Y-%m-%d${
      gap ? `${gap}%H:%M:%S${fraction ? "%.f" : ""}${zone}` : ""
    }`;
    const times = evaluate(values, (text) => parsedExactly(text, format));
    return times.nullCount() === values.nullCount() ? times : undefined;
  }

  #readEach(order: DateOrder): pl.Series {
    const { codes } = this.#categories(), byCode = this.#times(order);
    const times = new Float64Array(codes.length).map((_, row) =>
      byCode[codes[row]] ?? NaN
    );
    return doubleSeries(times).cast(pl.Int64).cast(pl.Datetime("ms"));
  }

  #times(order: DateOrder): number[] {
    return this.#texts().map((text) => parseDate(text, order));
  }
}
