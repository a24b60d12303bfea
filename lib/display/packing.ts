// Data on its way into a page: gzipped JSON in base 64, so no text in it can end a script.

/** Marks the values that JSON has no form for. */
const TAG = "\0";

export async function packed(data: unknown): Promise<string> {
  const json = JSON.stringify(
    data,
    (_key, value) =>
      value instanceof Map
        ? { [TAG]: [...value] }
        : typeof value === "number" && !Number.isFinite(value)
        ? { [TAG]: String(value) }
        : value,
  );
  const gzipped = piped(json, new CompressionStream("gzip"));
  return new Uint8Array(await gzipped.arrayBuffer()).toBase64();
}

/** Runs in the page, whose browser may lack `Uint8Array.fromBase64`. */
export async function unpacked(text: string): Promise<unknown> {
  const bytes = Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));
  const json = await piped(bytes, new DecompressionStream("gzip")).text();
  return JSON.parse(json, (_key, value) => {
    const tagged = value?.[TAG];
    if (tagged === undefined) return value;
    return Array.isArray(tagged) ? new Map(tagged) : Number(tagged);
  });
}

function piped(
  input: BlobPart,
  transform: CompressionStream | DecompressionStream,
): Response {
  return new Response(new Blob([input]).stream().pipeThrough(transform));
}
