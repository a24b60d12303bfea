import { counted } from "../common/error.ts";
import { inNotebook } from "../common/jupyter.ts";
import { element, type Markup, type Style } from "./markup.ts";
import { type Bundle, display, type Showable, showable } from "./notebook.ts";
import { cellWidth, oneLine } from "./text_width.ts";
import { ACCENT, ON_ANY_PAGE, themed } from "./theme.ts";

/** Text, text with a tooltip, or a small bar chart of some counts. */
export type Cell =
  | string
  | { readonly text: string; readonly title: string }
  | { readonly bars: readonly number[] };

/** A table whose cells are ready to be shown. */
export interface TextTable {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  /** Lines under the table, such as `only showing top 20 rows`. */
  readonly footer?: string;
  /** Most characters in a cell. Default: 20; 0 for no limit. */
  readonly truncate?: number;
}

const DEFAULT_TRUNCATE = 20;
const NARROWEST_COLUMN = 3;
const NULL = "NULL";
const NUMBER =
  /^([-+−]?([\d,.]+(e[-+−]?\d+)?%?|Infinity)( \(.*%\))?|NaN|NULL|)$/i;
const BLOCKS = " ▁▂▃▄▅▆▇█";
const CHART_PIXELS = { width: 96, height: 22 };

function textOf(cell: Cell): string {
  if (typeof cell === "string") return cell;
  return "text" in cell
    ? cell.text
    : heightsOf(cell.bars, BLOCKS.length - 1).map((height) => BLOCKS[height])
      .join("");
}

/** Rounded up, so that only a count of 0 has no bar. */
function heightsOf(counts: readonly number[], tallest: number): number[] {
  const most = Math.max(1, ...counts);
  return counts.map((count) => Math.ceil(tallest * count / most));
}

/** Boxes with inline styles, which an untrusted notebook keeps, as it would not an SVG. */
function barsHtml(counts: readonly number[]): Markup {
  const { width, height } = CHART_PIXELS;
  const bars = heightsOf(counts, height).map((barHeight, i) =>
    element("div", {
      title: counted(counts[i], "row"),
      style: {
        flex: 1,
        height: `${barHeight}px`,
        "margin-right": "1px",
        "background-color": ACCENT,
      },
    })
  );
  const style = {
    display: "flex",
    "align-items": "flex-end",
    width: `${width}px`,
    height: `${height}px`,
  };
  return element("div", { style }, bars);
}

/** The table as Spark's `show` prints it, without the last line break. */
export function tableText(table: TextTable): string {
  const { truncate = DEFAULT_TRUNCATE } = table;
  const header = table.columns.map(oneLine);
  const rows = table.rows.map((row) =>
    row.map((cell) => shortened(textOf(cell), truncate))
  );
  const widths = header.map((name, column) =>
    rows.reduce(
      (widest, row) => Math.max(widest, cellWidth(row[column])),
      Math.max(NARROWEST_COLUMN, cellWidth(name)),
    )
  );
  const line = (cells: readonly string[]): string => {
    const padded = cells.map((cell, column) => {
      const padding = " ".repeat(widths[column] - cellWidth(cell));
      return truncate > 0 ? padding + cell : cell + padding;
    });
    return `|${padded.join("|")}|`;
  };
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
  const footer = table.footer ? [table.footer] : [];
  return [rule, line(header), rule, ...rows.map(line), rule, ...footer]
    .join("\n");
}

/** The table as HTML. A cell that is cut short keeps its whole text as a tooltip. */
function tableHtml(table: TextTable): Markup {
  const { columns, rows, footer, truncate = DEFAULT_TRUNCATE } = table;
  const styles = columns.map((_, column): Style => ({
    padding: "4px 12px",
    "white-space": truncate > 0 ? "nowrap" : undefined,
    "text-align": rows.every((row) => NUMBER.test(textOf(row[column])))
      ? "right"
      : "left",
  }));
  const cell = (cell: Cell, column: number): Markup => {
    if (typeof cell === "object" && "bars" in cell) {
      return element("td", { style: styles[column] }, barsHtml(cell.bars));
    }
    const text = textOf(cell), shown = shortened(text, truncate);
    return element("td", {
      title: typeof cell === "object"
        ? cell.title
        : shown === text
        ? undefined
        : text,
      style: { ...styles[column], opacity: text === NULL ? 0.45 : undefined },
    }, shown);
  };
  const row = (cells: readonly Markup[], rule: string): Markup => {
    const style = { background: "transparent", "border-bottom": rule };
    return element("tr", { style }, cells);
  };
  const header = columns.map((name, column) =>
    element("th", { style: styles[column] }, oneLine(name))
  );
  const grid = element(
    "table",
    {
      style: { "border-collapse": "collapse", margin: 0, "font-size": "13px" },
    },
    element("thead", {}, row(header, `2px solid ${ON_ANY_PAGE.rule}`)),
    element(
      "tbody",
      {},
      rows.map((cells) =>
        row(cells.map(cell), `1px solid ${ON_ANY_PAGE.rule}`)
      ),
    ),
  );
  const quiet = { padding: "4px 12px", opacity: ON_ANY_PAGE.mutedOpacity };
  return themed(
    element("div", { style: { "overflow-x": "auto" } }, grid),
    footer?.split("\n").map((line) => element("div", { style: quiet }, line)),
  );
}

/** The table for a notebook. */
export function tableBundle(table: TextTable): Bundle {
  return { "text/html": tableHtml(table).text, "text/plain": tableText(table) };
}

/** Shows the table now: as HTML in a notebook, and as text elsewhere. */
export async function showTable(table: TextTable): Promise<void> {
  if (inNotebook()) await display(tableBundle(table));
  else console.log(tableText(table));
}

/** Makes plain data show as a table in notebooks and terminals. */
export function drawnAsTable<T extends object>(
  data: T,
  table: () => TextTable,
): T & Showable {
  return showable(data, () => tableBundle(table()), () => tableText(table()));
}

function shortened(cell: string, limit: number): string {
  const text = oneLine(cell);
  if (limit <= 0 || text.length <= limit) return text;
  return limit < 4 ? text.slice(0, limit) : `${text.slice(0, limit - 3)}...`;
}
