import { messageOf, ZarriumError } from "../errors.ts";
import { BYTES_PER_VALUE, parseDataType } from "../ngff/data-types.ts";
import type { Codec, DataType, Level } from "../ngff/model.ts";
import { INFLATERS, zarritaCodec } from "./compressors.ts";
import { deltaFilter, fixedScaleOffsetFilter, unshuffle } from "./filters.ts";
import { aligned, bytesOf, product, swapBytes, type Values, valuesFrom } from "./values.ts";

type Step = (bytes: Uint8Array) => Uint8Array | Promise<Uint8Array>;

/** Turns the stored bytes of a level's chunks into values. */
export class ChunkDecoder {
  /** How far apart neighbours along each axis lie in a decoded chunk. */
  readonly strides: number[];
  readonly #steps: Step[] = [];
  readonly #dtype: DataType;
  readonly #count: number;
  /** While the steps are gathered: the type of the values so far, and whether they are compressed. */
  #encodedType: DataType;
  #isCompressed = false;

  constructor({ chunks, encoding }: Pick<Level, "chunks" | "encoding">) {
    this.#dtype = this.#encodedType = encoding.dtype;
    this.#count = product(chunks);
    let order = chunks.map((_, axis) => axis);
    for (const codec of encoding.codecs) {
      const name = codec.name.replace(/^numcodecs\./, "");
      try {
        if (name === "transpose") order = transposed(order, codec.configuration.order);
        else this.#steps.unshift(this.#stepFor({ ...codec, name }));
      } catch (error) {
        if (error instanceof ZarriumError) throw error;
        throw unsupported(`The codec "${name}" cannot be used as it is set up: ${messageOf(error)}.`);
      }
    }
    this.strides = chunks.map((_, axis) =>
      product(order.slice(order.indexOf(axis) + 1).map((later) => chunks[later])),
    );
  }

  /** Throws where the bytes are not a whole, sound chunk. */
  async decode(stored: Uint8Array): Promise<Values> {
    let bytes = stored;
    for (const step of this.#steps) bytes = await step(bytes);
    return valuesFrom(this.#whole(bytes, this.#dtype), this.#dtype);
  }

  #whole(bytes: Uint8Array, dtype: DataType): Uint8Array {
    const size = this.#count * BYTES_PER_VALUE[dtype];
    if (bytes.length !== size) throw new Error(`it holds ${bytes.length} bytes, not ${size}`);
    return bytes;
  }

  #stepFor(codec: Codec): Step {
    const { name, configuration } = codec;
    const dtype = this.#encodedType;
    if (Object.hasOwn(INFLATERS, name)) {
      const size = this.#count * BYTES_PER_VALUE[dtype];
      // What another compressor made of noise is a little larger than the noise.
      const most = this.#isCompressed ? Math.ceil(size * 1.1) + 1024 : size;
      this.#isCompressed = true;
      return (bytes) => INFLATERS[name](bytes, most);
    }
    switch (name) {
      case "bytes":
        return (bytes) =>
          configuration.endian === "big"
            ? swapBytes(this.#whole(bytes, dtype), BYTES_PER_VALUE[dtype])
            : bytes;
      // It loses precision in writing, and leaves nothing to undo.
      case "bitround":
        return (bytes) => bytes;
      case "shuffle":
        return (bytes) => unshuffle(bytes, Number(configuration.elementsize ?? 4));
      case "delta":
      case "fixedscaleoffset": {
        const filter = (name === "delta" ? deltaFilter : fixedScaleOffsetFilter)(configuration, dtype);
        this.#encodedType = filter.encodedType;
        return (bytes) => filter.decode(this.#whole(bytes, filter.encodedType));
      }
      case "cast_value":
      case "scale_offset":
        if (name === "cast_value") this.#encodedType = parseDataType(configuration.data_type).dtype;
        return this.#valueStep(codec, dtype, this.#encodedType);
      default:
        throw unsupported(
          name === "sharding_indexed"
            ? 'The codec "sharding_indexed" is supported only as the sole codec of an array or shard.'
            : `The codec "${name}" is not supported.`,
        );
    }
  }

  #valueStep(codec: Codec, dtype: DataType, encodedType: DataType): Step {
    return async (stored) => {
      const bytes = aligned(this.#whole(stored, encodedType), 8);
      const BigType =
        encodedType === "int64" ? BigInt64Array : encodedType === "uint64" ? BigUint64Array : undefined;
      const data = BigType
        ? new BigType(bytes.buffer as ArrayBuffer, bytes.byteOffset, this.#count)
        : valuesFrom(bytes, encodedType);
      const loaded = await zarritaCodec<{ data: ArrayBufferView }>(codec, dtype).catch((error: unknown) => {
        throw unsupported(`The codec "${codec.name}" cannot be used as it is set up: ${messageOf(error)}.`);
      });
      return bytesOf((await loaded.decode({ data })).data);
    };
  }
}

function transposed(order: number[], permutation: unknown): number[] {
  if (permutation === "C") return order;
  if (permutation === "F") return order.toReversed();
  const isPermutation =
    Array.isArray(permutation) &&
    permutation.length === order.length &&
    order.every((axis) => permutation.includes(axis));
  if (!isPermutation) throw new Error(`${JSON.stringify(permutation)} is no order of ${order.length} axes`);
  return permutation.map((axis: number) => order[axis]);
}

function unsupported(message: string): ZarriumError {
  return new ZarriumError(message, { hint: "Write the store again with Blosc, Zstandard or gzip." });
}
