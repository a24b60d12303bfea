import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  Dataset,
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  GBTRegressor,
  Pipeline,
  RandomForestClassifier,
} from "@dendro/dendro";
import { range } from "../../lib/common/arrays.ts";
import { withNotices } from "../notices.ts";
import { bundleOf } from "./kernel.ts";

const ODD_NUMBERS = [
  0,
  1,
  -1,
  0.5,
  1e-300,
  -1e300,
  1e15,
  null,
];

const ROWS = fc.array(
  fc.record({
    odd: fc.constantFrom(...ODD_NUMBERS),
    wide: fc.double({ min: -1e9, max: 1e9, noNaN: true }),
    flag: fc.constantFrom(0, 1, null),
    kind: fc.constantFrom("a", "b", "c", null),
    weight: fc.constantFrom(0, 1e-9, 1, 1, 1e6),
    label: fc.constantFrom(0, 1, 2),
  }, { noNullPrototype: true }),
  { minLength: 12, maxLength: 80, size: "max" },
);

for (
  const Estimator of [
    DecisionTreeClassifier,
    DecisionTreeRegressor,
    RandomForestClassifier,
    GBTRegressor,
  ]
) {
  Deno.test(`whatever ${Estimator.name} learns from odd data can be drawn`, async () => {
    await fc.assert(
      fc.asyncProperty(ROWS, async (rows) => {
        const estimator = new Estimator({ weightCol: "weight", maxDepth: 4 });
        const model = await estimator.fit(Dataset.fromRecords(rows), {
          threads: 1,
        });
        const bundle = await bundleOf(model);
        assert.ok(bundle["image/svg+xml"], bundle["text/plain"]);
        const html = bundle["text/html"].replace(
          /base64,[^"]*|<script>.*/gs,
          "",
        );
        for (
          const text of [html, bundle["image/svg+xml"], bundle["text/plain"]]
        ) {
          assert.equal(
            text.match(
              /.{0,80}(NaN|undefined|Infinity|(width|height|r)="-).{0,40}/,
            )?.[0],
            undefined,
          );
        }
      }),
      { seed: 1, numRuns: 10 },
    );
  });
}

Deno.test("a model and its pipeline show the notices of the fit", async () => {
  const data = Dataset.fromRecords(
    range(200).map((i) => ({ name: `person ${i}`, x: i % 2, label: i % 2 })),
  );
  const estimator = new DecisionTreeClassifier();
  for (const fitting of [estimator, new Pipeline({ stages: [estimator] })]) {
    const [model] = await withNotices(() => fitting.fit(data));
    assert.equal(model.notices.length, 1);
    for (const form of Object.values(await bundleOf(model))) {
      assert.match(form, /Notice: left out column .*name/);
    }
  }
});
