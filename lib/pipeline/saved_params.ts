// Parameters as Spark's metadata holds them.

import { isDeepStrictEqual } from "node:util";
import { quote } from "../common/error.ts";
import { notice } from "../common/notice.ts";
import { isRecord } from "../common/value.ts";
import { Fault } from "../storage/fault.ts";
import {
  asDoubles,
  fromDoubles,
  type StageMetadata,
} from "../storage/metadata.ts";
import type { Param } from "./param.ts";

export type Values = Readonly<Record<string, unknown>>;
export type Specs = Readonly<Record<string, Param<unknown>>>;

/** The value for Spark's JSON; undefined if Spark 3.5 or a later one would refuse it. */
export function sparkValueOf(spec: Param<unknown>, value: unknown): unknown {
  const { type } = spec;
  if (spec.isDendroOnly || spec.isNewInSpark4 || type === "object") return;
  // Some of ours take more than Spark's: a list of columns, the names of classes.
  if (type === "string" && typeof value !== "string") return;
  if (type === "double[]" && !Array.isArray(value)) return;
  if (type === "double" && typeof value !== "number") return;
  return value !== undefined && type.startsWith("double")
    ? asDoubles(value)
    : value;
}

/** The reverse of `sparkValueOf`. */
export function valueFromSpark(
  { type }: Param<unknown>,
  json: unknown,
): unknown {
  return type.startsWith("double") ? fromDoubles(json) : json;
}

/** For `paramMap` and `defaultParamMap`. What Spark would refuse is undefined, and so left out. */
export function sparkValuesOf(specs: Specs, values: Values): Values {
  return Object.fromEntries(
    Object.entries(values).map((
      [name, value],
    ) => [name, sparkValueOf(specs[name], value)]),
  );
}

/** Entries of `paramMap` that are no parameters. */
const NOT_PARAMS = ["stageUids", "language"];

/** The parameters that were given, but for those that hold stages. */
export function savedGiven(specs: Specs, metadata: StageMetadata): Values {
  const { paramMap } = metadata;
  if (!isRecord(paramMap)) throw new Fault("its metadata has no paramMap");
  for (const name of Object.keys(paramMap)) {
    if (Object.hasOwn(specs, name) || NOT_PARAMS.includes(name)) continue;
    notice(`left out ${metadata.class}'s unknown parameter ${quote(name)}`);
  }
  return knownValues(specs, inForce(metadata, paramMap));
}

/** Spark 2 saves a GBTClassifier's impurity as "gini", though its trees use variance. */
function inForce(metadata: StageMetadata, json: Values): Values {
  const { impurity: _, ...rest } = json;
  return metadata.class.includes(".GBTClassifi") && json.impurity !== "variance"
    ? rest
    : json;
}

/** The saved defaults that differ from ours, such as PySpark's seeds. They stay in force. */
export function savedDefaults(specs: Specs, metadata: StageMetadata): Values {
  const { defaultParamMap } = metadata;
  const saved = isRecord(defaultParamMap)
    ? inForce(metadata, defaultParamMap)
    : {};
  return Object.fromEntries(
    Object.entries(knownValues(specs, saved)).filter(([name, value]) => {
      const ours = specs[name].default;
      return ours !== undefined && !isDeepStrictEqual(ours, value);
    }),
  );
}

function knownValues(specs: Specs, json: Values): Values {
  return Object.fromEntries(
    Object.entries(specs)
      .filter(([name, { type }]) => name in json && type !== "object")
      .map(([name, spec]) => [name, valueFromSpark(spec, json[name])]),
  );
}
