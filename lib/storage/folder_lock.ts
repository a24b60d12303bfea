import { setTimeout as sleep } from "node:timers/promises";

const PAUSE_MS = 5, LONGEST_WAIT_MS = 60_000;

/**
 * Does some work while no other save works in this folder. The lock is the system's, so it ends with
 * a process that is killed. Where a folder cannot be locked, as on Windows, the work goes ahead.
 */
export async function whileLocked(
  folder: string,
  work: () => void,
): Promise<void> {
  using handle = await Deno.open(folder).catch(() => undefined);
  const deadline = Date.now() + LONGEST_WAIT_MS;
  while (handle && !await handle.tryLock(true).catch(() => true)) {
    if (Date.now() > deadline) {
      throw new Error(
        `another process has kept ${JSON.stringify(folder)} locked for a ` +
          "minute, perhaps to save there; try again when it has finished",
      );
    }
    await sleep(PAUSE_MS);
  }
  work();
}
