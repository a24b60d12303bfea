// What models/outputs.ts makes of an Auto model's scores, in Spark's SQL.

import { range } from "../../common/arrays.ts";
import type { Ensemble, Interval } from "../../tree/ensemble.ts";
import {
  arrayToVector,
  callOn,
  column,
  sql,
  vectorToArray,
} from "../wire/expressions.ts";
import { type Columns, extend, type Relation } from "../wire/relations.ts";

/** The least normal double ranks the classes as a threshold of 0 does, but is no division by 0. */
const LEAST_THRESHOLD = 2 ** -1022;

/** Adds the columns of `OUTPUTS` to rows with `_score0`, `_score0Leaves` and so on for each output. */
export function withLink(
  rows: Relation,
  { link, numOutputs, trees }: Ensemble,
  thresholds: readonly number[] | undefined,
): Relation {
  const outputs = range(numOutputs), numRounds = trees.length / numOutputs;
  const withLeaves = extend(
    extend(rows, {
      _leaves: callOn(
        "array",
        outputs.map((k) => vectorToArray(column(`_score${k}Leaves`))),
      ),
    }),
    {
      _leaf: arrayToVector(sql(
        `flatten(transform(sequence(0, ${
          numRounds - 1
        }), round -> transform(_leaves, own -> own[round])))`,
      )),
    },
  );
  if (link.name === "identity" || link.name === "log") {
    return extend(withLeaves, {
      _prediction: sql(link.name === "log" ? "exp(_score0)" : "_score0"),
    });
  }
  const [scores, shares] = link.name === "logit"
    ? [
      "-_score0, _score0",
      `transform(_scores, score -> 1 / (1 + exp(-${link.slope}D * score)))`,
    ]
    : [
      outputs.map((k) => `_score${k}`).join(", "),
      "transform(_scores, own -> 1 / aggregate(_scores, 0D, (total, other) -> total + exp(other - own)))",
    ];
  const steps: Columns[] = [
    { _scores: sql(`array(${scores})`) },
    {
      _shares: sql(shares),
      _divisors: callOn(
        "array",
        thresholds?.map((t) => t || LEAST_THRESHOLD) ?? [],
      ),
    },
    {
      _ranks: sql(
        thresholds
          ? "zip_with(_shares, _divisors, (share, divisor) -> share / divisor)"
          : "_scores",
      ),
    },
    {
      _raw: arrayToVector(column("_scores")),
      _probability: arrayToVector(column("_shares")),
      _prediction: sql("double(array_position(_ranks, array_max(_ranks)) - 1)"),
    },
  ];
  return steps.reduce(extend, withLeaves);
}

/** Adds `_lower` and `_upper` to rows with `_prediction`, and the scores `_below` and `_above`. */
export function withInterval(
  rows: Relation,
  { isNonNegative }: Interval,
): Relation {
  const lower = isNonNegative
    ? "greatest(_prediction + _below, 0D)"
    : "_prediction + _below";
  return extend(rows, {
    _lower: sql(`least(${lower}, _prediction)`),
    _upper: sql("greatest(_prediction + _above, _prediction)"),
  });
}
