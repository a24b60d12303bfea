// The types of Spark's columns, and the check of found rows against them.

import { quote } from "../common/error.ts";
import { isRecord } from "../common/value.ts";
import { Fault } from "./fault.ts";

export type SparkType =
  | "byte"
  | "int"
  | "long"
  | "double"
  | "boolean"
  | "string"
  | { readonly list: SparkType }
  | { readonly map: readonly ["int" | "double", SparkType] }
  | { readonly struct: Columns }
  | { readonly optional: SparkType };

/** In the order that Spark writes them. */
export type Columns = { readonly [name: string]: SparkType };

/** The JavaScript value for a Spark type. */
export type ValueOf<T> = T extends "byte" | "int" | "long" | "double" ? number
  : T extends "boolean" ? boolean
  : T extends "string" ? string
  : T extends { list: infer Item } ? readonly ValueOf<Item>[]
  : T extends { map: readonly [unknown, infer Value] }
    ? ReadonlyMap<number, ValueOf<Value>>
  : T extends { struct: infer Fields } ? RowOf<Fields>
  : T extends { optional: infer Present } ? ValueOf<Present> | null
  : never;

export type RowOf<C> = { readonly [Name in keyof C]: ValueOf<C[Name]> };

/** `value` in the one form that `ValueOf` gives it. `name` is for the message. */
export function conform<const T extends SparkType>(
  value: unknown,
  type: T,
  name: string,
): ValueOf<T> {
  return plainOf(value, type, name) as ValueOf<T>;
}

function plainOf(
  value: unknown,
  type: SparkType,
  name: string,
): unknown {
  if (typeof type === "string") {
    const plain = typeof value === "bigint" ? Number(value) : value;
    if (IS_OF_TYPE[type](plain)) return plain;
  } else if ("optional" in type) {
    return value === null || value === undefined
      ? null
      : plainOf(value, type.optional, name);
  } else if ("list" in type) {
    if (Array.isArray(value)) {
      return value.map((item) => plainOf(item, type.list, name));
    }
  } else if (isRecord(value)) {
    return "map" in type
      ? mapOf(value, type.map, name)
      : structOf(value, type.struct);
  }
  throw new Fault(
    value === undefined || value === null
      ? `${quote(name)} is missing`
      : `${quote(name)} cannot be ${quote(value)}`,
  );
}

const IS_OF_TYPE = {
  byte: Number.isInteger,
  int: Number.isInteger,
  long: Number.isInteger,
  double: (value: unknown): boolean => typeof value === "number",
  boolean: (value: unknown): boolean => typeof value === "boolean",
  string: (value: unknown): boolean => typeof value === "string",
};

function mapOf(
  value: object,
  [keyType, valueType]: readonly ["int" | "double", SparkType],
  name: string,
): Map<number, unknown> {
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return new Map(entries.map(([key, item]) => [
    conform(Number(key), keyType, name),
    plainOf(item, valueType, name),
  ]));
}

/** `conform`, for a row or a struct. */
export function structOf(
  value: Record<string, unknown>,
  fields: Columns,
): object {
  const struct: Record<string, unknown> = {};
  for (const name in fields) {
    struct[name] = plainOf(value[name], fields[name], name);
  }
  return struct;
}

/** Refuses a `value` that is no whole number from 0 to below `end`. */
export function checkIndex(value: number, end: number, name: string): void {
  if (Number.isInteger(value) && value >= 0 && value < end) return;
  throw new Fault(`${name} is ${value}, outside the range 0 to ${end - 1}`);
}
