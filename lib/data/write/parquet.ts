import { Buffer } from "node:buffer";
import { action } from "../../common/action.ts";
import { DendroError, messageOf } from "../../common/error.ts";
import { actOf, localPath } from "../../common/paths.ts";
import { writeWholeFile } from "../../common/write_file.ts";
import type { Data } from "../dataset.ts";
import { OWN_SCHEMA_KEY } from "../read/parquet_footer.ts";
import type { Source } from "../read/source.ts";
import { storedMetadata } from "../spark_attributes.ts";
import type { Table } from "../table.ts";
import { tableToWrite } from "./table_to_write.ts";

/**
 * Writes one Parquet file, all or nothing. A file that is there is replaced. `readParquet` gives
 * the same rows back, with their types, vectors, categories and classes.
 *
 * @example Text of digits stays text
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, readParquet, writeParquet } from "@dendro/dendro";
 *
 * const path = await Deno.makeTempFile(), rows = [{ zip: "10115", size: [1.5, 2] }];
 * await writeParquet(Dataset.fromRecords(rows), path);
 * assert.deepEqual(await (await readParquet(path)).collect(), rows);
 * ```
 */
export function writeParquet(data: Data, path: Source): Promise<void> {
  return action(async () => {
    const place = localPath(path, "write"), act = actOf(place, "write");
    const table = await tableToWrite(data, act);
    const fields = table.fields.map((field) => ({
      name: field.name,
      metadata: storedMetadata(field),
    }));
    await writeWholeFile(
      place,
      withFooterEntry(
        bytesOf(table, act),
        OWN_SCHEMA_KEY,
        JSON.stringify({ fields }),
      ),
    );
  });
}

function bytesOf(table: Table, act: string): Buffer {
  try {
    return table.toFrame().writeParquet({ compression: "snappy" });
  } catch (cause) {
    throw new DendroError(
      `Cannot ${act}: Polars says: ${
        messageOf(cause)
      }; drop or cast the column of that type`,
      { cause },
    );
  }
}

// The bytes of Thrift's compact protocol that are needed here.
const ONE_STRUCT = 0x1c,
  TWO_STRUCTS = 0x2c,
  NEXT_FIELD_IS_TEXT = 0x18,
  END_OF_STRUCT = 0;
/** A file ends with its footer's length and "PAR1". */
const TAIL_BYTES = 8;

/**
 * A Parquet file's pieces, with one more key and value in its footer. Polars takes none, but always
 * writes a list of one, its own schema. Ours goes in before that.
 */
function withFooterEntry(
  file: Buffer,
  key: string,
  value: string,
): Uint8Array[] {
  const list = file.lastIndexOf(
    Buffer.concat([Buffer.of(ONE_STRUCT), textField("ARROW:schema")]),
  );
  if (list < 0) {
    throw new Error("Polars has written a footer without its schema");
  }
  const entry = Buffer.concat([
    textField(key),
    textField(value),
    Buffer.of(END_OF_STRUCT),
  ]);
  const tail = Buffer.from(file.subarray(-TAIL_BYTES));
  tail.writeUInt32LE(tail.readUInt32LE() + entry.length);
  return [
    file.subarray(0, list),
    Buffer.of(TWO_STRUCTS),
    entry,
    file.subarray(list + 1, -TAIL_BYTES),
    tail,
  ];
}

/** The length comes first, seven bits to a byte. */
function textField(text: string): Buffer {
  const bytes = Buffer.from(text), head = [NEXT_FIELD_IS_TEXT];
  let rest = bytes.length;
  for (; rest > 0x7f; rest >>>= 7) head.push(rest & 0x7f | 0x80);
  return Buffer.concat([Buffer.of(...head, rest), bytes]);
}
