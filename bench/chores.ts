/** The work around a fit: pipelines, splits, metrics, reading, and a cold start. */

import { range } from "../lib/common/arrays.ts";
import * as dendro from "../mod.ts";
import { projectPath } from "../scripts/project.ts";
import { python } from "../scripts/python.ts";
import { best, bestTime, inTurns, jsonFrom, measure } from "./measure.ts";
import { FOLDER, frameOf, tableFile } from "./races.ts";

const RUNS = 5;

function say(what: string, seconds: number, against?: string): void {
  console.log(
    `${what}: ${seconds.toPrecision(3)} s${against ? ` (${against})` : ""}.`,
  );
}

async function writtenOut(
  table: string,
  text: string[],
  labelCol: string,
): Promise<void> {
  const frame = await frameOf(table);
  const names = frame.columns.filter((name) =>
    !["classify", "regress"].includes(name)
  );
  const tree = new dendro.DecisionTreeRegressor({
    labelCol,
    maxDepth: 10,
    maxBins: text.length ? 128 : 32,
  });
  const stages = [
    ...text.map((name) =>
      new dendro.StringIndexer({ inputCol: name, outputCol: `${name}#` })
    ),
    new dendro.VectorAssembler({
      inputCols: names.map((name) => text.includes(name) ? `${name}#` : name),
      outputCol: "features",
    }),
    tree,
  ];
  const [plain, piped] = (await inTurns([
    () => measure(RUNS, () => tree.copy({ featuresCol: names }).fit(frame)),
    () =>
      measure<unknown>(RUNS, () => new dendro.Pipeline({ stages }).fit(frame)),
  ])).map(best);
  say(
    `The written-out pipeline on ${table}`,
    piped,
    `${(piped / plain).toFixed(2)} times a fit on plain columns`,
  );
}

async function splitsAndMetrics(): Promise<void> {
  const frame = (await frameOf("dense-1000000")).drop("regress"),
    labelCol = "classify";
  const split = () =>
    Promise.all(
      dendro.Dataset.from(frame).randomSplit([0.8, 0.2]).map((part) =>
        part.count()
      ),
    );
  say("randomSplit of 1M × 28", await bestTime(RUNS, split));
  const model = await new dendro.GBTClassifier({ labelCol }).fit(frame);
  for (
    const Evaluator of [
      dendro.MulticlassClassificationEvaluator,
      dendro.BinaryClassificationEvaluator,
      dendro.RegressionEvaluator,
    ]
  ) {
    const times = [];
    for (let run = 0; run < RUNS; run++) {
      const scored = model.transform(frame);
      await scored.count();
      times.push(
        await bestTime(1, () => new Evaluator({ labelCol }).evaluate(scored)),
      );
    }
    say(`${Evaluator.name} on 1M rows`, Math.min(...times));
  }
}

async function reading(): Promise<void> {
  const libsvm = await tableFile("sparse");
  const theirs = await jsonFrom<number>(await python("bench"), [
    "-c",
    "import sys, timeit; from sklearn.datasets import load_svmlight_file as load\n" +
    "print(min(timeit.repeat(lambda: load(sys.argv[1]), number=1, repeat=3)))",
    libsvm,
  ]);
  const ours = await bestTime(3, () => dendro.readLibsvm(libsvm));
  say(
    "readLibsvm of 4M entries",
    ours,
    `scikit-learn takes ${(theirs / ours).toFixed(1)} times as long`,
  );

  const csv = `${FOLDER}/dense.csv`;
  (await frameOf("dense-1000000")).writeCSV(csv);
  const polars = await bestTime(
    3,
    () => Promise.resolve(dendro.pl.readCSV(csv)),
  );
  const guessing = await bestTime(3, () => dendro.readCsv(csv));
  say(
    "readCsv of 1M × 30",
    guessing,
    `${(guessing / polars).toFixed(1)} times Polars' own reader`,
  );
  await Deno.remove(csv);
}

/** A million cells in 20,000 columns, beside the same in 20. */
async function wideFile(): Promise<void> {
  const times = [];
  for (const width of [20, 20_000]) {
    const line = (cell: (column: number) => string | number): string =>
      Array.from({ length: width }, (_, column) => cell(column)).join(",");
    const rows = range(1e6 / width).map((row) =>
      line((column) =>
        column ? Math.sin(row * width + column).toFixed(4) : row % 2
      )
    );
    const csv = `${FOLDER}/wide.csv`;
    await Deno.writeTextFile(
      csv,
      [line((column) => `c${column}`), ...rows].join("\n"),
    );
    const tree = new dendro.DecisionTreeClassifier({ labelCol: "c0" });
    times.push(
      await bestTime(3, async () => tree.fit(await dendro.readCsv(csv))),
    );
    await Deno.remove(csv);
  }
  say(
    "Reading and fitting 50 rows of 20,000 columns",
    times[1],
    `${
      (times[1] / times[0]).toFixed(1)
    } times as long as for 50,000 rows of 20`,
  );
}

async function coldStart(): Promise<void> {
  const args = ["run", "--allow-all", projectPath("bench", "cold_start.ts")];
  const seconds = await bestTime(RUNS, () => jsonFrom(Deno.execPath(), args));
  say(
    "A new process, from its start to the guide's printed tree",
    seconds,
  );
}

export async function chores(): Promise<void> {
  await coldStart();
  await writtenOut("flights", ["carrier", "origin", "dest"], "regress");
  await writtenOut("dense-1000000", [], "regress");
  await splitsAndMetrics();
  await reading();
  await wideFile();
}
