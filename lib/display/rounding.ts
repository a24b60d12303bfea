// Numbers and dates for people to read. Exact values belong in tooltips.

import { extentOf } from "../common/arrays.ts";
import type { Feature } from "../tree/description.ts";

const USUAL_DIGITS = 4;
/** Beyond this, digits are the noise of binary fractions: 42.349999999999994. */
const CLEAN_DIGITS = 13;
/** The most digits that survive the trip from decimal to binary and back. */
export const SAFE_DIGITS = 15;
const MOST_PERCENT_DECIMALS = 3;

export const SECOND = 1000, MINUTE = 60 * SECOND, DAY = 1440 * MINUTE;

/**
 * A number to so many significant digits, though never short of its whole part: `0.1235`,
 * `1978`, `123,457`. Commas start at five digits, so that years look like years.
 */
export function numberText(value: number, digits = USUAL_DIGITS): string {
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "∞");
  const size = Math.abs(value);
  const short = rounded(value, digits);
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) {
    return short.toExponential().replace("+", "");
  }
  const [whole, fraction] = String(short).split(".");
  const grouped = Math.abs(short) < 1e4
    ? whole
    : whole.replace(/\B(?=(\d{3})+$)/g, ",");
  return fraction ? `${grouped}.${fraction}` : grouped;
}

/** A number with all of its digits but the noise. */
export function exactText(value: number, leastDigits = 0): string {
  return numberText(value, Math.max(CLEAN_DIGITS, leastDigits));
}

/** `+0.25`, `−3`. */
export function signedText(amount: number, digits = 3): string {
  return (amount < 0 ? "−" : "+") + numberText(Math.abs(amount), digits);
}

/** A number that is never a year, so has commas from four digits: `1,204`, `12.5`. */
export function amountText(amount: number, digits = 3): string {
  return numberText(amount, digits).replace(/^(-?\d)(\d{3})\b/, "$1,$2");
}

/** The same, with ten million or more cut short where room is scarce: `12.3M`. */
export function compactText(amount: number, digits = 3): string {
  const size = Math.abs(rounded(amount, digits));
  if (!(size >= 1e7 && size < 1e15)) return amountText(amount, digits);
  const thousands = Math.floor(Math.log10(size) / 3);
  // With many digits, 1.000000000042T is harder to read than the whole number.
  if (digits > 2 * USUAL_DIGITS) return amountText(amount, digits);
  return amountText(amount / 1000 ** thousands, digits) + "MBT"[thousands - 2];
}

/** How many significant digits show the span between two numbers, to about a hundredth of it. */
export function digitsToTellApart(low: number, high: number): number {
  const shared = Math.log10(Math.max(-low, high) / (high - low));
  return Number.isFinite(shared)
    ? Math.min(Math.max(Math.ceil(shared) + 2, 3), SAFE_DIGITS)
    : USUAL_DIGITS;
}

/** Writes some numbers, and any between them, with the digits that tell them apart. */
export function numberTextAmong(
  values: readonly number[],
): (value: number) => string {
  const digits = Math.max(digitsToTellApart(...extentOf(values)), USUAL_DIGITS);
  return (value) => numberText(value, digits);
}

/**
 * The two ends of an axis, no more exact than its length calls for.
 *
 * @param isOpen Whether `low` is a threshold, so that the values lie above it.
 */
export function endTexts(
  feature: Feature,
  low: number,
  high: number,
  isOpen: boolean,
): string[] {
  if (feature.kind === "date") {
    return [isOpen ? low + DAY : low, high].map((end) =>
      quantityText(feature, end)
    );
  }
  if (feature.kind === "timestamp") {
    const unit = high - low > 10 * MINUTE ? MINUTE : 1;
    const [from, to] = [low, high].map((end) =>
      quantityText(feature, Math.floor(end / unit) * unit).split(" ")
    );
    return from[0] === to[0] ? [from[1], to[1]] : [from[0], to[0]];
  }
  const ends = feature.edges?.whole
    ? [Math.floor(isOpen ? low + 1 : low), Math.floor(high)]
    : [low, high];
  const digits = digitsToTellApart(low, high);
  return ends.map((end) =>
    Math.abs(end) < 1e4 ? numberText(end, digits) : compactText(end, digits)
  );
}

/**
 * A share as a percentage, with two digits of the smaller of it and the rest: `40%`, `0.12%`,
 * `99.6%`. Only all is `100%`, and only none is `0%`.
 */
export function percentText(share: number): string {
  const percent = 100 * share, least = 10 ** -MOST_PERCENT_DECIMALS;
  const smaller = Math.min(percent, 100 - percent);
  if (!(smaller > 0)) return `${Math.round(percent)}%`;
  if (smaller < least / 2) {
    return share < 0.5 ? `<${least}%` : `>${100 - least}%`;
  }
  const decimals = 1 - Math.floor(Math.log10(smaller));
  return `${
    Number(percent.toFixed(Math.min(decimals, MOST_PERCENT_DECIMALS)))
  }%`;
}

/** A value of a number, date or timestamp feature. A time names its zone. */
export function quantityText(
  feature: Feature,
  value: number,
  digits = CLEAN_DIGITS,
): string {
  if (!isTime(feature, value)) return numberText(value, digits);
  const [day, time] = new Date(value).toISOString().slice(0, -1).split("T");
  if (feature.kind === "date") return day;
  return `${day} ${time.replace(/(:00)?\.000$/, "")} UTC`;
}

/** To so many significant digits, though never short of the whole part. */
export function rounded(value: number, digits: number): number {
  const size = Math.abs(value);
  return size >= 10 ** digits && size < 1e15
    ? Math.round(value)
    : Number(value.toPrecision(digits));
}

function isTime({ kind }: Feature, value: number): boolean {
  return (kind === "date" || kind === "timestamp") &&
    !Number.isNaN(new Date(value).getTime());
}
