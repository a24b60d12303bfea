import { dirname, join } from "node:path";
import { DendroError, messageOf } from "./error.ts";
import { actOf, localPath } from "./paths.ts";

/** A file's content, whole or a piece at a time. Text is written as UTF-8. */
export type FileContent = string | Iterable<string | Uint8Array>;

/**
 * Writes a file all or nothing: a draft beside it takes its place once it is complete. Missing
 * folders are made, and a path that ends in `.gz` is gzipped.
 *
 * @param verb The word after "Cannot" in a message.
 */
export async function writeWholeFile(
  target: string | URL,
  content: FileContent,
  verb = "write",
): Promise<void> {
  const path = localPath(target, verb);
  const bytes = ReadableStream.from(bytesOf(content));
  const packed = /\.gz$/i.test(path)
    ? bytes.pipeThrough(new CompressionStream("gzip"))
    : bytes;
  try {
    await writeBytes(path, packed);
  } catch (cause) {
    if (cause instanceof DendroError) throw cause;
    // The system's message ends with the call that failed, which may name the draft.
    const reason = messageOf(cause).replace(/(\(os error \d+\)): .*/s, "$1");
    throw new DendroError(
      `Cannot ${actOf(path, verb)}: ${reason}; ` +
        "choose a path that can be written",
      { cause },
    );
  }
}

function* bytesOf(content: FileContent): Generator<Uint8Array<ArrayBuffer>> {
  const encoder = new TextEncoder();
  for (const piece of typeof content === "string" ? [content] : content) {
    yield typeof piece === "string"
      ? encoder.encode(piece)
      : piece as Uint8Array<ArrayBuffer>;
  }
}

async function writeBytes(
  path: string,
  bytes: ReadableStream<Uint8Array>,
): Promise<void> {
  const folder = dirname(path);
  if (isGranted("write", folder)) await Deno.mkdir(folder, { recursive: true });
  const place = await replaceable(path);
  if (!place) return await Deno.writeFile(path, bytes);

  const draft = join(dirname(place.path), `.dendro-${crypto.randomUUID()}`);
  const { mode } = place;
  const file = await Deno.open(draft, { write: true, createNew: true, mode })
    .catch((error) => {
      // A file may be writable in a folder that is not.
      if (!(error instanceof Deno.errors.PermissionDenied)) throw error;
    });
  if (!file) return await Deno.writeFile(path, bytes);
  try {
    await fill(file, bytes).finally(() => file.close());
    // The umask has narrowed the mode. Some file systems keep none.
    if (mode !== undefined) await Deno.chmod(draft, mode).catch(() => {});
    await Deno.rename(draft, place.path);
  } catch (error) {
    await Deno.remove(draft).catch(() => {});
    throw error;
  }
}

async function fill(
  file: Deno.FsFile,
  bytes: ReadableStream<Uint8Array>,
): Promise<void> {
  for await (const piece of bytes) {
    for (let at = 0; at < piece.length;) {
      at += await file.write(piece.subarray(at));
    }
  }
  await file.syncData();
}

/**
 * The file that a draft is to replace, behind any links, and its mode if it exists. There is none
 * for a device or a pipe, or without the permissions that renaming needs.
 */
async function replaceable(
  path: string,
): Promise<{ path: string; mode?: number } | undefined> {
  // These may lead to a file that the shell has opened, and would go on writing to.
  const isOpenStream = /^\/(dev\/(std|fd\/)|proc\/)/.test(path);
  if (isOpenStream || !mayRenameIn(dirname(path))) return undefined;
  const old = await Deno.lstat(path).catch(() => undefined);
  if (!old) return { path };
  const { isFile, mode } = await Deno.stat(path).catch(() => old);
  if (!isFile) return undefined;
  // Renaming would replace even a file that is read-only.
  (await Deno.open(path, { write: true })).close();
  const real = old.isSymlink ? await Deno.realPath(path) : path;
  return mayRenameIn(dirname(real))
    ? { path: real, mode: mode ?? undefined }
    : undefined;
}

function mayRenameIn(folder: string): boolean {
  return isGranted("read", folder) && isGranted("write", folder);
}

function isGranted(name: "read" | "write", path: string): boolean {
  return Deno.permissions.querySync({ name, path }).state === "granted";
}
