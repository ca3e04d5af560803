import zlib from "node:zlib";
import crc32c from "crc-32/crc32c.js";
import type { Codec, DataType } from "../ngff/model.ts";

/** Undoes one codec. `size` is the most bytes that a sound chunk can give. */
export type Inflate = (bytes: Uint8Array, size: number) => Uint8Array | Promise<Uint8Array>;

interface ZarritaCodec<Data> {
  decode(data: Data): Data | Promise<Data>;
}

/** One of zarrita's codecs, loaded on first use: its WebAssembly takes a while to compile. */
export async function zarritaCodec<Data>(
  { name, configuration }: Codec,
  dataType: DataType,
): Promise<ZarritaCodec<Data>> {
  const { registry } = await import("zarrita");
  const entry = await registry.get(name)?.();
  const meta = { dataType, shape: [], codecs: [], fillValue: null };
  return entry?.fromConfig(configuration, meta) as unknown as ZarritaCodec<Data>;
}

function throughZarrita(name: string): (bytes: Uint8Array) => Promise<Uint8Array> {
  let codec: Promise<ZarritaCodec<Uint8Array>> | undefined;
  return async (bytes) => {
    // Frames describe themselves, and the writer's settings, such as a level of -1, may not be accepted.
    codec ??= zarritaCodec({ name, configuration: {} }, "uint8");
    return (await codec).decode(bytes);
  };
}

const wasm = { blosc: throughZarrita("blosc"), lz4: throughZarrita("lz4"), zstd: throughZarrita("zstd") };

function uint32At(bytes: Uint8Array, offset: number): number {
  if (offset < 0 || offset + 4 > bytes.length) throw new Error("it is too short");
  return new DataView(bytes.buffer, bytes.byteOffset).getUint32(offset, true);
}

function checkClaim(claimed: number, size: number): void {
  if (claimed > size) throw new Error(`it claims to hold ${claimed} bytes, more than a chunk does`);
}

export function stripChecksum(bytes: Uint8Array): Uint8Array {
  const content = bytes.subarray(0, -4);
  if (uint32At(bytes, bytes.length - 4) !== crc32c.buf(content) >>> 0)
    throw new Error("its checksum does not match");
  return content;
}

/** One buffer of the right size, where zlib would join many small ones. */
function zlibOptions(size: number): { chunkSize: number; maxOutputLength: number } {
  return { chunkSize: size + 64, maxOutputLength: size };
}

const unzip: Inflate = (bytes, size) => zlib.unzipSync(bytes, zlibOptions(size));

export const INFLATERS: Record<string, Inflate> = {
  blosc(bytes, size) {
    // The library trusts the header, and would read past the end of a frame that was cut short.
    const length = uint32At(bytes, 12);
    if (length > bytes.length) throw new Error(`it has ${bytes.length} of its ${length} bytes`);
    checkClaim(uint32At(bytes, 4), size);
    return wasm.blosc(bytes);
  },
  lz4(bytes, size) {
    checkClaim(uint32At(bytes, 0), size);
    return wasm.lz4(bytes);
  },
  // Node has had zstd since 22.15.
  zstd: (bytes, size) => zlib.zstdDecompressSync?.(bytes, zlibOptions(size)) ?? wasm.zstd(bytes),
  gzip: unzip,
  zlib: unzip,
  crc32c: stripChecksum,
};
