/**
 * Runs a Spark Connect server on loopback until Ctrl+C.
 *
 * `deno task spark [--port 15002] [--master "local[1]"]`
 */

import { parseArgs } from "node:util";
import { startSpark } from "./spark_server.ts";

const { values: { port, master } } = parseArgs({
  args: Deno.args,
  options: {
    port: { type: "string", default: "15002" },
    master: { type: "string" },
  },
});

console.log("Starting Spark…");
await using server = await startSpark({ port: Number(port), master });
Deno.addSignalListener("SIGINT", server.stop);
if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", server.stop);
console.log(`Ready for connectSpark("${server.url}"). Ctrl+C stops it.`);
console.log(`Its log is in ${server.folder}.`);
await server.process.status;
