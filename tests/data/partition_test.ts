import assert from "node:assert/strict";
import * as fc from "fast-check";
import { range, sum } from "../../lib/common/arrays.ts";
import {
  groupedParts,
  orderedParts,
  stratifiedParts,
} from "../../lib/common/partition.ts";

const keys = fc.array(fc.integer({ min: -3, max: 12 }), { size: "medium" });
const weights = fc.array(fc.nat(9), { minLength: 1, maxLength: 5 })
  .filter((list) => sum(list) > 0);

function forAnyKeys(check) {
  fc.assert(fc.property(keys, weights, fc.nat(), check), { seed: 1 });
}

function sizesOf(parts, numParts) {
  return range(numParts).map((i) => parts.filter((part) => part === i).length);
}

function repeated(sizes) {
  return sizes.flatMap((size, key) => new Array(size).fill(key));
}

function assertWholeAndFilled(keys, weights, parts) {
  const numKeys = new Set(keys).size;
  assert.equal(new Set(keys.map((k, i) => `${k} ${parts[i]}`)).size, numKeys);
  assert.ok(parts.every((part) => weights[part] > 0));
  assert.equal(
    new Set(parts).size,
    Math.min(numKeys, weights.filter(Boolean).length),
  );
}

Deno.test("stratified parts have their share of each class, to within a row", () => {
  forAnyKeys((classes, weights, seed) => {
    const parts = stratifiedParts(classes, weights, seed);
    for (const label of new Set(classes)) {
      const own = parts.filter((_, row) => classes[row] === label);
      sizesOf(own, weights.length).forEach((size, i) =>
        assert.ok(Math.abs(size - own.length * weights[i] / sum(weights)) < 1)
      );
    }
  });
});

Deno.test("classes of one row are spread over the parts", () => {
  const [, test] = sizesOf(stratifiedParts(range(2000), [4, 1], 1), 2);
  // Binomial: a mean of 400, and a standard deviation of 18.
  assert.ok(Math.abs(test - 400) < 60, `${test}`);
});

Deno.test("grouped parts share no group, whatever the order of the rows", () => {
  forAnyKeys((groups, weights, seed) => {
    const parts = groupedParts(groups, weights, seed);
    assertWholeAndFilled(groups, weights, parts);
    assert.deepEqual(
      groupedParts(groups.toReversed(), weights, seed),
      parts.toReversed(),
    );
  });
});

Deno.test("small groups make up for a giant one", () => {
  const groups = repeated([...new Array(40).fill(10), 600]);
  for (const seed of range(10)) {
    assert.deepEqual(sizesOf(groupedParts(groups, [1, 4], seed), 2), [
      200,
      800,
    ]);
    assert.deepEqual(
      sizesOf(groupedParts(groups, [1, 1, 1, 1, 1], seed), 5),
      [600, 100, 100, 100, 100],
    );
  }
});

Deno.test("ordered parts follow one another, and share no time", () => {
  forAnyKeys((times, weights) => {
    const parts = orderedParts(times, weights);
    assertWholeAndFilled(times, weights, parts);
    const inOrder = range(times.length).sort((a, b) => times[a] - times[b]);
    assert.deepEqual(inOrder.map((row) => parts[row]), [...parts.toSorted()]);
  });
});

Deno.test("ordered parts are cut at the nearest change of time", () => {
  const sizesFor = (sizes, weights) =>
    sizesOf(orderedParts(repeated(sizes), weights), weights.length);
  const singles = (count) => new Array(count).fill(1);
  assert.deepEqual(sizesFor(singles(100), [0.7, 0.2, 0.1]), [70, 20, 10]);
  assert.deepEqual(sizesFor([45, 20, 35], [1, 1]), [45, 55]);
  assert.deepEqual(sizesFor([70, ...singles(30)], singles(4)), [
    70,
    10,
    10,
    10,
  ]);
});
