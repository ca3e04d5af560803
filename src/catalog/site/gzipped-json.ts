const GZIP_MARK = 0x1f;

/** Reads a gzipped file of the site. A host may have declared the compression, so that the browser has undone it. */
export function gzippedJson<Value>(bytes: Uint8Array): Promise<Value> {
  const stream = new Blob([bytes as BlobPart]).stream();
  return new Response(
    bytes[0] === GZIP_MARK ? stream.pipeThrough(new DecompressionStream("gzip")) : stream,
  ).json();
}
