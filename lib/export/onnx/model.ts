import { range } from "../../common/arrays.ts";
import { DendroError, quote } from "../../common/error.ts";
import type { Label } from "../../common/value.ts";
import { type Condition, type Input, typeOf } from "../condition.ts";
import { ENDS, type Program, type TreeSum } from "../program.ts";
import { addDatePart } from "./date_parts.ts";
import { leafFinder, type NumericCondition } from "./ensemble.ts";
import { ELEMENT, type ElementType, Graph, type Port } from "./protobuf.ts";

const PREDICTION = "prediction", PROBABILITY = "probability";

export function encodeModel(program: Program): Uint8Array {
  const { sums, ends } = program, endNames = ends ? ENDS : [];
  const graph = new Graph(
    program.columns.map((input) => portOf(input, endNames)),
  );
  const totals = addSums(
    graph,
    program,
    ends ? [...sums, ends.lower, ends.upper] : sums,
  );
  const scores = graph.add("Concat", totals.slice(0, sums.length), { axis: 1 });
  const outputs = addOutputs(graph, program, scores);
  if (ends) addInterval(graph, totals.slice(sums.length), ends.isNonNegative);
  return graph.toModel(program.title, [
    ...outputs,
    ...endNames.map((name) => ({ name, type: "double" as const })),
  ]);
}

function portOf(input: Input, otherOutputs: readonly string[]): Port {
  const { name } = input;
  if (["", PREDICTION, PROBABILITY, ...otherOutputs].includes(name)) {
    throw new DendroError(
      `Cannot write ONNX: no input can be called ${quote(name)}; ` +
        "rename that column and fit again",
    );
  }
  return {
    name,
    type: typeOf(input) === "string" ? "string" : "double",
    width: input.op === "slot" ? input.size : 1,
  };
}

/** Each sum of trees, as [row, score]. */
function addSums(
  graph: Graph,
  program: Program,
  sums: readonly TreeSum[],
): string[] {
  // Trees with no split still need an input, to tell how many rows there are.
  const inputs = program.inputs.length > 0
    ? program.inputs
    : program.columns.slice(0, 1);
  const positions = new Map(inputs.map((input, i) => [input, i]));
  const codes = inputs.map(() => new Map<string, number>());
  const numeric = (condition: Condition): NumericCondition => {
    const feature = positions.get(condition.input)!, known = codes[feature];
    if ("within" in condition) return { feature, within: condition.within };
    const numbers = condition.among.map((value) => {
      if (typeof value === "boolean") return +value;
      if (typeof value === "bigint") {
        throw new DendroError(
          `Cannot write ONNX: the categories of column ${
            quote(condition.input.name)
          } are whole numbers ` +
            "too long for its doubles; cast the column to text and fit again",
        );
      }
      if (!known.has(value)) known.set(value, known.size);
      return known.get(value)!;
    });
    return { feature, within: runsOf(numbers) };
  };
  const { attributes, values } = leafFinder(sums.flat(), numeric);

  const columns = inputs.map((input, i) => addNumbers(graph, input, codes[i]));
  const features = graph.add("Concat", columns, { axis: 1 });
  const found = graph.add("TreeEnsembleRegressor", [features], attributes);
  const leaves = graph.add("Cast", [found], { to: ELEMENT.int64 });
  const table = graph.constant("double", values.flat(), [
    values.length,
    values[0].length,
  ]);
  let numBefore = 0;
  return sums.map(({ length }) => {
    const trees = graph.constant("int64", range(length).map(() => numBefore++));
    const reached = graph.add("Gather", [leaves, trees], { axis: 1 });
    return addOrderedSum(graph, graph.add("Gather", [table, reached]));
  });
}

/** As `rangeAround`. */
function addInterval(
  graph: Graph,
  offsets: readonly string[],
  isNonNegative: boolean,
): void {
  const [lower, upper] = offsets.map((offset) =>
    graph.add("Add", [
      PREDICTION,
      graph.add("Squeeze", [offset, graph.constant("int64", [1])]),
    ])
  );
  const floor = graph.constant("double", [isNonNegative ? 0 : -Infinity]);
  graph.add("Min", [graph.add("Max", [lower, floor]), PREDICTION], {}, "lower");
  graph.add("Max", [upper, PREDICTION], {}, "upper");
}

/** An input as a column of doubles. Text becomes its code, or -1 if it has none. */
function addNumbers(
  graph: Graph,
  input: Input,
  codes: ReadonlyMap<string, number>,
): string {
  if (input.op === "slot") {
    const slot = graph.constant("int64", [input.index]);
    return graph.add("Gather", [input.name, slot], { axis: 1 });
  }
  if (input.part) return addDatePart(graph, input.name, input.part);
  if (input.type !== "string") return input.name;
  const known = codes.size > 0 ? codes : new Map([["", -1]]);
  const coded = graph.add("LabelEncoder", [input.name], {
    keys_strings: [...known.keys()],
    values_int64s: [...known.values()],
    default_int64: -1,
  });
  return graph.add("Cast", [coded], { to: ELEMENT.double });
}

/** Whole numbers as the fewest intervals. */
function runsOf(numbers: readonly number[]): NumericCondition["within"] {
  const present = new Set(numbers), sorted = numbers.toSorted((a, b) => a - b);
  const ends = sorted.filter((value) => !present.has(value + 1));
  return sorted.filter((value) => !present.has(value - 1)).map((start, i) => ({
    from: { value: start, isIncluded: true },
    to: { value: ends[i], isIncluded: true },
  }));
}

/** The sum along the second axis. `ReduceSum` may add in any order, which would break ties its own way. */
function addOrderedSum(graph: Graph, terms: string): string {
  const scalar = (value: number) => graph.constant("int64", [value], []);
  const running = graph.add("CumSum", [terms, scalar(1)]);
  return graph.add("Gather", [running, scalar(-1)], { axis: 1 });
}

function addOutputs(
  graph: Graph,
  { decision, labels }: Program,
  scores: string,
): Port[] {
  const doubles = (...values: number[]) => graph.constant("double", values);
  const secondAxis = () => graph.constant("int64", [1]);
  const flat = (column: string) => graph.add("Squeeze", [column, secondAxis()]);
  if (decision.name === "identity" || decision.name === "log") {
    if (decision.name === "log") {
      graph.add("Exp", [flat(scores)], {}, PREDICTION);
    } else {graph.add(
        "Div",
        [flat(scores), doubles(decision.divisor)],
        {},
        PREDICTION,
      );}
    return [{ name: PREDICTION, type: "double" }];
  }
  let winner: string;
  if (decision.name === "logit") {
    const { slope, cut, below, above } = decision, one = doubles(1);
    const odds = graph.add("Exp", [graph.add("Mul", [scores, doubles(slope)])]);
    const first = graph.add("Div", [one, graph.add("Add", [one, odds])]);
    const second = graph.add("Sub", [one, first]);
    graph.add("Concat", [first, second], { axis: 1 }, PROBABILITY);
    winner = graph.add("Where", [
      graph.add("Greater", [flat(scores), doubles(cut)]),
      graph.constant("int64", [above]),
      graph.constant("int64", [below]),
    ]);
  } else {
    if (decision.name === "softmax") {
      graph.add("Softmax", [scores], { axis: 1 }, PROBABILITY);
    } else {
      const total = graph.add("Unsqueeze", [
        addOrderedSum(graph, scores),
        secondAxis(),
      ]);
      graph.add(
        "Where",
        [
          graph.add("Greater", [total, doubles(0)]),
          graph.add("Div", [scores, total]),
          doubles(1 / labels.length),
        ],
        {},
        PROBABILITY,
      );
    }
    // The least normal double ranks the classes as a threshold of 0 does, but makes no NaN.
    const thresholds = decision.thresholds?.map((t) => t || 2 ** -1022);
    const ranked = thresholds
      ? graph.add("Div", [PROBABILITY, graph.constant("double", thresholds)])
      : scores;
    winner = graph.add("ArgMax", [ranked], { axis: 1, keepdims: 0 });
  }
  const type = elementTypeOf(labels[0]);
  graph.add("Gather", [graph.constant(type, labels), winner], {}, PREDICTION);
  return [
    { name: PREDICTION, type },
    { name: PROBABILITY, type: "double", width: labels.length },
  ];
}

function elementTypeOf(label: Label): ElementType {
  if (typeof label === "number") return "double";
  return typeof label === "string" ? "string" : "bool";
}
