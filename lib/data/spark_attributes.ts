// Column attributes to and from the JSON that Spark keeps in a field's metadata, as `ml_attr`.

import { checkLimit } from "../common/limits.ts";
import type { Attribute, Field, Metadata } from "./field.ts";

/** One scalar column or vector slot. */
interface SparkAttribute {
  readonly type?: string;
  readonly idx?: number;
  readonly name?: string;
  readonly vals?: readonly string[];
  readonly num_vals?: number;
}

/** A vector's slots, listed by their type. */
interface SparkAttributeGroup {
  readonly num_attrs?: number;
  readonly attrs?: Readonly<Record<string, readonly SparkAttribute[]>>;
}

/** The `metadata` of a field in Spark's JSON schema. */
export interface SparkMetadata {
  readonly ml_attr?: SparkAttribute & SparkAttributeGroup;
}

/** What a Spark field's metadata says. It comes from outside, so what is malformed is left out. */
export function metadataFromSpark(
  metadata: SparkMetadata | undefined,
): Metadata {
  const json = metadata?.ml_attr;
  if (!json) return {};
  if (!json.attrs) {
    const attribute = categoriesFrom(json, json.type);
    return attribute.numCategories === undefined ? {} : { attribute };
  }
  const slots: Attribute[] = [];
  for (const [type, list] of Object.entries(json.attrs)) {
    for (const slot of Array.isArray(list) ? list : []) {
      if (!isCount(slot?.idx)) continue;
      checkLimit("read attributes", "features", slot.idx + 1, "a vector");
      slots[slot.idx] = {
        ...(typeof slot.name === "string" && { name: slot.name }),
        ...categoriesFrom(slot, type),
      };
    }
  }
  const plain = {};
  return { slots: Array.from(slots, (slot) => slot ?? plain) };
}

function categoriesFrom(
  { vals, num_vals }: SparkAttribute,
  type: string | undefined,
): Attribute {
  if (type !== "nominal" && type !== "binary") return {};
  const categories = Array.isArray(vals) ? vals.map(String) : undefined;
  const numCategories = type === "binary" ? 2 : categories?.length ?? num_vals;
  if (!isCount(numCategories)) return {};
  checkLimit("read attributes", "categories", numCategories, "a column");
  return { numCategories, ...(categories && { categories }) };
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) && value as number >= 0;
}

/** A field's attributes as Spark's metadata. Two categories go as nominal, which trees treat alike. */
export function metadataToSpark(
  { name, size, attribute, slots }: Field,
): SparkMetadata {
  if (size === undefined) {
    return attribute?.numCategories === undefined
      ? {}
      : { ml_attr: { type: "nominal", name, ...categoriesTo(attribute) } };
  }
  if (!slots?.length) return { ml_attr: { num_attrs: size } };
  const attrs: Record<string, SparkAttribute[]> = {};
  slots.forEach((slot, idx) => {
    const type = slot.numCategories === undefined ? "numeric" : "nominal";
    const named = slot.name === undefined ? { idx } : { idx, name: slot.name };
    (attrs[type] ??= []).push({ ...named, ...categoriesTo(slot) });
  });
  return { ml_attr: { num_attrs: size, attrs } };
}

function categoriesTo(
  { numCategories, categories }: Attribute,
): SparkAttribute {
  if (categories) return { vals: categories };
  return numCategories === undefined ? {} : { num_vals: numCategories };
}
