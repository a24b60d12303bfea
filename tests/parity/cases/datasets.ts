/** `randomSplit` and `show`. */

import type { Case, Params } from "../case.ts";

function split(
  table: Case["table"],
  column: string,
  weights: number[],
  seed: number,
): Case {
  const name = `randomSplit of ${table} by ${weights.join(":")}, seed ${seed}`;
  return { kind: "split", name, table, column, split: { weights, seed } };
}

function show(table: Case["table"], numRows: number, options?: Params): Case {
  const settings = options ? `${numRows}, ${Deno.inspect(options)}` : numRows;
  const name = `show(${settings}) of ${table}`;
  return { kind: "show", name, table, numRows, options };
}

const KEYED = [
  "doubleKeys",
  "floatKeys",
  "intKeys",
  "longKeys",
  "booleanKeys",
  "textKeys",
  "dateKeys",
  "timeKeys",
  "vectorKeys",
] as const;

export const DATASET_CASES: Case[] = [
  ...KEYED.map((table) => split(table, "id", [0.7, 0.3], 42)),
  split("intKeys", "id", [3, 0, 1, 2], 0),
  split("intKeys", "id", [1], -7),
  split("intKeys", "id", [0.1, 0.2, 0.7], 2 ** 53 - 1),
  split("sparseAndDense", "target", [0.5, 0.5], 1),
  split("sample", "features", [0.9, 0.1], 42),
  split("penguins", "bill_length_mm", [0.8, 0.2], 42),
  split("cars", "name", [0.6, 0.2, 0.2], 7),
  split("churn", "total_charges", [0.8, 0.2], 42),

  ...KEYED.map((table) => show(table, 30)),
  show("untidy", 10),
  show("untidy", 1),
  show("untidy", 0),
  show("awkwardText", 20),
  ...[false, 3, 8].map((truncate) => show("awkwardText", 20, { truncate })),
  show("timeKeys", 30, { truncate: false }),
  show("sample", 5),
  show("penguins", 20),
  show("cars", 20),
  show("churn", 3),
];
