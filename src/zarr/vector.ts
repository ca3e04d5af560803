/** Reads a short array of one dimension whole, as text. AnnData keeps its names in these. */
import { parseArray } from "../ngff/array.ts";
import { asRecord, type Json } from "../ngff/json.ts";
import type { Codec, Level } from "../ngff/model.ts";
import { mapAhead } from "../read-ahead.ts";
import { openArray } from "./array.ts";
import { type ByteSource, ChunkReader, corruptChunk } from "./chunk-reader.ts";
import { uint32At } from "./codecs/checksums.ts";
import { decodeBytes } from "./codecs/registry.ts";

const MOST = { chunks: 1_000, chunkLength: 2 ** 20, chunkBytes: 2 ** 24, bytesPerText: 1_024 };
const CHUNKS_AT_ONCE = 8;
const VARIABLE_LENGTH = /^(numcodecs\.)?vlen-(utf8|bytes)$/;

const decoder = new TextDecoder();

/** `document` is the array's metadata. Throws where it has more than `most` values. */
export async function readVector(
  source: ByteSource,
  key: string,
  document: Json,
  most: number,
): Promise<string[]> {
  const split = splitterFor(document);
  // Where a chunk lies does not depend on its type.
  const asBytes = "data_type" in document ? { data_type: "uint8" } : { dtype: "|u1" };
  const array = parseArray(split ? { ...document, ...asBytes, fill_value: 0 } : document);
  const level: Level = { ...array, path: "", scale: [1], translation: [0] };
  const [[length], [step]] = [level.shape, level.chunks];
  const count = Math.ceil(length / step);
  if (level.shape.length !== 1 || length > most || step > MOST.chunkLength || count > MOST.chunks)
    throw new Error(`${key} is not a short list.`);

  const reader = new ChunkReader(source, key, level);
  const chunks = await mapAhead(Array(count).keys(), CHUNKS_AT_ONCE, async (at): Promise<string[]> => {
    const wanted = Math.min(step, length - at * step);
    if (!split) return Array.from((await openArray(reader).getChunk([at])).data.slice(0, wanted), String);
    const stored = await reader.read([at]);
    if (!stored) return Array(wanted).fill("");
    try {
      const room = Math.min((step + 1) * MOST.bytesPerText, MOST.chunkBytes);
      const { codecs } = level.encoding;
      const onBytes = codecs.filter(({ name }) => name !== "bytes" && !VARIABLE_LENGTH.test(name));
      return split(await decodeBytes(stored.bytes, onBytes, room), wanted, codecs);
    } catch (error) {
      throw corruptChunk(stored.key, error);
    }
  });
  return chunks.flat();
}

type Splitter = (bytes: Uint8Array, count: number, codecs: Codec[]) => string[];

/** Undefined for an array of numbers. */
function splitterFor({ dtype, data_type }: Json): Splitter | undefined {
  const { name = data_type ?? dtype, configuration } = asRecord(data_type);
  if (["|O", "string", "bytes", "variable_length_bytes"].includes(String(name))) return splitByLengths;
  const [, order, letter, width] = /^([<>|])([US])(\d+)$/.exec(String(name)) ?? [];
  const isWide = letter === "U" || name === "fixed_length_utf32";
  if (!isWide && !letter && name !== "null_terminated_bytes") return undefined;
  const size = letter ? Number(width) * (isWide ? 4 : 1) : Number(asRecord(configuration).length_bytes);
  return (bytes, count, codecs) => {
    if (!(size <= MOST.bytesPerText && bytes.length >= count * size)) throw new Error("it is too short");
    const isLittle = order !== ">" && !codecs.some((codec) => codec.configuration.endian === "big");
    return Array.from({ length: count }, (_, at) => {
      const own = bytes.subarray(at * size, (at + 1) * size);
      return (isWide ? fromUtf32(own, isLittle) : decoder.decode(own)).split("\0")[0];
    });
  };
}

function fromUtf32(bytes: Uint8Array, isLittle: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const points = Array.from({ length: bytes.length / 4 }, (_, at) => view.getUint32(at * 4, isLittle));
  return String.fromCodePoint(...points);
}

/** The number of texts, then each one's length and bytes. */
function splitByLengths(bytes: Uint8Array, count: number, codecs: Codec[]): string[] {
  if (!codecs.some(({ name }) => VARIABLE_LENGTH.test(name))) throw new Error("it does not hold text");
  const texts: string[] = [];
  for (let at = 4; texts.length < count; ) {
    const end = at + 4 <= bytes.length ? at + 4 + uint32At(bytes, at) : Number.POSITIVE_INFINITY;
    if (end > bytes.length) throw new Error("it ends early");
    texts.push(decoder.decode(bytes.subarray(at + 4, end)));
    at = end;
  }
  return texts;
}
