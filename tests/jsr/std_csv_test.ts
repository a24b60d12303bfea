// These tests need JSR, so `deno task test` leaves them out: run `deno task test:jsr`.

import { assertEquals, assertRejects } from "@std/assert";
import { CsvParseStream, parse } from "@std/csv";
import { join } from "@std/path";
import { Dataset, DendroError, readCsv } from "@dendro/dendro";

function streamOf(text: string) {
  return ReadableStream.from([text])
    .pipeThrough(new CsvParseStream({ skipFirstRow: true }));
}

for (const name of ["penguins.csv", "cars.csv"]) {
  Deno.test(`@std/csv's records of ${name} equal what readCsv() reads`, async () => {
    const path = join(import.meta.dirname!, "..", "..", "data", name);
    const text = await Deno.readTextFile(path), expected = await readCsv(path);
    const parsed = Dataset.fromRecords(parse(text, { skipFirstRow: true }));
    for (const data of [parsed, await Dataset.fromStream(streamOf(text))]) {
      assertEquals(await data.schema(), await expected.schema());
      assertEquals(await data.collect(), await expected.collect());
    }
  });
}

Deno.test("fromStream() passes on what CsvParseStream finds wrong", async () => {
  const broken = streamOf('a,b\n1,"2\n');
  await assertRejects(() => Dataset.fromStream(broken), DendroError, "line 2");
});

Deno.test("rows without names are refused with the option that gives them names", async () => {
  const data = Dataset.fromRecords(parse("a,b\n1,2\n"));
  await assertRejects(() => data.count(), DendroError, "skipFirstRow");
});

Deno.test("the example passes its own assertions", async () => {
  await import("./std_csv_example.ts");
});
