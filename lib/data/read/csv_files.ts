// From one file, or a folder's parts, to the structure of each.

import { argMax } from "../../common/arrays.ts";
import { DendroError, quoteAll } from "../../common/error.ts";
import { notice } from "../../common/notice.ts";
import { arffAsCsv, isArff } from "./arff.ts";
import type { CsvOptions } from "./csv_options.ts";
import {
  type CsvStructure,
  defaultName,
  findStructure,
} from "./csv_structure.ts";
import { toUtf8 } from "./encoding.ts";
import { refuseOtherKinds } from "./file_kind.ts";
import { bytesOf, type Part } from "./source.ts";

/** The largest part shows how all are written. */
export async function structuresOf(
  parts: readonly Part[],
  options: CsvOptions,
): Promise<CsvStructure[]> {
  const largest = parts[argMax(parts.map(({ size = 0 }) => size))];
  const model = await structureOf(largest, options);
  const { text, header } = model, { sep, quote = '"', escape } = text.options;
  const same = {
    ...options,
    ...{ sep: text.isSpaced ? " " : sep, quote, escape, header: !!header },
  };
  const structures = [];
  for (const part of parts) {
    const structure = part === largest ? model : await structureOf(part, same);
    checkSameColumns(structure, model);
    structures.push(structure);
  }
  for (const message of new Set(structures.flatMap(({ notices }) => notices))) {
    notice(message);
  }
  return structures;
}

async function structureOf(
  part: Part,
  options: CsvOptions,
): Promise<CsvStructure> {
  const { act } = part, raw = await bytesOf(part);
  refuseOtherKinds(raw, act);
  const bytes = await toUtf8(raw, options.encoding, act);
  const csv = isArff(bytes)
    ? arffAsCsv(bytes, options, act)
    : { bytes, options };
  return findStructure(csv.bytes, csv.options, act);
}

function checkSameColumns(structure: CsvStructure, model: CsvStructure): void {
  const [found, wanted] = [structure, model].map(({ header, names }) =>
    header?.cells ?? names.map((name, column) => name || defaultName(column))
  );
  const isSame = JSON.stringify(found) === JSON.stringify(wanted) &&
    structure.names.length === model.names.length &&
    structure.text.sep === model.text.sep;
  if (isSame) return;
  throw new DendroError(
    `Cannot ${structure.text.act}: its columns are ${quoteAll(found)}, ` +
      `but those of the folder's largest file are ${
        quoteAll(wanted)
      }; keep only parts of ` +
      "one table in the folder, or pass { header: false } if they have no header",
  );
}
