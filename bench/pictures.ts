/** How long pictures take, and how large they are as a notebook's HTML. */

import * as dendro from "../mod.ts";
import { best, measure, printRow, printTableHead } from "./measure.ts";
import { frameOf } from "./races.ts";

export async function pictures(): Promise<void> {
  const frame = (await frameOf("dense-1000000")).drop("regress");
  const fit = (maxDepth: number) =>
    new dendro.DecisionTreeClassifier({ labelCol: "classify", maxDepth }).fit(
      frame,
    );
  const small = await fit(3), large = await fit(14);
  const figures: Record<string, () => Promise<dendro.Figure>> = {
    "A tree of depth 3": () => dendro.plotTree(small),
    [`A tree of ${large.numNodes} nodes`]: () => dendro.plotTree(large),
    "A report on 1M rows": () => dendro.report(small, frame),
    "A report on 1,000 rows": () => dendro.report(small, frame.head(1000)),
  };
  printTableHead(["Picture", "First time", "Best of 5", "Size"]);
  for (const [name, draw] of Object.entries(figures)) {
    const { seconds, result } = await measure(
      5,
      async () => (await draw()).toHtmlFragment(),
    );
    const times = [seconds[0], best({ seconds })].map((time) =>
      `${Math.round(1000 * time)} ms`
    );
    printRow([name, ...times, `${Math.round(result.length / 1000)} KB`]);
  }
}
