import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { projectPath } from "../../scripts/project.ts";
import { deno, succeeded } from "./deno.ts";

/** Each part may import those before it. */
const LAYERS = [
  "lib/common/",
  "lib/tree/",
  "lib/display/",
  "lib/data/",
  "lib/storage/",
  "lib/pipeline/",
  "lib/feature/",
  "lib/evaluation/",
  "lib/models/",
  "lib/explain/",
  "lib/report/",
  "lib/export/",
  "lib/spark/",
  "lib/load.ts",
  "mod.ts",
];
const WORKER = "lib/tree/threads/worker.ts";
/** Sources that ship only in their built form. */
const BUILT_FROM = ["/assembly/", "lib/display/browser/"];
const POLARS = "lib/data/pl.ts";
const ROOT = pathToFileURL(projectPath("/")).href;

interface Import {
  from: string;
  /** A path from the project's root, or else the name as it is written. */
  to: string;
  /** Loading `from` loads it: it is neither dynamic nor for types alone. */
  isEager: boolean;
}

async function importsUnder(entry: string): Promise<Import[]> {
  const { stdout } = await succeeded(deno(["info", "--json", entry]));
  return JSON.parse(stdout).modules
    .filter(({ specifier }) => specifier.startsWith(ROOT))
    .flatMap(({ specifier: from, dependencies = [] }) =>
      dependencies.map(({ specifier, code, isDynamic }) => ({
        from: from.slice(ROOT.length),
        to: specifier.startsWith(".")
          ? new URL(specifier, from).href.slice(ROOT.length)
          : specifier,
        isEager: !!code && !isDynamic,
      }))
    );
}

const FILES = ["mod.ts", ...globSync("lib/**/*.ts", { cwd: projectPath() })]
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => !BUILT_FROM.some((folder) => path.includes(folder)));
const IMPORTS = (await Promise.all(["mod.ts", WORKER].map(importsUnder)))
  .flat();
const INNER = IMPORTS.filter(({ to }) => FILES.includes(to));
const OUTER = IMPORTS.filter(({ to }) => !FILES.includes(to));

function assertNone(imports: Import[]): void {
  const lines = imports.map(({ from, to }) => `${from} imports ${to}`);
  assert.deepEqual([...new Set(lines)], []);
}

function reachedFrom(entries: string[], imports: Import[]): Set<string> {
  const reached = new Set(entries);
  for (const file of reached) {
    for (const { from, to } of imports) if (from === file) reached.add(to);
  }
  return reached;
}

/** The name and the version in `npm:name@version/path`. */
function packageOf(specifier: string): string[] | undefined {
  return specifier.match(/^npm:(@?[^@]+)@(\d+\.\d+\.\d+)(?:\/|$)/)?.slice(1);
}

function packagesLoadedBy(entry: string): string[] {
  const loaded = reachedFrom([entry], IMPORTS.filter((one) => one.isEager));
  return [...loaded].flatMap((name) => packageOf(name)?.[0] ?? []).sort();
}

Deno.test("every file in lib/ is used, and belongs to a layer", () => {
  const used = reachedFrom(["mod.ts", WORKER], INNER);
  assert.deepEqual(FILES.filter((file) => !used.has(file)), []);
  assert.deepEqual(FILES.filter((file) => layerOf(file) < 0), []);
});

function layerOf(file: string): number {
  return LAYERS.findIndex((layer) => file.startsWith(layer));
}

Deno.test("imports point one way, to earlier layers", () => {
  assertNone(INNER.filter(({ from, to }) => layerOf(to) > layerOf(from)));
});

Deno.test("no file imports itself by way of others, even for types", () => {
  const cycles = [], done = new Set();
  const visit = (file: string, trail: string[]) => {
    if (trail.includes(file)) {
      cycles.push([...trail.slice(trail.indexOf(file)), file].join(" → "));
    } else if (!done.has(file)) {
      for (const { from, to } of INNER) {
        if (from === file) visit(to, [...trail, file]);
      }
      done.add(file);
    }
  };
  for (const file of FILES) visit(file, []);
  assert.deepEqual([...new Set(cycles)], []);
});

Deno.test("only mod.ts imports the cluster's back end", () => {
  const isSpark = (file: string) => file.startsWith("lib/spark/");
  assertNone(
    INNER.filter(({ from, to }) =>
      isSpark(to) && !isSpark(from) && from !== "mod.ts"
    ),
  );
});

Deno.test("one file names Polars, and the engine never reaches it", () => {
  const naming = OUTER.filter(({ to }) => to.includes("nodejs-polars"));
  assert.deepEqual(naming.map(({ from }) => from), [POLARS]);
  const engine = FILES.filter((file) => file.startsWith("lib/tree/"));
  assert.ok(!reachedFrom(engine, INNER).has(POLARS));
});

Deno.test("one file uses the private members of Polars, and one those of hyparquet", () => {
  const using = (pattern: RegExp) =>
    FILES.filter((file) =>
      pattern.test(Deno.readTextFileSync(projectPath(file)))
    );
  assert.deepEqual(
    using(/\b_(l?df|expr|s|DataFrame|Series|Expr)\b|\.inner\(\)/),
    ["lib/data/polars_internals.ts"],
  );
  assert.deepEqual(using(/hyparquet[^"]*\/src\//), [
    "lib/storage/parquet_checks.ts",
  ]);
});

Deno.test("Vega, gRPC, hyparquet and chardet wait for their first use", () => {
  assert.deepEqual(packagesLoadedBy("mod.ts"), [
    "fastest-levenshtein",
    "nodejs-polars",
  ]);
  assert.deepEqual(packagesLoadedBy(WORKER), ["fastest-levenshtein"]);
});

Deno.test("scripts for the browser wait for their first use", () => {
  assertNone(
    INNER.filter(({ to, isEager }) =>
      isEager && to.startsWith("lib/display/built/")
    ),
  );
});

Deno.test("packages are named in full, since a clone or a URL has no import map", () => {
  assertNone(
    OUTER.filter(({ to }) => !to.startsWith("node:") && !packageOf(to)),
  );
});

Deno.test("no package has two versions in lib/ and deno.json", async () => {
  const config = JSON.parse(await Deno.readTextFile(projectPath("deno.json")));
  const named = [...OUTER.map(({ to }) => to), ...Object.values(config.imports)]
    .map(packageOf).filter(Boolean);
  const clashes = named.filter(([name, version]) =>
    named.some((other) => other[0] === name && other[1] !== version)
  );
  assert.deepEqual(clashes, []);
});
