// Spark's metadata JSON, in which a double needs its point and a seed all of its 64 bits.

import { doubleText } from "../common/number_text.ts";
import { isRecord } from "../common/value.ts";
import { Fault } from "./fault.ts";
import type { FoundStage } from "./saved_stage.ts";

/** The oldest layout that has all we write, so that every later Spark reads it. */
export const SPARK_VERSION = "3.5.0";

/** Its `class`, and whatever else that class saves. */
export type StageMetadata = Readonly<Record<string, unknown>> & {
  readonly class: string;
};

// Standard, but not yet in TypeScript's library.
const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };

const NOT_FINITE = new Map<unknown, number>([
  ["NaN", NaN],
  ["Inf", Infinity],
  ["-Inf", -Infinity],
  ["Infinity", Infinity],
  ["-Infinity", -Infinity],
]);

/** A number, or lists of numbers, marked for `jsonText` to write as Spark's doubles. */
export function asDoubles(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asDoubles);
  const text = doubleText(value as number);
  return Number.isFinite(value) ? rawJSON(text) : text.replace("inity", "");
}

/** The reverse of `asDoubles`. What is no double stays as it is. */
export function fromDoubles(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(fromDoubles);
  return NOT_FINITE.get(value) ?? value;
}

/** One line of JSON. */
export function jsonText(value: unknown): string {
  return JSON.stringify(
    value,
    (_, item) => typeof item === "bigint" ? rawJSON(String(item)) : item,
  );
}

/** Whole numbers that a double would round come as bigints. `name` is for the message. */
export function parseJson(text: string, name: string): unknown {
  const exact = (_: string, value: unknown, context?: { source?: string }) =>
    typeof value === "number" && !Number.isSafeInteger(value) &&
      /^-?\d+$/.test(context?.source ?? "")
      ? BigInt(context!.source!)
      : value;
  try {
    return JSON.parse(text, exact);
  } catch {
    throw new Fault(`${name} is incomplete or is not JSON`);
  }
}

export function parseMetadata(text: string): StageMetadata {
  const metadata = parseJson(text, "its metadata");
  if (isRecord(metadata) && typeof metadata.class === "string") {
    return metadata as StageMetadata;
  }
  throw new Fault("its metadata names no class");
}

/** The class that a stage loads as. Without its extras, one that has a stand-in is just that. */
export function savedClassOf(
  stage: Pick<FoundStage, "metadata" | "extras">,
): string {
  const { class: name, dendroClass } = parseMetadata(stage.metadata);
  return stage.extras !== undefined && typeof dendroClass === "string"
    ? dendroClass
    : name;
}
