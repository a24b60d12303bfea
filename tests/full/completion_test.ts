import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as d from "../../mod.ts";
import { jupyter } from "../../scripts/jupyter.ts";
import { projectPath } from "../../scripts/project.ts";
import { completionsOf } from "../display/kernel.ts";

const CELL = `
  const d = await import("${import.meta.resolve("../../mod.ts")}");
  const data = d.Dataset.fromRecords([{ x: 1, label: 0 }, { x: 2, label: 1 }]);
  const tree = await new d.DecisionTreeClassifier().fit(data);
  const pipeline = new d.PipelineModel({ stages: [tree] });`;

Deno.test("a real kernel completes as its stand-in does", async () => {
  const { python, env } = await jupyter();
  const script = projectPath("tests", "full", "complete.py");
  const offered: string[][] = JSON.parse(
    execFileSync(python, [script, CELL, "data.", "tree.", "pipeline."], {
      env: { ...Deno.env.toObject(), ...env },
      encoding: "utf8",
    }),
  );
  const data = d.Dataset.fromRecords([{ x: 1, label: 0 }, { x: 2, label: 1 }]);
  const tree = await new d.DecisionTreeClassifier().fit(data);
  assert.deepEqual(
    offered.map((names) => [...new Set(names)].sort()),
    [data, tree, new d.PipelineModel({ stages: [tree] })].map(completionsOf),
  );
});
