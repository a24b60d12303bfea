// Puts a folder in place all at once. No system call swaps two folders, so the old one is renamed
// first; should the process die in that instant, `standingFolder` finds it under that name.
//
// Some folders must stay where they are: an empty one that the user made, the working folder, a
// mounted volume. There a whole copy is first put inside, and is read until the folder is filled.

import { basename, dirname, join } from "node:path";

/** By path within the folder, with "/" between the names. */
export type Files = ReadonlyMap<string, Uint8Array>;

const INNER_COPY = ".dendro-next";
/** The errors of a folder that cannot be renamed, or of a parent that cannot be written to. */
const IMMOVABLE = ["EBUSY", "EACCES", "EPERM", "EROFS"];

/** The folder at `path`, or the whole one that stands in for it during a save, or after a killed one. */
export function standingFolder(path: string): string {
  const inner = orPrevious(join(path, INNER_COPY));
  return exists(inner) ? inner : orPrevious(path);
}

/** Changes whenever a save touches the folder. */
export function versionOf(path: string): string {
  const folder = standingFolder(path);
  if (!exists(folder)) return "";
  try {
    const { ino, ctime, birthtime } = Deno.statSync(folder);
    return JSON.stringify([folder, ino, ctime, birthtime]);
  } catch {
    return "";
  }
}

/** Whether a folder holds nothing, or only what a killed save left. */
export function isEmpty(folder: string): boolean {
  return namesOf(folder).every((name) => name.includes(INNER_COPY));
}

/** The caller must keep other saves away. */
export function replaceFolder(path: string, files: Files): void {
  const mustStay = exists(path) &&
    (isEmpty(path) || Deno.realPathSync(path) === Deno.cwd());
  if (mustStay) return refill(path, files);
  try {
    swapIn(path, files);
  } catch (error) {
    const { code = "" } = error as { code?: string };
    if (!IMMOVABLE.includes(code) || !exists(path)) throw error;
    refill(path, files);
  }
}

function swapIn(path: string, files: Files): void {
  const previous = besides(path, "previous"), draft = draftName(path);
  if (orPrevious(path) === previous) Deno.renameSync(previous, path);
  sweep(path);
  const mode = exists(path) && Deno.build.os !== "windows"
    ? Deno.statSync(path).mode! & 0o7777
    : undefined;
  try {
    Deno.mkdirSync(draft);
    if (mode !== undefined) Deno.chmodSync(draft, mode);
    writeFiles(draft, files);
    if (exists(path)) Deno.renameSync(path, previous);
    Deno.renameSync(draft, path);
  } catch (error) {
    if (orPrevious(path) === previous) Deno.renameSync(previous, path);
    discard(draft, path);
    throw error;
  }
  discard(previous, path);
}

function refill(path: string, files: Files): void {
  const copy = join(path, INNER_COPY);
  swapIn(copy, files);
  for (const name of namesOf(path).filter((name) => name !== INNER_COPY)) {
    Deno.removeSync(join(path, name), { recursive: true });
  }
  writeFiles(path, files);
  discard(copy, copy);
}

function orPrevious(path: string): string {
  const previous = besides(path, "previous");
  return !exists(path) && exists(previous) ? previous : path;
}

function besides(path: string, role: string): string {
  return join(dirname(path), `.${basename(path)}.dendro-${role}`);
}

function draftName(path: string): string {
  return besides(path, `draft-${crypto.randomUUID().slice(-12)}`);
}

function namesOf(folder: string): string[] {
  return Array.from(Deno.readDirSync(folder), ({ name }) => name);
}

/** Removes what killed saves have left. */
function sweep(path: string): void {
  const prefix = basename(besides(path, "")), parent = dirname(path);
  for (const name of namesOf(parent)) {
    if (name.startsWith(prefix)) discard(join(parent, name), path);
  }
}

/** Renames first, so that what is half removed can never be taken for a model. */
function discard(folder: string, path: string): void {
  if (!exists(folder)) return;
  const doomed = draftName(path);
  Deno.renameSync(folder, doomed);
  Deno.removeSync(doomed, { recursive: true });
}

function writeFiles(root: string, files: Files): void {
  // Each folder is made once, so a draft that another process has swept away fails.
  const made = new Set([root]);
  const makeFolder = (folder: string): void => {
    if (made.has(folder)) return;
    makeFolder(dirname(folder));
    Deno.mkdirSync(folder);
    made.add(folder);
  };
  for (const [name, bytes] of files) {
    const path = join(root, name);
    makeFolder(dirname(path));
    using file = Deno.openSync(path, { write: true, createNew: true });
    for (let at = 0; at < bytes.length;) {
      at += file.writeSync(bytes.subarray(at));
    }
    file.syncDataSync();
  }
}

export function exists(path: string): boolean {
  try {
    Deno.lstatSync(path);
    return true;
  } catch (error) {
    const { NotFound, NotADirectory } = Deno.errors;
    if (error instanceof NotFound || error instanceof NotADirectory) {
      return false;
    }
    throw error;
  }
}
