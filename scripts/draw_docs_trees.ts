/** Draws the README's picture, docs/images/tree.svg. */

import { DecisionTreeClassifier, readCsv } from "@dendro/dendro";
import { modelFigure } from "../lib/display/tree/figure.ts";
import { predictorOf } from "../lib/pipeline/lineage.ts";
import { projectPath } from "./project.ts";

const penguins = await readCsv(projectPath("data", "penguins.csv"));
const tree = new DecisionTreeClassifier({ labelCol: "species", maxDepth: 3 });
const model = await tree.fit(penguins);
const { description } = predictorOf(model, "draw");
await modelFigure(description).save(projectPath("docs", "images", "tree.svg"));
