/** Frames 16-bit values as C-Blosc does at level 5. zarrita's encoder would shuffle them as four bytes. */
import { promisify } from "node:util";
import { constants, zstdCompress } from "node:zlib";
import { registry } from "zarrita";

export type Compressor = "lz4" | "zstd";

interface Lz4 {
  fromConfig(config: { acceleration: number }): { encode(bytes: Uint8Array): Promise<Uint8Array> };
}

const HEADER_SIZE = 16;
const BLOCK_SIZE = 256 * 1024;
/** Shuffled bytes, the compressor's number, and for Zstandard that a block is one stream. */
const FLAGS = { lz4: 0x21, zstd: 0x91 };

const loadLz4 = registry.get("lz4") as unknown as () => Promise<Lz4>;
const lz4 = (await loadLz4()).fromConfig({ acceleration: 5 });
const COMPRESS: Record<Compressor, (bytes: Uint8Array) => Promise<Uint8Array>> = {
  // Without the length that numcodecs puts first.
  lz4: async (bytes) => (await lz4.encode(bytes)).subarray(4),
  zstd: (bytes) => promisify(zstdCompress)(bytes, { params: { [constants.ZSTD_c_compressionLevel]: 9 } }),
};

export async function bloscFrame(values: Uint16Array, compressor: Compressor): Promise<Buffer> {
  const blockLength = Math.min(BLOCK_SIZE / 2, values.length);
  const blocks = await Promise.all(
    Array.from({ length: Math.ceil(values.length / blockLength) }, (_, index) => {
      const own = values.subarray(index * blockLength, (index + 1) * blockLength);
      return block(own, compressor, compressor === "lz4" && own.length === blockLength);
    }),
  );
  const head = Buffer.alloc(HEADER_SIZE + 4 * blocks.length);
  let end = head.length;
  for (const [index, { length }] of blocks.entries()) {
    head.writeUInt32LE(end, HEADER_SIZE + 4 * index);
    end += length;
  }
  head.set([2, 1, FLAGS[compressor], values.BYTES_PER_ELEMENT]);
  head.writeUInt32LE(values.byteLength, 4);
  head.writeUInt32LE(2 * blockLength, 8);
  head.writeUInt32LE(end, 12);
  return Buffer.concat([head, ...blocks]);
}

/** The low bytes and then the high ones, as one stream or `isSplit` into two. */
async function block(values: Uint16Array, compressor: Compressor, isSplit: boolean): Promise<Buffer> {
  const { length } = values;
  const shuffled = new Uint8Array(2 * length);
  for (let at = 0; at < length; at++) {
    shuffled[at] = values[at];
    shuffled[length + at] = values[at] >> 8;
  }
  const parts: Uint8Array[] = [];
  for (const stream of isSplit ? [shuffled.subarray(0, length), shuffled.subarray(length)] : [shuffled]) {
    const packed = await COMPRESS[compressor](stream);
    const stored = packed.length < stream.length ? packed : stream;
    parts.push(new Uint8Array(Uint32Array.of(stored.length).buffer), stored);
  }
  return Buffer.concat(parts);
}
