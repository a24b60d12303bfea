// The entry point of a worker thread.

import { parentPort } from "node:worker_threads";
import { messageOf } from "../../common/error.ts";
import { BIN_SEGMENT, TRANSPOSE_ROWS } from "../bins/dense_bins.ts";
import { FIND_EDGES } from "../bins/thresholds.ts";
import { UPDATE_SCORES } from "../learners/spark_boosting.ts";
import { BOOST_ROUNDS } from "../learners/gradient_boosting.ts";
import { GROW_BEST_FIRST } from "../learners/best_first_tree.ts";
import { GROW_BAGGED } from "../learners/forest.ts";
import { FILL_PART, GROW_NODE } from "../exact/parallel_growth.ts";
import { SCORE_ROWS } from "../scoring/flat_ensemble.ts";
import { EXPLAIN_ROWS } from "../shap.ts";
import {
  type Assignment,
  type Batch,
  BUSY,
  type Envelope,
  OFFERED,
  type Reply,
  type Results,
  seal,
  SPIN_MS,
  STOPPED,
  type WorkerTask,
  workThrough,
} from "./batch.ts";
import { type Kernels, kernelsFor } from "../kernels/kernels.ts";

const TASKS: readonly WorkerTask<unknown, unknown, unknown>[] = [
  FIND_EDGES,
  BIN_SEGMENT,
  TRANSPOSE_ROWS,
  FILL_PART,
  GROW_NODE,
  GROW_BAGGED,
  UPDATE_SCORES,
  GROW_BEST_FIRST,
  BOOST_ROUNDS,
  SCORE_ROWS,
  EXPLAIN_ROWS,
];

const reply = (message: Reply): void => parentPort!.postMessage(seal(message));
let kernels: Kernels;

/** Takes assignments until the thread ends. */
export function serve(): void {
  parentPort!.on("message", ([assignment]: Envelope<Assignment>) => {
    const { batch } = assignment;
    try {
      const results = resultsOf(assignment);
      if (results.length > 0) reply({ id: batch.id, results });
      spinAfter(batch);
    } catch (error) {
      reply({ id: batch.id, failure: messageOf(error) });
    }
  });
  reply("ready");
}

function resultsOf({ batch, thread, memory }: Assignment): Results {
  if (memory) kernels = kernelsFor(memory);
  const task = TASKS.find(({ name }) => name === batch.task)!;
  const steps = workThrough(task, batch, { index: thread, kernels });
  Atomics.add(batch.control, BUSY, 1n);
  try {
    let step = steps.next();
    while (!step.done && !batch.control[STOPPED]) step = steps.next();
    return step.value ?? [];
  } finally {
    Atomics.sub(batch.control, BUSY, 1n);
  }
}

/** Spins until the executor's next batch is on its way, or its job is over. */
function spinAfter({ id, control }: Batch): void {
  const deadline = performance.now() + SPIN_MS;
  while (
    Atomics.load(control, OFFERED) <= id && !Atomics.load(control, STOPPED) &&
    performance.now() < deadline
  );
}
