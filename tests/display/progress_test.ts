import assert from "node:assert/strict";
import type { Progress } from "../../lib/common/progress.ts";
import type { Run } from "../../lib/common/run.ts";
import { withProgress } from "../../lib/display/progress.ts";
import { sentBy } from "./kernel.ts";

/** Work that reports each fraction at its time, on a clock that moves only then. */
async function timed(
  options: object,
  steps: [ms: number, fraction: number][],
  failure?: Error,
) {
  let now = 0;
  performance.now = () => now;
  try {
    await withProgress("Fitting", options, (run: Run) => {
      for (const [ms, fraction] of steps) {
        now = ms;
        run.report(fraction);
      }
      return failure ? Promise.reject(failure) : Promise.resolve();
    });
  } finally {
    Reflect.deleteProperty(performance, "now");
  }
}

Deno.test("onProgress is told now and then, never falls, and ends at 1", async () => {
  const told: Progress[] = [];
  const sent = await sentBy(() =>
    timed({ onProgress: told.push.bind(told) }, [
      [0, 0],
      [10, 0.1],
      [1000, 0.25],
      [1001, 0.5],
      [2000, 0.4],
      [3000, 1],
    ])
  );
  assert.deepEqual(
    told.map((
      { fraction, elapsedMs, remainingMs },
    ) => [fraction, elapsedMs, remainingMs]),
    [[0, 0, undefined], [0.25, 1000, 3000], [0.5, 2000, 2000], [1, 3000, 0]],
  );
  assert.deepEqual(sent, []);
});

Deno.test("quick work shows no bar", async () => {
  assert.deepEqual(await sentBy(() => timed({}, [[0, 0], [499, 0.9]])), []);
});

Deno.test("slow work shows one bar, which goes even if the work fails", async () => {
  const [shown, updated, removed, ...rest] = await sentBy(() =>
    assert.rejects(
      timed({}, [[2000, 0.25], [4000, 0.8]], new Error("broken")),
      /broken/,
    )
  );
  assert.match(shown.data["text/html"], /Fitting · 25%, 6 s left/);
  assert.match(updated.data["text/html"], /Fitting · 80%, 1 s left/);
  assert.deepEqual([removed.type, removed.data], ["update_display_data", {
    "text/plain": "",
  }]);
  assert.equal(removed.transient.display_id, shown.transient.display_id);
  assert.deepEqual(rest, []);
});

Deno.test("a script with no permissions and piped output prints nothing", async () => {
  const script = `
    import { withProgress } from "${
    import.meta.resolve("../../lib/display/progress.ts")
  }";
    await withProgress("Fitting", {}, async (run) => {
      performance.now = () => 1e9;
      run.report(0.5);
    });`;
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "--quiet",
      "--config=deno.json",
      `data:text/javascript,${encodeURIComponent(script)}`,
    ],
    cwd: new URL("../..", import.meta.url),
  }).output();
  assert.deepEqual([success, stdout.length, new TextDecoder().decode(stderr)], [
    true,
    0,
    "",
  ]);
});

const REFUSALS = [
  [
    { thread: 2 },
    /Cannot start fitting: there is no option "thread"; did you mean "threads"\?/,
  ],
  [{ threads: 0 }, /threads is 0; it must be a whole number from 1 up/],
  [{ threads: 1.5 }, /threads is 1.5/],
  [{ onProgress: true }, /onProgress is true; it must be a function/],
  [{ signal: 1000 }, /signal is 1000; it must be an AbortSignal/],
  [{ signal: AbortSignal.abort() }, /aborted by its signal/],
] as const;
for (const [options, message] of REFUSALS) {
  Deno.test(`work does not start when ${message.source}`, async () => {
    const work = () => assert.fail("started");
    await assert.rejects(withProgress("Fitting", options as never, work), {
      name: "DendroError",
      message,
    });
  });
}
