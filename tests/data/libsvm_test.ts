import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import type { SparseVector } from "../../lib/common/value.ts";
import { Dataset } from "../../lib/data/dataset.ts";
import {
  type LibsvmOptions,
  readLibsvm,
  writeLibsvm,
} from "../../lib/data/read/mod.ts";
import {
  inFolder,
  refuses,
  withFile,
  withServer,
  worksOrRefuses,
} from "./helpers.ts";

function read(content: string | Uint8Array, options?: LibsvmOptions) {
  return withFile(
    content,
    async (path) =>
      (await readLibsvm(path, options)).collect<
        { label: number; features: SparseVector }
      >(),
  );
}

const CLEAN = "1 1:0.5 3:-2\n-1 2:0.001\n0\n";
const ROWS = [
  { label: 1, features: { size: 3, indices: [0, 2], values: [0.5, -2] } },
  { label: -1, features: { size: 3, indices: [1], values: [0.001] } },
  { label: 0, features: { size: 3, indices: [], values: [] } },
];

const SAVED = {
  "clean": CLEAN,
  "with comments": `# by hand\n${
    CLEAN.replace("\n", " # één\n").replace("001", "001#x")
  }`,
  "with tabs and padding": ` ${
    CLEAN.replaceAll(" ", " \t").replaceAll("\n", " \n\n")
  }`,
  "with CRLF": CLEAN.replaceAll("\n", "\r\n"),
  "with CR": CLEAN.replaceAll("\n", "\r"),
  "with no last line end": CLEAN.trimEnd(),
  "with plus signs and exponents": `+${
    CLEAN.replace("0.001", "1E-3").replace("0.5", "+.5")
  }`,
  "with query ids": CLEAN.replace("1 1", "1 qid:7 1"),
  "with explicit zeros": CLEAN.replace("\n0", "\n0 1:0 3:0.0"),
  "with a byte-order mark": `\ufeff${CLEAN}`,
  "as UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
  "gzipped": gzipSync(CLEAN),
};
for (const [way, content] of Object.entries(SAVED)) {
  Deno.test(`readLibsvm() reads a file saved ${way}`, async () => {
    assert.deepEqual(await read(content), ROWS);
  });
}

Deno.test("readLibsvm() follows its options", async () => {
  const options = {
    zeroBased: true,
    numFeatures: 3,
    vectorType: "dense",
  } as const;
  assert.deepEqual(await read("1 0:5 1:6", options), [{
    label: 1,
    features: [5, 6, 0],
  }]);
});

Deno.test("readLibsvm() reads a URL and a folder of parts", async () => {
  await withServer({ "/a": CLEAN }, async (origin) => {
    assert.deepEqual(await (await readLibsvm(`${origin}/a`)).collect(), ROWS);
  });
  await inFolder(async (folder) => {
    const files = {
      "part-2": CLEAN.slice(0, 12),
      "part-10": CLEAN.slice(12),
      "_SUCCESS": "x",
    };
    for (const [name, text] of Object.entries(files)) {
      await Deno.writeTextFile(`${folder}/${name}`, text);
    }
    assert.deepEqual(await (await readLibsvm(folder)).collect(), ROWS);
  });
});

Deno.test("readLibsvm() counts lines across the pieces of a long file", async () => {
  // With 17 bytes a line, the first megabyte ends between a CR and its LF.
  const lines = "1 1:0.25 22:1.5\r\n".repeat(130_000);
  await refuses(() => read(`${lines}x`), /line 130001 has the label "x"/);
});

const REFUSED: [string, string, RegExp, object?][] = [
  ["index 0", "1 1:1\n1 0:1", /line 2 has the index 0.*zeroBased: true/],
  ["disorder", "1 3:1 2:1", /line 1 has the index 2 after 3/],
  ["a repeated index", "1 3:1 3:1", /index 3 after 3/],
  [
    "a huge index",
    "1 2000000000:1",
    /line 1 has 2,000,000,000 features, over the limit/,
  ],
  ["a huge numFeatures", "1 1:1", /over the limit/, { numFeatures: 2e9 }],
  ["an index past numFeatures", "1 4:1", /index 4, but numFeatures is 3/, {
    numFeatures: 3,
  }],
  ["a decimal comma", "1 1:0,5", /line 1 has the value "0,5"/],
  ["a value cut off", "1 1:", /the value ""/],
  ["a bare value", "1 0.5", /"0.5" where index:value should be/],
  ["a missing label", "1:0.5", /start each line with its label/],
  ["CSV", "a,b\n1,2", /readCsv/],
  ["an empty file", "# nothing\n", /no rows/],
  ["bzip2", "BZh91AY&SY", /bzip2; unpack it/],
];
for (const [what, content, message, options] of REFUSED) {
  Deno.test(`readLibsvm() refuses ${what}`, () =>
    refuses(() => read(content, options), message));
}

Deno.test("readLibsvm() reads every number as JavaScript does", async () => {
  const texts = await fc.sample(
    fc.oneof(
      fc.double().map(String),
      fc.stringMatching(/^-?\d{1,18}\.\d{0,25}$/),
    ),
    { seed: 3, numRuns: 3000 },
  );
  const rows = await read(texts.join("\n"));
  assert.deepEqual(rows.map(({ label }) => label), texts.map(Number));
});

Deno.test("readLibsvm() reads or refuses a damaged file, and fails in no other way", () =>
  fc.assert(
    fc.asyncProperty(
      fc.string({
        unit: fc.constantFrom(..."0129:: .-+e#\n\r\0q", "1 1:", "qid:"),
        maxLength: 30,
      }),
      (text) => worksOrRefuses(() => read(text)),
    ),
    { seed: 4, numRuns: 200 },
  ));

Deno.test("writeLibsvm() writes Spark's text, and keeps the vectors' size", () =>
  inFolder(async (folder) => {
    const rows = [{ y: 1, x: [0, 1e-5, 0] }, { y: 0, x: [1e7, 0.1, 0] }];
    const names = { labelCol: "y", featuresCol: "x" };
    await writeLibsvm(Dataset.fromRecords(rows), `${folder}/a`, names);
    assert.equal(
      await Deno.readTextFile(`${folder}/a`),
      "1.0 2:1.0E-5 3:0.0\n0.0 1:1.0E7 2:0.1\n",
    );
    await writeLibsvm(Dataset.fromRecords(ROWS), `${folder}/a.gz`);
    assert.equal((await Deno.readFile(`${folder}/a.gz`))[0], 0x1f);
    assert.deepEqual(
      await (await readLibsvm(`${folder}/a.gz`)).collect(),
      ROWS,
    );
  }));

Deno.test("writeLibsvm() refuses a null label and a path that cannot be written", () =>
  inFolder(async (folder) => {
    const data = Dataset.fromRecords([{ label: 1, features: [1] }, {
      label: null,
      features: [2],
    }]);
    await refuses(
      () => writeLibsvm(data, `${folder}/a`),
      /"label" is null in row 2/,
    );
    await refuses(
      () => writeLibsvm(data.dropNulls(), folder),
      /Cannot write/,
    );
  }));
