// One partition on one core, where Spark must give exactly what Dendro gives locally.

import assert from "node:assert/strict";
import { connectSpark } from "../../lib/spark/mod.ts";
import { startSpark } from "../../scripts/spark_server.ts";
import { withNotices } from "../notices.ts";
import { assertRefuses, TOKEN } from "../spark/helpers.ts";
import { AGGREGATES } from "../spark/scenarios/aggregates.ts";
import { AUTO } from "../spark/scenarios/auto.ts";
import { DATA } from "../spark/scenarios/data.ts";
import { RECOVERY } from "../spark/scenarios/recovery.ts";
import { endlessFit, SESSION } from "../spark/scenarios/session.ts";
import { SPLITS } from "../spark/scenarios/splits.ts";
import { STAGES } from "../spark/scenarios/stages.ts";
import { TREES } from "../spark/scenarios/trees.ts";
import { VERBS } from "../spark/scenarios/verbs.ts";

const SCENARIOS = {
  ...DATA,
  ...VERBS,
  ...SPLITS,
  ...STAGES,
  ...TREES,
  ...AUTO,
  ...AGGREGATES,
  ...RECOVERY,
  ...SESSION,
};

Deno.test("On a Spark server,", async (t) => {
  const settings = {
    "spark.connect.authenticate.token": TOKEN,
    // Two minutes by default. So short, it makes every longer job reattach.
    "spark.connect.execute.reattachable.senderMaxStreamDuration": "3s",
  };
  await using server = await startSpark({ settings });
  const url = `${server.url}/;token=${TOKEN}`;

  for (const [name, check] of Object.entries(SCENARIOS)) {
    await t.step(name, async () => {
      await using spark = await connectSpark(url);
      await check(spark, server);
    });
  }

  await t.step("a server that freezes midway is given up", async () => {
    await using spark = await connectSpark(url, { timeoutMs: 6000 });
    try {
      await assertRefuses(
        () => endlessFit(spark, () => server.process.kill("SIGSTOP")),
        /^Cannot fit DecisionTreeRegressor: lost the server at .* \(it stayed silent/,
      );
    } finally {
      server.process.kill("SIGCONT");
    }
  });

  const survivor = await connectSpark(url);

  await t.step("a server that dies midway is reported", async () => {
    const spark = await connectSpark(url, { timeoutMs: 6000 });
    await assertRefuses(
      () => endlessFit(spark, () => server.process.kill("SIGKILL")),
      /^Cannot fit DecisionTreeRegressor: lost the server at .*connectSpark\(\) again/,
    );
    const [, said] = await withNotices(() => spark.close());
    assert.match(said, /Cannot close the Spark session: lost the server/);
  });

  await t.step("a restart is noticed, even by a plain query", async () => {
    await using _restarted = await startSpark({ settings, port: server.port });
    await assertRefuses(
      () => survivor.sql("SELECT 1"),
      /^Cannot run the query: the server has restarted.*connectSpark\(\) again/,
    ).finally(() => survivor.close());
  });
});
