import assert from "node:assert/strict";
import { type Cell, type Output, outputsOf } from "./cells.ts";

const SETUP = `import * as d from "@dendro/dendro";
const rows = d.Dataset.fromRecords([{ x: 1, label: 0 }, { x: 2, label: 1 }]);
const tree = new d.DecisionTreeClassifier(), model = await tree.fit(rows);
const noise = d.Dataset.fromRecords(
  Array.from({ length: 50_000 }, () => ({ x: Math.random(), label: Math.random() })),
);
const endless = new d.GBTRegressor({ maxIter: 100_000 });
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));`;

const textOf = (outputs: Output[]) =>
  outputs.map(({ text, traceback, data }) =>
    text ?? traceback?.join("\n") ?? data["text/plain"]
  ).join("\n");

/** Runs the cells in order after the setup, and matches all that each one said. */
async function assertSaid(test, cases: [string, Cell, RegExp][]) {
  const [setup, ...outputs] = await outputsOf([
    SETUP,
    ...cases.map(([, cell]) => cell),
  ]);
  assert.deepEqual(setup, []);
  for (const [i, [name, , said]] of cases.entries()) {
    await test.step(name, () => assert.match(textOf(outputs[i]), said));
  }
}

Deno.test("Stop ends the work, and keeps the kernel and its variables", (test) => {
  const STOPPED =
    /DendroError: Cannot finish: Stop was pressed.*\n +at [^\n]*<anonymous>:\d+:\d+$/;
  const once = (code: string) => ({
    code: `console.log("now"); ${code}`,
    stopAt: "now",
  });
  return assertSaid(test, [
    ["a fit", { code: "await endless.fit(noise)", stopAt: "Fitting" }, STOPPED],
    ["a fit with a signal of its own", {
      code:
        "await endless.fit(noise, { signal: new AbortController().signal })",
      stopAt: "Fitting",
    }, STOPPED],
    ["a search", {
      code: `await new d.CrossValidator({
        estimator: endless,
        estimatorParamMaps: new d.ParamGridBuilder().addGrid(endless, "maxDepth", [2, 3]).build(),
        evaluator: new d.RegressionEvaluator(),
      }).fit(noise)`,
      stopAt: "Fitting",
    }, STOPPED],
    ["a loop of short fits", once("for (;;) await tree.fit(rows)"), STOPPED],
    [
      "a loop that mostly waits",
      once("for (;;) { await tree.fit(rows); await sleep(300); }"),
      STOPPED,
    ],
    [
      "work that never looks at the signal",
      once(
        `const { action } = await import("./lib/common/action.ts");
      await action(() => sleep(60_000));`,
      ),
      STOPPED,
    ],
    [
      "a transform",
      `const boosted = await endless.copy({ maxIter: 100 }).fit(noise);
      let presses = 0;
      const onProgress = () => presses++ || Deno.kill(Deno.pid, "SIGINT");
      const scored = boosted.transform(noise, { onProgress });
      await scored.count();`,
      STOPPED,
    ],
    ["whose dataset then works", "await scored.count()", /^50000$/],
    [
      "and so does the next fit",
      "[model.depth, (await tree.fit(rows)).depth]",
      /^\[ 1, 1 \]$/,
    ],
  ]);
});

Deno.test("a cell's errors start at the user's line, and a missing await is told", (test) => {
  const UNAWAITED =
    /^DendroError: [^\n]*no column "y".*\n +at .*<anonymous>:\d+:\d+\n.*not awaited[^\n]*\n*$/;
  return assertSaid(test, [
    [
      "an error deep in a fit",
      `async function train() { await tree.copy({ labelCol: "y" }).fit(rows); }\nawait train()`,
      /^DendroError: [^\n]*no column "y".*\n +at (async )?train \(<anonymous>:\d+:\d+\)\n +at (async )?<anonymous>:\d+:\d+$/,
    ],
    [
      "an error in a constructor",
      "new d.GBTRegressor({ depth: 1 })",
      /^DendroError: Cannot make GBTRegressor.*\n +at <anonymous>:\d+:\d+$/,
    ],
    [
      "a failing fit",
      `const m = tree.copy({ labelCol: "y" }).fit(rows);`,
      UNAWAITED,
    ],
    [
      "one that is the last value",
      `tree.copy({ labelCol: "y" }).fit(rows)`,
      UNAWAITED,
    ],
    ["a failing show", `rows.select("y").show(); undefined`, UNAWAITED],
    [
      "a fit that succeeds",
      "tree.fit(rows)",
      /^This is a promise.*put await before/,
    ],
    [
      "a failure that is caught",
      `tree.copy({ labelCol: "y" }).fit(rows).catch(() => {}); 1`,
      /^1$/,
    ],
    [
      "figures in a loop",
      `for (const maxDepth of [0, 1]) {
        await (await d.plotTree(await tree.copy({ maxDepth }).fit(rows))).show();
      }`,
      /1 leaf.*2 leaves/s,
    ],
  ]);
});

Deno.test({
  name: "Ctrl-C during a fit ends a script",
  ignore: Deno.build.os === "windows",
  async fn() {
    const script = `${SETUP}
      await endless.fit(noise, { onProgress: () => Deno.kill(Deno.pid, "SIGINT") }).catch(() => {});`;
    const { signal } = await new Deno.Command(Deno.execPath(), {
      args: ["eval", script],
    }).output();
    assert.equal(signal, "SIGINT");
  },
});
