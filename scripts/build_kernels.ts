// Compiles each AssemblyScript folder into the module that its loader imports: `deno task kernels`.

import asc from "assemblyscript/asc";
import { fileURLToPath } from "node:url";

/** A folder of lib/ that has assembly/index.ts, and gets binary.ts. */
export interface Kernels {
  readonly folder: string;
  /** The name that binary.ts exports. */
  readonly constant: string;
  readonly flags: readonly string[];
}

export const ENGINE: Kernels = {
  folder: "tree/kernels",
  constant: "KERNELS_BASE64",
  flags: [
    ...["--enable", "simd,threads"],
    ...["--importMemory", "--sharedMemory", "--noExportMemory"],
    ...["--initialMemory", "1", "--maximumMemory", "65536"],
  ],
};

export const CSV_SCANNER: Kernels = {
  folder: "data/read/scanner",
  constant: "SCANNER_BASE64",
  flags: ["--enable", "simd"],
};

/** The WebAssembly binary, compiled afresh. */
export async function compileKernels(
  { folder, flags }: Kernels = ENGINE,
): Promise<Uint8Array> {
  const source = new URL(`../lib/${folder}/assembly/`, import.meta.url);
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([
    ...["index.ts", "--baseDir", fileURLToPath(source), "-o", "kernels.wasm"],
    ...["-O3", "--runtime", "stub", "--noAssert", ...flags],
  ], {
    // Deno's tools want an import to end in ".ts"; the compiler adds its own.
    readFile: (name: string) =>
      Deno.readTextFile(new URL(name, source))
        .then((text) => text.replaceAll('.ts";', '";'), () => null),
    writeFile: (_name: string, contents: string | Uint8Array) => {
      binary = contents as Uint8Array;
    },
  });
  if (error || !binary) throw new Error(`${error?.message}\n${stderr}`);
  return binary;
}

if (import.meta.main) {
  for (const kernels of [ENGINE, CSV_SCANNER]) {
    await Deno.writeTextFile(
      new URL(`../lib/${kernels.folder}/binary.ts`, import.meta.url),
      "// Made from assembly/ by `deno task kernels`. Do not edit.\n\n" +
        `export const ${kernels.constant}: string =\n` +
        `  "${(await compileKernels(kernels)).toBase64()}";\n`,
    );
  }
}
