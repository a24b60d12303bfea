import assert from "node:assert/strict";
import { basename, join } from "node:path";
import {
  allNotebooks,
  faultsOf,
  type Notebook,
  runNotebook,
  textOf,
} from "../../scripts/notebooks.ts";
import { projectPath } from "../../scripts/project.ts";

/**
 * What each notebook's outputs must say, by file name. Every notebook needs an entry.
 * Take the figures from Spark or from the data, never from the notebook itself.
 */
const EXPECTED_TEXTS: Record<string, (string | RegExp)[]> = {
  "01_tour.ipynb": [
    "344 rows, 6 columns",
    // Of the 333 penguins whose sex is known, 61 are male Gentoos.
    /Gentoo\| +male\| +61\| +5485/,
    "Scored on 65 rows",
    // Nine measured penguins have no sex.
    /probability_male(\s+\w+,\d+,(fe)?male,0\.\d+,0\.\d+){9}/,
  ],
  "02_classification.ipynb": [
    "Test error: 0.0571",
    "If (feature 100 <= 193.5)",
    "Accuracy: 0.9429",
    "If (feature 99 in {2.0})",
    /maxDepth\| *maxBins\| *impurity\| *leaves/,
  ],
  "03_regression.ipynb": [
    "Test mean squared error: 0.0571",
    "Test RMSE: 0.2390",
    "If (feature 99 in {0.0,3.0})",
    "Test RMSE after loading: 0.2390",
    /maxDepth\| *maxBins\| *leaves/,
  ],
  "04_churn.ipynb": [
    /Accuracy +0\.8007/,
    /F1 +0\.7920/,
    /Area under ROC +0\.8106/,
    "Best: 0.8186",
    "{ maxDepth: 6, minInstancesPerNode: 5 }",
    /Area under ROC +0\.8195/,
    // 1,869 of the 7,043 customers left.
    /149[56] of 563[45]: 0\.265\s+37[34] of 140[89]: 0\.26[56]/,
    "Depth 30: Far better on its training rows",
    "Depth 6: no warnings",
    "it has the lowest cost",
  ],
  "05_ensembles.ipynb": [
    "Tree 0 of 100 · 5,698 rows",
    // Always saying "No" scores 0.74, and no tree model is known to pass 0.83.
    /Out-of-bag accuracy: 0\.(7[89]|8[0-2])/,
    /Stopped after \d\d trees/,
    /auto\|( *\*?0\.\d+\|){3} *\*0\.8[2-6]/,
    "5 models for churn",
  ],
  "06_explain_and_export.ipynb": [
    /From SHAP values: (0\.\d{6})\s+From the model: +\1/,
    "SQLite agrees on 1345 of 1345 rows",
    "The module agrees on 1345 of 1345 rows",
  ],
  "07_cluster.ipynb": [
    "Connected to Spark 4.3.0",
    "7043 rows",
    "Same tree: true",
  ],
};

/** For each cell, its streams' names and its displays' MIME types. */
function kindsOfOutput({ cells }: Notebook): string[] {
  return cells.map(({ outputs = [] }, i) => {
    const kinds = outputs.map(({ name, data }) =>
      name ?? Object.keys(data).sort().join(" + ")
    );
    // Printed text and displays travel apart, so their order can vary.
    const streams = new Set(kinds.filter((kind) => !kind.includes("/")).sort());
    const displays = kinds.filter((kind) => kind.includes("/"));
    return `cell ${i + 1}: ${[...streams, ...displays].join(", ")}`;
  });
}

for (const path of allNotebooks()) {
  const name = basename(path);
  Deno.test(`${name} runs again as it was committed`, async () => {
    const committed = JSON.parse(await Deno.readTextFile(path));
    assert.deepEqual(faultsOf(committed), []);

    const fresh: Notebook = JSON.parse(await runNotebook(path));
    assert.deepEqual(faultsOf(fresh), []);
    assert.deepEqual(kindsOfOutput(fresh), kindsOfOutput(committed));

    assert.ok(EXPECTED_TEXTS[name]?.length, "add its texts to EXPECTED_TEXTS");
    const said = fresh.cells.flatMap((cell) => cell.outputs ?? [])
      .map(textOf).join("\n");
    const missing = EXPECTED_TEXTS[name].filter((text) =>
      typeof text === "string" ? !said.includes(text) : !text.test(said)
    );
    assert.deepEqual(missing, []);
  });
}

async function runCells(sources: string[]): Promise<Notebook> {
  const cells = sources.map((source, i) => ({
    id: `cell-${i}`,
    cell_type: "code",
    source,
    metadata: {},
    outputs: [],
    execution_count: null,
  }));
  const notebook = { cells, metadata: {}, nbformat: 4, nbformat_minor: 5 };
  // Inside the project, so that the kernel finds deno.json.
  await Deno.mkdir(projectPath("out"), { recursive: true });
  const folder = await Deno.makeTempDir({ dir: projectPath("out") });
  try {
    const path = join(folder, "trial.ipynb");
    await Deno.writeTextFile(path, JSON.stringify(notebook));
    return JSON.parse(await runNotebook(path));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

Deno.test("the runner keeps each output with its own cell", async () => {
  const numbers = [...Array(20).keys()];
  const { cells } = await runCells(
    numbers.map((i) => `console.log("a${i}"); console.log("b${i}"); ${i}`),
  );
  assert.deepEqual(
    cells.map((cell) =>
      cell.outputs.map(textOf).join(" ").match(/\w+/g).sort()
    ),
    numbers.map((i) => [`${i}`, `a${i}`, `b${i}`]),
  );
});

Deno.test("the runner finds paths, failed drawings and errors", async () => {
  const module = import.meta.resolve("../../lib/display/notebook.ts");
  const faults = faultsOf(
    await runCells([
      `console.log("../data/cars.csv is no path of this machine")`,
      `console.log(Deno.cwd())`,
      `const { guardedBundle } = await import("${module}");
       ({ [Symbol.for("Jupyter.display")]: () => guardedBundle(() => null.x) })`,
      `throw new RangeError("too far")`,
    ]),
  );
  assert.equal(faults.length, 3, faults.join("\n"));
  assert.match(faults[0], /^cell 2 shows a path of this machine/);
  assert.match(faults[1], /^cell 3 says: Dendro could not draw this/);
  assert.equal(faults[2], "cell 4 throws RangeError: too far");
});
