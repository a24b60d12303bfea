// Numbers and dates for people to read. Exact values belong in tooltips.

import type { Feature } from "../tree/description.ts";

const USUAL_DIGITS = 4;
/** A value this short was most likely written by a person, so it is shown whole. */
const SHORT_DIGITS = 6;
/** Beyond this, digits are the noise of binary fractions: 42.349999999999994. */
const CLEAN_DIGITS = 13;
const EXACT_DIGITS = 17;
/** How far rounding may move a threshold, as a share of the way to its neighbour. */
const THRESHOLD_SLACK = 0.01;

const SECOND = 1000, MINUTE = 60 * SECOND, DAY = 1440 * MINUTE;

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
export function exactText(value: number): string {
  return numberText(value, CLEAN_DIGITS);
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
  return amountText(amount / 1000 ** thousands, digits) + "MBT"[thousands - 2];
}

/** How many significant digits show the span between two numbers, to about a hundredth of it. */
export function digitsToTellApart(low: number, high: number): number {
  const shared = Math.log10(Math.max(-low, high) / (high - low));
  return Number.isFinite(shared)
    ? Math.min(Math.max(Math.ceil(shared) + 2, 3), CLEAN_DIGITS)
    : USUAL_DIGITS;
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

/** A share as a whole percentage. Only all is `100%`, and only none is `0%`. */
export function percentText(share: number): string {
  const percent = Math.round(share * 100);
  if (percent === 100 && share < 1) return ">99%";
  return percent === 0 && share > 0 ? "<1%" : `${percent}%`;
}

/** A value of a number, date or timestamp feature. */
export function quantityText(
  feature: Feature,
  value: number,
  digits = CLEAN_DIGITS,
): string {
  if (!isTime(feature, value)) return numberText(value, digits);
  const [day, time] = new Date(value).toISOString().slice(0, -1).split("T");
  if (feature.kind === "date") return day;
  return `${day} ${time.replace(/(:00)?\.000$/, "")}`;
}

/**
 * The `t` of "x ≤ t", as short as it can be without misleading: 206 for 206.5 if the feature
 * holds whole numbers, a day for a date, and otherwise well apart from the next threshold.
 *
 * @param beside A value that is shown with it, and so must stay on its side.
 */
export function thresholdText(
  feature: Feature,
  threshold: number,
  rowValue = NaN,
): string {
  const shown = shorterThresholds(feature, threshold)
    .find((short) => rowValue <= short === rowValue <= threshold) ?? threshold;
  return quantityText(feature, shown, EXACT_DIGITS);
}

/** What may stand for a threshold, the shortest first. */
function shorterThresholds(feature: Feature, threshold: number): number[] {
  const slack = slackOf(feature, threshold);
  const isNear = (short: number): boolean =>
    Math.abs(short - threshold) <= slack;
  const floor = (unit: number): number => Math.floor(threshold / unit) * unit;
  if (feature.kind === "date") return [floor(DAY)];
  if (feature.kind === "timestamp") {
    return [...[floor(MINUTE), floor(SECOND)].filter(isNear), floor(1)];
  }
  const clean = rounded(threshold, CLEAN_DIGITS);
  if (feature.edges?.whole) return [floor(1), clean];
  const short = rounded(threshold, SHORT_DIGITS);
  if (short === clean || !feature.edges) return [short, clean];
  const roundings = [];
  for (let digits = USUAL_DIGITS; digits <= CLEAN_DIGITS; digits++) {
    roundings.push(rounded(threshold, digits));
  }
  return roundings.filter(isNear);
}

function slackOf({ edges }: Feature, threshold: number): number {
  if (!edges) return 0;
  const gaps = [edges.min, ...edges.thresholds, edges.max]
    .map((other) => Math.abs(other - threshold))
    .filter((gap) => gap > 0);
  return THRESHOLD_SLACK * gaps.reduce((a, b) => Math.min(a, b), Infinity);
}

function rounded(value: number, digits: number): number {
  const size = Math.abs(value);
  return size >= 10 ** digits && size < 1e15
    ? Math.round(value)
    : Number(value.toPrecision(digits));
}

function isTime({ kind }: Feature, value: number): boolean {
  return (kind === "date" || kind === "timestamp") &&
    !Number.isNaN(new Date(value).getTime());
}
