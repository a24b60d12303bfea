import { normalized, range } from "../common/arrays.ts";
import { checkOptions, CLASS, oneOf } from "../common/options.ts";
import type { Label } from "../common/value.ts";
import { classNumber } from "../explain/options.ts";
import { classOutputs } from "../models/outputs.ts";
import { predictorOf, type Traceable } from "../pipeline/lineage.ts";
import type { ModelDescription } from "../tree/description.ts";
import { mapLeaves, type Program, programOf } from "./program.ts";
import { DIALECTS, type SqlDialect } from "./sql_dialects.ts";
import { chain, SqlWriter } from "./sql_writer.ts";

/** The options of {@linkcode toSql}. */
export interface SqlOptions {
  /** The database that is to run the expression. Default: `"sqlite"`. */
  dialect?: SqlDialect;
  /** A class whose probability is wanted, in place of the prediction. */
  probabilityOf?: Label;
}

const ACT = "write SQL";

/**
 * The model as one SQL expression over the raw columns. It is NULL for a value that one of a
 * pipeline's stages would refuse.
 *
 * @example Predict in SQLite
 * ```ts
 * import assert from "node:assert/strict";
 * import { DatabaseSync } from "node:sqlite";
 * import { DecisionTreeClassifier, pl, toSql } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ age: [8, 12, 30, 45], label: ["child", "child", "adult", "adult"] });
 * const model = await new DecisionTreeClassifier().fit(data);
 * const query = `SELECT ${toSql(model)} AS answer FROM (SELECT 9 AS age)`;
 * assert.equal(new DatabaseSync(":memory:").prepare(query).get()?.answer, "child");
 * ```
 */
export function toSql(model: Traceable, options: SqlOptions = {}): string {
  checkOptions(ACT, options, {
    dialect: oneOf(...Object.keys(DIALECTS)),
    probabilityOf: CLASS,
  });
  const { dialect = "sqlite", probabilityOf } = options;
  const predictor = predictorOf(model, ACT), program = programOf(model, ACT);
  const sql = new SqlWriter(DIALECTS[dialect]);
  const answer = probabilityOf === undefined
    ? prediction(sql, program, predictor.description)
    : probability(sql, program, classNumber(predictor, probabilityOf, ACT));
  const accepted = program.refusals.map(({ missing, others }) => {
    const test = others ? `(${sql.condition(others)})` : "FALSE";
    return missing ? test : `${test} IS NOT TRUE`;
  });
  return accepted.length === 0
    ? `(${answer})`
    : `(CASE WHEN ${chain(accepted, " AND ")} THEN\n${answer} END)`;
}

function prediction(
  sql: SqlWriter,
  program: Program,
  { ensemble }: ModelDescription,
): string {
  const { decision, trees } = program;
  const labels = program.labels.map((label) => sql.literal(label));
  const either = (isSecond: string): string =>
    `CASE WHEN ${isSecond} THEN ${labels[1]} ELSE ${labels[0]} END`;
  if (decision.kind === "amount") {
    return divided(sql, total(sql, program, ([x]) => x), decision.divisor);
  }
  if (decision.kind === "margin") {
    const margin = total(sql, program, ([x]) => x);
    return either(`${margin} > ${sql.literal(decision.cut)}`);
  }
  const { thresholds } = decision;
  if (trees.length === 1 || labels.length === 1) {
    const winnerOf = (scores: readonly number[]): number =>
      classOutputs(ensemble, Float64Array.from(scores), thresholds)
        .predicted[0];
    return sql.tree(mapLeaves(trees[0], (scores) => labels[winnerOf(scores)]));
  }
  const scores = range(labels.length).map((k) => {
    if (!thresholds) return total(sql, program, (scores) => scores[k]);
    const share = probability(sql, program, k);
    // A database refuses to divide by 0.
    return thresholds[k] > 0
      ? divided(sql, share, thresholds[k])
      : `sign(${share}) * ${sql.literal(1e308)}`;
  });
  return labels.length === 2
    ? either(`${scores[1]} > ${scores[0]}`)
    : sql.dialect.winner(
      labels.map((label, k) => ({ score: scores[k], label })),
    );
}

function probability(sql: SqlWriter, program: Program, k: number): string {
  const { decision, trees } = program;
  if (decision.kind === "margin") {
    const tanh = sql.dialect.tanh(total(sql, program, ([x]) => x));
    return divided(sql, `(1 ${k === 0 ? "-" : "+"} ${tanh})`, 2);
  }
  // Each tree's shares come to 1, so the other classes' scores need not be written out.
  const shareOf = (scores: readonly number[]): number =>
    (trees.length === 1 ? normalized(scores) : scores)[k];
  return divided(sql, total(sql, program, shareOf), trees.length);
}

/** One number from each tree, added in the trees' order. */
function total(
  sql: SqlWriter,
  { trees }: Program,
  pick: (scores: readonly number[]) => number,
): string {
  const terms = trees.map((tree) =>
    sql.tree(mapLeaves(tree, (scores) => sql.literal(pick(scores))))
  );
  return terms.length === 1 ? terms[0] : `(${chain(terms, "\n+ ")})`;
}

function divided(sql: SqlWriter, dividend: string, divisor: number): string {
  return divisor === 1 ? dividend : `${dividend} / ${sql.literal(divisor)}`;
}
