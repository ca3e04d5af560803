/** Puts our codecs in zarrita's registry, and turns a level's codecs into a list that zarrita reads rightly. */
import { type Chunk, registry, type DataType as ZarritaType } from "zarrita";
import { holdTo, LIMITS } from "../../limits.ts";
import { BYTES_PER_VALUE, parseDataType } from "../../ngff/data-types.ts";
import type { Codec, DataType, Level } from "../../ngff/model.ts";
import { orderAfterTranspose } from "../../ngff/transpose.ts";
import {
  bytesOf,
  exactValuesFrom,
  isBigInteger,
  product,
  swapBytes,
  VALUES_OF,
  valuesFrom,
  whole,
} from "../values.ts";
import { BloscFrame } from "./blosc.ts";
import { CHECKSUMS, uint32At } from "./checksums.ts";
import { FILTERS, typesOf } from "./filters.ts";
import { inflaterFor } from "./inflate.ts";
import { unshuffle } from "./shuffle.ts";
import { unsupportedCodec } from "./unsupported.ts";

/** A codec's own configuration, and what we add to it. */
type Setup = Codec["configuration"] & {
  /** The codec gives `count` values of this type, in at most `size` bytes. */
  type: DataType;
  count: number;
  size: number;
  /** Whether it gives exactly `size` bytes. */
  isExact: boolean;
  types: ReturnType<typeof typesOf>;
  /** Differs from `type` only for a filter. */
  storedType: DataType;
};
type ArrayChunk = Chunk<ZarritaType> & { data: ArrayBufferView };

const LONGEST_ELEMENT = 255;
/** A value may be stored in eight bytes, as noise. A chunk has a place in the index, and its codecs' headers. */
const SHARD_ROOM = { perValue: 9, perChunk: 1024 };
const RESCALING = ["cast_value", "scale_offset"];
const ZARRITA_CODECS = ["bitround", ...RESCALING];

/** zarrita's own set no bound on their output, and its shuffle ignores `elementsize`. */
const OUR_CODECS: Record<string, (bytes: Uint8Array, setup: Setup) => Uint8Array | Promise<Uint8Array>> = {
  ...FILTERS,
  ...CHECKSUMS,
  blosc: async (bytes, { size }) => (await BloscFrame.open(bytes, size)).decode(),
  async lz4(bytes, { size }) {
    const claimed = uint32At(bytes, 0);
    if (claimed > size) throw new Error(`it claims to hold ${claimed} bytes, more than a chunk does`);
    return (await inflaterFor("lz4"))(bytes.subarray(4), claimed);
  },
  zstd: async (bytes, { size }) => (await inflaterFor("zstd"))(bytes, size),
  gzip: async (bytes, { size }) => (await inflaterFor("zlib"))(bytes, size),
  zlib: async (bytes, { size }) => (await inflaterFor("zlib"))(bytes, size),
  async imagecodecs_jpeg(bytes, setup) {
    const { decodeJpeg } = await import("./jpeg.ts");
    return decodeJpeg(bytes, setup);
  },
  shuffle(bytes, { elementsize }) {
    const size = Number(elementsize ?? 4);
    if (Number.isInteger(size) && size >= 0 && size <= LONGEST_ELEMENT) return unshuffle(bytes, size);
    throw unsupportedCodec('The elementsize of the codec "shuffle" is not the size of a value.');
  },
  // Only the byte order. In Zarr v2, filters lie between this and the values.
  bytes: (bytes, { endian, type, count }) =>
    endian === "big" ? swapBytes(whole(bytes, type, count), BYTES_PER_VALUE[type]) : bytes,
};

const ON_ANY_BYTES = ["blosc", "lz4", "zstd", "gzip", "zlib", ...Object.keys(CHECKSUMS)];

/** Undoes compressors and checksums, for a chunk whose length is known only to be at most `size`. */
export async function decodeBytes(stored: Uint8Array, codecs: Codec[], size: number): Promise<Uint8Array> {
  let bytes = stored;
  for (const codec of codecs.toReversed()) {
    const name = codec.name.replace(/^numcodecs\./, "");
    if (!ON_ANY_BYTES.includes(name))
      throw unsupportedCodec(`The codec "${name}" is not supported for text.`);
    bytes = await OUR_CODECS[name](bytes, { ...codec.configuration, size, isExact: false } as Setup);
  }
  return bytes;
}

/** The registry is shared with any other user of zarrita in the process, so our names have a prefix. */
export function register(
  name: string,
  fromConfig: (setup: Setup, meta: { shape: number[] }) => object,
): void {
  registry.set(`zarrium.${name}`, async () => ({ fromConfig }) as never);
}

for (const [name, decode] of Object.entries(OUR_CODECS)) {
  register(name, (setup) => {
    const { type, count, storedType, isOnValues } = setup;
    if (!isOnValues) return { kind: "bytes_to_bytes", decode: (bytes: Uint8Array) => decode(bytes, setup) };
    return {
      kind: "array_to_array",
      getEncodedMeta: (meta: object) => ({ ...meta, dataType: storedType }),
      decode: async (chunk: ArrayChunk) => ({
        ...chunk,
        data: exactValuesFrom(whole(await decode(bytesOf(chunk.data), setup), type, count), type),
      }),
    };
  });
}

// In place of zarrita's `bytes`, which accepts a short chunk, and lacks float16 on Node 20.
register("values", ({ type, count }, { shape }) => ({
  kind: "array_to_bytes",
  decode: (bytes: Uint8Array) => ({ data: exactValuesFrom(whole(bytes, type, count), type), shape }),
}));

// The last to decode. The other codecs see the stored type, and callers see plain numbers.
register("numbers", ({ type }) => ({
  kind: "array_to_array",
  getEncodedMeta: (meta: object) => ({ ...meta, dataType: type, fillValue: null }),
  decode: (chunk: ArrayChunk) =>
    chunk.data instanceof VALUES_OF[type] ? chunk : { ...chunk, data: valuesFrom(bytesOf(chunk.data), type) },
}));

function unsupportedOrder(first: string, second: string): Error {
  return unsupportedCodec(`The codec "${first}" is not supported before "${second}".`);
}

export function codecsFor({ chunks, encoding }: Pick<Level, "chunks" | "encoding">): Codec[] {
  const count = product(chunks);
  const names = encoding.codecs.map(({ name }) => name.replace(/^numcodecs\./, ""));
  // zarrita undoes the codecs on bytes first, so any of ours ahead of these must work on values.
  const lastOnValues = names.findLastIndex((name) => RESCALING.includes(name) || name === "sharding_indexed");
  const codecs: Codec[] = [];
  let order = [...chunks.keys()];
  let type = encoding.dtype;
  let serializer: Codec = { name: "zarrium.values", configuration: { type, count } };
  let size = count * BYTES_PER_VALUE[type];
  let isExact = true;
  for (const [index, name] of names.entries()) {
    const { configuration } = encoding.codecs[index];
    const earlier = names.slice(0, index);
    if (isExact) holdTo(LIMITS.chunkBytes, size, "A filtered chunk");
    if (name === "transpose") {
      if (earlier.includes("delta")) throw unsupportedOrder("delta", name);
      // zarrita obeys only one transpose, so they are composed.
      order = orderAfterTranspose(order, configuration.order);
    } else if (ZARRITA_CODECS.includes(name)) {
      codecs.push({ name, configuration });
      if (name === "cast_value") {
        type = parseDataType(configuration.data_type).dtype;
        size = count * BYTES_PER_VALUE[type];
      }
    } else if (name === "sharding_indexed") {
      // The shard would need its fill value rescaled, or its values in a type that they are not held in.
      const isHeldOtherwise = isBigInteger(type) || type === "float16";
      const obstacle = earlier.find(
        (other) => RESCALING.includes(other) || (isHeldOtherwise && Object.hasOwn(FILTERS, other)),
      );
      if (obstacle) throw unsupportedOrder(obstacle, name);
      const shape = order.map((axis) => chunks[axis]);
      const metadata = {
        shape,
        data_type: type,
        chunk_grid: { name: "regular", configuration: { chunk_shape: shape } },
        fill_value: encoding.fillValue,
        codecs: [{ name, configuration }],
      };
      serializer = { name: "zarrium.shard", configuration: { metadata } };
      const entries = count / (product([configuration.chunk_shape].flat().map(Number)) || 1);
      size = Math.min(count * SHARD_ROOM.perValue + entries * SHARD_ROOM.perChunk, LIMITS.chunkBytes.most);
      isExact = false;
    } else if (Object.hasOwn(OUR_CODECS, name)) {
      if (name === "imagecodecs_jpeg" && BYTES_PER_VALUE[type] > 1)
        throw unsupportedCodec(`The codec "${name}" is supported for 8-bit values, not for ${type}.`);
      const types = Object.hasOwn(FILTERS, name) ? typesOf({ name, configuration }, type) : undefined;
      const storedType = types?.[1].dtype ?? type;
      const isOnValues = index < lastOnValues;
      const setup = { ...configuration, type, count, size, isExact, types, storedType, isOnValues };
      codecs.push({ name: `zarrium.${name}`, configuration: setup });
      type = storedType;
      if (types) size = Math.ceil(size / BYTES_PER_VALUE[types[0].dtype]) * BYTES_PER_VALUE[storedType];
      else if (Object.hasOwn(CHECKSUMS, name)) size += 4;
      else if (name !== "bytes" && name !== "shuffle") {
        // What a compressor makes of noise is a little larger than the noise.
        size = Math.ceil(size * (name === "imagecodecs_jpeg" ? 4 : 1.1)) + 1024;
        isExact = false;
      }
    } else {
      throw unsupportedCodec(`The codec "${name}" is not supported.`);
    }
    if (index === lastOnValues) serializer.configuration.type = type;
  }
  return [
    { name: "zarrium.numbers", configuration: { type: encoding.dtype } },
    { name: "transpose", configuration: { order } },
    serializer,
    ...codecs,
  ];
}
