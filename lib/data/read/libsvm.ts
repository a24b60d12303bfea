import { checkOptionNames, DendroError } from "../../common/error.ts";
import { Dataset } from "../dataset.ts";
import { LocalPlan } from "../local_plan.ts";
import { ScalarColumn } from "../scalar_column.ts";
import { type Column, Table } from "../table.ts";
import { VectorColumn } from "../vector_column.ts";
import { LibsvmParser } from "./libsvm_parser.ts";
import { bytesOf, joinBytes, partsOf, type Source } from "./source.ts";

/** How to read a LIBSVM file. */
export interface LibsvmOptions {
  /** The size of the vectors. Default: what the largest index needs. */
  numFeatures?: number;
  /** Whether the first feature has the index 0. Default: `false`. */
  zeroBased?: boolean;
}

/** Reads LIBSVM text into the columns `label` and `features`. */
export async function readLibsvm(
  source: Source,
  options: LibsvmOptions = {},
): Promise<Dataset> {
  checkOptionNames("read LIBSVM", options, ["numFeatures", "zeroBased"]);
  const parser = new LibsvmParser(
    options.zeroBased ? 0 : 1,
    options.numFeatures,
  );
  const parts = await partsOf(source);
  for (const part of parts) {
    parser.startFile(part.act);
    parser.read(joinBytes([await bytesOf(part), Uint8Array.of(10)]));
  }
  if (parser.labels.length === 0) {
    throw new DendroError(`Cannot ${parts[0].act}: it has no rows`);
  }
  const matrix = parser.entries.build(
    options.numFeatures ?? Math.max(1, parser.size),
  );
  const table = new Table(
    matrix.numRows,
    new Map<string, Column>([
      ["label", ScalarColumn.ofDoubles(Float64Array.from(parser.labels))],
      ["features", new VectorColumn(matrix)],
    ]),
  );
  return new Dataset(new LocalPlan(() => table));
}
