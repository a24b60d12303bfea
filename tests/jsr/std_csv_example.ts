// Trains on the records that Deno's standard library parses.
import { assert, assertEquals } from "@std/assert";
import { CsvParseStream, parse } from "@std/csv";
import { join } from "@std/path";
import { Dataset, DecisionTreeClassifier } from "@dendro/dendro";

const path = join(import.meta.dirname!, "../../data/penguins.csv");

// All at once. Every value arrives as text, and is typed as readCsv would type it.
const records = parse(await Deno.readTextFile(path), { skipFirstRow: true });
const parsed = Dataset.fromRecords(records);

// Or as a stream.
const streamed = await Dataset.fromStream(
  (await Deno.open(path)).readable
    .pipeThrough(new TextDecoderStream())
    .pipeThrough(new CsvParseStream({ skipFirstRow: true })),
);
assertEquals(await streamed.collect(), await parsed.collect());

const tree = new DecisionTreeClassifier({ labelCol: "species", maxDepth: 2 });
const model = await tree.fit(parsed);
assert(model.numNodes > 1);
console.log(model.toDebugString({ names: true }));
