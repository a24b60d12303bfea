import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, quoteAll, suggest } from "../common/error.ts";
import { LIMITS } from "../common/limits.ts";
import { EXTRAS_FILE } from "./extras.ts";
import { Fault, loading, placed } from "./fault.ts";
import {
  bytesOf,
  crcNameOf,
  metadataIn,
  namesIn,
  pathsOf,
  STAGE_FOLDERS,
  subfolder,
  TABLES,
} from "./folder_paths.ts";
import { savedClassOf } from "./metadata.ts";
import type { ParquetFile } from "./parquet.ts";
import { exists, standingFolder, versionOf } from "./replace_folder.ts";
import type { FoundStage, FoundTable } from "./saved_stage.ts";

/** Throws a `Fault` at a class that is not wanted. `isTop` is false for a nested stage. */
export type ClassCheck = (sparkName: string, isTop: boolean) => void;

/** A stage's files, before the slow work of decoding its tables. */
interface Listing extends Omit<FoundStage, "tables" | "children"> {
  readonly place: string;
  readonly parts: readonly (ParquetFile & { readonly table: string })[];
  readonly children: readonly (readonly [string, Listing])[];
}

const MOST_TRIES = 100;

/** `place` is the folder as messages name it. */
export async function readFolder(
  folder: string | URL,
  check: ClassCheck,
): Promise<{ found: FoundStage; place: string }> {
  const { place, path } = pathsOf(folder, "load");
  for (let tries = 1; tries <= MOST_TRIES; tries++) {
    const listing = reading(
      place,
      () =>
        unlessReplaced(path, () => list(modelFolder(path), place, check, true)),
    );
    if (listing) return { found: await decode(listing), place };
    await sleep(tries);
  }
  throw placed(
    place,
    new Fault("other processes keep saving to it", "try again later"),
  );
}

/** Undefined if a save changed the folder meanwhile, since what was read may then mix two models. */
function unlessReplaced<T>(path: string, read: () => T): T | undefined {
  const version = versionOf(path);
  try {
    const result = read();
    if (versionOf(path) === version) return result;
  } catch (error) {
    if (versionOf(path) === version) throw error;
  }
}

/** Like `loading`, for work that may also fail in the file system. */
function reading<T>(place: string, read: () => T): T {
  try {
    return loading(place, read);
  } catch (error) {
    if (!(error as { code?: string }).code) throw error;
    throw placed(
      place,
      new Fault(messageOf(error), "check that you have read permission"),
    );
  }
}

function modelFolder(path: string): string {
  const folder = standingFolder(path), parent = dirname(path);
  if (!exists(folder)) {
    const neighbors = exists(parent) ? namesIn(parent) : [];
    throw new Fault(
      `there is no such folder in ${parent}`,
      neighbors.length > 0
        ? suggest(basename(path), neighbors)
        : "check the path",
    );
  }
  if (Deno.statSync(folder).isDirectory) return folder;
  throw new Fault(
    "it is a file",
    "give the folder that save() made; if this is an archive, unpack it first",
  );
}

function list(
  folder: string,
  place: string,
  check: ClassCheck,
  isTop: boolean,
): Listing {
  const metadata = metadataIn(folder);
  if (metadata === undefined) throw noModel(folder);
  const read = (name: string) =>
    bytesOf(join(folder, name), LIMITS.unpackedBytes);
  const readAny = (name: string) =>
    exists(join(folder, name)) ? read(name) : undefined;
  const extrasBytes = readAny(EXTRAS_FILE),
    extras = extrasBytes && new TextDecoder().decode(extrasBytes);
  check(savedClassOf({ metadata, extras }), isTop);
  return {
    place,
    metadata,
    extras,
    parts: TABLES.flatMap((table) => {
      const home = subfolder(folder, table);
      return (home ? namesIn(home) : []).map((file) => {
        const name = `${table}/${file}`;
        return {
          table,
          name,
          bytes: read(name),
          crcFile: readAny(crcNameOf(name)),
        };
      });
    }),
    children: STAGE_FOLDERS.flatMap((nest) => stagesAt(folder, nest, 2)).map(
      (path) => {
        const within = `${place}/${path}`;
        return [
          path,
          reading(within, () => list(join(folder, path), within, check, false)),
        ];
      },
    ),
  };
}

/** The paths of the stages at `path`, or up to `depth` folders below it. */
function stagesAt(root: string, path: string, depth: number): string[] {
  const folder = subfolder(root, path);
  if (!folder) return [];
  if (exists(join(folder, "metadata"))) return [path];
  return depth === 0
    ? []
    : namesIn(folder).flatMap((name) =>
      stagesAt(root, `${path}/${name}`, depth - 1)
    );
}

function noModel(folder: string): Fault {
  // MLflow, for one, keeps Spark's folder inside its own.
  const inner = namesIn(folder).filter((name) =>
    Deno.lstatSync(join(folder, name)).isDirectory &&
    exists(join(folder, name, "metadata"))
  );
  return new Fault(
    'it has no folder "metadata", so it is not a saved model',
    inner.length > 0
      ? `try what is inside it: ${quoteAll(inner)}`
      : "give the folder that save() made",
  );
}

async function decode(listing: Listing): Promise<FoundStage> {
  const { place, metadata, extras } = listing;
  const tables: Record<string, FoundTable> = {}, children = [];
  for (const { table, ...part } of listing.parts) {
    const { rowsOfParquet } = await import("./parquet.ts");
    const rows = await rowsOfParquet(part)
      .catch((fault) => Promise.reject(placed(place, fault)));
    tables[table] = { rows: (tables[table]?.rows ?? []).concat(rows) };
  }
  for (const [path, child] of listing.children) {
    children.push([path, await decode(child)]);
  }
  return { metadata, extras, tables, children: Object.fromEntries(children) };
}
