import type { SparkOptions, SparkSession } from "./api.ts";

/**
 * Connects to a Spark Connect server. The datasets that the session gives live on the cluster,
 * and so does whatever is fitted, applied or evaluated on them; models come back as local ones.
 *
 * @param url Such as `"sc://host:15002"` or `"sc://host:443/;use_ssl=true;token=…"`.
 * @example Fit on the cluster, predict here
 * ```ts ignore
 * import assert from "node:assert/strict";
 * import { connectSpark, DecisionTreeClassifier } from "@dendro/dendro";
 *
 * await using spark = await connectSpark("sc://localhost:15002");
 * const data = await spark.sql("SELECT id, id >= 50 AS label FROM range(100)");
 * const model = await new DecisionTreeClassifier().fit(data);
 * assert.equal(model.predict({ id: 70 }), true);
 * ```
 */
export async function connectSpark(
  url: string,
  options: SparkOptions = {},
): Promise<SparkSession> {
  // Imported here, so that only those who connect load gRPC.
  const { openSession } = await import("./session.ts");
  return await openSession(url, options);
}
