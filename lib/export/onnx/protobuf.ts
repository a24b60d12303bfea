// The few messages of onnx.proto that a model needs, by their field numbers there.

import { BinaryWriter, WireType } from "npm:@bufbuild/protobuf@2.17.0/wire";

/** A message's fields, by number. A number is a varint; a list repeats its field. */
type Message = Readonly<Record<number, Field | readonly Field[] | undefined>>;
type Field = number | string | Uint8Array;

function encode(message: Message): Uint8Array {
  const writer = new BinaryWriter();
  for (const [key, fields = []] of Object.entries(message)) {
    for (const field of [fields].flat()) {
      if (typeof field === "number") {
        writer.tag(+key, WireType.Varint).int32(field);
      } else {
        writer.tag(+key, WireType.LengthDelimited);
        if (typeof field === "string") writer.string(field);
        else writer.bytes(field);
      }
    }
  }
  return writer.finish();
}

/** ONNX's numbers for the types of a tensor's elements. */
export const ELEMENT = { int64: 7, string: 8, bool: 9, double: 11 } as const;
export type ElementType = keyof typeof ELEMENT;

export interface Tensor {
  readonly type: ElementType;
  readonly shape: readonly number[];
  readonly values: readonly (number | string | boolean)[];
}

/** A whole number, a list of them, a list of texts or a tensor. */
export type Attribute = number | readonly number[] | readonly string[] | Tensor;

/** A graph's input or output. Its first dimension is the rows. */
export interface Port {
  readonly name: string;
  readonly type: ElementType;
  /** The second dimension, if it has one. */
  readonly width?: number;
}

const ML_DOMAIN = "ai.onnx.ml";
const ML_OPERATORS = ["TreeEnsembleRegressor", "LabelEncoder"];
/** The versions of ONNX 1.11, the first with thresholds in double precision. */
const IR_VERSION = 8, OPSET = 16, ML_OPSET = 3;

/** Gathers the nodes of a graph, each with one output. */
export class Graph {
  readonly #nodes: Uint8Array[] = [];
  readonly #constants: Uint8Array[] = [];
  readonly #taken: Set<string>;

  constructor(readonly inputs: readonly Port[]) {
    this.#taken = new Set(inputs.map(({ name }) => name));
  }

  /** Adds a node, and gives the name of its output. */
  add(
    operator: string,
    inputs: readonly string[],
    attributes: Readonly<Record<string, Attribute>> = {},
    output: string = this.#freshName(operator),
  ): string {
    this.#nodes.push(encode({
      1: inputs,
      2: output,
      4: operator,
      5: Object.entries(attributes).map(encodeAttribute),
      7: ML_OPERATORS.includes(operator) ? ML_DOMAIN : undefined,
    }));
    return output;
  }

  /** Adds a constant, and gives its name. */
  constant(
    type: ElementType,
    values: Tensor["values"],
    shape: readonly number[] = [values.length],
  ): string {
    const name = this.#freshName("Constant");
    this.#constants.push(encodeTensor({ type, shape, values }, name));
    return name;
  }

  /** The whole model as a file's bytes. */
  toModel(title: string, outputs: readonly Port[]): Uint8Array {
    return encode({
      1: IR_VERSION,
      2: "Dendro",
      7: encode({
        1: this.#nodes,
        2: title,
        5: this.#constants,
        11: this.inputs.map(encodePort),
        12: outputs.map(encodePort),
      }),
      8: [encode({ 1: "", 2: OPSET }), encode({ 1: ML_DOMAIN, 2: ML_OPSET })],
    });
  }

  #freshName(stem: string): string {
    let name = `${stem}_${this.#taken.size}`;
    while (this.#taken.has(name)) name += "_";
    this.#taken.add(name);
    return name;
  }
}

function encodeAttribute([name, value]: [string, Attribute]): Uint8Array {
  const INT = 2, TENSOR = 4, INTS = 7, STRINGS = 8;
  if (typeof value === "number") return encode({ 1: name, 3: value, 20: INT });
  if ("shape" in value) {
    return encode({ 1: name, 5: encodeTensor(value), 20: TENSOR });
  }
  return typeof value[0] === "string"
    ? encode({ 1: name, 9: value, 20: STRINGS })
    : encode({ 1: name, 8: value, 20: INTS });
}

function encodeTensor(
  { type, shape, values }: Tensor,
  name?: string,
): Uint8Array {
  const header = { 1: shape, 2: ELEMENT[type], 8: name };
  if (type === "string") return encode({ ...header, 6: values as string[] });
  const numbers = values as number[];
  const { buffer } = type === "double"
    ? Float64Array.from(numbers)
    : type === "int64"
    ? BigInt64Array.from(numbers, BigInt)
    : Uint8Array.from(numbers);
  return encode({ ...header, 9: new Uint8Array(buffer) });
}

function encodePort({ name, type, width }: Port): Uint8Array {
  const dimensions = [encode({ 2: "N" })];
  if (width !== undefined) dimensions.push(encode({ 1: width }));
  const tensor = encode({ 1: ELEMENT[type], 2: encode({ 1: dimensions }) });
  return encode({ 1: name, 2: encode({ 1: tensor }) });
}
