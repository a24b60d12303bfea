// Puts a folder in place all at once. No system call swaps two folders, so the old one steps
// aside first; should the process die in that instant, `standingFolder` finds it there.

import { basename, dirname, join } from "node:path";

/** By path within the folder, with "/" between the names. */
export type Files = ReadonlyMap<string, Uint8Array>;

/** The folder at `path`, or the one that was there when a save was cut off. */
export function standingFolder(path: string): string {
  const previous = besides(path, "previous");
  return !exists(path) && exists(previous) ? previous : path;
}

/** It is synchronous, so that two saves of one process cannot interleave. */
export function replaceFolder(path: string, files: Files): void {
  const previous = besides(path, "previous"), draft = draftName(path);
  Deno.mkdirSync(dirname(path), { recursive: true });
  if (standingFolder(path) === previous) Deno.renameSync(previous, path);
  sweep(path);
  try {
    writeFiles(draft, files);
    if (exists(path)) Deno.renameSync(path, previous);
    Deno.renameSync(draft, path);
  } catch (error) {
    if (standingFolder(path) === previous) Deno.renameSync(previous, path);
    discard(draft, path);
    throw error;
  }
  discard(previous, path);
}

function besides(path: string, role: string): string {
  return join(dirname(path), `.${basename(path)}.dendro-${role}`);
}

function draftName(path: string): string {
  return besides(path, `draft-${crypto.randomUUID().slice(-12)}`);
}

/** Removes what killed saves have left. */
function sweep(path: string): void {
  const prefix = basename(besides(path, "")), parent = dirname(path);
  for (const { name } of [...Deno.readDirSync(parent)]) {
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
  const made = new Set([dirname(root)]);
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
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}
