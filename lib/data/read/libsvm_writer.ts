import { DendroError, quote } from "../../common/error.ts";
import { doubleText } from "../../common/number_text.ts";
import { checkOptions, COLUMN } from "../../common/options.ts";
import { actOf, localPath } from "../../common/paths.ts";
import { writeWholeFile } from "../../common/write_file.ts";
import { type SparseMatrix, toSparse } from "../../tree/matrix.ts";
import { type Data, Dataset } from "../dataset.ts";
import { nullMask } from "../polars.ts";
import type { Source } from "./source.ts";

/** Which columns to write as LIBSVM text. */
export interface WriteLibsvmOptions {
  /** A column of numbers. Default: `"label"`. */
  labelCol?: string;
  /** A column of vectors. Default: `"features"`. */
  featuresCol?: string;
}

/** Text goes out in pieces of about this many characters. */
const PIECE_LENGTH = 1 << 20;

/**
 * Writes a label and a vector a line, as one LIBSVM file that Spark and scikit-learn read.
 * Every digit is kept. A path that ends in `.gz` is gzipped; an existing file is replaced,
 * all or nothing.
 *
 * @example Dense vectors lose their zeros
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, writeLibsvm } from "@dendro/dendro";
 *
 * const path = await Deno.makeTempFile();
 * await writeLibsvm(Dataset.fromRecords([{ label: 1, features: [0, 2.5] }]), path);
 * assert.equal(await Deno.readTextFile(path), "1.0 2:2.5\n");
 * ```
 */
export async function writeLibsvm(
  data: Data,
  path: Source,
  options: WriteLibsvmOptions = {},
): Promise<void> {
  const place = localPath(path, "write"), act = actOf(path, "write");
  checkOptions(act, options, { labelCol: COLUMN, featuresCol: COLUMN });
  const { labelCol = "label", featuresCol = "features" } = options;
  const table = await Dataset.from(data).plan.table();
  const labels = table.numbers(labelCol, act);
  const nullRow = nullMask(labels.series)?.indexOf(1);
  if (nullRow !== undefined) {
    throw new DendroError(
      `Cannot ${act}: column ${quote(labelCol)} is null in row ${
        nullRow + 1
      }; ` +
        "drop such rows with dropNulls()",
    );
  }
  const matrix = toSparse(table.vectors(featuresCol, act).matrix);
  await writeWholeFile(place, pieces(labels.doubles(), matrix));
}

function* pieces(
  labels: Float64Array,
  { rowStarts, indices, values, numFeatures }: SparseMatrix,
): Generator<string> {
  // A reader takes the size from the largest index, so the last feature must appear.
  const hidesSize = numFeatures > 0 && !indices.includes(numFeatures - 1);
  let text = "";
  for (let row = 0; row < labels.length; row++) {
    text += doubleText(labels[row]);
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      text += ` ${indices[at] + 1}:${doubleText(values[at])}`;
    }
    text += hidesSize && row === 0 ? ` ${numFeatures}:0.0\n` : "\n";
    if (text.length < PIECE_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text;
}
