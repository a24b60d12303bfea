/**
 * Reads each parameter's meaning: the comment on its member of a stage's `…Params` interface.
 * Comments are gone at run time, so this also makes the module that `explainParams()` reads.
 */

import type { StageSpec } from "../lib/pipeline/stage.ts";
import * as dendro from "../mod.ts";
import { projectPath } from "./project.ts";

export const MEANINGS_MODULE = projectPath("lib", "pipeline", "meanings.ts");

/** One parameter, as its interface declares it. */
export interface Member {
  name: string;
  meaning: string;
  /** The interface that declares it. */
  owner: string;
}

/** A public class of stages. */
export interface CommentedStage {
  stage: string;
  spec: StageSpec<object>;
  /** Inherited members come first. */
  members: Member[];
}

/** As much of `deno doc --json` as is read here. */
interface Definition {
  superTypeParams?: { repr: string }[];
  extends?: { repr: string }[];
  properties?: { name: string; jsDoc: { doc: string } }[];
}
type Definitions = Map<string, Definition>;

/** Every estimator, model, transformer and evaluator that mod.ts exports. */
export async function commentedStages(): Promise<CommentedStage[]> {
  const definitions = await readDefinitions();
  return Object.entries(dendro).flatMap(([stage, value]) => {
    const { spec } = value as { spec?: StageSpec<object> };
    if (!spec) return [];
    const { repr } = definitions.get(stage)!.superTypeParams!
      .find((type) => type.repr.endsWith("Params"))!;
    const members = membersOf(repr, definitions).filter((one, _, all) =>
      one === all.findLast(({ name }) => name === one.name)
    );
    return [{ stage, spec, members }];
  });
}

/** The text of `MEANINGS_MODULE`. */
export function meaningsModule(stages: CommentedStage[]): Promise<string> {
  const uses = stages.flatMap(({ stage, members }) =>
    members.map((member) => ({ ...member, stage }))
  );
  const byParam = Map.groupBy(uses, ({ owner, name }) => `${owner}.${name}`);
  const byStages = Map.groupBy(
    byParam.values(),
    (uses) => uses.map(({ stage }) => stage).join(" "),
  );
  const groups = [...byStages].map(([stages, params]) => [
    stages,
    Object.fromEntries(
      params.map((
        [{ name, meaning }],
      ) => [name, meaning.replaceAll("\n", " ")]),
    ),
  ]);
  return denoOutput(
    ["fmt", "--ext=ts", "-"],
    `// Made by \`deno task docs\` from the comments in the \`…Params\` interfaces. Change it there.

/** What each parameter means, after the names of the classes that have it. */
export const MEANINGS: readonly [classes: string, Record<string, string>][] = ${
      JSON.stringify(groups)
    };`,
  );
}

async function readDefinitions(): Promise<Definitions> {
  const { nodes } = JSON.parse(await denoOutput(["doc", "--json", "mod.ts"]));
  const [{ symbols }] = Object.values<
    { symbols: { name: string; declarations: { def: Definition }[] }[] }
  >(nodes);
  return new Map(symbols.map((one) => [one.name, one.declarations[0].def]));
}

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

/** What a Deno command prints, given some input. */
export async function denoOutput(args: string[], input = ""): Promise<string> {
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
