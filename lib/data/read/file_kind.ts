import { DendroError } from "../../common/error.ts";
import { textOf } from "./source.ts";

const UNPACK = "unpack it first; only gzip and zip are read as they are";
const AS_CSV = "save the sheet as CSV";

/** How files start that are often mistaken for text, with what they are and the fix. */
const SIGNATURES: readonly (readonly [RegExp, string, string])[] = [
  [/^504b0304/, "a zip archive within another archive", "unpack it first"],
  [/^d0cf11e0/, "an Excel workbook", AS_CSV],
  [/^5041523115/, "Parquet", "use readParquet()"],
  [/^425a683.314159/, "packed with bzip2", UNPACK],
  [/^fd377a585a00/, "packed with xz", UNPACK],
  [/^28b52ffd/, "packed with zstd", UNPACK],
  [/^255044462d/, "a PDF", "export its table as CSV"],
];

const TEXT_STARTS: readonly (readonly [RegExp, string, string])[] = [
  [
    /^\s*<(!doctype html|html|\?xml)/i,
    "a web page or XML",
    "use the address of the raw file",
  ],
  [
    /^\s*(\[\s*)?\{\s*"[^"]*"\s*:/,
    "JSON",
    "use readJson()",
  ],
  [
    /^version https:\/\/git-lfs/,
    "a Git LFS pointer",
    "fetch the file with git lfs pull",
  ],
];

/** Refuses, by what it is, a file whose first bytes show that it is no table of text. */
export function refuseOtherKinds(
  head: Uint8Array,
  act: string,
  wanted?: "JSON",
): void {
  const start = head.subarray(0, 256);
  const kind = SIGNATURES.find(([hex]) => hex.test(textOf(start, "hex"))) ??
    TEXT_STARTS.find(([text]) => text.test(textOf(start, "utf8")));
  if (kind && kind[1] !== wanted) {
    throw new DendroError(`Cannot ${act}: the file is ${kind[1]}; ${kind[2]}`);
  }
}

/** Whether Polars would take text that starts so, as "x^2" does, for a zlib stream. */
export function looksPacked(head: Uint8Array): boolean {
  return /^78(01|5e|da)/.test(textOf(head, "hex", 0, 2));
}
