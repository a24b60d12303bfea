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
  /** What Spark's attributes have no place for, as JSON. */
  readonly dendro?: string;
}

/** What a Spark field's metadata says. It comes from outside, so what is malformed is left out. */
export function metadataFromSpark(
  metadata: SparkMetadata | undefined,
): Metadata {
  return {
    ...attributesFrom(metadata?.ml_attr),
    ...ownNotes(notesIn(metadata?.dendro)),
  };
}

/** Notes come from whoever wrote the table, so malformed ones count as none. */
export function notesIn(json = ""): SparkMetadata & Metadata {
  try {
    return Object(JSON.parse(json));
  } catch {
    return {};
  }
}

/** The metadata that Spark's attributes have no place for, as far as it is well formed. */
function ownNotes(
  { classes, labelCol, madeFrom, holdsCounts, ranksByProbability }: Metadata,
): Metadata {
  return {
    ...(Array.isArray(classes) && { classes }),
    ...(typeof labelCol === "string" && { labelCol }),
    ...(typeof madeFrom === "string" && { madeFrom }),
    ...(holdsCounts === true && { holdsCounts }),
    ...(ranksByProbability === true && { ranksByProbability }),
  };
}

function attributesFrom(json: SparkMetadata["ml_attr"]): Metadata {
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

/** All of a field's metadata, for {@linkcode metadataFromSpark} to read again. */
export function storedMetadata(field: Field): SparkMetadata {
  const own = ownNotes(field);
  const dendro = Object.keys(own).length ? JSON.stringify(own) : undefined;
  return { ...metadataToSpark(field), dendro };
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
