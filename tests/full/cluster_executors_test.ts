// Two executors in processes of their own, as on a real cluster.

import assert from "node:assert/strict";
import { connectSpark } from "../../lib/spark/mod.ts";
import * as d from "../../mod.ts";
import { projectPath } from "../../scripts/project.ts";
import { startSpark } from "../../scripts/spark_server.ts";
import { assertClose } from "../spark/helpers.ts";
import { churnPipeline } from "../spark/scenarios/stages.ts";

Deno.test("Two executors fit as good a model as one machine, and score it alike", async () => {
  await using server = await startSpark({
    master: "local-cluster[2,1,1024]",
    settings: {
      "spark.scheduler.minRegisteredResourcesRatio": "1",
      "spark.cores.max": "2",
    },
  });
  await using spark = await connectSpark(server.url);
  const [train, test] =
    (await d.readParquet(projectPath("data", "churn.parquet")))
      .randomSplit([0.7, 0.3]);
  await spark.createView("train", train);
  const spread = await spark.sql("SELECT /*+ REPARTITION(4) */ * FROM train");

  const pipeline = churnPipeline(new d.RandomForestClassifier());
  const [remote, local] = [
    await pipeline.fit(spread.cache()),
    await pipeline.fit(train),
  ];
  const evaluator = new d.BinaryClassificationEvaluator({ numBins: 0 });
  const area = await evaluator.evaluate(remote.transform(test));
  const localArea = await evaluator.evaluate(local.transform(test));
  assert.ok(
    area > 0.8 && Math.abs(area - localArea) < 0.015,
    `${area} and ${localArea}`,
  );
  assertClose(
    await evaluator.evaluate(local.transform(await spark.upload(test))),
    localArea,
  );

  const log = await Deno.readTextFile(`${server.folder}/server.log`);
  for (const id of [0, 1]) {
    assert.match(log, new RegExp(`Finished task .*\\(executor ${id}\\)`));
  }
});
