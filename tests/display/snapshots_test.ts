import assert from "node:assert/strict";
import { projectPath } from "../../scripts/project.ts";
import { normalized, SNAPSHOT_FOLDER, SNAPSHOTS } from "./snapshots.ts";

for (const [name, draw] of Object.entries(SNAPSHOTS)) {
  Deno.test(`the picture ${name} is as in its snapshot`, async () => {
    const drawn = normalized(await (await draw()).toSvg());
    const kept = await Deno.readTextFile(`${SNAPSHOT_FOLDER}/${name}.svg`);
    if (drawn === kept.replaceAll("\r\n", "\n")) return;
    const path = projectPath("out", "snapshots", `${name}.svg`);
    await Deno.mkdir(projectPath("out", "snapshots"), { recursive: true });
    await Deno.writeTextFile(path, drawn);
    assert.fail(
      `it changed; look at ${path}, and if it is right run \`deno task snapshots\``,
    );
  });
}

Deno.test("every snapshot is of a picture that is still drawn", () => {
  assert.deepEqual(
    [...Deno.readDirSync(SNAPSHOT_FOLDER)].map(({ name }) => name).sort(),
    Object.keys(SNAPSHOTS).map((name) => `${name}.svg`).sort(),
  );
});
