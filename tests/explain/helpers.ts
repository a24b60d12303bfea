import assert from "node:assert/strict";
import { readCsv } from "../../mod.ts";

export const penguins = await readCsv("data/penguins.csv");
export const cars = (await readCsv("data/cars.csv")).drop("name");

export function assertNear(
  found: readonly number[],
  expected: readonly number[],
  tolerance = 1e-10,
) {
  assert.equal(found.length, expected.length);
  const isNear = expected.every((x, i) =>
    Math.abs(found[i] - x) <= tolerance * Math.max(1, Math.abs(x))
  );
  assert.ok(isNear, `${found} is not ${expected}`);
}

export function shownInNotebook(
  value: object,
): Promise<Record<string, string>> {
  return Reflect.get(value, Symbol.for("Jupyter.display")).call(value);
}
