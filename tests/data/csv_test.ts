import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { type CsvOptions, readCsv } from "../../lib/data/read/mod.ts";
import {
  inFolder,
  read,
  refuses,
  withFile,
  withServer,
  worksOrRefuses,
} from "./helpers.ts";

const CLEAN = "city,price,n,day,open\n" +
  "Köln,1234.5,1,2024-01-31,true\n" +
  "New York,-0.25,,2024-02-01,false\n" +
  "Oslo,20000,3,2023-12-05,true\n";
const ROWS = [
  {
    city: "Köln",
    price: 1234.5,
    n: 1,
    day: new Date("2024-01-31"),
    open: true,
  },
  {
    city: "New York",
    price: -0.25,
    n: null,
    day: new Date("2024-02-01"),
    open: false,
  },
  { city: "Oslo", price: 20000, n: 3, day: new Date("2023-12-05"), open: true },
];
const SEMICOLONS = CLEAN.replaceAll(",", ";");
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const dates = (spelling: string) =>
  CLEAN.replaceAll(/(\d{4})-(\d\d)-(\d\d)/g, spelling);

/** The same table saved another way, and the notice that it earns, if any. */
const SAVED: Record<string, [string | Uint8Array, RegExp?]> = {
  "clean": [CLEAN],
  "with a byte-order mark": [`\ufeff${CLEAN}`],
  "as UTF-16 with tabs": [utf16(`\ufeff${CLEAN.replaceAll(",", "\t")}`)],
  "as big-endian UTF-16 with no mark": [utf16(CLEAN).swap16()],
  "as Windows-1252": [
    Buffer.from(CLEAN, "latin1"),
    /line 2 .* windows-1252, which gives "Köln"/,
  ],
  "with separate accents": [CLEAN.normalize("NFD")],
  "with no-break spaces": [CLEAN.replace(" ", "\u00a0")],
  "gzipped in two members": [
    Buffer.concat([gzipSync(CLEAN.slice(0, 30)), gzipSync(CLEAN.slice(30))]),
  ],
  "with CRLF": [CLEAN.replaceAll("\n", "\r\n")],
  "with CR": [CLEAN.replaceAll("\n", "\r")],
  "with no last line end": [CLEAN.trimEnd()],
  "with empty rows": [
    CLEAN.replace("\nOslo", "\n\n  \n,,,,\nOslo") + ",,,,\n\n",
  ],
  "with semicolons": [SEMICOLONS],
  "with bars": [CLEAN.replaceAll(",", "|")],
  "with a sep= line": [`sep=~\n${CLEAN.replaceAll(",", "~")}`],
  "with padded cells": [CLEAN.replaceAll(",", " , ")],
  "with every cell quoted": [CLEAN.replaceAll(/[^,\n]+/g, '"$&"')],
  "with spaces before quotes": [CLEAN.replaceAll(/[^,\n]+/g, ' "$&"')],
  "with a separator ending each line": [CLEAN.replaceAll("\n", ",\n")],
  "with a separator ending each row of data": [CLEAN.replaceAll("e\n", "e,\n")],
  "with decimal commas": [SEMICOLONS.replaceAll(".", ",")],
  "with quoted decimal commas": [
    CLEAN.replaceAll(/(-?\d+)\.(\d+)/g, '"$1,$2"'),
  ],
  "with thousands commas": [
    CLEAN.replace("1234.5", '"1,234.5"').replace("20000", '"20,000"'),
  ],
  "with thousands points": [
    SEMICOLONS.replace("1234.5", "1.234,5").replace("0.25", "0,25").replace(
      "20000",
      "20.000",
    ),
  ],
  "with thousands spaces": [
    CLEAN.replace("1234", "1\u202f234").replace("20000", "20 000"),
  ],
  "with an accountant's money": [
    CLEAN.replace("1234", "$1234").replace("-0.25", "($0.25)"),
  ],
  "with a typographic minus": [CLEAN.replace("-0.25", "−0.25")],
  "with NA": [CLEAN.replace(",,", ",NA,")],
  "with N/A": [CLEAN.replace(",,", ",n/a,")],
  "with ?": [CLEAN.replace(",,", ", ?,")],
  "with null": [CLEAN.replace(",,", ",null,")],
  "with booleans in capitals": [
    CLEAN.replace("true", "TRUE").replace("false", "False"),
  ],
  "with the day first": [dates("$3/$2/$1")],
  "with the month first": [dates("$2/$3/$1")],
  "with dotted dates": [dates("$3.$2.$1")],
  "with months by name": [
    CLEAN.replace("2024-01-31", "31 Jan 2024").replace(
      "2024-02-01",
      '"February 1, 2024"',
    ).replace("2023-12-05", "05-Dec-23"),
  ],
  "under a title": [`Prices, 2024\n\n${CLEAN}`, /starts at line 3/],
  "under a title that a spreadsheet padded": [
    `Prices,,,,\n,,,,\n${CLEAN}`,
    /starts at line 3/,
  ],
  "under names of column groups": [
    `Place,,Facts,,More\n${CLEAN}`,
    /starts at line 2/,
  ],
  "above a row of totals": [
    `${CLEAN}Total,21234.25,4,,\n`,
    /ends above line 5/,
  ],
  "as a Markdown table": [
    CLEAN.replace("\n", "\n---,--:,--:,---,---\n").replaceAll(",", " | ")
      .replaceAll(/.+/g, "| $& |"),
  ],
  "with single quotes": [CLEAN.replaceAll(/[^,\n]+/g, "'$&'")],
  "with single quotes around text": [CLEAN.replaceAll(/^[^,\n]+/gm, "'$&'")],
  "joined from two files": [
    CLEAN.replace("Oslo", "city,price,n,day,open\nOslo"),
    /line 4 repeats the header/,
  ],
  "in a code fence": [`\`\`\`csv\n${CLEAN}\`\`\`\n`, /starts at line 2/],
};
for (const [way, [content, notice = /^$/]] of Object.entries(SAVED)) {
  Deno.test(`readCsv() reads a table saved ${way}`, async () => {
    const { rows, types, notices } = await read(content);
    assert.deepEqual(rows, ROWS);
    assert.deepEqual(types, ["string", "double", "integer", "date", "boolean"]);
    assert.match(notices, notice);
  });
}

/** What is read, from what, and the values of its last column. */
const COLUMNS: [string, string, unknown[], CsvOptions?][] = [
  ["NA among country codes as text", "n,x\nNA,US\n2,NA\n3,DE", [
    "US",
    "NA",
    "DE",
  ]],
  ["NA among words as R means it", "n,x\nNA,male\n2,NA", ["male", null]],
  ["NA among words as text when no number is NA", "n,x\n1,male\n2,NA", [
    "male",
    "NA",
  ]],
  ["codes with leading zeros as text", "x\n10001\n02134", ["10001", "02134"]],
  ["twenty digits as text", "x\n12345678901234567891", [
    "12345678901234567891",
  ]],
  ["versions as text", "x\n1.2.10\n1.3.0", ["1.2.10", "1.3.0"]],
  ["ranges as text", "x\n1-5\n6-10", ["1-5", "6-10"]],
  ["exponents and infinity", "x\n1e3\n-2.5E-1\n-inf", [1000, -0.25, -Infinity]],
  ["a dash as a missing number", "x\n1\n-\n3", [1, null, 3]],
  ["percentages as they are shown", "x\n12.5%\n7%", [12.5, 7]],
  ["lakhs", 'x\n"1,23,456.5"', [123456.5]],
  ["1.234 by the mark of another column", "a;x\n0,5;1.234", [1234]],
  ["1.234 by the option", "a;x\nb;1.234", [1.234], { decimal: "." }],
  ["01/02/2024 by another column's order", "a,x\n01/31/2024,01/02/2024", [
    new Date("2024-01-02"),
  ]],
  ["01/02/2024 by the option", "x\n01/02/2024", [new Date("2024-02-01")], {
    dateOrder: "dmy",
  }],
  ["a short year first", "x\n24/01/02", [new Date("2024-01-02")], {
    dateOrder: "ymd",
  }],
  [
    "times as UTC unless they name a zone",
    "x\n2024-03-10 02:30:00\n2024-03-10T02:30:00.25-03:30\n3/31/2024 12:05 AM",
    ["2024-03-10T02:30Z", "2024-03-10T06:00:00.25Z", "2024-03-31T00:05Z"].map((
      x,
    ) => new Date(x)),
  ],
  ["quotes, separators and breaks in quotes", 'a,x\n1,"b ""c"", d\ne"', [
    'b "c", d\ne',
  ]],
  ["a stray quote as text", 'a,x\n1,5" disk\n2,"Big" Al\n3,c', [
    '5" disk',
    '"Big" Al',
    "c",
  ]],
  ["Spark's escapes", 'a,x\n1,"b \\"c\\", d"', ['b "c", d'], { escape: "\\" }],
  ["quotes as text on request", 'a,x\n1,"b\n2,c"', ['"b', 'c"'], { quote: "" }],
  ["text that starts like a zlib stream", "x\nx^2\ny", ["x^2", "y"]],
  ["around comments", "x\n1\n# note, more\n2", [1, 2], { comment: "#" }],
  ["past a row of units", "a,x\n,kg\nb,2", [2], { skipRowsAfterHeader: 1 }],
  ["between given lines", "a,b\nc,x\nd,1\ne,2", [1], {
    skipRows: 1,
    skipFooter: 1,
  }],
  ["Total as data when it is a category", "a,x\nTotal,1\nb,2\nTotal,3", [
    1,
    2,
    3,
  ]],
  ["under a header of years", "2023,2024\n1,2\n3,4", [2, 4]],
  ["a chosen missing value", "x\n-999\n2", [null, 2], { nullValue: "-999" }],
  ["a column as the chosen text", "x\n1\nNA", ["1", "NA"], {
    types: { x: "string" },
  }],
  ["a column as the chosen number", "x\n007", [7], { types: { x: "integer" } }],
  ["all as text on request", "x\n1.50", ["1.50"], { inferSchema: false }],
  ["a missing number however it is written", "x\n1.5\n-999\n-999.0\n-9.99e2", [
    1.5,
    null,
    null,
    null,
  ], { nullValue: "-999" }],
  ["a missing number with a decimal comma", "a;x\nb;1,5\nb;-999,00", [
    1.5,
    null,
  ], { nullValue: -999 }],
  ["0 as a value when the code 00 is missing", "x\n0\n00\n1", [0, null, 1], {
    nullValue: "00",
  }],
  ["ids past 64 bits as text", "x\n9999999999999999999\n1", [
    "9999999999999999999",
    "1",
  ]],
  ["apostrophes as text", "a,x\n1,'tis\n2,'007\n3,\"'=1+1\"", [
    "'tis",
    "'007",
    "'=1+1",
  ]],
  ["one quoted word among others as it is", "a,x\n1,'so'\n2,b\n3,c", [
    "'so'",
    "b",
    "c",
  ]],
  ["Weka's quotes and escapes", "a,x\n1,'b, c'\n2,'it\\'s'", ["b, c", "it's"]],
  [
    "a row of nulls that is marked by quotes",
    'a,x\n1,2\n"",\n,\n"",""\n"",\n',
    [2, null, null],
  ],
  [
    "months and quarters",
    "a,x\n" +
    [
      "2021-02",
      "2021/2",
      "02/2021",
      "Feb 2021",
      "2021M02",
      "2021年2月",
      "2021Q2",
      "Q2 2021",
    ].map((x) => `1,${x}\n`).join(""),
    [
      ...Array(6).fill(new Date("2021-02-01")),
      ...Array(2).fill(new Date("2021-04-01")),
    ],
  ],
  ["seasons as text", "x\n2008-09\n2009-10\n2010-11", [
    "2008-09",
    "2009-10",
    "2010-11",
  ]],
  [
    "times of day",
    "x\n13:08\n9:05:30\n12:15 AM",
    ["13:08:00", "09:05:30", "00:15:00"].map((x) =>
      new Date(`1970-01-01T${x}Z`)
    ),
  ],
  ["durations and scores as text", "x\n13:08\n47:12\n2:1", [
    "13:08",
    "47:12",
    "2:1",
  ]],
  ["two-digit years by the option", "x\n03/25/28\n03/25/31", [
    new Date("2028-03-25"),
    new Date("1931-03-25"),
  ], { latestYear: 2030 }],
  ["a header alone", "a,x\n", []],
];
for (const [what, content, expected, options] of COLUMNS) {
  Deno.test(`readCsv() reads ${what}`, async () => {
    const { rows } = await read(content, options);
    assert.deepEqual(rows.map((row) => Object.values(row).at(-1)), expected);
  });
}

Deno.test("readCsv() sees a first decimal, and a first code, after many integers", async () => {
  const { rows, types } = await read(
    `x,zip\n${"1,10001\n".repeat(20_000)}2.5,02134\n`,
  );
  assert.deepEqual(types, ["double", "string"]);
  assert.deepEqual(rows.at(-1), { x: 2.5, zip: "02134" });
});

Deno.test("readCsv() names the columns of a file with no header", async () => {
  const content = "5.1,3.5,setosa\n4.9,3.0,setosa\n";
  const { rows, notices } = await read(content);
  assert.deepEqual(rows[0], { _c0: 5.1, _c1: 3.5, _c2: "setosa" });
  assert.match(notices, /line 1 looks like data/);
  const named = await read(content, { names: ["a", "b", "c"] });
  assert.deepEqual([named.rows[1], named.notices], [{
    a: 4.9,
    b: 3,
    c: "setosa",
  }, ""]);
});

Deno.test("readCsv() keeps names that Polars or JavaScript treat specially", async () => {
  const names = ["height", "^a.*$", "*", "__proto__", "select"];
  const { rows } = await read(`${names}\n1,a,2.5,true,b\n`);
  assert.deepEqual(
    Object.entries(rows[0]),
    names.map((name, i) => [name, [1, "a", 2.5, true, "b"][i]]),
  );
});

Deno.test("readCsv() tells of a short row, and of numbers mixed with many words", async () => {
  const short = await read("a,b,c\n1,2\n3,4,5\n");
  assert.deepEqual(short.rows[0], { a: 1, b: 2, c: null });
  assert.match(short.notices, /line 2 has 2 of the 3 cells/);
  const mixed = await read(`doors\n${"2\n3\n4\n5more\n".repeat(9)}`);
  assert.deepEqual(mixed.types, ["string"]);
  assert.match(mixed.notices, /"doors" has "5more" in line 5.* read as text/);
});

/** What is read, from what, the values of its last column, and the notice. */
const NOTICED: [string, string, unknown[], RegExp][] = [
  [
    "a stray word as text",
    "\n\nx\n1\n\n2\nten\n4",
    ["1", "2", "ten", "4"],
    /"x" has "ten" in line 7, among numbers, so it is read as text; pass { nullValue: "ten" }/,
  ],
  [
    "several stray words as text",
    'a,x\n"b\nc",1\nb,4+\nb,2\nb,R7108\nb,3',
    ["1", "4+", "2", "R7108", "3"],
    /"4\+" in line 4.*nullValue: \["4\+", "R7108"\]/,
  ],
  [
    "a word within a number as text",
    "x\n1.5\n2.5\n3x5",
    ["1.5", "2.5", "3x5"],
    /"3x5" in line 4/,
  ],
  ["a stray decimal comma as text", "a;x\nb;1.5\nb;2.5\nb;3,5", [
    "1.5",
    "2.5",
    "3,5",
  ], /"3,5" in line 4/],
  [
    "a day that never was as text",
    "x\n2023-02-28\n2023-02-29\n2023-03-01",
    ["2023-02-28", "2023-02-29", "2023-03-01"],
    /"2023-02-29" in line 3, among dates/,
  ],
  ["a number among words as text", "x\nA\n7\nB", ["A", "7", "B"], /^$/],
  [
    "one leading zero as text",
    "x\n15\n01\n40",
    ["15", "01", "40"],
    /"01" in line 3, with a leading zero.*"double"/,
  ],
  ["padded codes as text", "x\n01\n02\n11\n12", ["01", "02", "11", "12"], /^$/],
  [
    "years of birth in the last century",
    "x\n25-Mar-68\n14-Nov-62\n19-Jul-05",
    ["1968-03-25", "1962-11-14", "2005-07-19"].map((x) => new Date(x)),
    /"25-Mar-68" in line 2, read as 1968-03-25; pass { latestYear/,
  ],
];
for (const [what, content, expected, notice] of NOTICED) {
  Deno.test(`readCsv() reads ${what}, and says so if in doubt`, async () => {
    const { rows, notices } = await read(content);
    assert.deepEqual(rows.map((row) => Object.values(row).at(-1)), expected);
    assert.match(notices, notice);
  });
}

Deno.test("readCsv() keeps a two-digit year just ahead in this century", async () => {
  const year = new Date().getUTCFullYear() + 3;
  const { rows, notices } = await read(`due\n12/31/${year % 100}`);
  assert.deepEqual(rows, [{ due: new Date(`${year}-12-31`) }]);
  assert.match(notices, /latestYear/);
});

/** What is read, from what, and its names and first row. */
const LAYOUTS: [string, string, object, CsvOptions?][] = [
  ["aligned numbers", " 0.52   3\r\n12.10  14 \r\n", { _c0: 0.52, _c1: 3 }],
  ["single spaces under a header", "a b\nx 1\ny 2\n", { a: "x", b: 1 }],
  ["whole numbers that look like thousands", "5 120\n17 3\n8 400\n", {
    _c0: 5,
    _c1: 120,
  }],
  ["words parted by spaces", "a b c\nd e f\ng h i\n", {
    a: "d",
    b: "e",
    c: "f",
  }],
  [
    "spaces, then a tab and a quoted name",
    '18.0   8   307.0\t"ford torino, gt"\n15.0   6   350.0\t"vw"\n',
    { _c0: 18, _c1: 8, _c2: 307, _c3: "ford torino, gt" },
  ],
  ["tabs, some doubled", "1.5\t2\n2.5\t\t3\n3.5\t4\n", { _c0: 1.5, _c1: 2 }],
  ["R's table with row names", '"a" "b"\n"1" 1.5 "x y"\n"2" 2.5 "z"\n', {
    _c0: 1,
    a: 1.5,
    b: "x y",
  }],
  ["spaces and decimal commas", "a b\n1,5 2,5\n3,5 4,5\n", { a: 1.5, b: 2.5 }],
  ["runs of spaces on request", "a  b\nx  y\n", { a: "x", b: "y" }, {
    sep: " ",
  }],
  ["an empty cell between single spaces", "a b c\n1  3\n4 5 6\n", {
    a: 1,
    b: null,
    c: 3,
  }, { sep: " " }],
  ["one column of names", "full name\nAnn Lee\nBo Li\n", {
    "full name": "Ann Lee",
  }],
  [
    "one column of phone numbers",
    "phone number\n555 123 4567\n555 987 6543\n",
    { "phone number": "555 123 4567" },
  ],
  ["one column of addresses", "address\n12 Main St\n14 Oak Ave\n9 Elm St\n", {
    address: "12 Main St",
  }],
  ["tabs around text with spaces", "week no\tx\nWeek 1\t5\nWeek 2\t6\n", {
    "week no": "Week 1",
    x: 5,
  }],
  ["words with no header", "red,round\ngreen,long\nred,long\ngreen,round\n", {
    _c0: "red",
    _c1: "round",
  }],
  [
    "words under a name that is also a value",
    "male,town\nmale,Ely\nfemale,Ely\n",
    { male: "male", town: "Ely" },
  ],
  ["repeated names", "a,a,a_2,a\n1,2,3,4\n", { a: 1, a_3: 2, a_2: 3, a_4: 4 }],
];
for (const [what, content, first, options] of LAYOUTS) {
  Deno.test(`readCsv() reads ${what}`, async () => {
    assert.deepEqual((await read(content, options)).rows[0], first);
  });
}

Deno.test("readCsv() tells Cyrillic and Japanese code pages apart", async () => {
  const pages = {
    // As Python's codecs cp1251 and cp932 encode them.
    "мужской женский": "ecf3e6f1eaeee920e6e5edf1eae8e9",
    "さっぽろ の まち": "82b382c182db82eb2082cc2082dc82bf",
  };
  for (const [text, hex] of Object.entries(pages)) {
    const { rows } = await read(
      Buffer.from(`780a${`${hex}0a`.repeat(20)}`, "hex"),
    );
    assert.deepEqual(rows[0], { x: text });
  }
});

const REFUSED: [string, string | Uint8Array, RegExp, object?][] = [
  [
    "an open date order",
    "x\n01/01/2024\n01/02/2024",
    /"x" has "01\/02\/2024" in line 3.*dateOrder/,
  ],
  [
    "an open decimal mark",
    "a;x\nb;1.234",
    /"x" has "1.234" in line 2.*decimal/,
  ],
  [
    "too many cells",
    'a,b\n"x\ny",2\n\n3,4,5\n6,7',
    /line 5 has 3 cells where the table has 2/,
  ],
  [
    "too many cells in every row",
    "a,b\n1,2,3\n4,5,6\n7,8,9",
    /line 2 has 3 cells/,
  ],
  [
    "decimal commas in a lone column",
    "x\n1,5\n2,5\n3,5",
    /line 2 has 2 cells.*sep/,
  ],
  ["an open quote", 'a,b\n1,2\n3,"x\n5,6', /line 3 opens a quote/],
  [
    "an open quote that a later one closes",
    'a,b\n1,"x\n2,"y"\n',
    /line 2 opens a quote/,
  ],
  ["a backslash escape", 'a,b\n1,"x \\"y\\""', /line 2 .*escape/],
  ["a repeated name in names", "1,2", /two columns named "a"/, {
    names: ["a", "a"],
  }],
  [
    "a gap among aligned cells",
    `a  b  c\n${"1  2  3\n".repeat(5)}4     6\n`,
    /line 7 has 2 of the 3 cells, and spaces do not show which/,
  ],
  [
    "a cell that defies its chosen type",
    "x\n1.5",
    /"1.5" in line 2, among whole/,
    { types: { x: "integer" } },
  ],
  [
    "a stray byte",
    Buffer.concat([Buffer.from("x\nKöln\n"), Buffer.from("é\n", "latin1")]),
    /line 3 .* not UTF-8/,
  ],
  [
    "a code page that it cannot tell",
    Buffer.from("780ac4d00ac5ae0a", "hex"),
    /line 2 .*"gb18030" gives "男"/,
  ],
  ["an empty file", "\n", /empty/],
  ["JSON", '[{"a": 1}]', /JSON; use readJson/],
  ["a web page", "<!DOCTYPE html><html>", /web page/],
  [
    "gzip cut short",
    gzipSync(CLEAN).subarray(0, 40),
    /gzip data is damaged or cut short/,
  ],
  ["a misspelt option", CLEAN, /"seb"; did you mean "sep"/, { seb: ";" }],
  ["a misspelt column", CLEAN, /"prise"; did you mean "price"/, {
    types: { prise: "double" },
  }],
  ["a long separator", CLEAN, /sep is "::"; it must be one ASCII/, {
    sep: "::",
  }],
  ["an unknown encoding", CLEAN, /encoding is "klingon"/, {
    encoding: "klingon",
  }],
];
for (const [what, content, message, options] of REFUSED) {
  Deno.test(`readCsv() refuses ${what}`, () =>
    refuses(() => read(content, options), message));
}

Deno.test("readCsv() suggests the nearest file name", () =>
  inFolder(async (folder) => {
    await Deno.writeTextFile(`${folder}/prices.csv`, CLEAN);
    await refuses(
      () => readCsv(`${folder}/price.csv`),
      /no such file.*did you mean "prices.csv"/,
    );
  }));

Deno.test("readCsv() fetches a URL, and keeps its query out of messages", () =>
  withServer(
    { "/a.csv.gz": new Uint8Array(gzipSync(CLEAN)) },
    async (origin) => {
      assert.deepEqual(
        await (await readCsv(`${origin}/a.csv.gz`)).collect(),
        ROWS,
      );
      await refuses(
        () => readCsv(new URL(`${origin}/b.csv?key=secret`)),
        /b\.csv": the server answered 404/,
      );
    },
  ));

Deno.test("readCsv() gives back any text that was quoted by the rules", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab ,;"\n\r\\é') }).map((
    text,
  ) => `<${text}>`);
  const table = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 5 });
  return fc.assert(
    fc.asyncProperty(
      table,
      fc.constantFrom("\n", "\r\n", "\r"),
      async (cells, end) => {
        const lines = cells.map((row) =>
          row.map((text) => `"${text.replaceAll('"', '""')}"`).join()
        );
        const { rows } = await read(["a,b", ...lines].join(end));
        assert.deepEqual(rows, cells.map(([a, b]) => ({ a, b })));
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("readCsv() reads or refuses a damaged file, and fails in no other way", () => {
  const damage = fc.tuple(
    fc.nat(CLEAN.length),
    fc.nat(6),
    fc.constantFrom(...'",;\n\r\0.-e \xff', ""),
  );
  return fc.assert(
    fc.asyncProperty(
      fc.array(damage, { minLength: 1, maxLength: 5 }),
      (damages) => {
        const text = damages.reduce(
          (text, [at, cut, put]) =>
            text.slice(0, at) + put + text.slice(at + cut),
          CLEAN.replace("ö", "o"),
        );
        return worksOrRefuses(() => read(Buffer.from(text, "latin1")));
      },
    ),
    { seed: 2, numRuns: 120 },
  );
});

Deno.test("readCsv() refuses a file past the limit without reading it", () =>
  withFile(CLEAN, async (path) => {
    await Deno.truncate(path, 2.1e9); // A hole, which takes no room on disk.
    await refuses(
      () => readCsv(path),
      /2,100,000,000 bytes, over the limit.*connectSpark/,
    );
  }));
