// One date or time in its usual spellings, as milliseconds since 1970, or NaN. One that names no
// zone is taken as UTC, so a file reads the same on every machine.

import type { DateOrder } from "./options.ts";

/** What the text of a date may leave open. */
export interface DateReading {
  readonly order: DateOrder;
  /** The latest year that two digits can stand for. */
  readonly latestYear: number;
}

/** Two-digit years run from 1969 to 2068, as POSIX has it. */
export const USUAL_READING: DateReading = { order: "dmy", latestYear: 2068 };

const MONTHS =
  "january february march april may june july august september october november december"
    .split(" ");

const DATE =
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. 年]|\. )(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?(?:\2|,? |月)(\d{1,4})日?(?:(?:T|,? +)(.+))?$/i;
const TIME =
  /^(\d{1,2}):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|GMT)?(?:([+-]\d\d):?(\d\d)?)?$/i;

/** A year with a month or a quarter: 2021-01, 2021M01, 01/2021, Jan 2021, Jan-21, 2021 Q1. */
const PERIODS = [
  /^(?<year>(1[6-9]|2[01])\d\d)(([-/M年])(?<month>\d\d?)月?|[-/ ](?<name>[a-z]{3,9})|[- ]?Q(?<quarter>[1-4]))$/i,
  /^((?<month>\d\d?)[-/]|(?<name>[a-z]{3,9})[.,]?[-/ ]|Q(?<quarter>[1-4])[-/ ]?)(?<year>(1[6-9]|2[01])\d\d)$/i,
  /^(?<name>[a-z]{3})-(?<year>\d\d)$/i,
];

/** A whole date, with or without a time of day. */
function parseDay(text: string, { order, latestYear }: DateReading): number {
  const match = DATE.exec(text);
  if (!match) return NaN;
  const [, first, gap, second, third, time] = match;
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
  return startOf(year, month, +day, latestYear) +
    (time === undefined ? 0 : parseTime(time));
}

/** The first day of a month or a quarter. */
function parsePeriod(text: string, { latestYear }: DateReading): number {
  for (const pattern of PERIODS) {
    const parts = pattern.exec(text)?.groups;
    if (!parts) continue;
    const month = parts.month ?? parts.name ?? `${3 * +parts.quarter - 2}`;
    return startOf(parts.year, month, 1, latestYear);
  }
  return NaN;
}

function startOf(
  year: string,
  month: string,
  day: number,
  latestYear: number,
): number {
  const monthIndex = isWord(month)
    ? MONTHS.findIndex((name) => name.startsWith(month.toLowerCase()))
    : +month - 1;
  const date = new Date(0);
  date.setUTCFullYear(
    year.length === 4 ? +year : latestYear - (latestYear - +year) % 100,
    monthIndex,
    day,
  );
  return date.getUTCMonth() === monthIndex ? date.getTime() : NaN;
}

function isWord(part: string): boolean {
  return Number.isNaN(+part);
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

/** A date, a month, a quarter, or a time of day, which is put on the first day of 1970. */
export function parseDate(text: string, reading = USUAL_READING): number {
  const day = parseDay(text, reading);
  if (!Number.isNaN(day)) return day;
  return text.includes(":") ? parseTime(text) : parsePeriod(text, reading);
}

/** Whether a text is a whole date, with the day or the month first. */
export function isDay(text: string): boolean {
  return (["dmy", "mdy"] as const).some((order) =>
    !Number.isNaN(parseDay(text, { ...USUAL_READING, order }))
  );
}

/** The dates that a few texts would be, were those that are dates a column. */
export function parseDates(texts: readonly string[]): number[] {
  const [dayFirst, monthFirst] = (["dmy", "mdy"] as const).map((order) =>
    texts.map((text) => parseDate(text, { ...USUAL_READING, order }))
  );
  const order = likelierOrder(dayFirst, monthFirst);
  if (order) return order === "dmy" ? dayFirst : monthFirst;
  return dayFirst.map((time, i) => time === monthFirst[i] ? time : NaN);
}

/** The order in which more texts are dates, given what they are in each. */
export function likelierOrder(
  dayFirst: readonly number[],
  monthFirst: readonly number[],
): DateOrder | undefined {
  const lead = dayFirst.filter(Number.isFinite).length -
    monthFirst.filter(Number.isFinite).length;
  return lead === 0 ? undefined : lead > 0 ? "dmy" : "mdy";
}
