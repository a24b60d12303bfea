import { dirname } from "node:path";
import { DendroError, messageOf, quote } from "../common/error.ts";
import { checkOptions, FLAG } from "../common/options.ts";
import { EXTRAS_FILE } from "./extras.ts";
import { whileLocked } from "./folder_lock.ts";
import { crcNameOf, metadataIn, pathsOf } from "./folder_paths.ts";
import { parseMetadata } from "./metadata.ts";
import {
  exists,
  isEmpty,
  replaceFolder,
  standingFolder,
} from "./replace_folder.ts";
import type { SavedStage } from "./saved_stage.ts";

/** The options of `save`. */
export interface SaveOptions {
  /** Whether to replace a saved model that is in the way, with all that its folder holds. */
  overwrite?: boolean;
}

/** Writes all of the stage, or nothing. */
export async function writeFolder(
  saved: SavedStage,
  folder: string | URL,
  options: SaveOptions,
): Promise<void> {
  const { place, path } = pathsOf(folder, "save to");
  const act = `save to ${JSON.stringify(place)}`;
  const { overwrite = false } = checkOptions(act, options, { overwrite: FLAG });
  try {
    const files = new Map(await Array.fromAsync(filesOf(saved, "")));
    // A link stays, and leads to the new model.
    const entry = await Deno.lstat(path).catch(() => undefined);
    const target = entry?.isSymlink ? Deno.realPathSync(path) : path;
    Deno.mkdirSync(dirname(target), { recursive: true });
    await whileLocked(dirname(target), () => {
      checkRoom(standingFolder(target), overwrite);
      replaceFolder(target, files);
    });
  } catch (cause) {
    const fix = (cause as { code?: string }).code
      ? "; check that you have write permission there, and that the disk has space"
      : "";
    throw new DendroError(`Cannot ${act}: ${messageOf(cause)}${fix}`, {
      cause,
    });
  }
}

async function* filesOf(
  { metadata, tables, children, extras }: SavedStage,
  prefix: string,
): AsyncGenerator<[string, Uint8Array]> {
  const line = (text: string) => new TextEncoder().encode(`${text}\n`);
  yield [`${prefix}metadata/part-00000`, line(metadata)];
  if (extras) yield [prefix + EXTRAS_FILE, line(extras)];
  for (const [name, table] of Object.entries(tables)) {
    const { parquetOf } = await import("./parquet.ts");
    const path = `${prefix}${name}/part-00000.parquet`,
      { bytes, crcFile } = parquetOf(table);
    yield [path, bytes];
    yield [crcNameOf(path), crcFile];
  }
  for (const [path, child] of Object.entries(children)) {
    // A stage's folder is named after its uid, which could be any text.
    if (!/^\w+(\/\w[^/\\]*){0,2}$/.test(path)) {
      throw new Error(
        `${
          quote(path)
        } is not a valid folder name; give that stage a uid of letters, digits and _`,
      );
    }
    yield* filesOf(child, `${prefix}${path}/`);
  }
}

function checkRoom(path: string, overwrite: boolean): void {
  if (!exists(path)) return;
  if (!Deno.statSync(path).isDirectory) {
    throw new Error(
      "a file is there, and a model is a folder; choose another path",
    );
  }
  if (isEmpty(path)) return;
  if (!holdsModel(path)) {
    throw new Error(
      "the folder holds something other than a saved model, which is never replaced; " +
        "choose a new folder",
    );
  }
  if (overwrite) return;
  throw new Error(
    "a saved model is already there; pass { overwrite: true } to replace it",
  );
}

function holdsModel(path: string): boolean {
  try {
    const metadata = parseMetadata(metadataIn(path) ?? "");
    return /^(org\.apache\.spark|pyspark|dendro)\.ml/.test(metadata.class);
  } catch {
    return false;
  }
}
