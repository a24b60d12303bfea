import assert from "node:assert/strict";
import { join } from "node:path";
import { toOnnx } from "../../mod.ts";
import { projectPath, run } from "../../scripts/project.ts";
import { python } from "../../scripts/python.ts";
import { inFolder } from "../data/helpers.ts";
import {
  assertClose,
  assertSqlAgrees,
  type Case,
  CASES,
  expressionsOf,
  suitsOneKindOfGap,
} from "../export/cases.ts";
import { withPostgres } from "./postgres.ts";

/** Each value as text that both PostgreSQL and Python read exactly. */
function cellsOf({ columns, rows }: Case): (string | null)[][] {
  return rows.map((row) =>
    columns.map(({ name, type }) => {
      const value = row[name];
      if (value === null) return null;
      if (type === "date") return value.toISOString().slice(0, 10);
      if (type === "timestamp") return value.toISOString();
      return type === "vector" ? `{${value}}` : String(value);
    })
  );
}

/** The results of run_exports.py, for each case. `extra` gives what the engine is to run. */
function inPython(
  engine: string,
  extra: (test: Case, path: string) => object | Promise<object>,
): Promise<unknown[][][]> {
  return inFolder(async (folder) => {
    const cases = [];
    for (const [i, test] of CASES.entries()) {
      const more = await extra(test, join(folder, `${i}.onnx`));
      cases.push({ columns: test.columns, cells: cellsOf(test), ...more });
    }
    await Deno.writeTextFile(join(folder, "cases.json"), JSON.stringify(cases));
    const interpreter = await python(engine === "spark" ? "spark" : "export");
    const script = projectPath("tests", "full", "run_exports.py");
    await run(interpreter, [script, engine, folder], { cwd: folder });
    return JSON.parse(await Deno.readTextFile(join(folder, "results.json")));
  });
}

for (const dialect of ["duckdb", "spark"] as const) {
  Deno.test(`the SQL for ${dialect} agrees with every model there`, async (t) => {
    const results = await inPython(
      dialect,
      (test) => ({ expressions: expressionsOf(test, dialect) }),
    );
    for (const [i, test] of CASES.entries()) {
      await t.step(test.name, () => assertSqlAgrees(test, results[i]));
    }
  });
}

const POSTGRES_TYPES: Record<string, string> = {
  double: "float8",
  float: "float4",
  timestamp: "timestamptz",
  vector: "float8[]",
};

Deno.test("the SQL for postgresql agrees with every model there", (t) =>
  withPostgres(async (psql) => {
    const quoted = (text: string | null) =>
      text === null ? "" : `"${text.replaceAll('"', '""')}"`;
    for (const test of CASES) {
      const columns = test.columns.map(({ name, type }) =>
        `${quoted(name)} ${POSTGRES_TYPES[type] ?? type}`
      );
      const values = `json_build_array(${expressionsOf(test, "postgresql")})`;
      const script = [
        "SET timezone = 'Asia/Tokyo';",
        `CREATE TEMPORARY TABLE cars (id integer, ${columns});`,
        "COPY cars FROM STDIN CSV;",
        ...cellsOf(test).map((cells, id) => `${id},${cells.map(quoted)}`),
        "\\.",
        `SELECT json_agg(${values} ORDER BY id) FROM cars;`,
      ].join("\n");
      await t.step(
        test.name,
        async () => assertSqlAgrees(test, JSON.parse(await psql(script))),
      );
    }
  }));

Deno.test("onnxruntime agrees with every model", async (t) => {
  const results = await inPython("onnxruntime", async ({ model }, onnx) => {
    await Deno.writeFile(onnx, await toOnnx(model));
    return { onnx };
  });
  for (const [i, test] of CASES.entries()) {
    await t.step(test.name, () => {
      assert.equal(results[i].length, test.rows.length);
      test.answers.forEach((answer, row) => {
        // A graph cannot refuse a row, nor trim text.
        const isPadded = Object.values(test.rows[row]).some((x) =>
          typeof x === "string" && x !== x.trim()
        );
        if (!answer || isPadded || !suitsOneKindOfGap(test.rows[row])) return;
        const [prediction, ...others] = results[i][row], [probability] = others;
        const place = Deno.inspect(test.rows[row]);
        if (test.isExact) assert.equal(prediction, answer.prediction, place);
        else assertClose([prediction], [answer.prediction as number], place);
        if (answer.interval) assertClose(others, answer.interval, place);
        if (answer.probability) {
          assertClose(probability as number[], answer.probability, place);
        }
      });
    });
  }
});
