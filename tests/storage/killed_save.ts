// Copies a model over another, once or more often, and is killed just before its nth change to the disk.

import { load } from "../../lib/load.ts";

const [from, to, nth, times = "1"] = Deno.args;
let numChanges = 0;
for (const name of ["openSync", "renameSync", "removeSync"]) {
  const original = Deno[name];
  Deno[name] = (...args) => {
    if (numChanges++ === Number(nth)) Deno.kill(Deno.pid, "SIGKILL");
    return original(...args);
  };
}
const model = await load(from);
for (let i = 0; i < Number(times); i++) {
  await model.save(to, { overwrite: true });
}
