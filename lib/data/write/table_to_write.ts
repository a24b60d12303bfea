import { DendroError } from "../../common/error.ts";
import { type Data, Dataset } from "../dataset.ts";
import type { Table } from "../table.ts";

/** The rows in memory. A file of no columns could not be read again. */
export async function tableToWrite(data: Data, act: string): Promise<Table> {
  const table = await Dataset.from(data).plan.table();
  if (table.columns.size > 0) return table;
  throw new DendroError(`Cannot ${act}: the data has no columns; select some`);
}
