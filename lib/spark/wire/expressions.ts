// Spark's expressions as trees. Users' names and values travel in literals, never in SQL.

import type { MessageInitShape } from "npm:@bufbuild/protobuf@2.17.0";
import type { Label } from "../../common/value.ts";
import { Expression_Cast_Mode, type ExpressionSchema } from "./connect_pb.ts";
import { OWN_MESSAGE } from "./errors.ts";

export type Expression = MessageInitShape<typeof ExpressionSchema>;

/** Where an expression is wanted, a plain value is a literal; a number is a double. */
export type Operand = Expression | Label;

export function expressionOf(operand: Operand): Expression {
  if (typeof operand === "object") return operand;
  if (typeof operand === "number") return { literal: { double: operand } };
  return typeof operand === "string"
    ? { literal: { string: operand } }
    : { literal: { boolean: operand } };
}

export function int(integer: number): Expression {
  return { literal: { integer } };
}

export function long(value: number | bigint): Expression {
  return { literal: { long: BigInt(value) } };
}

/** A column by its name on the server. */
export function column(name: string): Expression {
  return { column: { name } };
}

/** Only for text of our own, or that `sparkSql` has written. */
export function sql(text: string): Expression {
  return { sql: { text } };
}

export function call(name: string, ...args: Operand[]): Expression {
  return callOn(name, args);
}

/** For more arguments than can be spread. */
export function callOn(name: string, args: readonly Operand[]): Expression {
  return { call: { name, args: args.map(expressionOf) } };
}

/** A function that Spark keeps from SQL. */
export function internal(name: string, ...args: Operand[]): Expression {
  return { call: { name, args: args.map(expressionOf), isInternal: true } };
}

/** Fails on a value that does not fit, whatever the server's settings. */
export function cast(value: Expression, type: string): Expression {
  return { cast: { value, type, mode: Expression_Cast_Mode.STRICT } };
}

/** A struct's field by name, or an array's entry by position from 0. */
export function part(whole: Expression, key: Operand): Expression {
  return { part: { whole, key: expressionOf(key) } };
}

export function when(test: Expression, yes: Operand, no: Operand): Expression {
  return call("if", test, yes, no);
}

export function isIn(value: Expression, list: readonly Label[]): Expression {
  return list.length > 0 ? callOn("in", [value, ...list]) : expressionOf(false);
}

/** Fails the job, for any row that gets here, with a message that is shown as it is. */
export function raise(...message: Operand[]): Expression {
  const text = call("concat", OWN_MESSAGE, ...message, OWN_MESSAGE);
  return call("raise_error", text);
}

export const ROW_COUNT: Expression = call("count", int(1));

export function countDistinct(value: Expression): Expression {
  return { call: { name: "count", args: [value], isDistinct: true } };
}

export function vectorToArray(vector: Expression): Expression {
  return internal("vector_to_array", vector, "float64");
}

export function arrayToVector(array: Expression): Expression {
  return internal("array_to_vector", array);
}
