/** What it means for Dendro's models and outputs to equal Spark's. */

import assert from "node:assert/strict";
import type { Dataset, TreeNode } from "../../mod.ts";

/** For metrics, importances, and what a model computes from its trees. */
export const CLOSE = 1e-9;

/**
 * For the nodes of trees grown with `log` or `exp`, whose last bit Java rounds in its own
 * way. All other trees must be equal bit for bit.
 */
export const LAST_BITS = 1e-12;

const MODEL_COLUMNS = [
  "rawPrediction",
  "probability",
  "prediction",
  "variance",
];

/**
 * Asserts that `actual` has all that `expected` has, with numbers within `tolerance`
 * (relative above 1, absolute below). A Map stands for an object, and undefined for null.
 */
export function assertMatches(actual, expected, path: string, tolerance = 0) {
  if (typeof expected !== "object" || expected === null) {
    const isEqual = (actual ?? null) === expected ||
      Object.is(actual, expected) ||
      typeof actual === "number" && Number.isFinite(expected) &&
        Math.abs(actual - expected) <=
          tolerance * Math.max(1, Math.abs(expected));
    if (isEqual) return;
    const [ours, theirs] = [actual, expected].map((x) => Deno.inspect(x));
    assert.fail(`${path} is ${ours}, but Spark's is ${theirs}`);
  }
  assert.ok(typeof actual === "object" && actual, `${path} is ${actual}`);
  if (actual instanceof Map) actual = Object.fromEntries(actual);
  assertMatches(actual.length, expected.length ?? null, `${path}.length`);
  for (const [key, value] of Object.entries(expected)) {
    assertMatches(actual[key], value, `${path}.${key}`, tolerance);
  }
}

/** Asserts that two trees are equal, node for node. The tolerance is never for a split. */
function assertSameTree(node: TreeNode, expected, path: string, tolerance = 0) {
  const { split, gain, leftChild, rightChild, ...own } = expected;
  assertMatches(node, own, path, tolerance);
  try {
    assertMatches(node.split, split ?? null, `${path}.split`);
  } catch (error) {
    error.message += ` (the gains are ${node.gain} and ${gain})`;
    throw error;
  }
  if (!split) return;
  assertMatches(node.gain, gain, `${path}.gain`, tolerance);
  assertSameTree(node.leftChild, leftChild, `${path}.L`, tolerance);
  assertSameTree(node.rightChild, rightChild, `${path}.R`, tolerance);
}

/** Asserts that a fitted stage has learned what Spark's has. */
export function assertSameModel(model, expected, tolerance = 0) {
  const { stages, bestModel, subModels, roots, debugString, ...members } =
    expected;
  const trees = model.trees ?? [model];
  if (roots) {
    roots.slice(0, trees.length).forEach((root, i) =>
      assertSameTree(trees[i].rootNode, root, `tree ${i}`, tolerance)
    );
    assertSameText(model.toDebugString(), debugString, tolerance);
  }
  assertMatches(model, members, "model", CLOSE);
  subModels?.forEach((one, i) =>
    assertSameModel(model.subModels.flat()[i], one, tolerance)
  );
  if (bestModel) return assertSameModel(model.bestModel, bestModel, tolerance);
  stages?.forEach((stage, i) =>
    assertSameModel(model.stages[i], stage, tolerance)
  );
}

/** Compares `toDebugString`s, uid aside. The tolerance is for the leaves' predictions. */
export function assertSameText(text: string, expected: string, tolerance = 0) {
  const lines = (text: string) =>
    text.replace(/(uid ?= ?)\w+/, "$1UID").split("\n").map((line) => {
      const leaf = tolerance > 0 && line.match(/^( *Predict: )(.*)/);
      return leaf ? [leaf[1], Number(leaf[2])] : line;
    });
  const [ours, theirs] = [lines(text), lines(expected)];
  theirs.forEach((line, i) =>
    assertMatches(ours[i], line, `line ${i + 1} of toDebugString`, tolerance)
  );
  assert.equal(ours.length, theirs.length);
}

/** Asserts on the columns that a stage added: their order, attributes and first values. */
export async function assertSameOutput(output: Dataset, expected) {
  const schema = await output.schema();
  assert.deepEqual(schema.map(({ name }) => name), expected.columns);
  assert.equal(await output.count(), expected.count);

  const added = Object.keys(expected.values);
  if (added.length === 0) return;
  const rows = await output.select(...added).collect();
  for (const [name, values] of Object.entries(expected.values)) {
    const ours = rows.slice(0, values.length).map((row) => row[name]);
    assertMatches(ours, values, name, MODEL_COLUMNS.includes(name) ? CLOSE : 0);
  }
  for (const [name, attributes] of Object.entries(expected.attributes)) {
    assertSameAttributes(schema.find((x) => x.name === name), attributes);
  }
}

function assertSameAttributes(field, { slots, ...attribute }) {
  assertMatches(field.attribute ?? {}, attribute, `${field.name}'s attribute`);
  for (const [i, slot] of Object.entries(slots)) {
    assertMatches(field.slots?.[i] ?? {}, slot, `${field.name}'s slot ${i}`);
  }
}
