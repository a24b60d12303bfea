// Workspaces are kept between jobs, since touching fresh pages costs as much as binning into them.

import { sum } from "../../common/arrays.ts";
import { terminateWorkers } from "./pool.ts";
import { Workspace } from "./workspace.ts";

const KEEP_BYTES = 256 << 20;
const KEEP_LARGE_MS = 10_000;
const MOST_SMALL_JOBS = 8;

const spares: Workspace[] = [];
let numBorrowed = 0;
let releaseTimer: ReturnType<typeof setTimeout> | undefined;
let numSmallJobs = 0;
/** Small jobs that wait for their turn, the earliest first. */
const waiting = new Set<() => void>();

/** A job calls `discard` if a worker may still write to its workspace, which is then never used again. */
type Job<T> = (workspace: Workspace, discard: () => void) => Promise<T>;

/**
 * Lends a workspace to a job. Small jobs use one thread, so they lose nothing by taking turns, and
 * thousands at once then need only a few workspaces. No job may wait for a small one that it starts.
 */
export async function withWorkspace<T>(
  isSmall: boolean,
  job: Job<T>,
): Promise<T> {
  if (!isSmall) return await lend(job);
  if (++numSmallJobs > MOST_SMALL_JOBS) {
    await new Promise<void>((resolve) => waiting.add(resolve));
  }
  try {
    return await lend(job);
  } finally {
    numSmallJobs--;
    const [next] = waiting;
    if (waiting.delete(next)) next();
  }
}

async function lend<T>(job: Job<T>): Promise<T> {
  clearTimeout(releaseTimer);
  const workspace = spares.pop() ?? new Workspace();
  let isReusable = true;
  numBorrowed++;
  try {
    return await workspace.scope(() =>
      job(workspace, () => isReusable = false)
    );
  } finally {
    if (isReusable) spares.push(workspace);
    if (--numBorrowed === 0) releaseWhenIdle();
  }
}

function releaseWhenIdle(): void {
  if (sum(spares.map((spare) => spare.byteLength)) <= KEEP_BYTES) return;
  releaseTimer = setTimeout(() => {
    spares.length = 0;
    terminateWorkers();
  }, KEEP_LARGE_MS);
  Deno.unrefTimer(releaseTimer);
}
