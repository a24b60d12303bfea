/** Draws the README's picture, docs/images/tree.svg. */

import { DecisionTreeClassifier, readCsv } from "@dendro/dendro";
import { plotTree } from "../lib/report/plot_tree.ts";
import { projectPath } from "./project.ts";

const penguins = await readCsv(projectPath("data", "penguins.csv"));
const tree = new DecisionTreeClassifier({ labelCol: "species", maxDepth: 3 });
const figure = await plotTree(await tree.fit(penguins));
await figure.save(projectPath("docs", "images", "tree.svg"));
