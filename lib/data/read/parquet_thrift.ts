// Changes to the keys and values in a Parquet footer, which is in Thrift's compact protocol.

import { Buffer } from "node:buffer";
import { asBuffer } from "./source.ts";

export const ARROW_SCHEMA_KEY = "ARROW:schema";

// The bytes of the protocol that are needed here.
const NO_STRUCTS = 0x0c, ONE_STRUCT = 0x1c, TWO_STRUCTS = 0x2c;
const NEXT_FIELD_IS_TEXT = 0x18, END_OF_STRUCT = 0;
/** A list that is field 5 of the footer. */
const KEYS_AND_VALUES = [0x09, 0x0a];
/** A file ends with its footer's length and "PAR1". */
const TAIL_BYTES = 8;

/**
 * The pieces of a file that Polars wrote, with one more key and value. Polars takes none, but always
 * writes a list of one, its own schema. Ours goes in before that.
 */
export function withFooterEntry(
  file: Buffer,
  key: string,
  value: string,
): Uint8Array[] {
  const list = file.lastIndexOf(
    Buffer.concat([Buffer.of(ONE_STRUCT), textField(ARROW_SCHEMA_KEY)]),
  );
  if (list < 0) {
    throw new Error("Polars has written a footer without its schema");
  }
  return spliced(file, list, [Buffer.of(TWO_STRUCTS), entryOf(key, value)]);
}

/** Any file with this Arrow schema, or with none. Of a field that comes twice, Polars keeps the last. */
export function withArrowSchema(
  file: Uint8Array,
  schema: string | undefined,
): Uint8Array {
  return Buffer.concat(spliced(asBuffer(file), file.length - TAIL_BYTES - 1, [
    Buffer.of(...KEYS_AND_VALUES, schema ? ONE_STRUCT : NO_STRUCTS),
    ...schema ? [entryOf(ARROW_SCHEMA_KEY, schema)] : [],
    Buffer.of(END_OF_STRUCT),
  ]));
}

/** A file's pieces, with others in place of one byte of its footer. */
function spliced(file: Buffer, at: number, pieces: Buffer[]): Buffer[] {
  const added = Buffer.concat(pieces);
  const tail = Buffer.from(file.subarray(-TAIL_BYTES));
  tail.writeUInt32LE(tail.readUInt32LE() + added.length - 1);
  return [
    file.subarray(0, at),
    added,
    file.subarray(at + 1, -TAIL_BYTES),
    tail,
  ];
}

function entryOf(key: string, value: string): Buffer {
  return Buffer.concat([
    textField(key),
    textField(value),
    Buffer.of(END_OF_STRUCT),
  ]);
}

/** The length comes first, seven bits to a byte. */
function textField(text: string): Buffer {
  const bytes = Buffer.from(text), head = [NEXT_FIELD_IS_TEXT];
  let rest = bytes.length;
  for (; rest > 0x7f; rest >>>= 7) head.push(rest & 0x7f | 0x80);
  return Buffer.concat([Buffer.of(...head, rest), bytes]);
}
