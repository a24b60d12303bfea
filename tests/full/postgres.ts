/** A PostgreSQL server of a test's own, on loopback, in a temporary folder. */

import { existsSync, readdirSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";

/** Debian keeps the programs here, off the PATH. */
const VERSIONS = "/usr/lib/postgresql";
/** The server refuses to run as root. */
const NOBODY = 65534;

/** Lends out a function that runs a psql script and gives what it prints. */
export async function withPostgres(
  use: (psql: (script: string) => Promise<string>) => Promise<void>,
): Promise<void> {
  const folder = await Deno.makeTempDir({ prefix: "dendro-postgres-" });
  const user = userInfo().uid === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) await Deno.chown(folder, NOBODY, NOBODY);
  const bin = existsSync(VERSIONS)
    ? join(VERSIONS, readdirSync(VERSIONS).at(-1)!, "bin")
    : "";
  const run = async (program: string, ...args: string[]): Promise<string> => {
    const { success, stdout, stderr } = await new Deno.Command(
      join(bin, program),
      {
        args,
        cwd: folder,
        env: { PGDATA: join(folder, "data"), PGCLIENTENCODING: "UTF8" },
        ...user,
      },
    ).output();
    if (!success) {
      throw new Error(`${program}: ${new TextDecoder().decode(stderr)}`);
    }
    return new TextDecoder().decode(stdout);
  };

  const port = freePort();
  const settings = `-h 127.0.0.1 -p ${port} -k '' -c timezone=Asia/Tokyo`;
  try {
    await run(
      "initdb",
      "--no-sync",
      "--no-locale",
      "-EUTF8",
      "-Utest",
      "-Atrust",
    );
    await run("pg_ctl", "start", "--wait", "--log=log", "-o", settings);
    try {
      await use(async (script) => {
        await Deno.writeTextFile(join(folder, "script.sql"), script);
        const address = `postgresql://test@127.0.0.1:${port}/postgres`;
        return await run(
          "psql",
          "-XAtq",
          "-vON_ERROR_STOP=1",
          "-fscript.sql",
          address,
        );
      });
    } finally {
      await run("pg_ctl", "stop", "--wait", "--mode=immediate");
    }
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function freePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}
