/** Writes PNG. `npm run bench -- pictures` shows it faster than sharp for small pictures and for outlines. */
import { constants, deflateSync } from "node:zlib";
import crc32 from "crc-32";
import { bytesPerPixel, type Raster } from "../contrast/composite.ts";

const SIGNATURE = Buffer.from("89504e470d0a1a0a", "hex");
/** The bit depth, and the colour type. */
const PIXELS = { grey: [8, 0], rgb: [8, 2], mask: [1, 3] };
/** Each byte is stored as its difference from the one above. */
const FILTER_UP = 2;
const TOP_BITS = 0x80808080 | 0;

export function encodePng(raster: Raster): Uint8Array {
  const { data, width, height } = raster;
  const row = width * bytesPerPixel(raster);
  const filtered = Buffer.allocUnsafe((row + 1) * height);
  filtered[0] = 0;
  filtered.set(data.subarray(0, row), 1);
  const [source, target] = [data, filtered].map((bytes) => new DataView(bytes.buffer, bytes.byteOffset));
  for (let from = row, to = row + 1; from < data.length; ) {
    filtered[to++] = FILTER_UP;
    const end = from + row;
    // Four bytes at a time. Their top bits are set aside, so that none borrows from the next.
    for (; from + 4 <= end; from += 4, to += 4) {
      const own = source.getInt32(from, true);
      const above = source.getInt32(from - row, true);
      target.setInt32(to, ((own | TOP_BITS) - (above & ~TOP_BITS)) ^ ((own ^ ~above) & TOP_BITS), true);
    }
    for (; from < end; from++) filtered[to++] = data[from] - data[from - row];
  }
  const pixels = deflateSync(filtered, {
    strategy: constants.Z_RLE,
    // Large tables are slow to set up, and quicker after that.
    ...(filtered.length < 1 << 17 ? { windowBits: 9 } : { windowBits: 15, memLevel: 9 }),
    chunkSize: Math.max(1024, filtered.length >> 1),
  });
  return file(raster, bytesPerPixel(raster) === 1 ? PIXELS.grey : PIXELS.rgb, pixels);
}

/** White where the raster holds 1, and transparent where it holds 0. */
export function encodeMask(raster: Raster): Uint8Array {
  const { data, width, height } = raster;
  const row = 1 + Math.ceil(width / 8);
  const bits = new Uint8Array(row * height);
  for (let y = 0, from = 0; y < height; y++)
    for (let x = 0; x < width; x++) bits[y * row + 1 + (x >> 3)] |= data[from++] << (7 - (x & 7));
  const palette = [...chunk("PLTE", new Uint8Array(6).fill(255)), ...chunk("tRNS", Uint8Array.of(0))];
  return file(raster, PIXELS.mask, deflateSync(bits), palette);
}

function file(
  { width, height }: Raster,
  kind: number[],
  pixels: Uint8Array,
  palette: Uint8Array[] = [],
): Uint8Array {
  return Buffer.concat([
    SIGNATURE,
    ...chunk("IHDR", Buffer.from([...uint32(width), ...uint32(height), ...kind, 0, 0, 0])),
    ...palette,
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
