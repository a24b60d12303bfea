// Tables of text that are not one small file: large ones, folders, archives and ARFF.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { TextReader, Uint8ArrayWriter, ZipWriter } from "@zip.js/zip.js";
import { readCsv, readJson, readLibsvm } from "../../lib/data/read/mod.ts";
import {
  capturing,
  inFolder,
  read,
  refuses,
  worksOrRefuses,
} from "./helpers.ts";

/** Reads `path` within a folder of these files. */
function readAmong(files: object, path = "", options = {}, reader = readCsv) {
  return inFolder(async (folder) => {
    for (const [name, content] of Object.entries(files)) {
      await Deno.mkdir(dirname(`${folder}/${name}`), { recursive: true });
      await Deno.writeFile(`${folder}/${name}`, Buffer.from(content));
    }
    const { result: data, lines } = await capturing(
      "warn",
      () => reader(`${folder}/${path}`, options),
    );
    return { data, notices: lines.join("\n") };
  });
}

const ROW = `1,2.5,${"long ".repeat(200)}text\n`, HALF = ROW.repeat(4400);

/** A row far from both ends of a large file, what it is read as, and the notice. */
const MIDDLES: [string, object, RegExp?][] = [
  ['7,NA,"a,\r\nb"\r\n', { n: 7, x: null, note: "a,\r\nb" }],
  ["7.5,1, Ko\u0308ln \n", { n: 7.5, x: 1, note: "Köln" }],
  ["7,1x5,a\n", { n: 7, x: "1x5", note: "a" }, /"1x5" in line 4402/],
  ["07,1,a\n", { n: "07", x: 1, note: "a" }, /"07" in line 4402/],
  ["\n7,1\n", { n: 7, x: 1, note: null }, /line 4403 has 2 of the 3 cells/],
];
for (const [middle, expected, notice = /^$/] of MIDDLES) {
  Deno.test(`readCsv() sees ${JSON.stringify(middle)} deep in a large file`, async () => {
    const content = `\ufeffn,x,note\n${HALF}${middle}${ROW.repeat(1000)}\n`;
    const { data, notices } = await readAmong({ "a.csv": content }, "a.csv");
    const rows = await data.collect();
    assert.deepEqual([rows.length, rows[4400]], [5401, expected]);
    assert.match(notices, notice);
  });
}

Deno.test("readCsv() finds both ends of a large table, and a fault's line", async () => {
  const body = HALF + ROW.repeat(600);
  for (
    const content of [
      body,
      `Title\n\nn,x,note\n${body}`,
      `n,x,note\n${body}Total,9,\n`,
    ]
  ) {
    const { data } = await readAmong({ "a.csv": content }, "a.csv");
    assert.equal(await data.count(), 5000);
  }
  await refuses(
    () => readAmong({ "a.csv": `n,x,note\n${body}1,2,3,4\n${ROW}` }, "a.csv"),
    /line 5002 has 4 cells/,
  );
});

Deno.test("readCsv() reads a folder of parts as one table", async () => {
  const { data, notices } = await readAmong({
    "_SUCCESS": "",
    "town=K%C3%B6ln/.part-0.csv.crc": "crc",
    "town=K%C3%B6ln/part-0.csv": "a;b\r\n1;x",
    "town=K%C3%B6ln/part-1.csv": "",
    "town=K%C3%B6ln/part-2.csv": "a;b\n",
    "town=Ulm/part-9.csv.gz": gzipSync("\ufeffa;b\n2,5;y\n"),
    "town=Ulm/part-10.csv": "a;b\n3;z\n",
  });
  assert.deepEqual(await data.collect(), [
    { a: 1, b: "x", town: "Köln" },
    { a: 2.5, b: "y", town: "Ulm" },
    { a: 3, b: "z", town: "Ulm" },
  ]);
  assert.equal(notices, "");
});

Deno.test("readCsv() reads parts with no header, and names the part that a cell is in", async () => {
  const { data, notices } = await readAmong({
    "0.csv": "1,5\n2,6\n3,7\n",
    "1.csv": "4,8\n5,9+\n",
  });
  assert.equal(await data.count(), 5);
  assert.match(notices, /looks like data.*\n.*"9\+" in line 2 of "1.csv"/);
});

Deno.test("readCsv() refuses a folder of different tables", () =>
  refuses(
    () => readAmong({ "a.csv": "x,y\n1,2\n3,4\n", "b.csv": "y,x\n1,2\n" }),
    /b.csv": its columns are "y", "x", but .* "x", "y"/,
  ));

Deno.test("readJson() reads a folder of parts", async () => {
  const files = {
    "k=1/0.json": '{"a":1}\n',
    "k=1/1.json": "",
    "k=2/0.json": '{"b":"x"}',
  };
  const { data } = await readAmong(files, "", {}, readJson);
  assert.deepEqual(await data.collect(), [
    { a: 1, b: null, k: 1 },
    { a: null, b: "x", k: 2 },
  ]);
});

async function zipOf(files: object, options = {}) {
  const writer = new ZipWriter(new Uint8ArrayWriter(), {
    useWebWorkers: false,
    ...options,
  });
  for (const [name, text] of Object.entries(files)) {
    await writer.add(name, new TextReader(text));
  }
  return await writer.close();
}

Deno.test("each reader of text finds the one table in a zip archive", async () => {
  const beside = { "__MACOSX/._t": "?", "README.txt": "Hello", "t.names": "x" };
  for (
    const [reader, text, row] of [
      [readCsv, "a,b\n1,x\n", { a: 1, b: "x" }],
      [readJson, '[{"a":1}]', { a: 1 }],
      [readLibsvm, "1 1:2\n", {
        label: 1,
        features: { size: 1, indices: [0], values: [2] },
      }],
    ]
  ) {
    const { rows } = await read(
      await zipOf({ ...beside, "data/t": text }),
      {},
      reader,
    );
    assert.deepEqual(rows, [row]);
  }
});

Deno.test("readCsv() refuses an archive that is not one sound table", async () => {
  const stored = Buffer.from(
    await zipOf({ "a.csv": "x\n12345\n" }, { level: 0 }),
  );
  const damaged = Buffer.from(stored);
  damaged.write("9", damaged.indexOf("12345"));
  for (
    const [archive, message] of [
      [
        await zipOf({ "train.csv": "x", "test.csv": "x" }),
        /holds "train.csv", "test.csv"; unpack/,
      ],
      [await zipOf({ "[Content_Types].xml": "<a/>" }), /Excel workbook/],
      [
        await zipOf({ "a.csv": "x" }, { password: "p", zipCrypto: true }),
        /password/,
      ],
      [damaged, /damaged/],
      [stored.subarray(0, 60), /cut short/],
    ]
  ) await refuses(() => read(archive), message);
});

const ARFF = `% A comment, with a comma
@RELATION 'my seeds'

@ATTRIBUTE 'dry mass' REAL % in grams
@attribute count\tinteger
@attribute coat{dull, 'very, glossy'}
@attribute grade {0,1}
@attribute sown date "dd/MM/yyyy"
@data
1.5, 3, dull, 1, 01/02/2024
% Between rows
?,4,'very, glossy',?,? % at the end
2 5 "it\\'s 5%" 0 03/02/2024
{0 7, 3 1}
`;

for (
  const [way, content] of Object.entries({
    "": ARFF,
    " from Windows": `\ufeff${ARFF.replaceAll("\n", "\r\n")}`,
  })
) {
  Deno.test(`readCsv() reads ARFF${way}`, async () => {
    const { rows, types, notices } = await read(content);
    assert.deepEqual(Object.keys(rows[0]), [
      "dry mass",
      "count",
      "coat",
      "grade",
      "sown",
    ]);
    assert.deepEqual(rows.map(Object.values), [
      [1.5, 3, "dull", "1", new Date("2024-02-01")],
      [null, 4, "very, glossy", null, null],
      [2, 5, "it's 5%", "0", new Date("2024-02-03")],
      [7, 0, "dull", "1", null],
    ]);
    assert.deepEqual(types, ["double", "integer", "string", "string", "date"]);
    assert.equal(notices, "");
  });
}

Deno.test("readCsv() names the line of a fault in ARFF", async () => {
  for (
    const [from, to, message] of [
      ["1.5,", "heavy,", /"dry mass" has "heavy" in line 10/],
      ["1.5,", "1,5,", /line 10 has 6 cells/],
      ["{0 7", "{9 7", /line 14 has the entry "9 7"/],
      [
        "integer",
        "relational",
        /line 5 gives column "count" the type "relational"/,
      ],
      ["@data", "", /ARFF needs/],
    ]
  ) await refuses(() => read(ARFF.replace(from, to)), message);
  for (let length = 0; length < ARFF.length; length += 7) {
    await worksOrRefuses(() => read(ARFF.slice(0, length)));
  }
});
