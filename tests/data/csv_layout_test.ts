// Files whose separator, header or code page is easy to mistake.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { read, refuses } from "./helpers.ts";

const latin = (text: string) => Buffer.from(text, "latin1");

/** A file, its number of rows, its first row, and the notice that it earns. */
// deno-fmt-ignore
const FILES: Record<string, [string | Uint8Array, number, object, RegExp?]> = {
  "tabs around dates with spaces": [
    "from\tto\n1 Jan 2021\t3 Feb 2021\n5 Mar 2021\t7 May 2021\n9 May 2021\t2 Jun 2021\n", 3,
    { from: new Date("2021-01-01"), to: new Date("2021-02-03") },
  ],
  "spaces between numbers, and a tab before a name": [
    '18.5  8  307.5\t"an old car"\n15.5  6  350.5\t"a van"\n', 2,
    { _c0: 18.5, _c1: 8, _c2: 307.5, _c3: "an old car" }, /looks like data/,
  ],
  "spaces, with quotes and line ends inside quotes": [
    'n kg cake\n1 2.5 """Big"" red\nplum cake"\n2 3.5 bun\n3 1.5 ""\n', 3,
    { n: 1, kg: 2.5, cake: '"Big" red\nplum cake' },
  ],
  "two words in each line": [
    "name plays\nAnn oboe\nBo bass\n", 2, { "name plays": "Ann oboe" }, /pass { sep: " " }/,
  ],
  "R's row names with no name above them": [
    '"kg","feed"\n"1",26.5,"oats"\n"2",27.5,"hay"\n', 2, { _c0: 1, kg: 26.5, feed: "oats" },
  ],
  "no header, and gaps at the end of the first rows": [
    `${"20,jan,\n".repeat(2)}${"21,feb,8.5\n".repeat(4)}`, 6,
    { _c0: 20, _c1: "jan", _c2: null }, /^[^\n]*looks like data[^\n]*$/,
  ],
  "no header, and the same text in most rows": [
    `${"no,old\n".repeat(8)}yes,new\n`, 9, { _c0: "no", _c1: "old" }, /looks like data/,
  ],
  "ARFF with a row of nothing but ?": [
    "@relation r\n@attribute a real\n@attribute b {x}\n@data\n?,?\n1,x\n", 2, { a: null, b: null },
  ],
  "windows-1252 with nothing but currency signs": [
    latin("inn,price\nOak,\x80\x80\x80\nElm,££\n"), 2, { inn: "Oak", price: "€€€" }, /as windows-1252/,
  ],
  "windows-1252 with ranges of prices": [
    latin("inn,price\nOak,£5\x96£9\nElm,£7\x96£8\n"), 2, { inn: "Oak", price: "£5–£9" }, /as windows-1252/,
  ],
};
for (
  const [name, [content, count, first, notice = /^$/]] of Object.entries(FILES)
) {
  Deno.test(`readCsv() reads ${name}`, async () => {
    const { rows, notices } = await read(content);
    assert.deepEqual([rows.length, rows[0]], [count, first]);
    assert.match(notices, notice);
  });
}

Deno.test("readCsv() offers windows-1252 first where it cannot tell the code page", () =>
  refuses(
    () => read(latin("a,b\nÅÄÖ,1\n")),
    /encoding: "windows-1252" gives "ÅÄÖ"/,
  ));

Deno.test("readCsv() asks for R's escape in columns separated by spaces", async () => {
  const file = `n kg note\n${"1 2.5 ok\n".repeat(9)}2 3.5 "a \\"big\\" one"\n`;
  await refuses(() => read(file), /line 11 has a quote after a backslash/);
  const { rows } = await read(file, { escape: "\\" });
  assert.equal(rows[9].note, 'a "big" one');
});
