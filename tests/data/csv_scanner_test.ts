import assert from "node:assert/strict";
import * as fc from "fast-check";
import { CsvScanner } from "../../lib/data/read/csv_scanner.ts";
import { CsvText } from "../../lib/data/read/csv_text.ts";
import { SCANNER_BASE64 } from "../../lib/data/read/scanner/binary.ts";
import { compileKernels, CSV_SCANNER } from "../../scripts/build_kernels.ts";

Deno.test("the scanner's WebAssembly is what its source compiles to", async () => {
  assert.ok(
    (await compileKernels(CSV_SCANNER)).toBase64() === SCANNER_BASE64,
    "run `deno task kernels`",
  );
});

function scan(content: string, width: number) {
  const bytes = new TextEncoder().encode(content);
  const scanner = new CsvScanner(new CsvText(bytes, {}, ""), width);
  return { scanner, end: scanner.skipRegular(bytes, 0), length: bytes.length };
}

const CELL = String.raw`(?:"(?:[^"]|"")*"|[^",\r\n]*)`;
const RECORD = new RegExp(`(?![ ,"]*(\r?\n|$))${CELL},${CELL}(\r?\n|$)`, "y");

Deno.test("the scanner passes the records that a regular expression does", () => {
  const cell = fc.constantFrom(
    ...[
      "1",
      "-2.5",
      "",
      "é",
      "x".repeat(31),
      "9".repeat(70),
      '"a,\nb"',
      '"a""b"',
    ],
    ...['x"', '"x"y', "1,2", "x\ry"],
  );
  const line = fc.tuple(cell, cell, fc.constantFrom("\n", "\r\n"))
    .map(([a, b, end]) => `${a},${b}${end}`);
  fc.assert(
    fc.property(fc.array(line, { maxLength: 6 }), (lines) => {
      const content = lines.join("");
      let at = RECORD.lastIndex = 0, numRows = 0;
      for (; RECORD.test(content); numRows++) at = RECORD.lastIndex;
      const { scanner, end } = scan(content, 2);
      assert.deepEqual([scanner.numRows, end], [
        numRows,
        new TextEncoder().encode(content.slice(0, at)).length,
      ]);
    }),
    { seed: 3, numRuns: 300 },
  );
});

Deno.test("the scanner follows quoted cells over the ends of its window", () => {
  const content = '1,"a\nb\nc"\n'.repeat(50_000) +
    `2,"${"\n".repeat(500_000)}"`;
  const { scanner, end, length } = scan(content, 2);
  assert.deepEqual([scanner.numRows, end], [50_001, length]);
});

const TYPES = {
  integer: ["1 -20 0 NA", "999999999999999"],
  double: ["1.5 2 -3.25e-7", "1e5", "0.125", "1.234 1234.567"],
  text: [
    "1.234",
    "1 01",
    "1.5 01",
    "1.5 NaN",
    "1.5 -",
    "1-5",
    "1000000000000000",
    "1.5 $2",
  ],
};
for (const [type, columns] of Object.entries(TYPES)) {
  Deno.test(`the scanner leaves Polars to parse as ${type} only what is sure to be`, () => {
    for (const cells of columns) {
      const { scanner } = scan(cells.replaceAll(" ", "\n"), 1);
      assert.equal(scanner.typeOf(0), type, cells);
    }
  });
}
