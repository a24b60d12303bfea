import type { Buffer } from "node:buffer";
import { action } from "../../common/action.ts";
import { DendroError, messageOf } from "../../common/error.ts";
import { actOf, localPath } from "../../common/paths.ts";
import { writeWholeFile } from "../../common/write_file.ts";
import type { Data } from "../dataset.ts";
import { OWN_SCHEMA_KEY } from "../read/parquet_footer.ts";
import { withFooterEntry } from "../read/parquet_thrift.ts";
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
