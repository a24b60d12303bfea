import assert from "node:assert/strict";
import { DendroError } from "../../lib/common/error.ts";
import type { SparkSession } from "../../lib/spark/mod.ts";
import type { Dataset } from "../../mod.ts";
import type { SparkServer } from "../../scripts/spark_server.ts";

/** Checks that need a real server, by name. tests/full/cluster_test.ts runs them on one. */
export type Scenarios = Record<
  string,
  (spark: SparkSession, server: SparkServer) => Promise<void>
>;

export const TOKEN = "correct-horse-battery";

/** Deep equality, but for the last digits of numbers. */
export function assertClose(actual: unknown, expected: unknown, place = "") {
  const rounded = (a: unknown, b: unknown): unknown => {
    if (typeof a === "number" && typeof b === "number") {
      return Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(b)) ? b : a;
    }
    if (typeof a !== "object" || !a || !b || a instanceof Date) return a;
    const others = b as Record<string, unknown>;
    const entries = Object.entries(a).map((
      [k, x],
    ) => [k, rounded(x, others[k])]);
    return Array.isArray(a)
      ? entries.map(([, x]) => x)
      : Object.fromEntries(entries);
  };
  const found = rounded(actual, expected);
  if (place) assert.deepEqual({ [place]: found }, { [place]: expected });
  else assert.deepEqual(found, expected);
}

/** The same schema, metadata included, and the same rows in the same order. */
export async function assertSameData(remote: Dataset, local: Dataset) {
  assert.deepEqual(await remote.schema(), await local.schema());
  assert.deepEqual(await remote.collect(), await local.collect());
}

/** A short `DendroError` that matches, and holds the token nowhere. */
export async function assertRefuses(work: () => unknown, message: RegExp) {
  await assert.rejects(async () => await work(), (error: Error) => {
    assert.ok(error instanceof DendroError, Deno.inspect(error));
    assert.match(error.message, message);
    assert.ok(error.message.length < 600, error.message);
    assert.ok(!Deno.inspect(error, { depth: 9 }).includes(TOKEN));
    return true;
  });
}
