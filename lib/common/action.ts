// What a user awaits: it can be stopped in a notebook, and it says so when `await` is forgotten.

import { atUsersLine, DendroError } from "./error.ts";
import { inNotebook } from "./jupyter.ts";
import { untilStopped } from "./stop.ts";

/**
 * Starts work that the user awaits.
 *
 * @param work Is given, in a notebook, a signal that the Stop button aborts.
 */
export function action<T>(
  work: (stop?: AbortSignal) => T | Promise<T>,
): Promise<T> {
  const promise = inNotebook()
    ? atUsersLine(() => untilStopped(work))
    : Promise.try(work);
  return Object.setPrototypeOf(promise, ACTION);
}

/**
 * What is most often asked of a model, a dataset or a figure. Not every name is refused, since
 * other libraries probe a promise for members such as `toJSON`.
 */
// deno-fmt-ignore
const MEMBERS_OF_RESULTS: ReadonlySet<PropertyKey> = new Set([
  "transform", "predict", "predictProbability", "probabilityOf", "toDebugString", "save", "show",
  "stages", "bestModel", "bestParams", "avgMetrics", "labels", "depth", "numNodes",
  "featureImportances", "metrics", "count", "collect", "select", "drop", "dropNulls", "filter",
  "withColumn", "groupBy", "describe", "printSchema", "randomSplit", "toPolars", "columns",
  "schema", "orderBy", "limit", "sample", "fillNull", "union", "splitInOrder",
]);

const ACTION: object = new Proxy(
  Object.create(Promise.prototype, {
    [Symbol.for("Jupyter.display")]: { value: unawaitedBundle },
  }),
  {
    get(prototype, name, promise): unknown {
      if (!MEMBERS_OF_RESULTS.has(name)) {
        return Reflect.get(prototype, name, promise);
      }
      throw new DendroError(
        `Cannot use .${String(name)} of a promise; await it first, ` +
          `as in (await …).${String(name)}`,
      );
    },
  },
);

/** For an action that is a cell's last value. The kernel waits for this, so the cell runs until the work ends. */
async function unawaitedBundle(this: Promise<unknown>): Promise<object> {
  const result = await this.catch((failure) => printUnawaited(this, failure));
  if (result === undefined) return {};
  return {
    "text/plain":
      "This is a promise. To get its result, put await before the call.",
  };
}

const printed = new WeakSet<Promise<unknown>>();

function printUnawaited(promise: Promise<unknown>, failure: unknown): void {
  if (printed.has(promise)) return;
  printed.add(promise);
  const text = failure instanceof Error ? failure.stack : String(failure);
  console.error(`${text}\nThis call was not awaited; put await before it.`);
}

// A script ends on such a failure, but the kernel says nothing of it.
if (inNotebook()) {
  addEventListener("unhandledrejection", ({ promise, reason }) => {
    if (reason instanceof DendroError) printUnawaited(promise, reason);
  });
}
