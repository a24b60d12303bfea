// The worker threads: started on first need, kept for later jobs, never waited for.

import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { messageOf } from "../../common/error.ts";
import { notice } from "../../common/notice.ts";
import {
  type Assignment,
  type Batch,
  type Envelope,
  type Reply,
  type Results,
  seal,
} from "./batch.ts";
import type { Workspace } from "./workspace.ts";

const WORKER_URL = new URL("./worker.ts", import.meta.url);

/** Hears what the workers make of one batch. */
export interface Listener {
  done(results: Results): void;
  failed(reason: string): void;
}

const listeners = new Map<number, { to: PoolWorker[]; listener: Listener }>();
const workers = new Set<PoolWorker>();
let canStart = true;

/** One worker thread. */
export class PoolWorker {
  // `node:worker_threads` refuses an https URL, but a data URL may import one.
  readonly thread: Worker = new Worker(
    new URL(
      "data:text/javascript," +
        encodeURIComponent(
          `import { serve } from ${JSON.stringify(WORKER_URL.href)}; serve();`,
        ),
    ),
  );
  isReady = false;
  #lastBuffer: WeakRef<ArrayBufferLike> | undefined;

  constructor() {
    this.thread.on(
      "message",
      ([reply]: Envelope<Reply>) => this.#receive(reply),
    );
    this.thread.on("error", (error) => this.#fail(messageOf(error)));
    this.thread.on("exit", () => this.#fail("it ended"));
    this.thread.unref();
  }

  assign(batch: Batch, thread: number, { memory }: Workspace): void {
    // A memory has a new buffer whenever it has grown.
    const isNew = this.#lastBuffer?.deref() !== memory.buffer;
    this.#lastBuffer = new WeakRef(memory.buffer);
    const assignment: Assignment = { batch, thread, ...(isNew && { memory }) };
    this.thread.postMessage(seal(assignment));
  }

  #receive(reply: Reply): void {
    if (reply === "ready") {
      this.isReady = true;
      return;
    }
    const listener = listeners.get(reply.id)?.listener;
    if ("results" in reply) listener?.done(reply.results);
    else listener?.failed(reply.failure);
  }

  #fail(reason: string): void {
    if (!workers.delete(this)) return;
    if (!this.isReady) {
      return fallBackToOneThread(`a worker did not start (${reason})`);
    }
    for (const { to, listener } of listeners.values()) {
      if (to.includes(this)) listener.failed(reason);
    }
  }
}

/** Up to `count` workers. Those just started join in once they are ready. */
export function workersFor(count: number): PoolWorker[] {
  if (canStart && workers.size < count) {
    const flag = missingPermission();
    if (flag) fallBackToOneThread(`workers need ${flag}`);
  }
  while (canStart && workers.size < count) workers.add(new PoolWorker());
  return [...workers].slice(0, count);
}

/** Starts the workers before a job needs them, if they may run. One takes 0.1 s to start, or 1 s in a notebook. */
export function startWorkers(): void {
  if (!missingPermission()) workersFor(navigator.hardwareConcurrency - 1);
}

/** Offers a batch to up to `count` workers. Returns the way to stop listening. */
export function offer(
  batch: Batch,
  workspace: Workspace,
  count: number,
  listener: Listener,
): () => void {
  const to = workersFor(count);
  to.forEach((worker, i) => worker.assign(batch, i + 1, workspace));
  listeners.set(batch.id, { to, listener });
  return () => listeners.delete(batch.id);
}

/** Ends the workers, which is the only way to make them let go of a shared memory. */
export function terminateWorkers(): void {
  const retired = [...workers];
  workers.clear();
  for (const { thread } of retired) thread.terminate();
}

function fallBackToOneThread(reason: string): void {
  if (canStart) notice(`going on in one thread, since ${reason}`);
  canStart = false;
}

/** Asking first spares the user a prompt, or Deno's own report of a worker that failed. */
function missingPermission(): string | undefined {
  const { protocol, hostname, port } = WORKER_URL;
  const isLocal = protocol === "file:";
  const folder = new URL("../../", WORKER_URL);
  // Deno's default grants, JSR's among them, hold only for a host named with its port.
  const host = `${hostname}:${port || (protocol === "https:" ? 443 : 80)}`;
  const { state, partial } = Deno.permissions.querySync(
    isLocal ? { name: "read", path: folder } : { name: "import", host },
  );
  if (state === "granted" && !partial) return undefined;
  return isLocal
    ? `--allow-read=${fileURLToPath(folder)}`
    : `--allow-import=${host}`;
}
