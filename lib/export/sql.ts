import { range, sum } from "../common/arrays.ts";
import { DendroError } from "../common/error.ts";
import { notice } from "../common/notice.ts";
import { checkOptions, CLASS, oneOf } from "../common/options.ts";
import type { Label } from "../common/value.ts";
import { classNumber } from "../explain/options.ts";
import { classOutputs } from "../models/outputs.ts";
import { predictorOf, type Traceable } from "../pipeline/lineage.ts";
import type { ModelDescription } from "../tree/description.ts";
import {
  type End,
  ENDS,
  mapLeaves,
  type Program,
  programOf,
  type RawTree,
  type TreeSum,
} from "./program.ts";
import { DIALECTS, type SqlDialect } from "./sql_dialects.ts";
import { chain, SqlWriter } from "./sql_writer.ts";

/** The options of {@linkcode toSql}. */
export interface SqlOptions {
  /** The database that is to run the expression. Default: `"sqlite"`. */
  dialect?: SqlDialect;
  /** A class whose probability is wanted, in place of the prediction. */
  probabilityOf?: Label;
  /** For a model with an interval, the end that is wanted in place of the prediction. */
  bound?: "lower" | "upper";
}

const ACT = "write SQL";

/** The length from which databases begin to struggle. */
const LARGE_TEXT = 500_000;

/** Stands for infinity, which not every database can write. */
const HUGE = 1e308;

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
    bound: oneOf(...ENDS),
  });
  const { dialect = "sqlite", probabilityOf, bound } = options;
  const predictor = predictorOf(model, ACT), program = programOf(model, ACT);
  const sql = new SqlWriter(DIALECTS[dialect]);
  const answer = bound
    ? intervalEnd(sql, program, bound, predictor.description)
    : probabilityOf === undefined
    ? prediction(sql, program, predictor.description)
    : probability(sql, program, classNumber(predictor, probabilityOf, ACT));
  const accepted = program.refusals.map(({ missing, others }) => {
    const test = others ? `(${sql.condition(others)})` : "FALSE";
    return missing ? test : `${test} IS NOT TRUE`;
  });
  const text = accepted.length === 0
    ? `(${answer})`
    : `(CASE WHEN ${chain(accepted, " AND ")} THEN\n${answer} END)`;
  if (text.length > LARGE_TEXT) {
    notice(
      `the SQL is ${
        (text.length / 1e6).toFixed(1)
      } MB long, and ${sql.syntax.whenLarge}; ` +
        "for shorter SQL, fit fewer or smaller trees",
    );
  }
  return text;
}

function prediction(
  sql: SqlWriter,
  program: Program,
  { ensemble }: ModelDescription,
): string {
  const { decision, sums } = program;
  const labels = program.labels.map((label) => sql.literal(label));
  const either = (test: string, yes: number, no: number): string =>
    `CASE WHEN ${test} THEN ${labels[yes]} ELSE ${labels[no]} END`;
  if (decision.name === "identity") {
    return divided(sql, score(sql, program, 0), decision.divisor);
  }
  if (decision.name === "log") return sql.syntax.exp(score(sql, program, 0));
  if (decision.name === "logit") {
    const { cut, above, below } = decision;
    return either(
      `${score(sql, program, 0)} > ${sql.literal(cut)}`,
      above,
      below,
    );
  }
  const { thresholds } = decision;
  if (sums.flat().length === 1 || labels.length === 1) {
    const winnerOf = (scores: readonly number[]): number =>
      classOutputs(ensemble, Float64Array.from(scores), thresholds)
        .predicted[0];
    return sql.tree(
      mapLeaves(sums[0][0], (scores) => labels[winnerOf(scores)]),
    );
  }
  const ranks = range(labels.length).map((k) => {
    if (!thresholds) return score(sql, program, k);
    if (decision.name === "softmax") {
      // The logarithm of probability over threshold, less a term that all classes share.
      const offset = Math.min(-Math.log(thresholds[k]), HUGE);
      return `${score(sql, program, k)} + ${sql.literal(offset)}`;
    }
    const part = share(sql, program, k);
    // A database refuses to divide by 0.
    return thresholds[k] > 0
      ? divided(sql, part, thresholds[k])
      : `sign(${part}) * ${sql.literal(HUGE)}`;
  });
  return labels.length === 2
    ? either(`${ranks[1]} > ${ranks[0]}`, 1, 0)
    : sql.syntax.argMax(labels.map((label, k) => ({ score: ranks[k], label })));
}

function intervalEnd(
  sql: SqlWriter,
  program: Program,
  end: End,
  description: ModelDescription,
): string {
  const { ends } = program,
    { least, greatest } = sql.syntax,
    zero = sql.literal(0);
  if (!ends) {
    throw new DendroError(
      `Cannot ${ACT}: the model has no interval, so no ${end} bound; fit an Auto regressor with { interval: 0.9 }`,
    );
  }
  const middle = prediction(sql, program, description);
  const offset = added(sql, ends[end], ([score]) => score);
  const moved = `${middle} + ${
    end === "lower" ? least : greatest
  }(${offset}, ${zero})`;
  return end === "lower" && ends.isNonNegative
    ? `${greatest}(${moved}, ${least}(${middle}, ${zero}))`
    : moved;
}

function probability(sql: SqlWriter, program: Program, k: number): string {
  const { decision, labels } = program;
  if (decision.name === "shares") return share(sql, program, k);
  const own = score(sql, program, decision.name === "logit" ? 0 : k);
  // The log-odds of each other class against this one. They may overflow with no harm done.
  const logOdds = decision.name === "logit"
    ? [`${sql.literal((1 - 2 * k) * decision.slope)} * ${own}`]
    : range(labels.length).filter((other) => other !== k)
      .map((other) => `${score(sql, program, other)} - ${own}`);
  const one = sql.literal(1);
  return `${one} / (${chain([one, ...logOdds.map(sql.syntax.exp)], "\n+ ")})`;
}

/** One class's part of all the scores. */
function share(sql: SqlWriter, program: Program, k: number): string {
  const { sums, labels } = program, trees = sums.flat();
  const even = 1 / labels.length;
  if (trees.length === 1) {
    return added(
      sql,
      trees,
      (scores) => sum(scores) > 0 ? scores[k] / sum(scores) : even,
    );
  }
  // In a forest each leaf's values come to 1, so the other classes need not be written out.
  const isWhole = (scores: readonly number[]): boolean =>
    Math.abs(sum(scores) - 1) < 1e-14;
  const own = score(sql, program, k);
  if (trees.every((tree) => everyLeaf(tree, isWhole))) {
    return divided(sql, own, trees.length);
  }
  const all = added(sql, trees, sum);
  return `CASE WHEN ${all} > 0 THEN ${own} / ${all} ELSE ${
    sql.literal(even)
  } END`;
}

function everyLeaf<Value>(
  tree: RawTree<Value>,
  test: (value: Value) => boolean,
): boolean {
  return "value" in tree
    ? test(tree.value)
    : everyLeaf(tree.yes, test) && everyLeaf(tree.no, test);
}

function score(sql: SqlWriter, { sums }: Program, output: number): string {
  return sums.length === 1
    ? added(sql, sums[0], (scores) => scores[output])
    : added(sql, sums[output], ([score]) => score);
}

/** One number from each tree, added in the trees' order. */
function added(
  sql: SqlWriter,
  trees: TreeSum,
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
