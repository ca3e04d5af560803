/** Writes Zarr v2 and v3 groups and arrays. zarrita writes neither v2 nor shards. */
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import crc32c from "crc-32/crc32c.js";

export type Format = "v2" | "v3" | "sharded";
export type Pixels = Uint8Array | Uint16Array;

/** Square planes, in C order over the leading dimensions. */
export interface PlaneArray {
  axes: string[];
  leadingShape: number[];
  size: number;
  planes: Pixels[];
}

const CHUNK = 256;
const LEVEL = 1;
const compress = promisify(gzip);

async function write(path: string, content: Uint8Array | object): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, content instanceof Uint8Array ? content : `${JSON.stringify(content, null, 2)}\n`);
}

export async function writeGroup(folder: string, format: Format, ome: object): Promise<void> {
  if (format === "v2") {
    await write(join(folder, ".zgroup"), { zarr_format: 2 });
    await write(join(folder, ".zattrs"), ome);
  } else {
    const attributes = { ome: { version: "0.5", ...ome } };
    await write(join(folder, "zarr.json"), { zarr_format: 3, node_type: "group", attributes });
  }
}

export async function writeArray(folder: string, format: Format, array: PlaneArray): Promise<void> {
  const { leadingShape, size, planes } = array;
  // Every size in use divides evenly, so no chunk needs padding.
  const across = Math.ceil(size / CHUNK);
  const edge = size / across;
  await write(join(folder, format === "v2" ? ".zarray" : "zarr.json"), arrayMetadata(format, array, edge));
  await Promise.all(
    planes.map(async (plane, index) => {
      const base = join(folder, format === "v2" ? "" : "c", ...unravel(index, leadingShape));
      const grid = Array.from({ length: across * across }, (_, n) => unravel(n, [across, across]));
      const chunks = await Promise.all(
        grid.map(([row, column]) =>
          compress(cut(plane, size, edge, Number(row), Number(column)), { level: LEVEL }),
        ),
      );
      if (format === "sharded") await write(join(base, "0", "0"), shard(chunks));
      else await Promise.all(chunks.map((chunk, n) => write(join(base, ...grid[n]), chunk)));
    }),
  );
}

function arrayMetadata(
  format: Format,
  { axes, leadingShape, size, planes }: PlaneArray,
  edge: number,
): object {
  const square = (length: number): number[] => [...leadingShape.map(() => 1), length, length];
  const shape = [...leadingShape, size, size];
  const isByte = planes[0] instanceof Uint8Array;
  if (format === "v2") {
    return {
      zarr_format: 2,
      shape,
      chunks: square(edge),
      dtype: isByte ? "|u1" : "<u2",
      compressor: { id: "gzip", level: LEVEL },
      fill_value: 0,
      filters: null,
      order: "C",
      dimension_separator: "/",
    };
  }
  const bytes = { name: "bytes", configuration: { endian: "little" } };
  const codecs = [bytes, { name: "gzip", configuration: { level: LEVEL } }];
  const sharding = {
    chunk_shape: square(edge),
    codecs,
    index_codecs: [bytes, { name: "crc32c" }],
    index_location: "end",
  };
  return {
    zarr_format: 3,
    node_type: "array",
    shape,
    data_type: isByte ? "uint8" : "uint16",
    chunk_grid: {
      name: "regular",
      configuration: { chunk_shape: square(format === "sharded" ? size : edge) },
    },
    chunk_key_encoding: { name: "default", configuration: { separator: "/" } },
    fill_value: 0,
    codecs: format === "sharded" ? [{ name: "sharding_indexed", configuration: sharding }] : codecs,
    dimension_names: axes,
  };
}

function unravel(index: number, shape: number[]): string[] {
  return shape.map((length, axis) => {
    const stride = shape.slice(axis + 1).reduce((product, next) => product * next, 1);
    return String(Math.floor(index / stride) % length);
  });
}

function cut(plane: Pixels, size: number, edge: number, row: number, column: number): Pixels {
  const chunk = plane.slice(0, edge * edge);
  for (let y = 0; y < edge; y++) {
    const start = (row * edge + y) * size + column * edge;
    chunk.set(plane.subarray(start, start + edge), y * edge);
  }
  return chunk;
}

function shard(chunks: Buffer[]): Buffer {
  const index = Buffer.alloc(16 * chunks.length + 4);
  let offset = 0;
  chunks.forEach((chunk, n) => {
    index.writeBigUInt64LE(BigInt(offset), 16 * n);
    index.writeBigUInt64LE(BigInt(chunk.length), 16 * n + 8);
    offset += chunk.length;
  });
  index.writeInt32LE(crc32c.buf(index.subarray(0, -4)), index.length - 4);
  return Buffer.concat([...chunks, index]);
}
