// The readers' options, in Spark's terms.

import { DendroError, quote } from "../common/error.ts";
import { checkOptions, FLAG, rule, type Rules } from "../common/options.ts";
import { CSV_RULES } from "../data/read/csv_options.ts";
import { LIBSVM_RULES, type LibsvmOptions } from "../data/read/libsvm.ts";
import { missingColumn } from "../data/table.ts";
import type { CellType } from "../data/typing/options.ts";
import type { SparkCsvOptions } from "./api.ts";
import type { Cluster } from "./cluster.ts";
import type { Action } from "./wire/channel.ts";
import type { DataType } from "./wire/connect_pb.ts";
import { files, type Relation } from "./wire/relations.ts";

const { sep, escape, comment, encoding, header, names, types, inferSchema } =
  CSV_RULES;

const SPARK_CSV_RULES: Rules<SparkCsvOptions> = {
  ...{ sep, escape, comment, encoding, header, names, types, inferSchema },
  quote: CSV_RULES.quote,
  nullValue: rule(
    'one text, such as "NA", since Spark takes no more',
    (value) => typeof value === "string",
  ),
  multiLine: FLAG,
};

export async function csvFiles(
  cluster: Cluster,
  path: string,
  options: SparkCsvOptions,
  action: Action,
): Promise<Relation> {
  checkSparkOptions(action.act, options, SPARK_CSV_RULES, CSV_RULES);
  const { names, types = {}, inferSchema = true, ...layout } = options;
  const settings = {
    ...layout,
    header: layout.header ?? true,
    escape: layout.escape ?? (layout.quote || '"'),
    // Or else Spark fills a broken line with nulls, and looks only at the columns in use.
    mode: "FAILFAST",
    columnPruning: false,
  };
  const found = await cluster.schema(
    files("csv", path, { ...settings, inferSchema }),
    action,
  );
  const allNames = names ?? found.map(({ name }) => name);
  if (allNames.length !== found.length) {
    throw new DendroError(
      `Cannot ${action.act}: names has ${allNames.length} entries for ${found.length} columns; give one for each`,
    );
  }
  const stray = Object.keys(types).find((name) => !allNames.includes(name));
  if (stray !== undefined) throw missingColumn(stray, allNames, action.act);
  const schema = allNames.map((name, i) =>
    `c${i} ${
      Object.hasOwn(types, name)
        ? chosenType(types[name])
        : inferredType(found[i].type!)
    }`
  );
  const input = files("csv", path, settings, schema.join(", "));
  return { rename: { input, names: [...allNames] } };
}

function chosenType(type: CellType): string {
  return type === "integer" ? "long" : type;
}

function inferredType({ kind }: DataType): string {
  if (kind.case === "timestampNtz") return "timestamp_ntz";
  if (kind.case === "integer") return "long";
  return kind.case === "decimal"
    ? `decimal(${kind.value.precision}, ${kind.value.scale})`
    : kind.case ?? "string";
}

export function libsvmFiles(
  path: string,
  options: LibsvmOptions,
  act: string,
): Relation {
  const { zeroBased: _, ...rules } = LIBSVM_RULES;
  checkSparkOptions<Omit<LibsvmOptions, "zeroBased">>(
    act,
    options,
    rules,
    LIBSVM_RULES,
  );
  return files("libsvm", path, { ...options });
}

/** An option of the local reader alone is no misspelling, and gets a fix of its own. */
function checkSparkOptions<Options extends object>(
  act: string,
  options: Options,
  rules: Rules<Options>,
  localRules: object,
): Options {
  const local = Object.keys(options ?? {})
    .find((name) => name in localRules && !(name in rules));
  if (local === undefined) return checkOptions(act, options, rules);
  throw new DendroError(
    `Cannot ${act}: Spark's reader has no option ${quote(local)}; ` +
      "read the file locally and upload() it, or clean its columns with withColumn()",
  );
}
