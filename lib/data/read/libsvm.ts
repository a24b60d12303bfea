import { DendroError } from "../../common/error.ts";
import { action } from "../../common/action.ts";
import { checkLimit } from "../../common/limits.ts";
import {
  checkOptions,
  FLAG,
  oneOf,
  type Rules,
  wholeFrom,
} from "../../common/options.ts";
import { Dataset } from "../dataset.ts";
import { ScalarColumn } from "../scalar_column.ts";
import { type Column, Table } from "../table.ts";
import { VectorColumn } from "../vector_column.ts";
import { markedEncoding } from "./encoding.ts";
import { refuseOtherKinds } from "./file_kind.ts";
import { LibsvmParser } from "./libsvm_parser.ts";
import { CR, LF } from "./lines.ts";
import {
  actOf,
  chunksOf,
  joinBytes,
  type Part,
  partsOf,
  type Source,
} from "./source.ts";

/** How to read a LIBSVM file. */
export interface LibsvmOptions {
  /** The size of the vectors. Default: what the largest index needs. */
  numFeatures?: number;
  /** Whether the first feature has the index 0. Default: `false`. */
  zeroBased?: boolean;
  /** The form in which `collect` and `show` give the vectors. Default: `"sparse"`. */
  vectorType?: "sparse" | "dense";
}

export const LIBSVM_RULES: Rules<LibsvmOptions> = {
  numFeatures: wholeFrom(1),
  zeroBased: FLAG,
  vectorType: oneOf("sparse", "dense"),
};

/** Room for an entry for every feature that is allowed, and less than a string can hold. */
const LONGEST_LINE = 400_000_000;

/**
 * Reads LIBSVM text, `label index:value …`, into the columns `label` and `features`.
 *
 * It takes a path, a URL or a folder of parts, and reads a piece at a time. Comments,
 * tabs, any line ends, `qid:`, UTF-16 and gzip are all fine.
 *
 * @example Two rows
 * ```ts
 * import assert from "node:assert/strict";
 * import { readLibsvm } from "@dendro/dendro";
 *
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "+1 1:0.5 3:2\n-1 2:1 # a comment\n");
 * const [first] = await (await readLibsvm(path)).collect();
 * assert.deepEqual(first, {
 *   label: 1,
 *   features: { size: 3, indices: [0, 2], values: [0.5, 2] },
 * });
 * ```
 */
export function readLibsvm(
  source: Source,
  options: LibsvmOptions = {},
): Promise<Dataset> {
  return action(() => libsvmDataset(source, options));
}

async function libsvmDataset(
  source: Source,
  options: LibsvmOptions,
): Promise<Dataset> {
  checkOptions("read LIBSVM", options, LIBSVM_RULES);
  const { numFeatures, zeroBased, vectorType = "sparse" } = options;
  const act = actOf(source);
  checkLimit(act, "features", numFeatures ?? 0, "the option numFeatures");
  const parser = new LibsvmParser(zeroBased ? 0 : 1, numFeatures);
  for (const part of await partsOf(source)) {
    parser.startFile(part.act);
    for await (const lines of wholeLines(part)) parser.read(lines);
  }
  if (parser.labels.length === 0) {
    throw new DendroError(
      `Cannot ${act}: it has no rows; give lines such as "1 3:0.5 7:2"`,
    );
  }
  const matrix = parser.entries.build(numFeatures ?? Math.max(1, parser.size));
  if (vectorType === "dense") {
    checkLimit(
      act,
      "cellsInMemory",
      matrix.numRows * matrix.numFeatures,
      "its dense form",
    );
  }
  const columns = new Map<string, Column>([
    ["label", ScalarColumn.ofDoubles(new Float64Array(parser.labels))],
    ["features", new VectorColumn(matrix, {}, vectorType)],
  ]);
  return Dataset.ofTable(new Table(matrix.numRows, columns));
}

/** A file in pieces that each end with a line's end. */
async function* wholeLines(part: Part): AsyncGenerator<Uint8Array> {
  let pending: Uint8Array[] = [], pendingBytes = 0;
  for await (const chunk of plainChunks(part)) {
    // A CR at the very end may be half of a CRLF.
    const end = (chunk.lastIndexOf(LF) + 1) ||
      chunk.subarray(0, -1).lastIndexOf(CR) + 1;
    if (end > 0) {
      yield joinBytes([...pending, chunk.subarray(0, end)]);
      pending = [];
      pendingBytes = 0;
    }
    pending.push(chunk.subarray(end));
    if ((pendingBytes += chunk.length - end) <= LONGEST_LINE) continue;
    throw new DendroError(
      `Cannot ${part.act}: a line is longer than 400 MB; check that the file is LIBSVM text`,
    );
  }
  yield joinBytes([...pending, Uint8Array.of(LF)]);
}

/** A file with ASCII as single bytes and no mark. Only comments can hold anything else. */
async function* plainChunks(part: Part): AsyncGenerator<Uint8Array> {
  let isFirst = true, decoder: TextDecoder | undefined;
  for await (const chunk of chunksOf(part)) {
    if (isFirst) {
      refuseOtherKinds(chunk, part.act);
      const encoding = markedEncoding(chunk, part.act);
      if (encoding) decoder = new TextDecoder(encoding);
      isFirst = false;
    }
    yield decoder
      ? new TextEncoder().encode(decoder.decode(chunk, { stream: true }))
      : chunk;
  }
}
