/** The pictures that are kept as SVG files in `snapshots/`. Run this file to draw them anew. */

import * as dendro from "@dendro/dendro";
import { projectPath } from "../../scripts/project.ts";
import { GALLERY as CHARTS, penguins } from "../report/gallery.ts";
import { GALLERY as TREES } from "./gallery.ts";

type Draw = () => Promise<dendro.Figure>;

export const SNAPSHOT_FOLDER = projectPath("tests", "display", "snapshots");

const tree = (name: string, options?: dendro.PlotTreeOptions): Draw => () =>
  TREES.find((entry) => entry.name === name)!.draw(options);

/** By file name, less `.svg`. */
export const SNAPSHOTS: Record<string, Draw> = {
  tree_classes: tree("three classes"),
  tree_regression: tree("regression"),
  tree_path: tree("one row's path", { orientation: "horizontal" }),
  tree_folded: tree("a deep tree", { maxDepth: 2 }),
  tree_forest: tree("a random forest", { maxDepth: 1 }),
  tree_boosted: tree("a boosted classifier's later tree", { maxDepth: 2 }),
  tree_times: tree("dates, booleans and missing values"),
  tree_weighted: tree("huge, tiny and skewed numbers, with weights", {
    maxDepth: 2,
  }),
  tree_notice: tree("a rare class, and a notice"),
  confusion: CHARTS["penguins confusion"],
  roc: CHARTS["penguins roc"],
  pr: CHARTS["penguins pr"],
  importances: CHARTS["penguins importances"],
  surface: CHARTS["piped surface"],
  residuals: CHARTS["tiny residuals"],
  loss: CHARTS["churn loss"],
  tuning: CHARTS["two parameters"],
  async waterfall() {
    const { model, test } = await penguins();
    return dendro.explain(model, (await test.collect())[0]).figure;
  },
  async shap() {
    const { model, test } = await penguins();
    return (await dendro.shapValues(model, test)).figure;
  },
  async permutations() {
    const { model, test } = await penguins();
    return (await dendro.permutationImportance(model, test)).figure;
  },
  async dependence() {
    const { model, test } = await penguins();
    const options = { feature: "flipper_length_mm" };
    return (await dendro.partialDependence(model, test, options)).figure;
  },
};

/**
 * An SVG with a line for each element, and without what varies from run to run: Vega's ids, which
 * count the charts drawn so far, and the last digits of numbers.
 */
export function normalized(svg: string): string {
  const ids = [...svg.matchAll(/ id="([^"]+)"/g)].map(([, id]) => id);
  const lines = svg
    .replace(/(?<= id="|url\(#)[^")]+/g, (id) => `id${ids.indexOf(id)}`)
    .replace(
      /<[^>]+>/g,
      (tag) =>
        tag.replace(
          /-?\d+\.\d{3,}(e-\d+)?/g,
          (x) => String(+Number(x).toFixed(2)),
        ),
    )
    .replace(
      /<title>[^<]*/g,
      (tooltip) => tooltip.replace(/(?<=\.\d{6})\d+/g, ""),
    )
    .replace(/><(?!\/?tspan|\/text)/g, ">\n<");
  return `${lines}\n`;
}

if (import.meta.main) {
  await Deno.mkdir(SNAPSHOT_FOLDER, { recursive: true });
  for (const [name, draw] of Object.entries(SNAPSHOTS)) {
    const svg = normalized(await (await draw()).toSvg());
    await Deno.writeTextFile(`${SNAPSHOT_FOLDER}/${name}.svg`, svg);
  }
}
