// The fixed parts of an exported module. They take and refuse the values that `predict` does.

import { ACCENTED, PADDING } from "../data/clean_text.ts";

/** A function that a module has only if one of its inputs needs it. */
export type Helper =
  | "cleanText"
  | "partsOf"
  | "readNumber"
  | "readInteger"
  | "readFlag"
  | "readText"
  | "readTime"
  | "readEntry";

const ESCAPED_PADDING = [...PADDING]
  .map((mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`).join(
    "",
  );

export const HELPERS: Readonly<Record<Helper | "shared", string>> = {
  shared: String.raw`function read(record, name, wanted, ...types) {
  if (!Object.hasOwn(record, name)) {
    throw new Error("Cannot predict: the record has no " + JSON.stringify(name) + "; give null for a missing value");
  }
  const value = record[name] ?? NaN;
  if (Number.isNaN(value) || types.includes(typeof value)) return value;
  refuse(record, name, "but the model was fitted on " + wanted);
}

function refuse(record, name, reason) {
  const value = record[name], shown = typeof value === "string" ? JSON.stringify(value) : String(value);
  throw new Error("Cannot predict: " + JSON.stringify(name) + " is " + shown + ", " + reason);
}`,

  readNumber: String.raw`function readNumber(record, name) {
  const value = read(record, name, "numbers", "number", "bigint", "boolean");
  return (record[name] ?? null) === null ? undefined : Number(value);
}`,

  readInteger:
    `/** A number beyond 2 ** 53 has lost digits, and so is no category; give a bigint. */
function readInteger(record, name) {
  const value = read(record, name, "numbers", "number", "bigint");
  return Number.isSafeInteger(value) ? BigInt(value) : value;
}`,

  cleanText:
    `/** Text as Dendro reads it from a file: unpadded, with plain spaces and joined accents. */
function cleanText(text) {
  if (text === null) return null;
  const padding = "${ESCAPED_PADDING}";
  let start = 0, end = text.length;
  while (start < end && padding.includes(text[start])) start++;
  while (end > start && padding.includes(text[end - 1])) end--;
  return text.slice(start, end).replaceAll("\\u00a0", " ").replace(${ACCENTED}, (letter) => letter.normalize());
}`,

  readFlag: String.raw`function readFlag(record, name) {
  return read(record, name, "booleans", "boolean");
}`,

  readText: String.raw`function readText(record, name) {
  const value = read(record, name, "text", "string", "boolean");
  return Number.isNaN(value) ? null : String(value);
}`,

  readTime: String
    .raw`/** A Date or ISO text, as milliseconds since 1970. A time without a zone is in UTC. */
function readTime(record, name) {
  const value = read(record, name, "dates", "object", "string");
  if (Number.isNaN(value)) return value;
  const iso = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d:\d\d)?)?$/.exec(value);
  const time = value instanceof Date ? +value : iso ? Date.parse(iso[1] + "T" + (iso[2] ?? "00:00") + (iso[3] ?? "Z")) : NaN;
  return Number.isNaN(time) ? refuse(record, name, "but the model was fitted on dates") : time;
}`,

  partsOf:
    `/** In UTC. The weekday and the month count from 0, for Monday and for January. */
function partsOf(time) {
  const date = new Date(time);
  return { weekday: (date.getUTCDay() + 6) % 7, month: date.getUTCMonth(), day: date.getUTCDate(), hour: date.getUTCHours() };
}`,

  readEntry: String.raw`function readEntry(record, name, index, size) {
  const vector = read(record, name, "vectors", "object");
  if ((vector.size ?? vector.length) !== size) refuse(record, name, "but the model was fitted on vectors of " + size);
  return vector.indices ? vector.values[vector.indices.indexOf(index)] ?? 0 : vector[index] ?? NaN;
}`,
};
