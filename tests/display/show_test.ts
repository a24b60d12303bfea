import assert from "node:assert/strict";
import { mock } from "node:test";
import * as d from "../../mod.ts";
import { bundleOf, sentBy } from "./kernel.ts";

const data = d.pl.DataFrame({ x: [1, 2, 3, 4], label: [0, 0, 1, 1] });
const tree = new d.DecisionTreeClassifier();
const model = await tree.fit(data);

const SHOWABLE = {
  "a tree": await d.plotTree(model),
  "a chart": await d.plotImportances(model),
  "a model": model,
  "a fitted pipeline": await new d.Pipeline({ stages: [tree] }).fit(data),
  "an explanation": await d.explain(model, { x: 1 }),
  "SHAP values": await d.shapValues(model, data),
  "rules": await d.rules(model),
};

for (const [name, value] of Object.entries(SHOWABLE)) {
  Deno.test(`show() draws ${name} in a notebook, and prints it in a terminal`, async () => {
    const [sent, ...more] = await sentBy(() => value.show());
    const asLastValue = await bundleOf(value);
    assert.deepEqual([sent.type, more], ["display_data", []]);
    assert.deepEqual(Object.keys(sent.data), Object.keys(asLastValue));
    assert.equal(sent.data["text/plain"], asLastValue["text/plain"]);

    const log = mock.method(console, "log", () => {});
    await value.show().finally(() => log.mock.restore());
    assert.ok(log.mock.calls[0].arguments[0].includes(sent.data["text/plain"]));
    assert.ok(!Object.keys(value).includes("show"));
  });
}
