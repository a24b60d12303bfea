import assert from "node:assert/strict";
import { join } from "node:path";
import { Run } from "../../../lib/common/run.ts";
import { connectSpark } from "../../../lib/spark/mod.ts";
import * as d from "../../../mod.ts";
import { assertSameData, type Scenarios, TOKEN } from "../helpers.ts";
import { startRelay } from "../relay.ts";

function countInLog(folder: string, text: string): number {
  const log = Deno.readTextFileSync(join(folder, "server.log"));
  return log.split(text).length - 1;
}

export const RECOVERY: Scenarios = {
  async "a fit survives broken connections, and runs once"(
    _,
    { port, folder },
  ) {
    await using relay = await startRelay(port);
    await using spark = await connectSpark(relay.url, { token: TOKEN });
    const slow = "length(java_method('java.lang.Thread', 'sleep', 10L))";
    const data = await spark.sql(
      `SELECT id AS x, id % 7 + ${slow} AS label FROM range(100)`,
    );
    // Spark logs a fit's parameters once, when it starts.
    const numFits = () => countInLog(folder, '"checkpointInterval":78');
    const tree = new d.DecisionTreeRegressor({ checkpointInterval: 78 }, "t");
    const before = numFits();
    const model = await tree.fit(data, {
      onProgress: () => numFits() > before && relay.numCuts < 3 && relay.cut(),
    });
    assert.ok(relay.numCuts > 0);
    assert.equal(numFits(), before + 1);
    const local = await tree.fit(await data.toPolars());
    assert.equal(model.toDebugString(), local.toDebugString());
  },

  async "a stream of rows that is cut midway gives each row once"(
    _,
    { port, folder },
  ) {
    await using relay = await startRelay(port);
    await using spark = await connectSpark(relay.url, { token: TOKEN });
    const data = await spark.sql("SELECT id FROM range(300000)");
    const before = countInLog(folder, "Got job");
    relay.cutAfter(1_000_000);
    const ids = (await data.toPolars()).getColumn("id").toArray();
    assert.equal(relay.numCuts, 1);
    assert.equal(ids.length, 300_000);
    assert.ok(ids.every((id, row) => Number(id) === row));
    assert.equal(countInLog(folder, "Got job"), before + 1);
  },

  async "a statement whose first reply is lost runs once"(_, { port }) {
    await using relay = await startRelay(port);
    await using spark = await connectSpark(relay.url, { token: TOKEN });
    await spark.sql("DECLARE VARIABLE runs = 0");
    relay.cutAfter(0);
    await spark.sql("SET VARIABLE runs = runs + 1");
    assert.equal(relay.numCuts, 1);
    const runs = await spark.sql("SELECT runs");
    assert.deepEqual(await runs.collect(), [{ runs: 1 }]);
  },

  async "models that the server has evicted are sent again"(spark, { folder }) {
    const local = d.Dataset.fromRecords(
      ["a", "b", "a", "c"].map((kind, label) => ({ kind, label })),
    );
    const remote = await spark.upload(local);
    const model = await new d.Pipeline({
      stages: [
        new d.StringIndexer({ inputCol: "kind", outputCol: "index" }),
        new d.VectorAssembler({ inputCols: ["index"], outputCol: "features" }),
        new d.DecisionTreeRegressor(),
      ],
    }).fit(remote);
    const scored = model.transform(remote), expected = model.transform(local);

    const run = new Run(), { cluster } = await scored.plan.resolve(run);
    const cache = join(folder, "tmp", "spark_connect_model_cache");
    const evictAll = async () => {
      const refs = [...Deno.readDirSync(cache)]
        .flatMap(({ name }) => [...Deno.readDirSync(join(cache, name))])
        .map(({ name }) => ({ id: name }));
      assert.equal(refs.length, 2);
      await cluster.ml({ delete: { refs } }, { act: "evict", run });
    };
    await evictAll();
    await assertSameData(scored, expected);
    await evictAll();
    const doubled = (data: d.Dataset) => data.withColumn("x", "prediction * 2");
    await assertSameData(doubled(model.transform(remote)), doubled(expected));
    await assertSameData(scored, expected);
  },
};
