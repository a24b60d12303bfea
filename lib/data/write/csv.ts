import { action } from "../../common/action.ts";
import { DendroError, quote } from "../../common/error.ts";
import { checkOptions, FLAG, oneOf, type Rules } from "../../common/options.ts";
import { actOf, localPath } from "../../common/paths.ts";
import { writeWholeFile } from "../../common/write_file.ts";
import type { Data } from "../dataset.ts";
import { typeText } from "../field.ts";
import type { Source } from "../read/source.ts";
import { slotNames } from "../slot_names.ts";
import type { Table } from "../table.ts";
import { linesOf, textCell } from "./csv_cells.ts";
import { tableToWrite } from "./table_to_write.ts";

/** How to write CSV. */
export interface WriteCsvOptions {
  /** What stands between cells. Default: a comma, or a tab if the path ends in `.tsv`. */
  sep?: "," | ";" | "\t" | "|";
  /** The decimal mark. A comma needs another `sep`. Default: `"."`. */
  decimal?: "." | ",";
  /** Whether the first line names the columns. Default: `true`. */
  header?: boolean;
  /** Whether to start with the byte order mark, by which Excel knows UTF-8. Default: `false`. */
  bom?: boolean;
  /** Whether text that a spreadsheet would run, such as `=1+1`, gets a `'` before it. Default: `true`. */
  escapeFormulas?: boolean;
}

const RULES: Rules<WriteCsvOptions> = {
  sep: oneOf(",", ";", "\t", "|"),
  decimal: oneOf(".", ","),
  header: FLAG,
  bom: FLAG,
  escapeFormulas: FLAG,
};

/** As many columns as a spreadsheet has. */
const LONGEST_VECTOR = 16_384;
const CELLS_IN_PIECE = 500_000;

/**
 * Writes one CSV file in UTF-8, all or nothing. A file that is there is replaced, and a path that
 * ends in `.gz` is gzipped. Each entry of a vector gets a column, such as `probability_yes`.
 *
 * @example A formula stays text, and a negative number a number
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, writeCsv } from "@dendro/dendro";
 *
 * const path = await Deno.makeTempFile();
 * await writeCsv(Dataset.fromRecords([{ note: "=1+1", change: -2.5 }]), path);
 * assert.equal(await Deno.readTextFile(path), `note,change\n"'=1+1",-2.5\n`);
 * ```
 */
export function writeCsv(
  data: Data,
  path: Source,
  options: WriteCsvOptions = {},
): Promise<void> {
  return action(async () => {
    const place = localPath(path, "write"), act = actOf(place, "write");
    const settings: Required<WriteCsvOptions> = {
      sep: /\.tsv(\.gz)?$/i.test(place) ? "\t" : ",",
      decimal: ".",
      header: true,
      bom: false,
      escapeFormulas: true,
      ...checkOptions(act, options, RULES),
    };
    if (settings.sep === settings.decimal) {
      throw new DendroError(
        `Cannot ${act}: a comma cannot be both decimal and sep; pass { sep: ";" } too`,
      );
    }
    const [ending] = /\.(zip|bz2|xz|zst|xlsx?|parquet)$/i.exec(place) ?? [];
    if (ending) {
      throw new DendroError(
        `Cannot ${act}: a CSV file must not be named ${ending}; end the path in .csv or .csv.gz`,
      );
    }
    const table = await tableToWrite(data, act);
    await writeWholeFile(place, pieces(table, headerOf(table, act), settings));
  });
}

/** The name of each cell of a row. It refuses the columns that cells cannot hold. */
function headerOf(table: Table, act: string): string[] {
  const names = new Set<string>();
  for (const [name, column] of table.columns) {
    const isVector = column.type === "vector";
    if (column.type === "other" || (isVector && column.size > LONGEST_VECTOR)) {
      throw new DendroError(
        `Cannot ${act}: column ${quote(name)} holds ${
          isVector ? `vectors of ${column.size} entries` : typeText(column.type)
        }; drop it, or use writeParquet()`,
      );
    }
    for (
      const cell of isVector
        ? slotNames(column).map((slot) => `${name}_${slot}`)
        : [name]
    ) {
      if (names.has(cell)) {
        throw new DendroError(
          `Cannot ${act}: a column and an entry of a vector would both be named ${
            quote(cell)
          }; drop one`,
        );
      }
      names.add(cell);
    }
  }
  return [...names];
}

function* pieces(
  table: Table,
  names: readonly string[],
  settings: Required<WriteCsvOptions>,
): Generator<string> {
  const { sep, header, bom } = settings;
  if (bom) yield "\ufeff";
  if (header) {
    yield `${names.map((name) => textCell(name, settings)).join(sep)}\n`;
  }
  const step = Math.ceil(CELLS_IN_PIECE / names.length);
  for (let start = 0; start < table.numRows; start += step) {
    const rows = new Uint32Array(Math.min(step, table.numRows - start)).map((
      _,
      i,
    ) => start + i);
    yield linesOf(table.take(rows), settings);
  }
}
