// Draws specs with JupyterLab's versions of Vega and Vega-Lite: `draw_with_vega_5.js FILE`.
// It runs outside the project's lock, where Vega-Lite 5 would be given the newest Vega.

import * as vega from "npm:vega@5.33.0";
import vegaLite from "npm:vega-lite@5.6.1";

const drawings = [];
for (
  const { spec, config } of JSON.parse(await Deno.readTextFile(Deno.args[0]))
) {
  const warnings = [], logger = vega.logger(vega.Warn);
  logger.warn = logger.error = (
    message,
  ) => (warnings.push(String(message)), logger);
  const compiled = vegaLite.compile(spec, { config, logger }).spec;
  const view = new vega.View(vega.parse(compiled), {
    renderer: "none",
    logger,
  });
  drawings.push({ svg: await view.toSVG(), warnings });
  view.finalize();
}
console.log(JSON.stringify(drawings));
