// The Parquet reader trusts every count in a file, so one changed byte can make it fill the
// memory. This goes through the file first, and allocates nothing that it has not checked.
//
// Every use of hyparquet's private modules is here. Check them when upgrading it.

import { crc32 } from "node:zlib";
import type {
  ColumnMetaData,
  Compressors,
  FileMetaData,
} from "npm:hyparquet@1.33.0";
import { parquetHeader } from "npm:hyparquet@1.33.0/src/column.js";
import { decompressPage } from "npm:hyparquet@1.33.0/src/datapage.js";
import {
  getMaxDefinitionLevel,
  getMaxRepetitionLevel,
  getSchemaPath,
} from "npm:hyparquet@1.33.0/src/schema.js";
import {
  deserializeTCompactProtocol,
  readVarInt,
} from "npm:hyparquet@1.33.0/src/thrift.js";
import { LIMITS } from "../common/limits.ts";
import { Fault } from "./fault.ts";

type Header = ReturnType<typeof parquetHeader>;

/** Throws unless the footer's schema is one tree. The reader would walk any other for ever. */
export function checkFooter(file: ArrayBuffer): void {
  const end = file.byteLength - 8;
  const length = new DataView(file).getUint32(end, true);
  const view = new DataView(file, end - length, length);
  const { field_2: schema } = deserializeTCompactProtocol({ view, offset: 0 });
  let numAwaited = 1;
  for (const { field_5: numChildren = 0 } of schema as { field_5?: number }[]) {
    checkSound(numAwaited > 0 && numChildren >= 0);
    numAwaited += numChildren - 1;
  }
  checkSound(numAwaited === 0);
}

/** Throws unless the pages add up to what the footer says, and fit the sums that Spark puts in them. */
export function checkPages(
  file: ArrayBuffer,
  { row_groups, schema }: FileMetaData,
  compressors: Compressors,
): void {
  let size = 0;
  for (const { columns, num_rows } of row_groups) {
    for (const { meta_data } of columns) {
      const chunk = meta_data!, { codec } = chunk;
      if (!["UNCOMPRESSED", "SNAPPY"].includes(codec) && !compressors[codec]) {
        throw new Fault(
          `its data is compressed with ${codec}, which Dendro does not read`,
          "save it with spark.sql.parquet.compression.codec set to snappy",
        );
      }
      const path = getSchemaPath(schema, chunk.path_in_schema);
      checkSound(chunk.type === path.at(-1)!.element.type);
      const levels = [getMaxRepetitionLevel(path), getMaxDefinitionLevel(path)];
      const unpack = (bytes: Uint8Array, length: number): Uint8Array =>
        decompressPage(bytes, length, codec, compressors);
      let numValues = 0;
      for (const [header, page] of pagesOf(file, chunk)) {
        size += header.uncompressed_page_size;
        checkSound(size <= LIMITS.unpackedBytes);
        checkSound(
          header.crc === undefined || header.crc >>> 0 === crc32(page),
        );
        numValues += checkPage(header, page, levels, unpack);
      }
      checkSound(
        numValues === Number(chunk.num_values) && numValues >= num_rows,
      );
    }
  }
}

function checkSound(isSound: boolean): void {
  if (!isSound) throw new Error("the sizes in it do not agree");
}

function* pagesOf(
  file: ArrayBuffer,
  chunk: ColumnMetaData,
): Generator<[Header, Uint8Array]> {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const view = new DataView(file, start, Number(chunk.total_compressed_size));
  for (const reader = { view, offset: 0 }; reader.offset < view.byteLength;) {
    const header = parquetHeader(reader);
    const page = new Uint8Array(
      file,
      start + reader.offset,
      header.compressed_page_size,
    );
    reader.offset += page.length;
    yield [header, page];
  }
}

/** Gives the number of values. `levels` are the greatest of repetition and of definition. */
function checkPage(
  header: Header,
  page: Uint8Array,
  levels: readonly number[],
  unpack: (bytes: Uint8Array, length: number) => Uint8Array,
): number {
  const { uncompressed_page_size: size, data_page_header_v2: v2 } = header;
  const data = header.data_page_header ?? v2;
  if (!data) {
    checkSound(header.dictionary_page_header!.num_values <= size);
    return 0;
  }
  // A page has its levels, then its values. Version 2 packs only the values.
  let rest = v2 ? page : unpack(page, size);
  const lengths = v2 &&
    [v2.repetition_levels_byte_length, v2.definition_levels_byte_length];
  levels.forEach((greatest, i) => {
    if (greatest === 0) return checkSound(!lengths?.[i]);
    const length = lengths?.[i] ?? viewOf(rest).getUint32(0, true);
    if (!v2) rest = rest.subarray(4);
    const count = countRuns(
      rest.subarray(0, length),
      32 - Math.clz32(greatest),
      data.num_values,
    );
    checkSound(count >= data.num_values);
    rest = rest.subarray(length);
  });
  if (!/DICTIONARY|RLE/.test(data.encoding) || rest.length === 0) {
    return data.num_values;
  }
  if (v2?.is_compressed) {
    rest = unpack(rest, size - (page.length - rest.length));
  }
  // Booleans begin with their length, and a dictionary's numbers with their width.
  const [start, width] = data.encoding === "RLE" ? [4, 1] : [1, rest[0]];
  countRuns(rest.subarray(start), width, data.num_values);
  return data.num_values;
}

/** How many values of `width` bits the runs hold. No one run may repeat more than `most`. */
function countRuns(bytes: Uint8Array, width: number, most: number): number {
  let count = 0;
  for (
    const reader = { view: viewOf(bytes), offset: 0 };
    reader.offset < bytes.length;
  ) {
    const head = readVarInt(reader), length = head >>> 1, isPacked = head & 1;
    checkSound(length <= most);
    count += isPacked ? 8 * length : length;
    reader.offset += isPacked ? length * width : Math.ceil(width / 8);
  }
  return count;
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}
