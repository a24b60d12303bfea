import assert from "node:assert/strict";
import {
  drawnAsTable,
  showTable,
  tableBundle,
  tableText,
} from "../../lib/display/table.ts";
import { bundleOf, sentBy } from "./kernel.ts";

const TABLE = {
  columns: ["i", "d", "features"],
  rows: [["1", "NULL", "[1.0,2.5]"], [
    "2",
    "1.0E7",
    "(692,[1,2,3],[1.0,2.0,3.0])",
  ]],
  footer: "only showing top 2 rows",
};

Deno.test("a table prints as Spark shows it", () => {
  assert.equal(
    tableText(TABLE),
    [
      "+---+-----+--------------------+",
      "|  i|    d|            features|",
      "+---+-----+--------------------+",
      "|  1| NULL|           [1.0,2.5]|",
      "|  2|1.0E7|(692,[1,2,3],[1.0...|",
      "+---+-----+--------------------+",
      "only showing top 2 rows",
    ].join("\n"),
  );
});

Deno.test("without truncation cells align left, and CJK characters count twice", () => {
  const lines = tableText({
    columns: ["a"],
    rows: [["東京都"], ["x\ny"]],
    truncate: 0,
  }).split("\n");
  assert.deepEqual(lines.slice(1, 5), [
    "|a     |",
    "+------+",
    "|東京都|",
    "|x\\ny  |",
  ]);
});

Deno.test("a limit under 4 cuts with no dots, and never cuts a header", () => {
  const lines = tableText({
    columns: ["header"],
    rows: [["abcdef"]],
    truncate: 2,
  }).split("\n");
  assert.deepEqual([lines[1], lines[3]], ["|header|", "|    ab|"]);
});

Deno.test("in HTML a cell stays text, and a cut one keeps its whole as a tooltip", () => {
  const html = tableBundle({
    columns: ["<i>"],
    rows: [['<b a="1">&</b>']],
    truncate: 8,
  })["text/html"];
  assert.match(
    String(html),
    />&lt;i&gt;<.*title="&lt;b a=&quot;1&quot;&gt;&amp;&lt;\/b&gt;".*>&lt;b a=\.\.\.</,
  );
});

Deno.test("in a notebook a table is shown as HTML", async () => {
  const [{ type, data }] = await sentBy(() => showTable(TABLE));
  assert.equal(type, "display_data");
  assert.match(data["text/html"], /<table.*1\.0E7.*only showing top 2 rows/);
});

Deno.test("an array that draws as a table is still equal to a plain one", async () => {
  const items = drawnAsTable([1, 2], () => TABLE);
  assert.deepEqual(items, [1, 2]);
  assert.match(Deno.inspect(items), /^\+---\+/);
  assert.match((await bundleOf(items))["text/html"], /<table/);
});
