// Where things are in a model's folder.

import { join, resolve } from "node:path";
import { localPath } from "../common/paths.ts";
import { Fault } from "./fault.ts";
import { exists } from "./replace_folder.ts";

export const TABLES: readonly string[] = [
  "data",
  "treesMetadata",
  "intervalData",
];

/** Each of these holds a stage, or folders of them. */
export const STAGE_FOLDERS: readonly string[] = [
  "stages",
  "estimator",
  "evaluator",
  "bestModel",
  "subModels",
  "gridStages",
];

/** The path as the user gave it, for messages, and the real one. */
export function pathsOf(
  folder: string | URL,
  verb: "save to" | "load",
): { place: string; path: string } {
  const place = localPath(folder, verb);
  return { place, path: resolve(place) };
}

/** Where Hadoop keeps a file's checksums. */
export function crcNameOf(name: string): string {
  return name.replace(/[^/]+$/, ".$&.crc");
}

/** The names in a folder, but for Spark's own, such as `_SUCCESS` and the checksums. */
export function namesIn(folder: string): string[] {
  return Array.from(Deno.readDirSync(folder), ({ name }) => name)
    .filter((name) => !/^[._]/.test(name))
    .sort();
}

/** The path of a folder within a model's, if there is one. */
export function subfolder(parent: string, name: string): string | undefined {
  const path = join(parent, name);
  if (!exists(path)) return undefined;
  const { isDirectory, isSymlink } = Deno.lstatSync(path);
  if (!isSymlink) return isDirectory ? path : undefined;
  throw new Fault(
    `${JSON.stringify(name)} is a link, which may lead outside the model`,
    "put the folder itself there",
  );
}

/** Far more than Spark writes for any stage. */
const MOST_METADATA_BYTES = 256_000_000;

/** A stage's line of JSON; undefined if the folder has no `metadata`. */
export function metadataIn(folder: string): string | undefined {
  const home = subfolder(folder, "metadata");
  if (!home) return undefined;
  const parts = namesIn(home).filter((name) => name.startsWith("part-"));
  const decoder = new TextDecoder();
  return parts.map((name) =>
    decoder.decode(bytesOf(join(home, name), MOST_METADATA_BYTES))
  ).join("").trim();
}

export function bytesOf(path: string, most: number): Uint8Array<ArrayBuffer> {
  const { isFile, size } = Deno.statSync(path);
  if (isFile && size <= most) return Deno.readFileSync(path);
  throw new Fault(
    `${JSON.stringify(path)} is ${isFile ? "far too large" : "not a file"}`,
  );
}
