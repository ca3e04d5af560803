/** How much of a store is read before it is refused. docs/limits.md states the same numbers. */
import { ZarriumError } from "./errors.ts";

const MiB = 2 ** 20;
const SLIM = "Move bulky attributes to a file of their own, or consolidate smaller parts of the store.";
const CHECK = "Check that the metadata is right.";
const SPLIT = `${CHECK} If so, split the data into several stores.`;
const RECHUNK = "Write the store again with smaller chunks.";
const UNPACK = "Unpack the zip, or write the store again in shards and pack it with `zip -0 -r`.";

export const LIMITS = {
  metadataBytes: { most: 256 * MiB, of: "bytes", hint: SLIM },
  metadataValues: { most: 20_000_000, of: "values", hint: SLIM },
  metadataNesting: { most: 100, of: "levels of nesting", hint: CHECK },
  xmlParts: { most: 5_000_000, of: "tags and attributes", hint: SPLIT },
  groupDepth: { most: 32, of: "groups above it", hint: "Name an inner group as a source." },
  levels: { most: 100, of: "levels", hint: CHECK },
  dimensions: { most: 32, of: "dimensions", hint: CHECK },
  codecs: { most: 32, of: "codecs", hint: CHECK },
  channels: {
    most: 100_000,
    of: "channels",
    hint: "Check that `axes` names the right axis as the channels.",
  },
  labels: { most: 1_000, of: "label images", hint: CHECK },
  series: { most: 100_000, of: "images", hint: SPLIT },
  wells: { most: 10_000, of: "wells", hint: SPLIT },
  headings: { most: 1_000, of: "rows or columns", hint: SPLIT },
  places: { most: 100_000, of: "places for wells", hint: SPLIT },
  fields: { most: 10_000, of: "fields", hint: SPLIT },
  /** Just short of the 2 GiB that Blosc, and one read of a file, can hold. */
  chunkBytes: { most: 2_000 * MiB, of: "bytes", hint: RECHUNK },
  chunkPlane: { most: 2 ** 29, of: "pixels in one plane", hint: RECHUNK },
  shardIndexBytes: {
    most: 256 * MiB,
    of: "bytes",
    hint: "Write the store again with fewer chunks in a shard.",
  },
  chunksInVolume: {
    most: 2 ** 40,
    of: "chunks in one volume",
    hint: "Check the array's shape and chunk shape.",
  },
  chunksAlongAxis: {
    most: 2 ** 20,
    of: "chunks to read along one axis",
    hint: "Lower --budget, or write the store again with larger chunks.",
  },
  projectionValues: { most: 2 ** 32, of: "values", hint: "Project a smaller level." },
  zipEntries: { most: 4_000_000, of: "entries", hint: UNPACK },
  zipNameBytes: { most: 4_096, of: "bytes", hint: UNPACK },
  zipEntryBytes: { most: 2_000 * MiB, of: "bytes once unpacked", hint: UNPACK },
} satisfies Record<string, Limit>;

export interface Limit {
  most: number;
  /** What is counted. */
  of: string;
  hint: string;
}

/** `subject` starts a sentence, like "The plate". */
export function holdTo({ most, of, hint }: Limit, count: number, subject: string): void {
  if (count <= most) return;
  throw new ZarriumError(`${subject} has more than ${most.toLocaleString("en")} ${of}, which is the limit.`, {
    hint,
  });
}

/** Reads a whole file. Throws for one past the limit, without reading all of it. */
export async function readWithin<File extends { bytes: Uint8Array; size: number }>(
  source: {
    read(
      key: string,
      range: { offset: 0; length: number; wholeOnly: true },
      signal?: AbortSignal,
    ): Promise<File | undefined>;
  },
  key: string,
  limit: Limit,
  signal?: AbortSignal,
): Promise<File | undefined> {
  const file = await source.read(key, { offset: 0, length: limit.most + 1, wholeOnly: true }, signal);
  if (file) holdTo(limit, Math.max(file.size || 0, file.bytes.length), key);
  return file;
}
