// Turns lib/spark/wire/connect.proto into connect_pb.ts beside it: `deno task protos`.

import { projectPath, run } from "./project.ts";

const BUF = "npm:@bufbuild/buf@1.75.0/buf";
const VERSION = "2.17.0";
const PLUGIN = `npm:@bufbuild/protoc-gen-es@${VERSION}`;

const deno = Deno.execPath(), cwd = projectPath("lib", "spark", "wire");
// These tools are wanted once in a long while, so they stay out of the lock file.
const runTool = ["run", "--allow-all", "--no-lock", "--no-config"];
const template = JSON.stringify({
  version: "v2",
  plugins: [{ local: [deno, ...runTool, PLUGIN], out: ".", opt: "target=ts" }],
});
await run(deno, [...runTool, BUF, "generate", "--template", template], { cwd });
const output = `${cwd}/connect_pb.ts`;
await Deno.writeTextFile(
  output,
  (await Deno.readTextFile(output))
    .replaceAll('"@bufbuild/protobuf', `"npm:@bufbuild/protobuf@${VERSION}`),
);
await run(deno, ["fmt", "connect_pb.ts"], { cwd });
