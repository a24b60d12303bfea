// What Spark's format has no place for, sealed to the rest of the stage by a checksum.

import { sum } from "../common/arrays.ts";
import { isRecord } from "../common/value.ts";
import { checksumOf } from "./checksum.ts";
import { Fault } from "./fault.ts";
import type { FoundStage } from "./saved_stage.ts";

export const EXTRAS_FILE = "dendro.json";

/**
 * Goes up whenever an older Dendro would misread what a newer one saves. Format 2 added the Auto
 * estimators, all in optional fields, so format 1 is read by the same code.
 */
const FORMAT = 2;

/** Plain data, which may hold `Map`s, bigints and any number. */
export type Extras = Readonly<Record<string, unknown>>;

type SparkFiles = Pick<FoundStage, "metadata" | "tables">;

export function sealExtras(extras: Extras, beside: SparkFiles): string {
  const checksum = sealOf(extras, beside);
  return JSON.stringify({ format: FORMAT, checksum, extras }, tagged);
}

/** Extras that pass are just what `sealExtras` was given, and need no other check. */
export function unsealExtras(text: string, beside: SparkFiles): Extras {
  const { format, checksum, extras } = parseExtras(text);
  if (typeof format === "number" && format > FORMAT) {
    throw new Fault(
      `it is in format ${format}, and this Dendro reads up to ${FORMAT}`,
      "update Dendro",
    );
  }
  if (
    (format === 1 || format === FORMAT) && checksum === sealOf(extras, beside)
  ) {
    return extras as Extras;
  }
  throw new Fault(
    `${EXTRAS_FILE} does not match the files beside it, so one of them was changed or damaged`,
    `restore the folder, or delete ${EXTRAS_FILE} to load only what Spark would`,
  );
}

function sealOf(extras: unknown, { metadata, tables }: SparkFiles): number {
  // A sum, since rows may come back in any order.
  const rowSums = Object.entries(tables).map((
    [name, { rows }],
  ) => [name, sum(rows.map(checksumOf))]);
  return checksumOf([extras, metadata.trim(), Object.fromEntries(rowSums)]);
}

function parseExtras(text: string): Record<string, unknown> {
  try {
    return { ...untagged(JSON.parse(text)) as object };
  } catch {
    throw new Fault(`${EXTRAS_FILE} is incomplete or is not JSON`);
  }
}

/** What JSON lacks is written as `{ "$": [kind, content] }`. */
function tagged(_key: string, value: unknown): unknown {
  if (typeof value === "number") {
    if (Object.is(value, -0)) return { $: ["number", "-0"] };
    return Number.isFinite(value) ? value : { $: ["number", String(value)] };
  }
  if (typeof value === "bigint") return { $: ["bigint", String(value)] };
  if (value instanceof Map) return { $: ["map", [...value]] };
  return isRecord(value) && "$" in value
    ? { $: ["object", Object.entries(value)] }
    : value;
}

function untagged(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(untagged);
  if (!isRecord(value)) return value;
  if (!("$" in value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, untagged(item)]),
    );
  }
  const [kind, content] = untagged(value.$) as [string, never];
  if (kind === "number") return Number(content);
  if (kind === "bigint") return BigInt(content);
  return kind === "map" ? new Map(content) : Object.fromEntries(content);
}
