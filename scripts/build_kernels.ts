// Compiles lib/tree/kernels/assembly/ into the module that the engine imports: `deno task kernels`.

import asc from "assemblyscript/asc";
import { fileURLToPath } from "node:url";

const SOURCE = new URL("../lib/tree/kernels/assembly/", import.meta.url);
const TARGET = new URL("../lib/tree/kernels/binary.ts", import.meta.url);

/** The kernels' WebAssembly binary, compiled afresh. */
export async function compileKernels(): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([
    ...["index.ts", "--baseDir", fileURLToPath(SOURCE), "-o", "kernels.wasm"],
    ...["-O3", "--runtime", "stub", "--noAssert", "--enable", "simd,threads"],
    ...["--importMemory", "--sharedMemory", "--noExportMemory"],
    ...["--initialMemory", "1", "--maximumMemory", "65536"],
  ], {
    // Deno's tools want an import to end in ".ts"; the compiler adds its own.
    readFile: (name: string) =>
      Deno.readTextFile(new URL(name, SOURCE))
        .then((text) => text.replaceAll('.ts";', '";'), () => null),
    writeFile: (_name: string, contents: string | Uint8Array) => {
      binary = contents as Uint8Array;
    },
  });
  if (error || !binary) throw new Error(`${error?.message}\n${stderr}`);
  return binary;
}

if (import.meta.main) {
  await Deno.writeTextFile(
    TARGET,
    "// Made from assembly/ by `deno task kernels`. Do not edit.\n\n" +
      "export const KERNELS_BASE64: string =\n" +
      `  "${(await compileKernels()).toBase64()}";\n`,
  );
}
