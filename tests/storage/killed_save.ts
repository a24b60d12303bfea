// Copies a model over another, and is killed just before its nth change to the disk.

import { load } from "../../lib/load.ts";

const [from, to, nth] = Deno.args;
let numChanges = 0;
for (const name of ["openSync", "renameSync", "removeSync"]) {
  const original = Deno[name];
  Deno[name] = (...args) => {
    if (numChanges++ === Number(nth)) Deno.kill(Deno.pid, "SIGKILL");
    return original(...args);
  };
}
await (await load(from)).save(to, { overwrite: true });
