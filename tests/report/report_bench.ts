/** `deno bench -A tests/report/report_bench.ts`: charts and reports of a million rows. */

import * as dendro from "@dendro/dendro";
import { noisy } from "./gallery.ts";

const { pl } = dendro;
const numbers = noisy(1_000_000).rename({ prediction: "x" })
  .withColumn(pl.col("x").modulo(1).alias("y"));
const classes = numbers.withColumn(pl.col("label").gt(5).alias("label"));
const regressor = await new dendro.DecisionTreeRegressor().fit(numbers);
const classifier = await new dendro.DecisionTreeClassifier().fit(classes);
const predicted = regressor.transform(numbers),
  ranked = classifier.transform(classes);

const FIGURES: Record<string, () => Promise<dendro.Figure>> = {
  "confusionMatrix": () => dendro.confusionMatrix(ranked),
  "rocCurve": () => dendro.rocCurve(ranked),
  "residuals": () => dendro.residuals(predicted),
  "plotDecisionSurface": () => dendro.plotDecisionSurface(classifier, classes),
  "report, classifier": () => dendro.report(classifier, classes),
  "report, regressor": () => dendro.report(regressor, numbers),
};

for (const [name, draw] of Object.entries(FIGURES)) {
  Deno.bench(name, { n: 5, warmup: 1 }, async () => {
    await (await draw()).toSvg();
  });
}
