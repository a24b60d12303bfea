// Weka's ARFF: declarations of the columns, then rows that are nearly CSV.

import { DendroError, quote } from "../../common/error.ts";
import type { CellType } from "../typing/options.ts";
import type { CsvOptions } from "./csv_options.ts";
import { defaultName } from "./csv_structure.ts";
import { afterLineEnd, lineEnd } from "./lines.ts";
import { joinBytes, textOf } from "./source.ts";

const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const ATTRIBUTE = new RegExp(
  `^@attribute\\s+(${QUOTED}|[^\\s{]+)\\s*(.*)`,
  "i",
);
/** Up to a comment. */
const CONTENT = new RegExp(`^(?:${QUOTED}|[^%]|(?<=[^\\s,'"}])%)*`);
const BETWEEN_COMMAS = new RegExp(`(?<=^|,)\\s*(?:${QUOTED})?[^,]*`, "g");
const BETWEEN_SPACES = new RegExp(`${QUOTED}|\\S+`, "g");
const ESCAPED: Readonly<Record<string, string>> = { n: " ", r: " ", t: "\t" };
const LINES_IN_BATCH = 1000;

interface Attribute {
  readonly name: string;
  readonly type?: CellType;
  /** The cell of a sparse row that leaves this column out. */
  readonly zero: string;
  /** Java's pattern, such as `dd-MM-yyyy`. */
  readonly dateFormat?: string;
}

export function isArff(bytes: Uint8Array): boolean {
  return /^@relation\s/i.test(
    textOf(bytes, "utf8", 0, 1 << 18).replaceAll(/%.*/g, "").trimStart(),
  );
}

/** The same table as CSV, with every row on the line that it had, and the options that read it. */
export function arffAsCsv(
  bytes: Uint8Array,
  options: CsvOptions,
  act: string,
): { bytes: Uint8Array; options: CsvOptions } {
  const attributes: Attribute[] = [], pieces: Uint8Array[] = [];
  let isInData = false, batch = "", line = 0;
  const refusal = (fault: string): DendroError =>
    new DendroError(`Cannot ${act}: line ${line} ${fault}`);
  for (let at = 0, end; at < bytes.length; at = afterLineEnd(bytes, end)) {
    end = lineEnd(bytes, at);
    line++;
    const whole = textOf(bytes, "utf8", at, end);
    const text = (whole.includes("%") ? CONTENT.exec(whole)![0] : whole).trim();
    if (isInData) {
      const cells = text ? cellsOf(text, attributes, refusal) : [];
      if (/\d{16}/.test(text)) untypeLongIntegers(cells, attributes);
      // A line of nothing but commas would count as blank.
      batch += (text && !cells.some(Boolean) ? '""' : "") + cells.join();
    } else if (/^@attribute/i.test(text)) {
      attributes.push(attributeOf(text, refusal));
    } else if (/^@data/i.test(text)) {
      isInData = true;
      batch += attributes.map(({ name }) => csvCell(name)).join();
    }
    batch += "\n";
    if (line % LINES_IN_BATCH > 0) continue;
    pieces.push(new TextEncoder().encode(batch));
    batch = "";
  }
  if (!isInData || attributes.length === 0) {
    throw refusal("ends the file, but ARFF needs @attribute lines, then @data");
  }
  const format = attributes.find(({ dateFormat }) => dateFormat)?.dateFormat;
  const types = attributes.flatMap(({ name, type }, column) =>
    type && options.inferSchema !== false
      ? [[options.names?.[column] ?? (name || defaultName(column)), type]]
      : []
  );
  return {
    bytes: joinBytes([...pieces, new TextEncoder().encode(batch)]),
    options: {
      dateOrder:
        ({ d: "dmy", M: "mdy", y: "ymd" } as const)[format?.[0] as "d"],
      ...options,
      ...{ sep: ",", quote: '"', escape: '"', header: true, decimal: "." },
      ...{ skipRows: 0, skipRowsAfterHeader: 0, skipFooter: 0 },
      types: { ...Object.fromEntries(types), ...options.types },
    },
  };
}

function attributeOf(
  text: string,
  refusal: (fault: string) => DendroError,
): Attribute {
  const [, written = "", kind = ""] = ATTRIBUTE.exec(text) ?? [];
  const name = unquoted(written);
  if (kind.startsWith("{")) {
    const [first] = kind.slice(1).replace(/}.*$/, "").match(BETWEEN_COMMAS)!;
    return { name, type: "string", zero: first };
  }
  if (/^string/i.test(kind)) return { name, type: "string", zero: "?" };
  if (/^(numeric|real)/i.test(kind)) return { name, type: "double", zero: "0" };
  if (/^integer/i.test(kind)) return { name, zero: "0" };
  if (/^date/i.test(kind)) {
    return { name, zero: "?", dateFormat: unquoted(kind.slice(4).trim()) };
  }
  throw refusal(
    `gives column ${quote(name)} the type ${quote(kind)}; ` +
      "use numeric, string, date or a list such as {yes, no}",
  );
}

/** Doubles would merge long ids, so such a column is typed as in a CSV file. */
function untypeLongIntegers(
  cells: readonly string[],
  attributes: Attribute[],
): void {
  attributes.forEach((attribute, column) => {
    if (attribute.type === "double" && /^[-+]?\d{16,}$/.test(cells[column])) {
      attributes[column] = { ...attribute, type: undefined };
    }
  });
}

/** A row's cells, as CSV spells them. */
function cellsOf(
  text: string,
  attributes: readonly Attribute[],
  refusal: (fault: string) => DendroError,
): string[] {
  let cells: string[] = text.match(BETWEEN_COMMAS)!;
  if (text.startsWith("{") && text.endsWith("}")) {
    cells = attributes.map(({ zero }) => zero);
    for (const entry of text.slice(1, -1).match(BETWEEN_COMMAS)!) {
      const [, index, value] = /^\s*(\d+)\s+(.*)/.exec(entry) ?? [];
      if (+index < cells.length) cells[+index] = value;
      else if (entry.trim()) {
        throw refusal(
          `has the entry ${quote(entry.trim())}; give a column's number, ` +
            `from 0 to ${cells.length - 1}, and a value`,
        );
      }
    }
  } else if (cells.length === 1 && attributes.length > 1) {
    cells = text.match(BETWEEN_SPACES)!;
  }
  return cells.map((cell) => cell.trim())
    .map((cell) => cell === "?" ? "" : csvCell(unquoted(cell)));
}

function unquoted(text: string): string {
  return /^(['"]).*\1$/.test(text)
    ? text.slice(1, -1).replaceAll(/\\(.)/g, (_, it) => ESCAPED[it] ?? it)
    : text;
}

function csvCell(text: string): string {
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
