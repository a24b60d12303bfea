// Real Spark's part in the tests, and the comparison of Dendro's answers with its.

import assert from "node:assert/strict";
import { join } from "node:path";
import { Dataset, mllib } from "../../mod.ts";
import { projectPath, run } from "../../scripts/project.ts";
import { python } from "../../scripts/python.ts";
import { SCHEMA, SCORING_ROWS, TRAINING_ROWS } from "./table.ts";

/** What a model makes of the scoring rows. */
export interface Scores {
  prediction: unknown[];
  probability?: number[][];
  /** The lines of `toDebugString` after the first. */
  trees?: string;
}

/** By the name of the model's folder. One that failed has its error. */
export type Answers = Record<string, Scores & { error?: string }>;

export async function saveAll(makers: object, folder: string) {
  for (const [name, make] of Object.entries(makers)) {
    await (await make()).save(join(folder, name));
  }
}

/**
 * Starts Spark once. It scores with each model in `folder/portable`, loads each stage in
 * `folder/loadable`, and saves models of its own in `folder/spark`.
 *
 * @param group The requirements that say which Spark.
 */
export async function askSpark(
  group: string,
  folder: string,
): Promise<Record<"portable" | "loadable" | "spark", Answers>> {
  const lines = (rows: object[]) =>
    rows.map((row) => JSON.stringify(row)).join("\n");
  await Deno.writeTextFile(
    join(folder, "training.jsonl"),
    lines(TRAINING_ROWS),
  );
  await Deno.writeTextFile(join(folder, "scoring.jsonl"), lines(SCORING_ROWS));
  const script = projectPath("scripts", "exchange_models.py");
  await run(await python(group), [script, SCHEMA], { cwd: folder });
  return JSON.parse(await Deno.readTextFile(join(folder, "answers.json")));
}

export async function scoresOf(model, rows): Promise<Scores> {
  const trees = model.toDebugString?.().replace(/.*\n/, "");
  if (model instanceof mllib.MllibModel) {
    return {
      prediction: model.predict(rows.map((row) => row.features)),
      trees,
    };
  }
  const scored = await model.transform(Dataset.fromRecords(rows)).collect();
  return {
    prediction: scored.map((row) => row.prediction),
    probability: scored[0].probability && scored.map((row) => row.probability),
    trees,
  };
}

/** Classes and trees must be the same, and numbers the same to 1e-12. */
export function assertScores(actual: Scores, expected: Answers[string]) {
  assert.equal(expected.error, undefined);
  const flat = (
    { prediction, probability = [] }: Scores,
  ) => [...prediction, ...probability.flat()];
  const [ours, theirs] = [flat(actual), flat(expected)];
  assert.equal(ours.length, theirs.length);
  ours.forEach((value, i) => {
    if (typeof value !== "number") return assert.equal(value, theirs[i]);
    assert.ok(
      Math.abs(value - (theirs[i] as number)) < 1e-12,
      `${value} is not ${theirs[i]}, at ${i}`,
    );
  });
  assert.equal(actual.trees, expected.trees);
}
