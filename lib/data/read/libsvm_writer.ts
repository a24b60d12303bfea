import { DendroError, messageOf } from "../../common/error.ts";
import { doubleText } from "../../common/number_text.ts";
import { toSparse } from "../../tree/matrix.ts";
import { type Data, Dataset } from "../dataset.ts";
import { actOn, locate, type Source } from "./source.ts";

/** Writes the columns `label` and `features` as LIBSVM text. */
export async function writeLibsvm(data: Data, path: Source): Promise<void> {
  const place = locate(path, "write"), act = actOn(place, "write");
  const table = await Dataset.from(data).plan.table();
  const labels = table.numbers("label", act).doubles();
  const { rowStarts, indices, values } = toSparse(
    table.vectors("features", act).matrix,
  );
  const lines = Array.from(labels, (label, row) => {
    let line = doubleText(label);
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      line += ` ${indices[at] + 1}:${doubleText(values[at])}`;
    }
    return `${line}\n`;
  });
  await Deno.writeTextFile(place, lines.join("")).catch((cause) => {
    throw new DendroError(`Cannot ${act}: ${messageOf(cause)}`, { cause });
  });
}
