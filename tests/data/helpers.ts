import assert from "node:assert/strict";
import { DendroError } from "../../lib/common/error.ts";
import { type CsvOptions, readCsv } from "../../lib/data/read/mod.ts";

/** Runs `use` on a scratch folder, then removes it. */
export async function inFolder<T>(use: (folder: string) => Promise<T>) {
  const folder = await Deno.makeTempDir();
  try {
    return await use(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Runs `use` on a scratch file with this content. */
export function withFile<T>(
  content: string | Uint8Array,
  use: (path: string) => Promise<T>,
) {
  return inFolder(async (folder) => {
    const bytes = typeof content === "string"
      ? new TextEncoder().encode(content)
      : content;
    await Deno.writeFile(`${folder}/file`, bytes);
    return await use(`${folder}/file`);
  });
}

/** The rows, types and notices that a reader gives for a file with this content. */
export async function read(
  content: string | Uint8Array,
  options?: CsvOptions,
  reader = readCsv,
) {
  const { result: data, lines } = await capturing(
    "warn",
    () => withFile(content, (path) => reader(path, options)),
  );
  const types = (await data.schema()).map(({ type }) => type);
  return { rows: await data.collect(), types, notices: lines.join("\n") };
}

/** Serves each body at its path on loopback while `use` runs. */
export async function withServer(
  bodies: Record<string, BodyInit>,
  use: (origin: string) => Promise<void>,
) {
  await using server = Deno.serve({
    hostname: "127.0.0.1",
    port: 0,
    onListen() {},
  }, (request) => {
    const body = bodies[new URL(request.url).pathname];
    return new Response(body, { status: body ? 200 : 404 });
  });
  await use(`http://127.0.0.1:${server.addr.port}`);
}

/** What `run` gives, and the lines that it prints through one method of `console`. */
export async function capturing<T>(
  method: "log" | "warn",
  run: () => Promise<T>,
) {
  const original = console[method], lines: string[] = [];
  console[method] = (line: string) => void lines.push(line);
  try {
    return { result: await run(), lines };
  } finally {
    console[method] = original;
  }
}

export function refuses(run: () => unknown, message: RegExp) {
  return assert.rejects(async () => await run(), (error) => {
    assert.ok(error instanceof DendroError, `${error}`);
    assert.match(error.message, message);
    return true;
  });
}

/** Passes if `run` works or throws a `DendroError`. */
export async function worksOrRefuses(run: () => Promise<unknown>) {
  await capturing("warn", run).catch((error) => {
    assert.ok(error instanceof DendroError, error.stack);
  });
}

/** A file of `fixtures/`, which real Spark wrote. */
export function fixture(name: string) {
  return new URL(`./fixtures/${name}`, import.meta.url);
}

export const SPARK = JSON.parse(
  Deno.readTextFileSync(fixture("spark_answers.json")),
);
