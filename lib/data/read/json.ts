import { action } from "../../common/action.ts";
import { DendroError, messageOf, quote } from "../../common/error.ts";
import { notice } from "../../common/notice.ts";
import { checkOptions, type Rules } from "../../common/options.ts";
import { isRecord, isSparse } from "../../common/value.ts";
import { Dataset } from "../dataset.ts";
import { RecordColumns } from "../records.ts";
import { isDay } from "../typing/date_text.ts";
import {
  chosenType,
  TYPING_RULES,
  type TypingOptions,
} from "../typing/options.ts";
import { ENCODING, toUtf8 } from "./encoding.ts";
import { refuseOtherKinds } from "./file_kind.ts";
import { jsonValues } from "./json_values.ts";
import { lineAt } from "./lines.ts";
import { withPartitions } from "./partitions.ts";
import {
  actOf,
  bytesOf,
  inPart,
  type Part,
  partsOf,
  type Source,
} from "./source.ts";

/** How to read JSON. */
export interface JsonOptions extends TypingOptions {
  /** Such as `"windows-1252"`. A byte-order mark overrules it. Default: what the file shows. */
  encoding?: string;
}

export const JSON_RULES: Rules<JsonOptions> = {
  ...TYPING_RULES,
  encoding: ENCODING,
};

/** How dates are most often written in JSON. This test is quicker than that for any date. */
const ISO_DATE = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d[\d:.]*(Z|[+-]\d\d:?\d\d)?)?$/;

/**
 * Reads an array of records, or a record on each line, from a path, a URL or a folder of parts.
 *
 * Values get their types as in {@linkcode Dataset.fromRecords}, and text that is all dates becomes dates. A
 * nested object gives columns such as `address.city`. Lists of numbers become vectors.
 *
 * @example JSON lines
 * ```ts
 * import assert from "node:assert/strict";
 * import { readJson } from "@dendro/dendro";
 *
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, '{"kg": 3, "at": {"city": "Bonn"}}\n{"kg": ""}\n');
 * assert.deepEqual(await (await readJson(path)).collect(), [
 *   { kg: 3, "at.city": "Bonn" },
 *   { kg: null, "at.city": null },
 * ]);
 * ```
 */
export function readJson(
  source: Source,
  options: JsonOptions = {},
): Promise<Dataset> {
  return action(() => jsonDataset(source, options));
}

async function jsonDataset(
  source: Source,
  options: JsonOptions,
): Promise<Dataset> {
  checkOptions("read JSON", options, JSON_RULES);
  const act = actOf(source), parts = await partsOf(source);
  const heights: number[] = [];
  const placeOf = (row: number): string =>
    inPart(parts, heights, row, (_, row) => `record ${row + 1}`);
  const records = new RecordColumns({ act, placeOf });
  for (const part of parts) {
    const bytes = await bytesOf(part);
    refuseOtherKinds(bytes, part.act, "JSON");
    const text = await toUtf8(bytes, options.encoding, part.act);
    let height = 0;
    for (const record of recordsIn(text, part)) {
      records.add(flattened(record, part));
      height++;
    }
    heights.push(height);
  }
  const { columns } = records;
  if (columns.size === 0) {
    throw new DendroError(
      `Cannot ${act}: it has no records with values; give some such as {"x": 1}`,
    );
  }
  dropEmptyParents(columns);
  for (const [name, values] of columns) listsToText(name, values);
  const table = records.toTable(
    options,
    (texts) => areDates(texts as string[]),
  );
  for (const [name, column] of table.columns) {
    if (column.type === "string" && !chosenType(name, options)) {
      noticeQuotedFractions(name, columns.get(name)!);
    }
  }
  return Dataset.ofTable(withPartitions(table, parts, heights));
}

/** JSON has no type for dates, so their text was not meant as text. */
function areDates(texts: readonly (string | null)[]): boolean {
  return texts.every((text) => !text || ISO_DATE.test(text) || isDay(text));
}

/** Digits in quotes may be codes, but `"3.50"` is more likely a number. */
function noticeQuotedFractions(name: string, values: readonly unknown[]): void {
  if (!values.every((x) => !x || /^-?\d+(\.\d+)?$/.test(`${x}`))) return;
  const fraction = values.find((x) => `${x}`.includes("."));
  if (fraction === undefined) return;
  notice(
    `column ${quote(name)} has numbers in quotes, such as ${
      quote(fraction)
    }, so it is ` +
      `read as text; pass { types: { ${quote(name)}: "double" } } for numbers`,
  );
}

function* recordsIn(
  bytes: Uint8Array,
  { act }: Part,
): Generator<Record<string, unknown>> {
  const refusal = (at: number, fault: string, cause?: unknown): DendroError =>
    new DendroError(`Cannot ${act}: line ${lineAt(bytes, at)} ${fault}`, {
      cause,
    });
  for (const { start, parse, isAlone } of jsonValues(bytes, refusal)) {
    let value: unknown;
    try {
      value = parse();
    } catch (cause) {
      const first = String.fromCharCode(bytes[start]);
      const fix = "{[".includes(first)
        ? "correct it"
        : "/#`".includes(first)
        ? "remove the line, since JSON has no comments"
        : "for a table of text, use readCsv()";
      throw refusal(
        start,
        `starts a value that is not JSON (${messageOf(cause)}); ${fix}`,
        cause,
      );
    }
    for (const record of isAlone ? unwrapped(value) : [value]) {
      if (isRecord(record)) yield record;
      else {throw refusal(
          start,
          `has ${quote(record)} in place of a record; ${AS_RECORDS}`,
        );}
    }
    if (isAlone && holdsColumns(value)) {
      throw refusal(
        start,
        `starts an object of columns or keyed rows; ${AS_RECORDS}`,
      );
    }
  }
}

const AS_RECORDS =
  'give an object for each row, as pandas does with orient="records"';

/** The records of a file that is one object: its one list of records, as an API sends it, or itself. */
function unwrapped(value: unknown): unknown[] {
  const lists = recordLists(value);
  if (lists.length !== 1) return [value];
  const [[name, records]] = lists;
  if (Object.keys(value as object).length > 1) {
    notice(
      `the rows are read from the list ${
        quote(name)
      }; the file's other members are left out`,
    );
  }
  return records;
}

function recordLists(value: unknown): [string, unknown[]][] {
  return Object.entries(isRecord(value) ? value : {}).filter(
    (entry): entry is [string, unknown[]] =>
      Array.isArray(entry[1]) && entry[1].length > 0 &&
      entry[1].every(isRecord),
  );
}

/** Whether one object is a whole table in another layout, which as a record would be misread. */
function holdsColumns(value: unknown): boolean {
  const numLists = recordLists(value).length;
  if (numLists > 0) return numLists > 1;
  const members = Object.values(value as object);
  return members.length > 0 &&
    members.every((member) => typeof member === "object" && member !== null);
}

/** A record with `a.b` for each member `b` of an object `a`. */
function flattened(
  record: Record<string, unknown>,
  { act }: Part,
): Record<string, unknown> {
  if (!Object.values(record).some(isRecord)) return record;
  const flat: Record<string, unknown> = Object.create(null);
  const pending = Object.entries(record).reverse();
  while (pending.length > 0) {
    const [name, value] = pending.pop()!, vector = vectorOf(value);
    if (isRecord(value) && !vector) {
      for (const [key, member] of Object.entries(value).reverse()) {
        pending.push([`${name}.${key}`, member]);
      }
    } else if (name in flat) {
      throw new DendroError(
        `Cannot ${act}: a record has ${
          quote(name)
        } both as a name and as a nested member; rename one`,
      );
    } else flat[name] = vector ?? value;
  }
  return flat;
}

/** The vector in an object, if it is a sparse one or a dense one as Spark writes it. */
function vectorOf(value: unknown): unknown {
  if (!isRecord(value) || !Array.isArray(value.values)) return undefined;
  if (isSparse(value)) return value;
  return value.type === 1 && Object.keys(value).length === 2
    ? value.values
    : undefined;
}

/** An object that is null in some records would leave an empty column beside its members' columns. */
function dropEmptyParents(columns: Map<string, unknown[]>): void {
  for (const name of [...columns.keys()]) {
    for (const { index } of name.matchAll(/\./g)) {
      const parent = name.slice(0, index);
      if (columns.get(parent)?.every((x) => x === null)) columns.delete(parent);
    }
  }
}

/** Lists that are not all numbers of one length cannot be vectors, so they are kept as their JSON. */
function listsToText(name: string, values: unknown[]): void {
  const first = values.find(Array.isArray);
  const fits = (value: unknown): boolean =>
    value === null || isSparse(value) ||
    Array.isArray(value) && value.length === first!.length &&
      value.length > 0 && value.every((x) => typeof x === "number");
  if (!first || values.every(fits)) return;
  notice(
    `column ${quote(name)} has lists that are not all numbers of one length, ` +
      "so it is read as text; drop it if its lists are not categories",
  );
  values.forEach((value, row) => {
    if (typeof value !== "object" || value === null) return;
    values[row] = JSON.stringify(
      value,
      (_, x) => typeof x === "bigint" ? `${x}` : x,
    );
  });
}
