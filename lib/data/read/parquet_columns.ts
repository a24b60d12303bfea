// The values of one Parquet file. Polars goes by the Arrow schema in the footer, if there is one,
// so it is steered by giving it another schema, or none.

import pl from "../pl.ts";
import { counted, DendroError, messageOf, quote } from "../../common/error.ts";
import { seriesColumn } from "../polars.ts";
import { frameOf, seriesIn } from "../polars_internals.ts";
import { lazy } from "../../common/lazy.ts";
import { readAll } from "../../tree/matrix.ts";
import { periodStarts } from "./pandas_periods.ts";
import { type Footer, readFooter } from "./parquet_footer.ts";
import { withArrowSchema } from "./parquet_thrift.ts";
import { asBuffer } from "./source.ts";

const LEAVE_OUT = "leave it out with the option columns";

/** The named columns, in any order. */
export async function readColumns(
  bytes: Uint8Array,
  footer: Footer,
  names: readonly string[],
  act: string,
): Promise<pl.Series[]> {
  const refusal = (name: string, fault: string, cause?: unknown): DendroError =>
    new DendroError(`Cannot ${act}: column ${quote(name)} ${fault}`, { cause });
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) {
      throw refusal(name, `is there twice; rename one, or ${LEAVE_OUT}`);
    }
    seen.add(name);
  }
  /** Without Arrow's extension types and time zones, values have their plain Parquet types. */
  const plain = lazy(() => withArrowSchema(bytes, undefined));

  const plainColumn = (name: string): pl.Series => {
    const [series] = read(plain(), footer, [name]);
    const frequency = footer.periods.get(name);
    return frequency
      ? periodStarts(readAll(seriesColumn(series)), frequency).alias(name)
      : series;
  };

  // Polars does not say which column it fails on, so the list is halved until one is left.
  const readSome = (file: Uint8Array, some: readonly string[]): pl.Series[] => {
    try {
      return read(file, footer, some);
    } catch {
      const half = some.length >> 1;
      if (half > 0) {
        return [some.slice(0, half), some.slice(half)]
          .flatMap((part) => readSome(file, part));
      }
    }
    try {
      return [plainColumn(some[0])];
    } catch (cause) {
      const said = messageOf(cause).split("\n")[0];
      throw refusal(
        some[0],
        `is damaged, or has a type that cannot be read (${said}); ` +
          `write it again in another type, or ${LEAVE_OUT}`,
        cause,
      );
    }
  };

  const columns = readSome(bytes, names);
  // INT96 times hold any year, but Polars reads them as nanoseconds, which end in 2262.
  const narrow = columns.filter(({ name }) => footer.int96Names.has(name));
  if (narrow.length === 0) return columns;
  const wanted = narrow.map((series) =>
    series.slice(0, 0).cast(inMicroseconds(series.dtype))
  );
  const { arrowSchema } = await readFooter(
    new Uint8Array(frameOf(wanted).writeParquet()),
    act,
  );
  return [
    ...columns.filter(({ name }) => !footer.int96Names.has(name)),
    ...readSome(
      withArrowSchema(bytes, arrowSchema),
      narrow.map(({ name }) => name),
    ),
  ];
}

function read(
  bytes: Uint8Array,
  footer: Footer,
  names: readonly string[],
): pl.Series[] {
  if (names.length === 0) return [];
  const options = names.length < footer.names.length
    ? { columns: [...names] }
    : {};
  const columns = seriesIn(pl.readParquet(asBuffer(bytes), options));
  const wanted = new Set(names);
  const isWhole = columns.length === names.length &&
    columns.every(({ name, length }) =>
      wanted.has(name) && length === footer.numRows
    );
  if (isWhole) return columns;
  throw new Error(`the footer says it has ${counted(footer.numRows, "row")}`);
}

/** A type with its times in microseconds, within lists and structs too. */
function inMicroseconds(dtype: pl.DataType): pl.DataType {
  if (dtype.variant === "Datetime") return pl.Datetime("us");
  const { inner } = dtype as unknown as { inner: never[] };
  if (dtype.variant === "List") return pl.List(inMicroseconds(inner[0]));
  if (dtype.variant !== "Struct") return dtype;
  return pl.Struct(
    inner.map(({ name, dtype }) => new pl.Field(name, inMicroseconds(dtype))),
  );
}
