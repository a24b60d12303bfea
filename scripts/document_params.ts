/**
 * Writes docs/parameters.md, and the module that `explainParams()` reads. A stage's `spec` gives
 * each parameter's values and default, and its comment gives its meaning.
 */

import type { Param } from "../lib/pipeline/param.ts";
import {
  type CommentedStage,
  commentedStages,
  denoOutput,
  MEANINGS_MODULE,
  meaningsModule,
  type Member,
} from "./param_comments.ts";
import { projectPath } from "./project.ts";

export const PAGE = projectPath("docs", "parameters.md");

const INTRODUCTION =
  `<!-- Made by \`deno task docs\` from lib/. Change it there. -->

# Parameters

A stage takes one object of parameters, under PySpark's names. \`stage.params\` holds the values
in force, and \`stage.copy({ … })\` makes a changed stage. A model has the parameters of its
estimator. Each table applies to every stage in its heading, and its last column says whether
Spark's stage has the parameter too.`;

/** The page's sections, each with the Spark packages of its stages, or "auto" for those that Spark lacks. */
const FAMILIES: Record<string, string[]> = {
  "The Auto estimators": ["auto"],
  "Spark's tree estimators": ["classification", "regression"],
  "Feature stages": ["feature"],
  "Evaluators": ["evaluation"],
  "Pipelines and tuning": ["", "tuning"],
};

/** One parameter of one stage. */
interface Use extends Member {
  stage: string;
  param: Param<unknown>;
}

/** The text of the page. */
export function parametersPage(stages: CommentedStage[]): Promise<string> {
  const sections = Object.entries(FAMILIES).flatMap(([title, packages]) => {
    const listed = stages.filter(({ stage, spec }) =>
      !stage.endsWith("Model") &&
      packages.includes(spec.isDendroOnly ? "auto" : spec.sparkPackage)
    );
    return [`## ${title}`, ...tablesOf(listed.flatMap(usesOf))];
  });
  const text = [INTRODUCTION, ...sections].join("\n\n");
  return denoOutput(["fmt", "--ext=md", "-"], text);
}

function usesOf({ stage, spec, members }: CommentedStage): Use[] {
  const { params, isDendroOnly } = spec;
  return members.map((one) => ({
    ...one,
    stage,
    param: {
      ...Reflect.get(params, one.name),
      ...isDendroOnly && { isDendroOnly },
    },
  }));
}

/** A table for each set of stages that share parameters, the most widely shared first. */
function tablesOf(uses: Use[]): string[] {
  const everyStage = new Set(uses.map(({ stage }) => stage));
  const rows = [
    ...Map.groupBy(uses, (use) => `${use.owner}.${use.name}`).values(),
  ]
    .sort((a, b) => b.length - a.length);
  const tables = Map.groupBy(
    rows,
    (row) => row.length === everyStage.size ? "All of them" : stagesOf(row),
  );
  return [...tables].map(([heading, rows]) =>
    [
      `### ${heading}\n`,
      "| Parameter | Meaning | Values | Default | In Spark |",
      "| --- | --- | --- | --- | --- |",
      ...rows.map(lineOf),
    ].join("\n")
  );
}

function stagesOf(uses: Use[]): string {
  return uses.map(({ stage }) => stage).join(", ");
}

function lineOf(row: Use[]): string {
  const cells = [
    `\`${row[0].name}\``,
    row[0].meaning,
    cellOf(row, ({ expects }) => expects),
    cellOf(row, defaultOf),
    cellOf(row, standingInSpark),
  ];
  const escaped = cells.map((cell) =>
    cell.replaceAll("|", "\\|").replaceAll("\n", " ")
  );
  return `| ${escaped.join(" | ")} |`;
}

/** What holds for most of the stages, and then the exception. */
function cellOf(
  row: Use[],
  describe: (param: Param<unknown>) => string,
): string {
  const [[usual], ...others] = [
    ...Map.groupBy(row, ({ param }) => describe(param)),
  ].sort(([, a], [, b]) => b.length - a.length);
  if (others.length > 2) return "each stage has its own";
  const exceptions = others.map(([text, uses]) =>
    `${text} for ${stagesOf(uses)}`
  );
  return [usual, ...exceptions].join("; ");
}

function defaultOf({ isRequired, default: value }: Param<unknown>): string {
  if (isRequired) return "required";
  return value === undefined
    ? "not set"
    : `\`${Deno.inspect(value, { colors: false })}\``;
}

function standingInSpark(param: Param<unknown>): string {
  if (param.isDendroOnly) return "no";
  return param.isNewInSpark4 ? "not in 3.5" : "yes";
}

if (import.meta.main) {
  const stages = await commentedStages();
  await Deno.writeTextFile(PAGE, await parametersPage(stages));
  await Deno.writeTextFile(MEANINGS_MODULE, await meaningsModule(stages));
}
