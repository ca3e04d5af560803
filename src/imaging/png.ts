/** Writes PNG. For noisy pictures this is several times quicker than sharp, and the files are no larger. */
import { constants, deflateSync } from "node:zlib";
import crc32 from "crc-32";
import type { Raster } from "./composite.ts";

const SIGNATURE = Buffer.from("89504e470d0a1a0a", "hex");
const EIGHT_BIT_RGB = [8, 2, 0, 0, 0];
/** Each byte is stored as its difference from the one above. */
const FILTER_UP = 2;

export function encodePng({ data, width, height }: Raster): Uint8Array {
  const row = width * 3;
  const filtered = Buffer.allocUnsafe((row + 1) * height);
  filtered[0] = 0;
  filtered.set(data.subarray(0, row), 1);
  for (let from = row, to = row + 1; from < data.length; ) {
    filtered[to++] = FILTER_UP;
    for (const end = from + row; from < end; from++) filtered[to++] = data[from] - data[from - row];
  }
  const header = Buffer.from([...uint32(width), ...uint32(height), ...EIGHT_BIT_RGB]);
  const pixels = deflateSync(filtered, {
    strategy: constants.Z_RLE,
    windowBits: 9,
    chunkSize: Math.max(1024, filtered.length >> 1),
  });
  return Buffer.concat([
    SIGNATURE,
    ...chunk("IHDR", header),
    ...chunk("IDAT", pixels),
    ...chunk("IEND", Buffer.alloc(0)),
  ]);
}

function chunk(type: string, content: Uint8Array): Uint8Array[] {
  const name = Buffer.from(type);
  return [uint32(content.length), name, content, uint32(crc32.buf(content, crc32.buf(name)))];
}

function uint32(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}
