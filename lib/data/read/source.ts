// Where a reader's bytes come from: a file, a folder of parts or a URL, packed or not.

import { Buffer } from "node:buffer";
import { basename, dirname, join, resolve } from "node:path";
import { DendroError, messageOf, quote, suggest } from "../../common/error.ts";
import { sum } from "../../common/arrays.ts";
import { inNotebook } from "../../common/jupyter.ts";
import { startWorkers } from "../../tree/threads/pool.ts";
import { checkLimit } from "../../common/limits.ts";
import { actOf, locate } from "../../common/paths.ts";

export { actOf, locate };

/** A path, or a `file:`, `http:` or `https:` URL. */
export type Source = string | URL;

/** One file to read. */
export interface Part {
  /** A path, or a URL that needs fetching. */
  readonly place: Source;
  /** The words after "Cannot" in a message about this file. */
  readonly act: string;
  /** The folders between the one that was asked for and this file. */
  readonly folders: readonly string[];
  /** Its bytes on disk, if known. */
  readonly size?: number;
}

/** A fit on a larger file is shared among threads. */
const BYTES_FOR_WORKERS = 1_000_000;
const CHUNK_BYTES = 1 << 20;
/** A first chunk has at least this much, which is enough to tell a file's kind. */
const HEAD_BYTES = 256;

/** The file that `source` names, or the files of a folder such as Spark writes, in order. */
export async function partsOf(source: Source): Promise<Part[]> {
  const place = locate(source, "read"), act = actOf(place);
  const parts = place instanceof URL
    ? [{ place, act, folders: [] }]
    : await filesAt(place, act);
  // A fit usually follows, and the workers can start meanwhile.
  if (
    inNotebook() || sum(parts.map(({ size = 0 }) => size)) > BYTES_FOR_WORKERS
  ) {
    startWorkers();
  }
  return parts;
}

async function filesAt(place: string, act: string): Promise<Part[]> {
  const parts = await filesUnder(place, []).catch(async (cause) => {
    const state = cause instanceof Deno.errors.NotFound
      ? await missingFileText(place)
      : messageOf(cause);
    throw new DendroError(`Cannot ${act}: ${state}`, { cause });
  });
  if (parts.length > 0) return parts;
  throw new DendroError(
    `Cannot ${act}: the folder holds no data files; give the path of a file`,
  );
}

async function filesUnder(path: string, folders: string[]): Promise<Part[]> {
  const { isDirectory, size } = await Deno.stat(path);
  if (!isDirectory) {
    return [{
      place: path,
      act: actOf(path),
      folders: folders.slice(0, -1),
      size,
    }];
  }
  const all = await namesIn(path);
  if (all.includes("_delta_log")) {
    throw new Error(
      "it is a Delta table, whose files include deleted rows; " +
        "read it on a cluster through connectSpark()",
    );
  }
  // Spark's own files, such as _SUCCESS and the checksums, start with "_" or ".".
  const names = all
    .filter((name) => !/^(\.|_[^=]*$)/.test(name))
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  const parts: Part[] = [];
  for (const name of names) {
    parts.push(...await filesUnder(join(path, name), [...folders, name]));
  }
  return parts;
}

function namesIn(folder: string): Promise<string[]> {
  return Array.fromAsync(Deno.readDir(folder), (entry) => entry.name);
}

async function missingFileText(path: string): Promise<string> {
  const neighbors = await namesIn(dirname(path)).catch(() => []);
  const fix = neighbors.length > 0
    ? suggest(basename(path), neighbors)
    : "check the path";
  return `there is no such file in ${resolve(dirname(path))}; ${fix}`;
}

/** A file's bytes a piece at a time, unpacked if it is gzipped or zipped. */
export async function* chunksOf(
  part: Part,
  chunkBytes = CHUNK_BYTES,
): AsyncGenerator<Uint8Array> {
  try {
    const { head, chunks } = await peek(rawChunks(part, chunkBytes));
    const magic = textOf(head, "hex", 0, 4);
    if (/^504b(0304|0506)/.test(magic)) {
      const { unzip } = await import("./zip.ts");
      yield* unzip(await collected(chunks, part), part.act);
    } else yield* magic.startsWith("1f8b") ? gunzip(chunks, part) : chunks;
  } catch (cause) {
    if (cause instanceof DendroError) throw cause;
    // A failed fetch repeats the whole URL, secrets and all.
    const state = messageOf(cause).replaceAll(/ for url \(\S*\)/g, "");
    throw new DendroError(`Cannot ${part.act}: ${state}`, { cause });
  }
}

/** All of a file's bytes, unpacked. */
export function bytesOf(part: Part): Promise<Uint8Array> {
  checkLimit(part.act, "fileBytes", part.size ?? 0, "the file");
  // A file of known size comes as one chunk, which then needs no copy.
  return collected(chunksOf(part, part.size || undefined), part);
}

async function collected(
  source: AsyncIterable<Uint8Array>,
  { act }: Part,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let total = 0;
  for await (const chunk of source) {
    checkLimit(act, "fileBytes", total += chunk.length, "the file");
    chunks.push(chunk);
  }
  return joinBytes(chunks);
}

/**
 * Where a row of a table is, such as `line 4 of "part-1.csv"`.
 *
 * @param heights How many rows each part gave.
 * @param placeOf The place of a row within its own part.
 */
export function inPart(
  parts: readonly Part[],
  heights: readonly number[],
  row: number,
  placeOf: (part: number, row: number) => string,
): string {
  let part = 0;
  while (row >= heights[part]) row -= heights[part++];
  return parts.length === 1
    ? placeOf(part, row)
    : `${placeOf(part, row)} of ${quote(basename(`${parts[part].place}`))}`;
}

export function joinBytes(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const bytes = new Uint8Array(chunks.reduce((n, c) => n + c.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}

/** Some of a file's bytes as text. */
export function textOf(
  bytes: Uint8Array,
  encoding: "utf8" | "latin1" | "hex",
  start = 0,
  end = bytes.length,
): string {
  return asBuffer(bytes.subarray(start, end)).toString(encoding);
}

/** The same memory as a Buffer, which is what Polars takes. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A file's first bytes, and all its chunks, which start with those. */
async function peek(
  source: AsyncGenerator<Uint8Array>,
): Promise<{ head: Uint8Array; chunks: AsyncGenerator<Uint8Array> }> {
  let head: Uint8Array = new Uint8Array();
  while (head.length < HEAD_BYTES) {
    const { done, value } = await source.next();
    if (done) break;
    head = head.length > 0 ? joinBytes([head, value]) : value;
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      yield head;
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  return { head, chunks: chunks() };
}

async function* rawChunks(
  { place, act }: Part,
  chunkBytes: number,
): AsyncGenerator<Uint8Array> {
  if (place instanceof URL) return yield* await download(place, act);
  using file = await Deno.open(place);
  while (true) {
    const chunk = new Uint8Array(chunkBytes);
    const count = await file.read(chunk);
    if (count === null) return;
    yield chunk.subarray(0, count);
  }
}

async function download(
  url: URL,
  act: string,
): Promise<AsyncIterable<Uint8Array> | []> {
  if (!["http:", "https:"].includes(url.protocol)) {
    throw new DendroError(
      `Cannot ${act}: only file, http and https URLs can be read here; ` +
        "download it first, or read it on a cluster through connectSpark()",
    );
  }
  const response = await fetch(url);
  if (response.ok) return response.body ?? [];
  await response.body?.cancel();
  throw new DendroError(
    `Cannot ${act}: the server answered ${response.status} ` +
      `${response.statusText}; check the URL`,
  );
}

/** `DecompressionStream` would refuse the joined members that `cat a.gz b.gz` and bgzip make. */
async function* gunzip(
  chunks: AsyncGenerator<Uint8Array>,
  { act }: Part,
): AsyncGenerator<Uint8Array> {
  const [{ createGunzip }, { pipeline }] = await Promise.all([
    import("node:zlib"),
    import("node:stream"),
  ]);
  const unpacked = createGunzip({ chunkSize: CHUNK_BYTES });
  pipeline(chunks, unpacked, () => {}); // A fault reaches the loop below.
  let total = 0;
  try {
    for await (const chunk of unpacked) {
      total += chunk.length;
      checkLimit(act, "unpackedBytes", total, "the unpacked file");
      yield new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
    }
  } catch (cause) {
    if (cause instanceof DendroError) throw cause;
    throw new DendroError(
      `Cannot ${act}: the gzip data is damaged or cut short ` +
        `(${messageOf(cause)}); fetch or pack the file again`,
      { cause },
    );
  }
}
