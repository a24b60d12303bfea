/** Pieces of a user's program. Each asserts what it does, and expects `dendro` in scope. */

/** The program made of these pieces. */
export function programOf(specifier: string, ...pieces: string[]): string {
  return [
    `import assert from "node:assert/strict";`,
    `import process from "node:process";`,
    `import * as dendro from ${JSON.stringify(specifier)};`,
    ...pieces,
  ].join("\n");
}

/** Makes `table` and `tree`. */
export const FIT = `
const age = Array.from({ length: 2000 }, (_, i) => i % 20);
const table = dendro.pl.DataFrame({
  age,
  ...Object.fromEntries([1, 2, 3, 4, 5, 6, 7].map((k) =>
    ["noise" + k, age.map((_, i) => Math.sin(i * k))]
  )),
  label: age.map((years) => years < 18 ? "child" : "adult"),
});
const tree = await new dendro.DecisionTreeClassifier().fit(table);
assert.equal(tree.rootNode.split.threshold, 17.5);`;

/** Large enough to be shared among threads. */
const FOREST = `
const forest = new dendro.RandomForestClassifier({ numTrees: 300, maxDepth: 8 });
const alone = (await forest.fit(table, { threads: 1 })).toDebugString();`;

/** Asks for two threads, and is content with one. */
export const FIT_FOREST = `${FOREST}
assert.equal((await forest.fit(table, { threads: 2 })).toDebugString(), alone);`;

/** Nothing waits for a worker to start, so this fits until one has sent results. */
export const FIT_WITH_A_WORKER = `${FOREST}
let hasHelped = false;
process.on("worker", (worker) =>
  worker.on("message", (message) => {
    hasHelped ||= Deno.inspect(message).includes("results");
  }));
for (const deadline = Date.now() + 60_000; !hasHelped;) {
  assert.ok(Date.now() < deadline, "no worker took part");
  assert.equal((await forest.fit(table, { threads: 2 })).toDebugString(), alone);
}`;

export const DRAW = `
assert.match(await (await dendro.plotTree(tree)).toSvg(), /<svg[^]*adult/);
assert.match(await (await dendro.plotImportances(tree)).toSvg(), /<svg[^]*>age</);`;

export const SAVE_AND_LOAD = `
await (await dendro.plotTree(tree)).save("out/tree.svg");
await tree.save("out/tree");
await tree.save("out/tree", { overwrite: true });
const loaded = await dendro.load("out/tree");
assert.equal(loaded.toDebugString(), tree.toDebugString());
assert.equal(loaded.predict((await dendro.Dataset.from(table).collect())[19]), "adult");`;
