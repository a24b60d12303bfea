// Models to and from the server. Spark shows a model's contents only by saving it, and takes
// one only by loading it, so both ways lead through the scratch folder.

import pl from "../data/pl.ts";
import { DendroError } from "../common/error.ts";
import { fromSaved, type StageClass, toSaved } from "../pipeline/saving.ts";
import type { Model } from "../pipeline/transformer.ts";
import { fromDoubles } from "../storage/metadata.ts";
import type { FoundTable, SavedTable } from "../storage/saved_stage.ts";
import type { SparkType } from "../storage/schema.ts";
import type { Cluster } from "./cluster.ts";
import { ModelRef } from "./model_ref.ts";
import { jsonForSpark, uploadSeries } from "./upload.ts";
import type { Action } from "./wire/channel.ts";
import { Command_SaveMode } from "./wire/connect_pb.ts";
import { call, cast, column, part, sql } from "./wire/expressions.ts";
import { operatorOf } from "./wire/ml.ts";
import { files, type Named, project, type Relation } from "./wire/relations.ts";
import { SparkError } from "./wire/errors.ts";

/** The ids of each session's models: by what they have learnt, which a `copy` shares, and then by part. */
const knownRefs = new WeakMap<Cluster, WeakMap<object, Map<string, string>>>();

function refsOf(cluster: Cluster, model: Model): Map<string, string> {
  const byModel = knownRefs.get(cluster) ?? new WeakMap(),
    learned = model.learned as object;
  knownRefs.set(cluster, byModel);
  if (!byModel.has(learned)) byModel.set(learned, new Map());
  return byModel.get(learned)!;
}

/** Notes that the server has this model already. */
export function rememberRef(cluster: Cluster, model: Model, ref: string): void {
  refsOf(cluster, model).set("", ref);
}

/** A model on the server, or a named part of it. If it is not there, or no longer, `standIn` is sent for it. */
export async function refOf(
  cluster: Cluster,
  model: Model,
  standIn: () => Model,
  action: Action,
  partName = "",
): Promise<ModelRef> {
  const refs = refsOf(cluster, model);
  const idOtherThan = async (
    unusable: string | undefined,
    action: Action,
  ): Promise<string> => {
    if (refs.get(partName) === unusable) {
      refs.set(partName, await sendModel(cluster, standIn(), action));
    }
    return refs.get(partName)!;
  };
  return new ModelRef(await idOtherThan(undefined, action), idOtherThan);
}

/** The server's model `ref`, as one of `classes`. */
export function fetchModel<M>(
  cluster: Cluster,
  ref: string,
  classes: readonly StageClass<M>[],
  action: Action,
): Promise<M> {
  return throughScratch(cluster, action, async (path) => {
    await cluster.ml({ write: { ref: { id: ref }, path } }, action);
    const [{ value: metadata }] = await cluster.records<{ value: string }>(
      files("text", `${path}/metadata`),
      action,
    );
    const isEnsemble = "numTrees" in JSON.parse(metadata);
    const tables: Record<string, FoundTable> = {};
    for (const name of isEnsemble ? ["data", "treesMetadata"] : ["data"]) {
      tables[name] = await readRows(cluster, `${path}/${name}`, action);
    }
    return fromSaved({ metadata, tables, children: {} }, path, classes);
  });
}

function sendModel(
  cluster: Cluster,
  model: Model,
  action: Action,
): Promise<string> {
  const { metadata, tables } = toSaved(model);
  return throughScratch(cluster, action, async (path) => {
    const write = (name: string, format: string, input: Relation) =>
      cluster.channel.execute({
        command: {
          write: {
            input: { coalesce: { input, partitions: 1 } },
            format,
            path: `${path}/${name}`,
            mode: Command_SaveMode.ERROR_IF_EXISTS,
          },
        },
      }, action);
    await write(
      "metadata",
      "text",
      await sendLines(cluster, [metadata], action),
    );
    for (const [name, table] of Object.entries(tables)) {
      await write(name, "parquet", await sendRows(cluster, table, action));
    }
    const operator = operatorOf(model, "MODEL");
    const read = await cluster.ml({ read: { operator, path } }, action);
    return read.model!.ref!.id;
  });
}

/** Unless the model is too large, a fault with our own files comes from the folder that they are in. */
function throughScratch<T>(
  cluster: Cluster,
  action: Action,
  use: (path: string) => Promise<T>,
): Promise<T> {
  return cluster.withScratch(action, use).catch((thrown) => {
    if (!(thrown instanceof SparkError) || /SIZE_OVERFLOW/.test(thrown.said)) {
      throw thrown;
    }
    throw new DendroError(
      `Cannot ${action.act}: the model could not pass through the scratch folder (Spark says: ${thrown.said}); ` +
        "give connectSpark() a scratchDir that the driver and all executors can write to",
    );
  });
}

async function readRows(
  cluster: Cluster,
  path: string,
  action: Action,
): Promise<FoundTable> {
  const lines = await cluster.records<{ json: string }>(
    project(files("parquet", path), { json: sql("to_json(struct(*))") }),
    action,
  );
  // Spark writes doubles that are not finite as text. A category may be called "NaN" too.
  const revive = (key: string, value: unknown): unknown =>
    key === "labelsArray" || /^\d+$/.test(key) ? value : fromDoubles(value);
  return { rows: lines.map(({ json }) => JSON.parse(json, revive)) };
}

function sendLines(
  cluster: Cluster,
  lines: string[],
  action: Action,
): Promise<Relation> {
  return uploadSeries(cluster, [pl.Series("line", lines, pl.String)], action);
}

async function sendRows(
  cluster: Cluster,
  { columns, rows, sparkSchema }: SavedTable,
  action: Action,
): Promise<Relation> {
  const lines = await sendLines(cluster, rows.map(jsonForSpark), action);
  const type = { struct: columns };
  const parsed = (schema: string) => call("from_json", column("line"), schema);
  const row = sparkSchema
    ? parsed(sparkSchema)
    : cast(parsed(typeText(type, "string")), typeText(type));
  return project(
    project(lines, { row }),
    Object.keys(columns).map((
      name,
    ): Named => [name, part(column("row"), name)]),
  );
}

/** A type in SQL. In JSON, the keys of maps can only be text. */
function typeText(type: SparkType, keyType?: "string"): string {
  if (typeof type === "string") return type;
  if ("optional" in type) return typeText(type.optional, keyType);
  if ("list" in type) return `array<${typeText(type.list, keyType)}>`;
  if ("map" in type) {
    return `map<${keyType ?? type.map[0]}, ${typeText(type.map[1], keyType)}>`;
  }
  const fields = Object.entries(type.struct)
    .map(([name, field]) => `${name}: ${typeText(field, keyType)}`);
  return `struct<${fields.join(", ")}>`;
}
