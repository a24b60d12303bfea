import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import * as fc from "fast-check";
import { DendroError } from "../../mod.ts";
import { load } from "../../lib/load.ts";
import { findPredictor } from "../../lib/pipeline/lineage.ts";
import { fromSaved, toSaved } from "../../lib/pipeline/saving.ts";
import { writeFolder } from "../../lib/storage/write_folder.ts";
import {
  capturing,
  inFolder,
  refuses,
  worksOrRefuses,
} from "../data/helpers.ts";
import { PORTABLE, withoutExtras } from "./stages.ts";
import { SCORING_ROWS } from "./table.ts";

const NAMES = [
  "tree_classifier",
  "forest_regressor",
  "pipeline",
  "scaled_pipeline",
  "cross_validated",
  "mllib_tree_classifier",
  "mllib_gbt_regressor",
];
const SAVED = {};
for (const name of NAMES) {
  const model = await PORTABLE[name]();
  SAVED[name] = model.toSaved?.() ?? toSaved(model);
}

/** A copy to damage, with its metadata parsed. */
function opened({ metadata, tables, children }) {
  return {
    metadata: JSON.parse(metadata),
    tables: structuredClone(tables),
    children: Object.fromEntries(
      Object.entries(children).map(([path, child]) => [path, opened(child)]),
    ),
  };
}

function closed({ metadata, tables, children }) {
  return {
    metadata: JSON.stringify(metadata),
    tables,
    children: Object.fromEntries(
      Object.entries(children).map(([path, child]) => [path, closed(child)]),
    ),
  };
}

const stage = (pipeline, i) => Object.values(pipeline.children)[i];
const rows = (saved) => saved.tables.data.rows;

const DAMAGE = [
  [
    "a cycle",
    "tree_classifier",
    (s) => rows(s)[1].leftChild = 0,
    /node 0 is reached twice/,
  ],
  [
    "an mllib cycle",
    "mllib_tree_classifier",
    (s) => rows(s)[1].leftNodeId = 1,
    /cycle/,
  ],
  [
    "a child out of range",
    "tree_classifier",
    (s) => rows(s)[0].rightChild = 999,
    /is missing its node 999/,
  ],
  [
    "a repeated node",
    "tree_classifier",
    (s) => rows(s).push(rows(s)[2]),
    /1 node that no split leads to/,
  ],
  [
    "a feature out of range",
    "tree_classifier",
    (s) => rows(s)[0].split.featureIndex = 5,
    /feature is 5, outside the range 0 to 4/,
  ],
  [
    "a class out of range",
    "tree_classifier",
    (s) => rows(s)[0].prediction = 3,
    /class is 3/,
  ],
  [
    "too few stats",
    "tree_classifier",
    (s) => rows(s)[0].impurityStats.pop(),
    /2 stats, not 3/,
  ],
  [
    "an absurd numFeatures",
    "tree_classifier",
    (s) => s.metadata.numFeatures = 2e9,
    /numFeatures is 2000000000/,
  ],
  [
    "a bad parameter",
    "tree_classifier",
    (s) => s.metadata.paramMap.maxDepth = -1,
    /maxDepth is -1/,
  ],
  [
    "no data",
    "tree_classifier",
    (s) => delete s.tables.data,
    /"data" is missing/,
  ],
  [
    "a lost tree",
    "forest_regressor",
    (s) => s.tables.treesMetadata.rows.pop(),
    /each of 3 trees/,
  ],
  [
    "a tree out of range",
    "forest_regressor",
    (s) => rows(s)[0].treeID = 3,
    /tree is 3/,
  ],
  [
    "a stage path leading outside",
    "pipeline",
    (s) => s.metadata.paramMap.stageUids[0] = "x/../../../other",
    /holds no stage at/,
  ],
  [
    "a stage that Dendro lacks",
    "pipeline",
    (s) =>
      stage(s, 2).metadata.class = "org.apache.spark.ml.feature.Word2VecModel",
    /stages\/2_.*no stage "org.apache.spark.ml.feature.Word2VecModel"/,
  ],
  [
    "labels for too few columns",
    "pipeline",
    (s) => rows(stage(s, 0))[0].labelsArray.pop(),
    /2 columns but has data for 1/,
  ],
  [
    "too few metrics",
    "cross_validated",
    (s) => s.metadata.avgMetrics.pop(),
    /avgMetrics/,
  ],
  [
    "a newer mllib format",
    "mllib_gbt_regressor",
    (s) => s.metadata.version = "2.0",
    /update Dendro/,
  ],
];
for (const [damage, name, inflict, message] of DAMAGE) {
  Deno.test(`a folder with ${damage} is refused`, () =>
    inFolder(async (folder) => {
      const saved = opened(SAVED[name]);
      inflict(saved);
      await writeFolder(closed(saved), folder, {});
      await refuses(() => load(folder), message);
    }));
}

Deno.test("a chain of nodes too deep for the stack is refused", () => {
  const saved = opened(SAVED.tree_classifier), [root] = rows(saved);
  saved.tables.data.rows = Array.from(
    { length: 20_000 },
    (_, id) => ({ ...root, id, leftChild: id + 1 }),
  );
  return refuses(() => fromSaved(closed(saved), "here"), /30 levels deep/);
});

Deno.test("a stage that is a link to elsewhere is refused", () =>
  inFolder(async (folder) => {
    await writeFolder(SAVED.cross_validated, `${folder}/model`, {});
    await Deno.rename(`${folder}/model/bestModel`, `${folder}/elsewhere`);
    await Deno.symlink(`${folder}/elsewhere`, `${folder}/model/bestModel`);
    await refuses(() => load(`${folder}/model`), /"bestModel" is a link/);
  }));

Deno.test("a newer format is refused", () => {
  const saved = SAVED.tree_classifier;
  const extras = saved.extras.replace('"format":2', '"format":3');
  return refuses(
    () => fromSaved({ ...saved, extras }, "here"),
    /format 3.*update Dendro/,
  );
});

Deno.test("extras that no longer fit the trees are refused, until they are deleted", () =>
  inFolder(async (folder) => {
    const { tables } = opened(SAVED.tree_classifier);
    tables.data.rows[0].split.leftCategoriesOrThreshold[0] = 0.125;
    await writeFolder({ ...SAVED.tree_classifier, tables }, folder, {});
    await refuses(
      () => load(folder),
      /dendro.json does not match.*delete dendro.json/,
    );
    await Deno.remove(`${folder}/dendro.json`);
    assert.equal((await load(folder)).rootNode.split.threshold, 0.125);
  }));

Deno.test("rows may come in any order", () => {
  const saved = SAVED.forest_regressor, { tables } = opened(saved);
  for (const table of Object.values(tables)) table.rows.reverse();
  assert.deepEqual(
    fromSaved({ ...saved, tables }, "here").learned,
    fromSaved(saved, "here").learned,
  );
});

Deno.test("Spark 2's layouts load", () => {
  const tree = opened(SAVED.tree_classifier),
    indexer = stage(opened(SAVED.pipeline), 1);
  for (const row of rows(tree)) delete row.rawCount;
  delete tree.metadata.defaultParamMap;
  assert.equal(fromSaved(closed(tree), "here").rootNode.count, -1);
  rows(indexer)[0] = { labels: ["a", "b"] };
  assert.deepEqual(fromSaved(closed(indexer), "here").labels, ["a", "b"]);
});

Deno.test('boosted trees load though Spark 2 gives their impurity as "gini"', async () => {
  const model = await PORTABLE.gbt_classifier();
  // Spark 2.4 has it among the defaults; earlier ones list every parameter as given.
  for (const place of ["defaultParamMap", "paramMap"]) {
    const saved = opened(toSaved(model));
    saved.metadata[place].impurity = "gini";
    const loaded = fromSaved(closed(saved), "here");
    assert.equal(loaded.params.impurity, "variance");
    assert.equal(loaded.toDebugString(), model.toDebugString());
  }
});

/** Every `[holder, key]` within a value. */
function placesIn(value) {
  if (typeof value !== "object" || value === null) return [];
  return Object.keys(value).flatMap((key) =>
    key === "columns" ? [] : [[value, key], ...placesIn(value[key])]
  );
}

function use(model) {
  const [row] = SCORING_ROWS.slice(1);
  model.predict(model.inner ? row.features : row);
  Deno.inspect(model);
}

Deno.test("any value changed in what Spark saved gives a model that works, or a clear error", async () => {
  const junk = fc.constantFrom(
    undefined,
    null,
    -1,
    0,
    1,
    2,
    7,
    0.5,
    NaN,
    1e5,
    2e9,
    "",
    "x",
    true,
    [],
    [1],
    ["x"],
    {},
  );
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...NAMES),
      fc.noBias(fc.nat()),
      junk,
      async (name, at, value) => {
        const saved = opened(SAVED[name]);
        const within = ({ metadata, tables, children }) => [
          ...placesIn(metadata),
          ...Object.values(tables).flatMap(({ rows }) =>
            rows.slice(0, 3).flatMap(placesIn)
          ),
          ...Object.values(children).flatMap(within),
        ];
        const places = within(saved),
          [holder, key] = places[at % places.length];
        holder[key] = value;
        await worksOrRefuses(async () =>
          use(await fromSaved(closed(saved), "here"))
        );
      },
    ),
    { seed: 6, numRuns: 600 },
  );
});

for (const hasExtras of [true, false]) {
  const outcome = hasExtras
    ? "never loads as another model"
    : "without extras loads or gets a clear error";
  Deno.test(`a folder with a file cut short or a byte changed ${outcome}`, () =>
    inFolder(async (folder) => {
      for (const name of NAMES) {
        await writeFolder(
          hasExtras ? SAVED[name] : withoutExtras(SAVED[name]),
          `${folder}/${name}`,
          {},
        );
      }
      const files = readdirSync(folder, { recursive: true }).sort()
        .filter((file) => statSync(`${folder}/${file}`).isFile());
      const described = async (file) =>
        findPredictor(await load(`${folder}/${file.split("/")[0]}`))
          ?.description;
      const change = fc.option(fc.integer({ min: 1, max: 255 }), { freq: 4 });
      await fc.assert(
        fc.asyncProperty(
          fc.constantFrom(...files),
          fc.noBias(fc.nat()),
          change,
          async (file, at, flip) => {
            const path = `${folder}/${file}`,
              whole = readFileSync(path),
              bytes = new Uint8Array(whole);
            const expected = hasExtras && await described(file);
            bytes[at % bytes.length] ^= flip ?? 0;
            writeFileSync(
              path,
              flip ? bytes : bytes.subarray(0, at % bytes.length),
            );
            const { result } = await capturing(
              "warn",
              () => described(file).catch((error) => error),
            );
            writeFileSync(path, whole);
            if (result instanceof Error) {
              assert.ok(result instanceof DendroError, result.stack);
            } else if (hasExtras) {
              assert.deepEqual(result, expected);
            }
          },
        ),
        { seed: 6, numRuns: 60 },
      );
    }));
}
