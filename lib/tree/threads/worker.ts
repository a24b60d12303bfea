// The entry point of a worker thread.

import { parentPort } from "node:worker_threads";
import { messageOf } from "../../common/error.ts";
import { binSegment, transposeRows } from "../bins/dense_bins.ts";
import { findEdges } from "../bins/thresholds.ts";
import { advanceRows } from "../boosting.ts";
import { growBagged } from "../forest.ts";
import { fillPart, growNode } from "../growth/shared_growth.ts";
import { scoreRows } from "../scoring/routes.ts";
import { explainRows } from "../shap.ts";
import {
  type Assignment,
  type Batch,
  type Envelope,
  LINGER_MS,
  OFFERED,
  type Reply,
  seal,
  STOPPED,
  type Task,
  workThrough,
} from "./batch.ts";
import { type Kernels, kernelsFor } from "./kernels.ts";

const TASKS = [
  findEdges,
  binSegment,
  transposeRows,
  fillPart,
  growNode,
  growBagged,
  advanceRows,
  scoreRows,
  explainRows,
] as Task<unknown, unknown, unknown>[];

const reply = (message: Reply): void => parentPort!.postMessage(seal(message));
let kernels: Kernels;

parentPort!.on("message", ([{ batch, seat, memory }]: Envelope<Assignment>) => {
  try {
    if (memory) kernels = kernelsFor(memory);
    const task = TASKS.find(({ name }) => name === batch.task)!;
    const steps = workThrough(task, batch, { index: seat, kernels });
    let step = steps.next();
    for (; !step.done; step = steps.next()) {
      if (batch.control[STOPPED]) return;
    }
    if (step.value.length > 0) reply({ id: batch.id, results: step.value });
    lingerAfter(batch);
  } catch (error) {
    reply({ id: batch.id, failure: messageOf(error) });
  }
});
reply("ready");

/** Spins until the team's next batch is on its way, or its job is over. */
function lingerAfter({ id, control }: Batch): void {
  const deadline = performance.now() + LINGER_MS;
  while (
    Atomics.load(control, OFFERED) <= id && !Atomics.load(control, STOPPED) &&
    performance.now() < deadline
  );
}
