import assert from "node:assert/strict";
import { join } from "node:path";
import { generate } from "npm:selfsigned@5.5.0";
import { connectSpark, type SparkSession } from "../../../lib/spark/mod.ts";
import * as d from "../../../mod.ts";
import { withNotices } from "../../notices.ts";
import { assertRefuses, type Scenarios, TOKEN } from "../helpers.ts";

const STEPS = "SELECT id, id % 16 AS label FROM range(64)";

/** Starts a fit that would hold a core for a day, and calls `meanwhile` once Spark is on it. */
export async function endlessFit(
  spark: SparkSession,
  meanwhile: () => void,
  signal?: AbortSignal,
) {
  const data = await spark.sql(
    "SELECT id, length(java_method('java.lang.Thread', 'sleep', 100L)) AS label FROM range(1000000)",
  );
  let numReports = 0;
  const onProgress = () => ++numReports === 1 && meanwhile();
  return await new d.DecisionTreeRegressor().fit(data, { signal, onProgress });
}

function namesIn(folder: string): string[] {
  return [...Deno.readDirSync(folder)].map(({ name }) => name);
}

/** Ends TLS on loopback, with a certificate made for the occasion, in front of a server. */
async function tlsFront(port: number) {
  const { cert, private: key } = await generate([{
    name: "commonName",
    value: "localhost",
  }], {
    keyType: "ec",
    algorithm: "sha256",
  });
  const hostname = "127.0.0.1";
  const listener = Deno.listenTls({
    hostname,
    port: 0,
    cert,
    key,
    alpnProtocols: ["h2"],
  });
  const relay = async (outer: Deno.Conn) => {
    const inner = await Deno.connect({ hostname, port });
    await Promise.allSettled([
      outer.readable.pipeTo(inner.writable),
      inner.readable.pipeTo(outer.writable),
    ]);
  };
  const served = (async () => {
    const relays = [];
    for await (const connection of listener) relays.push(relay(connection));
    await Promise.all(relays);
  })();
  return {
    url: `sc://${hostname}:${listener.addr.port}`,
    cert,
    [Symbol.asyncDispose]: () => (listener.close(), served),
  };
}

export const SESSION: Scenarios = {
  async "a token is checked, and shown nowhere"(spark, { url }) {
    await assertRefuses(() => connectSpark(url), /needs a token/);
    await assertRefuses(
      () => connectSpark(`${url}/;token=${TOKEN}-old`),
      /refused the token/,
    );
    await assertRefuses(
      async () => (await spark.sql(`SELECT raise_error('${TOKEN}')`)).collect(),
      /Spark says: .*\*\*\*/,
    );
    const everything = { spark, plan: (await spark.sql(STEPS)).plan };
    assert.ok(
      !Deno.inspect(everything, { depth: 20, showHidden: true }).includes(
        TOKEN,
      ),
    );
    assert.equal(JSON.stringify(spark), `{"version":"${spark.version}"}`);
  },

  async "TLS works with a trusted certificate only"(_, { url, port }) {
    await using front = await tlsFront(port);
    const withTls = `/;use_ssl=true;token=${TOKEN}`;
    await assertRefuses(
      () => connectSpark(front.url + withTls),
      /is not trusted.*caCertificate/,
    );
    await assertRefuses(
      () => connectSpark(url + withTls),
      /the server uses TLS/,
    );
    await using spark = await connectSpark(front.url + withTls, {
      caCertificate: front.cert,
    });
    assert.equal(await (await spark.sql(STEPS)).count(), 64);
  },

  async "Spark's errors come short"(spark) {
    await assertRefuses(
      () => spark.sql("SELEC 1"),
      /^Cannot run the query: Spark says: .*Syntax error/,
    );
    await assertRefuses(
      () => spark.table("nowhere"),
      /^Cannot read the table "nowhere": .*cannot be found/,
    );
    await assertRefuses(
      () => spark.readParquet("no/such/file"),
      /does not exist.*use upload\(\)$/,
    );
    await assertRefuses(
      async () => (await spark.sql("SELECT 1 / id FROM range(1)")).collect(),
      /^Cannot collect: Spark says: \[DIVIDE_BY_ZERO\][^\n]*$/,
    );
  },

  async "collecting too much is refused, and counting or showing is not"(
    _,
    { url },
  ) {
    await using spark = await connectSpark(url, {
      token: TOKEN,
      maxCollectInMB: 1,
    });
    const data = await spark.sql("SELECT id FROM range(1000000)");
    await assertRefuses(
      () => data.toPolars(),
      /more than 1 MB.*maxCollectInMB$/,
    );
    assert.equal(await data.count(), 1_000_000);
    assert.deepEqual((await data.plan.table(2)).toRecords(), [{ id: 0 }, {
      id: 1,
    }]);
  },

  async "a signal frees the server's only core"(spark) {
    const stop = new AbortController();
    await assertRefuses(
      () => endlessFit(spark, () => stop.abort(), stop.signal),
      /aborted by its signal/,
    );
    const data = await spark.sql(STEPS);
    assert.equal(await data.count(), 64);
    const assembled = new d.VectorAssembler({ inputCols: ["id"] }).transform(
      data,
      { signal: stop.signal },
    );
    await assertRefuses(
      () => assembled.select("id").count(),
      /aborted by its signal/,
    );
  },

  async "the cluster's parameters reach Spark, and its warning comes back"(
    _,
    { url, folder },
  ) {
    const config = {
      "spark.connect.session.connectML.mlCache.memoryControl.maxModelSize":
        30_000,
    };
    await using spark = await connectSpark(url, { token: TOKEN, config });
    const data = await spark.sql(
      "SELECT id AS x, id AS label FROM range(1024)",
    );
    const tree = new d.DecisionTreeRegressor({
      maxDepth: 10,
      maxBins: 1024,
      useNodeIdCache: true,
      checkpointInterval: 77,
      maxMemoryInMB: 99,
    });
    const [model, said] = await withNotices(() => tree.fit(data));
    assert.ok(model.depth < 10);
    assert.match(said, /^Dendro: Spark warns: /);
    const log = await Deno.readTextFile(join(folder, "server.log"));
    const line = log.split("\n").findLast((line) =>
      line.includes('"checkpointInterval":77')
    )!;
    assert.match(line, /"cacheNodeIds":true/);
    assert.match(line, /"maxMemoryInMB":99/);
  },

  async "closing frees the server's models and leaves only others' files"(
    _,
    { url, folder },
  ) {
    const scratchDir = await Deno.makeTempDir({ dir: folder });
    await Deno.mkdir(join(scratchDir, "dendro-of-someone-else"));
    const models = join(folder, "tmp", "spark_connect_model_cache");
    const held = () =>
      namesIn(models).flatMap((session) => namesIn(join(models, session)));
    const spark = await connectSpark(url, { token: TOKEN, scratchDir });
    const data = (await spark.sql(STEPS)).cache();
    const model = await new d.DecisionTreeRegressor({ maxDepth: 1 }).fit(data);
    assert.equal((await model.transform(data).collect()).length, 64);
    const numHeld = held().length;

    await assertRefuses(
      () => endlessFit(spark, () => spark.close()),
      /the Spark session is closed/,
    );
    await spark.close();
    assert.equal(held().length, numHeld - 1);
    assert.deepEqual(namesIn(scratchDir), ["dendro-of-someone-else"]);
    assert.deepEqual(
      namesIn(join(folder, "tmp")).filter((name) => name.startsWith("dendro")),
      [],
    );
    await assertRefuses(() => data.count(), /the Spark session is closed/);
    assert.equal(model.depth, 1);
    assert.equal(typeof model.predict({ id: 3 }), "number");
  },

  async "a scratch folder that cannot be written is named"(_, { url, folder }) {
    const scratchDir = join(folder, "server.log");
    await using spark = await connectSpark(url, { token: TOKEN, scratchDir });
    const data = await spark.sql(STEPS);
    await assertRefuses(
      () => new d.Imputer({ inputCol: "id" }).fit(data),
      /scratch folder.*a scratchDir that/,
    );
  },
};
