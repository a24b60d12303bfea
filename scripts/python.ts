/**
 * The project's own Python, in the git-ignored `.venv`.
 *
 * A group of packages is a file `scripts/requirements/<group>.txt`. Two comment lines
 * have a meaning there:
 *
 * - `# needs: java` checks for Java first.
 * - `# environment: <name>` puts the group in `.venv/<name>`, apart from the groups whose
 *   versions it would clash with.
 */

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { projectPath, run } from "./project.ts";

/** The oldest Python that the pinned packages run on. */
const OLDEST_PYTHON = [3, 11];
const IS_WINDOWS = Deno.build.os === "windows";

interface Group {
  name: string;
  path: string;
  text: string;
  needsJava: boolean;
  /** The folder of its environment. */
  home: string;
}

/** The path of an interpreter that has these groups, installing any that it lacks. */
export async function python(...names: [string, ...string[]]): Promise<string> {
  const groups = names.map(readGroup);
  const { home } = groups[0];
  if (groups.some((group) => group.home !== home)) {
    throw new Error(
      `Cannot use ${names.join(" and ")} together: they ask for different ` +
        "environments; call python() once for each",
    );
  }
  if (groups.some((group) => group.needsJava)) await checkJava();
  if (!groups.every(isInstalled)) await install(home, groups);
  return interpreterIn(home);
}

function readGroup(name: string): Group {
  const path = projectPath("scripts", "requirements", `${name}.txt`);
  const text = readFileSync(path, "utf8");
  const environment = text.match(/^# environment: (\S+)/m)?.[1] ?? "";
  const home = projectPath(".venv", environment);
  return { name, path, text, home, needsJava: /^# needs: java/m.test(text) };
}

function interpreterIn(home: string): string {
  return join(home, IS_WINDOWS ? "Scripts/python.exe" : "bin/python");
}

/** A copy of each group's file, written once it is in, so that a changed pin is noticed. */
function receiptsIn(home: string): string {
  return join(home, "installed");
}

function isInstalled({ home, name, text }: Group): boolean {
  const receipt = join(receiptsIn(home), name);
  return existsSync(receipt) && readFileSync(receipt, "utf8") === text;
}

async function install(home: string, groups: Group[]): Promise<void> {
  await Deno.mkdir(home, { recursive: true });
  // The system frees the lock when the file closes, even if this process is killed.
  using lock = await Deno.open(join(home, "install.lock"), {
    create: true,
    write: true,
  });
  await lock.lock(true);

  if (!existsSync(receiptsIn(home))) await createEnvironment(home);
  for (const group of groups.filter((group) => !isInstalled(group))) {
    console.error(`Installing Python packages (${group.name}) into .venv…`);
    await run(interpreterIn(home), [
      ...["-m", "pip", "install", "--quiet", "--disable-pip-version-check"],
      ...["--requirement", group.path],
    ]);
    await Deno.writeTextFile(join(receiptsIn(home), group.name), group.text);
  }
}

async function createEnvironment(home: string): Promise<void> {
  const system = await findPython();
  if (!await succeeds(system, "-m", "venv", home)) {
    throw new Error(
      `Cannot make the Python environment: "${system} -m venv" failed; ` +
        "on Debian and Ubuntu, install the package python3-venv",
    );
  }
  await Deno.mkdir(receiptsIn(home));
}

/** The usual Python if it is new enough, or else the oldest that is: it has the most wheels. */
export async function findPython(): Promise<string> {
  const check = `import sys; sys.exit(sys.version_info < (${OLDEST_PYTHON}))`;
  const [major, oldest] = OLDEST_PYTHON;
  const numbered = Array.from(
    { length: 10 },
    (_, i) => `python${major}.${oldest + i}`,
  );
  for (const program of ["python3", "python", "py", ...numbered]) {
    if (await succeeds(program, "-c", check)) return program;
  }
  throw new Error(
    `Cannot find Python ${OLDEST_PYTHON.join(".")} or newer; ` +
      "install it, and put it on the PATH",
  );
}

async function checkJava(): Promise<void> {
  // Spark looks in the same two places.
  const home = Deno.env.get("JAVA_HOME");
  const java = home ? join(home, "bin", "java") : "java";
  if (await succeeds(java, "-version")) return;
  throw new Error(
    `Cannot run "${java}", which Spark needs; ` +
      "install Java 17 and put it on the PATH, or set JAVA_HOME",
  );
}

async function succeeds(program: string, ...args: string[]): Promise<boolean> {
  try {
    return (await new Deno.Command(program, { args }).output()).success;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}
