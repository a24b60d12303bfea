// The one table in a zip archive. Import this file on first use.

import {
  type FileEntry,
  Uint8ArrayReader,
  ZipReader,
} from "npm:@zip.js/zip.js@2.25.1";
import { DendroError, messageOf, quoteAll } from "../../common/error.ts";
import { checkLimit } from "../../common/limits.ts";

/** What a Mac or Windows adds to an archive unasked. */
const SYSTEM_FILE =
  /(^|\/)(__MACOSX\/|\.[^./]|_SUCCESS$|Thumbs\.db$|desktop\.ini$)/;
/** What comes with a table and is none. */
const NOTES =
  /(^|\/)(readme|licen[cs]e|index)(\.(txt|md))?$|\.(md|names|pdf|html?|docx?|png|jpe?g)$/i;
/** By these, an archive is a spreadsheet. */
const WORKBOOK_FILES = ["[Content_Types].xml", "META-INF/manifest.xml"];

export async function* unzip(
  archive: Uint8Array,
  act: string,
): AsyncGenerator<Uint8Array> {
  const reader = new ZipReader(new Uint8ArrayReader(archive), {
    useWebWorkers: false,
    checkSignature: true,
  });
  try {
    const entries = await reader.getEntries();
    const entry = tableIn(entries.filter((entry) => !entry.directory), act);
    const chunks: Uint8Array[] = [];
    let total = 0;
    const write = (chunk: Uint8Array): void => {
      // The size that the archive states may be false.
      total += chunk.length;
      checkLimit(
        act,
        "fileBytes",
        Math.max(total, entry.uncompressedSize),
        "the unpacked file",
      );
      chunks.push(chunk);
    };
    await entry.getData(new WritableStream({ write }));
    yield* chunks;
  } catch (cause) {
    if (cause instanceof DendroError) throw cause;
    throw new DendroError(
      `Cannot ${act}: the zip archive is damaged or cut short ` +
        `(${messageOf(cause)}); fetch or pack the file again`,
      { cause },
    );
  }
}

function tableIn(entries: readonly FileEntry[], act: string): FileEntry {
  const refusal = (fault: string) => new DendroError(`Cannot ${act}: ${fault}`);
  if (entries.some(({ filename }) => WORKBOOK_FILES.includes(filename))) {
    throw refusal(
      "the file is an Excel workbook or another spreadsheet; save the sheet as CSV",
    );
  }
  const files = entries.filter(({ filename }) => !SYSTEM_FILE.test(filename));
  const tables = files.length === 1
    ? files
    : files.filter(({ filename }) => !NOTES.test(filename));
  if (tables.length !== 1) {
    const names = quoteAll(files.map(({ filename }) => filename)) || "no files";
    throw refusal(
      `the zip archive holds ${names}; unpack it, and give the path of one table`,
    );
  }
  if (!tables[0].encrypted) return tables[0];
  throw refusal("the zip archive has a password; unpack it first");
}
