/** The file of Spark's answers, and the JSON that it shares with scripts/record_spark.py. */

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Case } from "./case.ts";
import { type TableName, TABLES } from "./tables.ts";

/** Spark's answers, each under its case's fingerprint. */
export type Recording = Record<string, unknown>;

const PATH = new URL("recording.json.gz", import.meta.url);

export function readRecording(): Recording {
  if (!existsSync(PATH)) return {};
  return decode(gunzipSync(readFileSync(PATH)).toString());
}

export function writeRecording(recording: Recording): void {
  writeFileSync(PATH, gzipSync(encode(recording), { level: 9 }));
}

/** JSON, with `{ "double": "NaN" }` for each number that JSON cannot spell. */
export function encode(value: unknown): string {
  return JSON.stringify(value, (_, item) => {
    if (Object.is(item, -0)) return { double: "-0" };
    const isPlain = typeof item !== "number" || Number.isFinite(item);
    return isPlain ? item : { double: String(item) };
  });
}

export function decode(text: string): Recording {
  return JSON.parse(
    text,
    (_, item) => typeof item?.double === "string" ? Number(item.double) : item,
  );
}

/** The tables that a case reads. */
export function tablesOf(job: Case): TableName[] {
  const other = job.kind === "stage" && job.transforms;
  return other ? [job.table, other] : [job.table];
}

/** Changes with a case's job and inputs, so that no case meets a stale answer. */
export function fingerprint(job: Case): string {
  return digest(encode([{ ...job, name: "" }, tablesOf(job).map(tableDigest)]));
}

const tableDigests: Partial<Record<TableName, string>> = {};

function tableDigest(name: TableName): string {
  return tableDigests[name] ??= digest(JSON.stringify(TABLES[name]));
}

function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}
