/**
 * Writes docs/parameters.md. A stage's `spec` gives each parameter's values and default, and
 * the comment on its member of the stage's `…Params` interface gives its meaning.
 */

import type { Param } from "../lib/pipeline/param.ts";
import type { StageSpec } from "../lib/pipeline/stage.ts";
import * as dendro from "../mod.ts";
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

/** As much of `deno doc --json` as is read here. */
interface Definition {
  superTypeParams?: { repr: string }[];
  extends?: { repr: string }[];
  properties?: { name: string; jsDoc: { doc: string } }[];
}
type Definitions = Map<string, Definition>;

/** One parameter of one stage. */
interface Use extends Member {
  stage: string;
  param: Param<unknown>;
}

interface Member {
  name: string;
  meaning: string;
  /** The interface that declares it. */
  owner: string;
}

/** The text of the page. */
export async function parametersPage(): Promise<string> {
  const definitions = await readDefinitions();
  const sections = Object.entries(FAMILIES).flatMap(([title, packages]) => {
    const uses = stagesIn(packages).flatMap(([stage, spec]) =>
      usesOf(stage, spec, definitions)
    );
    return [`## ${title}`, ...tablesOf(uses)];
  });
  const text = [INTRODUCTION, ...sections].join("\n\n");
  return await denoOutput(["fmt", "--ext=md", "-"], text);
}

async function readDefinitions(): Promise<Definitions> {
  const { nodes } = JSON.parse(await denoOutput(["doc", "--json", "mod.ts"]));
  const [{ symbols }] = Object.values<
    { symbols: { name: string; declarations: { def: Definition }[] }[] }
  >(nodes);
  return new Map(symbols.map((one) => [one.name, one.declarations[0].def]));
}

async function denoOutput(args: string[], input = ""): Promise<string> {
  const child = new Deno.Command(Deno.execPath(), {
    args,
    cwd: projectPath(),
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const [{ success, stdout }] = await Promise.all([
    child.output(),
    new Blob([input]).stream().pipeTo(child.stdin),
  ]);
  if (!success) throw new Error(`deno ${args.join(" ")} failed`);
  return new TextDecoder().decode(stdout);
}

function stagesIn(packages: string[]): [string, StageSpec<object>][] {
  return Object.entries(dendro).flatMap(([name, value]) => {
    const { spec } = value as { spec?: StageSpec<object> };
    const isListed = spec && !name.endsWith("Model") &&
      packages.includes(spec.isDendroOnly ? "auto" : spec.sparkPackage);
    return isListed ? [[name, spec]] : [];
  });
}

function usesOf(
  stage: string,
  { params, isDendroOnly }: StageSpec<object>,
  definitions: Definitions,
): Use[] {
  const { repr } = definitions.get(stage)!.superTypeParams!
    .find((type) => type.repr.endsWith("Params"))!;
  const members = membersOf(repr, definitions);
  return members
    .filter((one) => one === members.findLast(({ name }) => name === one.name))
    .map((one) => ({
      ...one,
      stage,
      param: {
        ...Reflect.get(params, one.name),
        ...isDendroOnly && { isDendroOnly },
      },
    }));
}

/** Inherited members come first. */
function membersOf(owner: string, definitions: Definitions): Member[] {
  const { extends: bases = [], properties = [] } = definitions.get(owner)!;
  return [
    ...bases.flatMap(({ repr }) => membersOf(repr, definitions)),
    ...properties.map(({ name, jsDoc }) => ({
      name,
      meaning: jsDoc.doc,
      owner,
    })),
  ];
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

if (import.meta.main) await Deno.writeTextFile(PAGE, await parametersPage());
