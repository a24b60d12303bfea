import assert from "node:assert/strict";
import { homedir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { locate } from "../../lib/common/paths.ts";
import { writeWholeFile } from "../../lib/common/write_file.ts";
import { inFolder, refuses } from "../data/helpers.ts";

const namesIn = (folder: string) =>
  Array.from(Deno.readDirSync(folder), ({ name }) => name).sort();

Deno.test("a write that fails midway leaves the old file, and nothing else", () =>
  inFolder(async (folder) => {
    function* pieces() {
      yield "new";
      throw new Error("No space left on device (os error 28): write 'draft'");
    }
    await Deno.writeTextFile(join(folder, "old.txt"), "old");
    for (const name of ["old.txt", "absent.txt"]) {
      await refuses(
        () => writeWholeFile(join(folder, name), pieces()),
        /^Cannot write ".*\.txt": No space left on device \(os error 28\); choose/,
      );
    }
    assert.deepEqual(namesIn(folder), ["old.txt"]);
    assert.equal(await Deno.readTextFile(join(folder, "old.txt")), "old");
  }));

Deno.test("a file goes where a URL says, in new folders, and packed if it ends in .gz", () =>
  inFolder(async (folder) => {
    const path = join(folder, "a b", "ü.txt");
    await writeWholeFile(pathToFileURL(path).href, "é");
    await writeWholeFile(pathToFileURL(`${path}.gz`), ["a", Uint8Array.of(98)]);
    assert.equal(await Deno.readTextFile(path), "é");
    assert.equal(String(gunzipSync(await Deno.readFile(`${path}.gz`))), "ab");
    await refuses(() => writeWholeFile(folder, ""), /^Cannot write .*choose/);
    await refuses(
      () => writeWholeFile("s3://me:secret@bucket/x", ""),
      /^Cannot write "s3:\/\/bucket\/x": it is not on this machine/,
    );
  }));

Deno.test("~ is the home folder only as a whole first name", () => {
  assert.equal(locate("~/a/b.csv", "read"), join(homedir(), "a", "b.csv"));
  assert.equal(locate("~$book.csv", "read"), "~$book.csv");
});

Deno.test({
  name: "a replaced file keeps its mode, and a link stays a link",
  ignore: Deno.build.os === "windows",
  fn: () =>
    inFolder(async (folder) => {
      const [file, link] = ["file", "link"].map((name) => join(folder, name));
      await Deno.writeTextFile(file, "old", { mode: 0o600 });
      await Deno.symlink(file, link);
      await writeWholeFile(link, "new");
      assert.equal(await Deno.readTextFile(file), "new");
      assert.equal((await Deno.stat(file)).mode & 0o777, 0o600);
      assert.ok((await Deno.lstat(link)).isSymlink);
    }),
});
