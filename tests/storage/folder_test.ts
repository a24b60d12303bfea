import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import * as d from "../../mod.ts";
import { range } from "../../lib/common/arrays.ts";
import { load } from "../../lib/load.ts";
import { inFolder, refuses } from "../data/helpers.ts";
import { PORTABLE } from "./stages.ts";

const OLD = await PORTABLE.gbt_regressor(),
  NEW = await PORTABLE.tree_regressor();

const ageOf = (model) =>
  ({ [OLD.toDebugString()]: "old", [NEW.toDebugString()]: "new" })[
    model.toDebugString()
  ];

/** Runs killed_save.ts. */
function copying(args: string[], cwd?: string) {
  const script = `${import.meta.dirname}/killed_save.ts`;
  const config = `--config=${import.meta.dirname}/../../deno.json`;
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--no-check", config, script, ...args],
    cwd,
  }).output();
}

Deno.test("a save that is killed at any step leaves a whole model", () =>
  inFolder(async (folder) => {
    await NEW.save(`${folder}/new`);
    const outcomes = await Promise.all(
      range(9).map(async (step) => {
        const path = `${folder}/${step}/model`;
        await OLD.save(path);
        const { success } = await copying([`${folder}/new`, path, `${step}`]);
        const age = ageOf(await load(path));

        await refuses(() => NEW.save(path), /already there/);
        await NEW.save(path, { overwrite: true });
        assert.deepEqual(readdirSync(`${folder}/${step}`), ["model"]);
        return `${success ? "done" : "killed"}, ${age}`;
      }),
    );
    // Four files are written, two folders renamed, and the old one renamed again and removed.
    assert.deepEqual(outcomes, [
      ...Array(6).fill("killed, old"),
      ...Array(2).fill("killed, new"),
      "done, new",
    ]);
  }));

Deno.test("the working folder stays in place, and holds a whole model wherever its save is killed", () =>
  inFolder(async (folder) => {
    await NEW.save(`${folder}/new`);
    // Four files are written and renamed; four old entries go, and the files are written again.
    const steps = { 3: "old", 6: "new", 11: "new", 14: "new", 99: "new" };
    await Promise.all(
      Object.entries(steps).map(async ([step, age]) => {
        const path = `${folder}/${step}`;
        await OLD.save(path);
        const { ino } = Deno.statSync(path);
        const { success } = await copying([`${folder}/new`, ".", step], path);
        assert.equal(success, step === "99");
        assert.equal(ageOf(await load(path)), age);
        assert.equal(Deno.statSync(path).ino, ino);

        await OLD.save(path, { overwrite: true });
        assert.equal(ageOf(await load(path)), "old");
        assert.ok(readdirSync(path).every((name) => !name.startsWith(".")));
      }),
    );
  }));

Deno.test("an empty folder stays, and its mode outlasts an overwrite", () =>
  inFolder(async (folder) => {
    const path = `${folder}/model`;
    Deno.mkdirSync(path, { mode: 0o710 });
    const { ino, mode } = Deno.statSync(path);
    await OLD.save(path);
    assert.equal(Deno.statSync(path).ino, ino);
    await NEW.save(path, { overwrite: true });
    assert.equal(Deno.statSync(path).mode, mode);
    assert.equal(ageOf(await load(path)), "new");
  }));

Deno.test("while two other processes save, each save works and each load gets a whole model", () =>
  inFolder(async (folder) => {
    const path = `${folder}/model`;
    await Promise.all([path, `${folder}/old`].map((one) => OLD.save(one)));
    await NEW.save(`${folder}/new`);
    let isSaving = true;
    const saves = Promise.all(
      ["old", "new"].map((age) =>
        copying([`${folder}/${age}`, path, "never", "40"])
      ),
    ).finally(() => isSaving = false);
    try {
      while (isSaving) {
        assert.ok(ageOf(await load(path)));
        await new Promise((resolve) => setTimeout(resolve, 1));
      }
    } finally {
      assert.deepEqual((await saves).map(({ code }) => code), [0, 0]);
    }
  }));

Deno.test("a threshold of -0 comes back, beside a category of 0", () =>
  inFolder(async (folder) => {
    const rows = range(60).map((i) => ({
      x: i % 2 ? 1 : i % 4 ? 0 : -Number.MIN_VALUE,
      flag: i % 3 === 0,
      label: i % 4 + 4 * +(i % 3 === 0),
    }));
    const { stages: [, , model] } = await new d.Pipeline({
      stages: [
        new d.StringIndexer({ inputCol: "flag", outputCol: "index" }),
        new d.VectorAssembler({
          inputCols: ["x", "index"],
          outputCol: "features",
        }),
        new d.RandomForestClassifier(),
      ],
    }).fit(d.Dataset.fromRecords(rows));
    assert.match(model.toDebugString(), /<= -0\.0/);
    await model.save(folder);
    assert.equal((await load(folder)).toDebugString(), model.toDebugString());
  }));

Deno.test("a save that fails leaves the old model, and nothing else", () =>
  inFolder(async (folder) => {
    await OLD.save(`${folder}/model`);
    const tooLong = new d.Pipeline({
      stages: [new d.GBTRegressor({}, "x".repeat(300))],
    });
    await refuses(
      () => tooLong.save(`${folder}/model`, { overwrite: true }),
      /^Cannot save to/,
    );
    assert.equal((await load(`${folder}/model`)).uid, OLD.uid);
    assert.deepEqual(readdirSync(folder), ["model"]);
  }));

Deno.test("a model is replaced only when asked, and then whole", () =>
  inFolder(async (folder) => {
    await OLD.save(folder);
    await refuses(() => NEW.save(folder), /pass \{ overwrite: true \}/);
    await NEW.save(folder, { overwrite: true });
    assert.deepEqual(readdirSync(folder).sort(), [
      "data",
      "dendro.json",
      "metadata",
    ]);
  }));

Deno.test("of two saves at once, one is refused", () =>
  inFolder(async (folder) => {
    const results = await Promise.allSettled([
      OLD.save(folder),
      NEW.save(folder),
    ]);
    assert.deepEqual(results.map(({ status }) => status).sort(), [
      "fulfilled",
      "rejected",
    ]);
    const winner = results[0].status === "fulfilled" ? OLD : NEW;
    assert.equal((await load(folder)).uid, winner.uid);
  }));

Deno.test("what is no model is never replaced", () =>
  inFolder(async (folder) => {
    await Deno.mkdir(`${folder}/metadata`);
    await Deno.writeTextFile(`${folder}/metadata/part-00000`, '{"class":"5b"}');
    await refuses(
      () => NEW.save(folder, { overwrite: true }),
      /other than a saved model/,
    );
    await refuses(
      () => NEW.save(`${folder}/metadata/part-00000`, { overwrite: true }),
      /a file is there/,
    );
    assert.deepEqual(readdirSync(folder, { recursive: true }), [
      "metadata",
      "metadata/part-00000",
    ]);
  }));

Deno.test("a save through a link replaces what the link leads to", () =>
  inFolder(async (folder) => {
    await OLD.save(`${folder}/v1`);
    await Deno.symlink(`${folder}/v1`, `${folder}/latest`);
    await NEW.save(`${folder}/latest`, { overwrite: true });
    assert.equal((await load(`${folder}/v1`)).uid, NEW.uid);
    assert.equal((await load(`${folder}/latest/`)).uid, NEW.uid);
  }));

Deno.test("a file URL is a path, and missing parents are made", () =>
  inFolder(async (folder) => {
    const url = pathToFileURL(`${folder}/my models/2 trees/`);
    await NEW.save(url);
    assert.equal((await load(url)).uid, NEW.uid);
  }));

Deno.test("a uid cannot lead a stage out of the folder", () =>
  inFolder(async (folder) => {
    const stages = [new d.GBTRegressor({}, "a/../../../b")];
    await refuses(
      () => new d.Pipeline({ stages }).save(`${folder}/model`),
      /not a valid folder name/,
    );
    assert.deepEqual(readdirSync(folder), []);
  }));

Deno.test("a wrong path or option gets its fix", () =>
  inFolder(async (folder) => {
    await NEW.save(`${folder}/sparkml`);
    await refuses(
      () => load(`${folder}/sparkmll`),
      /no such folder.*did you mean "sparkml"/,
    );
    await refuses(
      () => load(folder),
      /not a saved model; try what is inside it: "sparkml"/,
    );
    await refuses(() => load(`${folder}/sparkml/dendro.json`), /it is a file/);
    await refuses(() => load(undefined), /give a path/);
    await refuses(() => NEW.save("s3://bucket/model"), /not on this machine/);
    await refuses(
      () => NEW.save(folder, { overwite: true }),
      /did you mean "overwrite"/,
    );
    await refuses(
      () => NEW.save(folder, { overwrite: "false" }),
      /true or false/,
    );
  }));
