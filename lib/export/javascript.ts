import { cleanText } from "../data/clean_text.ts";
import { isTime } from "../data/field.ts";
import type { Traceable } from "../pipeline/lineage.ts";
import {
  comparisonsOf,
  type Condition,
  datePartIn,
  type Input,
  isPoint,
  typeOf,
} from "./condition.ts";
import { type Helper, HELPERS } from "./javascript_helpers.ts";
import { type Program, programOf, type RawTree } from "./program.ts";

/**
 * The model as the text of a JavaScript module with no imports. Its default export takes one
 * record and gives the prediction. A classifier's module also exports `classes`, and
 * `probability`, which takes a record too. So does `predictInterval`, for a model with an interval.
 *
 * @example Load the module and call it
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, pl, toJavaScript } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ age: [8, 12, 30, 45], label: ["child", "child", "adult", "adult"] });
 * const code = toJavaScript(await new DecisionTreeClassifier().fit(data));
 * const { default: predict } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
 * assert.equal(predict({ age: 9 }), "child");
 * ```
 */
export function toJavaScript(model: Traceable): string {
  const program = programOf(model, "write JavaScript");
  const { title, sums, ends } = program;
  const inputs = [
    ...new Set([
      ...program.inputs,
      ...program.refusals.map(({ input }) => input),
    ]),
  ];
  const helpers = new Set<Helper>(inputs.map(readerOf));
  if (inputs.some(({ cleansText }) => cleansText)) helpers.add("cleanText");
  if (inputs.some(datePartIn)) helpers.add("partsOf");
  const variables = new Map(inputs.map((input, i) => [input, `x[${i}]`]));
  const test = (condition: Condition): string =>
    conditionCode(variables.get(condition.input)!, condition);
  const refusals = program.refusals.map(({ input, missing, others }) => {
    const isRefused = `${missing ? "!" : ""}(${others ? test(others) : false})`;
    const refuse = `refuse(record, ${literal(input.name)}, ` +
      '"which a stage of the pipeline does not take")';
    return `  if (${isRefused}) ${refuse};`;
  });
  return [
    `// A ${title}, exported by Dendro.`,
    ...answerCode(program),
    ...ends ? [intervalCode(ends.isNonNegative)] : [],
    [
      "function scoresOf(record) {",
      "  const x = [",
      ...inputs.map((input) => `    ${readCode(input)},`),
      "  ];",
      ...refusals,
      "  const add = (totals, values) => totals.map((total, k) => total + values[k]);",
      "  return SUMS.flatMap((trees) => trees.map((tree) => tree(x)).reduce(add));",
      "}",
    ].join("\n"),
    HELPERS.shared,
    ...[...helpers].map((name) => HELPERS[name]),
    [
      "/** Each list of trees adds up to one score, or to all of them. */",
      "const SUMS = [[",
      (ends ? [...sums, ends.lower, ends.upper] : sums).map((trees) =>
        trees.map((tree) => `  (x) => {\n${treeCode(tree, test, 2)}  },\n`)
          .join("")
      ).join("], [\n") + "]];\n",
    ].join("\n"),
  ].join("\n\n");
}

function answerCode({ decision, labels }: Program): string[] {
  const predict = (...lines: string[]): string =>
    "/** The prediction for one record. */\n" +
    functionCode("export default function predict(record)", lines);
  if (decision.name === "identity") {
    const division = decision.divisor === 1 ? "" : ` / ${decision.divisor}`;
    return [predict(`return scoresOf(record)[0]${division};`)];
  }
  if (decision.name === "log") {
    return [predict("return Math.exp(scoresOf(record)[0]);")];
  }
  const classes = `export const classes = ${literal(labels)};`;
  const probability = (...lines: string[]): string =>
    "/** One record's probability of each of the classes. */\n" +
    functionCode("export function probability(record)", lines);
  if (decision.name === "logit") {
    const { slope, cut, below, above } = decision;
    return [
      classes,
      predict(
        `return classes[scoresOf(record)[0] > ${cut} ? ${above} : ${below}];`,
      ),
      probability(
        `const first = 1 / (1 + Math.exp(${slope} * scoresOf(record)[0]));`,
        "return [first, 1 - first];",
      ),
    ];
  }
  const ranking = decision.thresholds
    ? [
      `const thresholds = ${literal(decision.thresholds)};`,
      "const scores = probability(record).map((share, k) => share / thresholds[k] || 0);",
    ]
    : ["const scores = scoresOf(record);"];
  const weights = decision.name === "softmax"
    ? [
      "const scores = scoresOf(record), largest = Math.max(...scores);",
      "const weights = scores.map((score) => Math.exp(score - largest));",
    ]
    : ["const weights = scoresOf(record);"];
  return [
    classes,
    predict(...ranking, "return classes[scores.indexOf(Math.max(...scores))];"),
    probability(
      ...weights,
      "const total = weights.reduce((a, b) => a + b);",
      "return weights.map((weight) => total > 0 ? weight / total : 1 / weights.length);",
    ),
  ];
}

function intervalCode(isNonNegative: boolean): string {
  const lower = isNonNegative
    ? "Math.max(prediction + below, 0)"
    : "prediction + below";
  return "/** The range that should hold one record's label. */\n" +
    functionCode("export function predictInterval(record)", [
      "const prediction = predict(record), [, below, above] = scoresOf(record);",
      `return [Math.min(${lower}, prediction), Math.max(prediction + above, prediction)];`,
    ]);
}

function functionCode(head: string, lines: readonly string[]): string {
  return `${head} {\n${lines.map((line) => `  ${line}\n`).join("")}}`;
}

function treeCode(
  tree: RawTree<readonly number[]>,
  test: (condition: Condition) => string,
  level: number,
): string {
  const indent = "  ".repeat(level);
  if ("value" in tree) return `${indent}return [${tree.value.join(", ")}];\n`;
  const yes = "value" in tree.yes
    ? treeCode(tree.yes, test, 0)
    : `{\n${treeCode(tree.yes, test, level + 1)}${indent}}\n`;
  return `${indent}if (${test(tree.when)}) ${yes}` +
    treeCode(tree.no, test, level);
}

/** A missing number is undefined or NaN, for which no comparison holds. */
function conditionCode(x: string, condition: Condition): string {
  const { cleansText } = condition.input;
  const tests = "among" in condition
    ? condition.among.map((value) =>
      `${x} === ${literal(cleansText ? cleanText(value as string) : value)}`
    )
    : condition.within.map((interval) =>
      isPoint(interval)
        ? `${x} === ${interval.from!.value}`
        : comparisonsOf(interval)
          .map(([sign, bound]) => `${x} ${sign} ${bound}`).join(" && ") ||
          `${x} >= -Infinity`
    );
  if ("within" in condition && condition.orNaN) {
    tests.push(`Number.isNaN(${x})`);
  }
  return tests.join(" || ");
}

function readerOf(input: Input): Helper {
  const type = typeOf(input);
  if (input.op === "slot") return "readEntry";
  if (input.hasLongIntegers) return "readInteger";
  if (type === "string") return "readText";
  if (type === "boolean") return "readFlag";
  return isTime(type) ? "readTime" : "readNumber";
}

function readCode(input: Input): string {
  const place = input.op === "slot" ? `, ${input.index}, ${input.size}` : "";
  const read = `${readerOf(input)}(record, ${literal(input.name)}${place})`;
  const part = datePartIn(input);
  if (part) return `partsOf(${read}).${part}`;
  return input.cleansText ? `cleanText(${read})` : read;
}

/** With no "<", so that the module is safe within a page's script element. */
function literal(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}
