// Dendro's stages as Spark's operators and their parameters.

import type { MessageInitShape } from "npm:@bufbuild/protobuf@2.17.0";
import type { ParamType } from "../../pipeline/param.ts";
import type { Specs } from "../../pipeline/saved_params.ts";
import type { Stage } from "../../pipeline/stage.ts";
import {
  type DataTypeSchema,
  type LiteralSchema,
  type MlCommandSchema,
  Operator_Kind,
  type OperatorSchema,
  type ParamsSchema,
} from "./connect_pb.ts";
import type { Relation } from "./relations.ts";

export type MlCommand = MessageInitShape<typeof MlCommandSchema>;
type Operator = MessageInitShape<typeof OperatorSchema>;
type Params = MessageInitShape<typeof ParamsSchema>;
type Literal = MessageInitShape<typeof LiteralSchema>;
type DataType = MessageInitShape<typeof DataTypeSchema>;

export function operatorOf(
  { spec, className, uid }: Stage,
  kind: keyof typeof Operator_Kind,
): Operator {
  const jvmClass = `org.apache.spark.ml.${spec.sparkPackage}.${className}`;
  return { jvmClass, uid, kind: Operator_Kind[kind] };
}

export function specsOf({ spec }: Stage): Specs {
  return spec.params as Specs;
}

/** Values of a stage's parameters. The caller has seen to those that only Dendro has. */
export function paramsOf(stage: Stage, values: object): Params {
  const specs = specsOf(stage);
  const literals = Object.entries(values)
    .filter(([name, value]) => value !== undefined && !specs[name].isDendroOnly)
    .map(([name, value]) => [name, literalOf(specs[name].type, value)]);
  return { values: Object.fromEntries(literals) };
}

/** `input` after a stage, which is the model `ref` on the server if it has learnt anything. */
export function transformed(
  input: Relation,
  stage: Stage,
  values: object = stage.params,
  ref?: { readonly id: string },
): Relation {
  const by = ref ? { ref } : { operator: operatorOf(stage, "TRANSFORMER") };
  return {
    ml: { transform: { ...by, input, params: paramsOf(stage, values) } },
  };
}

function literalOf(type: ParamType, value: unknown): Literal {
  if (type.endsWith("[]")) {
    const item = type.slice(0, -2) as ParamType;
    const items = (value as unknown[]).map((x) => literalOf(item, x));
    return { list: { type: dataTypeOf(item), items } };
  }
  if (type === "int") return { integer: value as number };
  if (type === "long") return { long: BigInt(value as number) };
  return { [type]: value };
}

function dataTypeOf(type: ParamType): DataType {
  if (type === "double[]") {
    return { kind: { case: "list", value: { item: dataTypeOf("double") } } };
  }
  const name = type === "int" ? "integer" : type as "double" | "string";
  return { kind: { case: name, value: {} } };
}
