/** Our block-by-block path against zarrita's array, from a chunk's stored bytes to its projection. */

import { execFileSync } from "node:child_process";
import { createAccumulator, foldChunkPlane } from "../../src/imaging/projection/accumulator.ts";
import { simdFold } from "../../src/imaging/projection/simd-fold.ts";
import { parseArray } from "../../src/ngff/array.ts";
import { decodeChunk, openArray } from "../../src/zarr/array.ts";
import { type Blocks, bloscBlocks } from "../../src/zarr/blocks.ts";
import { ChunkReader } from "../../src/zarr/chunk-reader.ts";
import { bytesOf, swapBytes } from "../../src/zarr/values.ts";
import { printPair, processorTimes } from "./measure.ts";
import { spotsOverNoise } from "./specimen.ts";
import { python } from "./stores.ts";

const DEPTH = 8;
const EDGE = 256;
const PLANES = { maximum: [...Array(DEPTH).keys()], slice: [DEPTH / 2] };
const COMPRESS = `import sys, numcodecs, numpy
values = numpy.frombuffer(sys.stdin.buffer.read(), sys.argv[2])
sys.stdout.buffer.write(numcodecs.Blosc(sys.argv[1]).encode(values))`;

export async function benchDecoding(rounds: number): Promise<void> {
  const specimen = spotsOverNoise(DEPTH, EDGE);
  const arrays = {
    "|u1": Uint8Array.from(specimen, (value) => value >> 4),
    "<u2": specimen,
    ">u2": swapBytes(bytesOf(specimen), 2),
    "<f4": Float32Array.from(specimen, (value) => value / 7),
  };
  console.log(
    `\nA Blosc chunk of ${DEPTH} × ${EDGE} × ${EDGE}, decoded and folded: by zarrita, by blocks, and the ratio`,
  );
  for (const [dtype, values] of Object.entries(arrays)) {
    for (const compressor of ["lz4", "zstd"]) {
      // Python's, since the JavaScript encoder shuffles every type as four bytes.
      const options = { input: bytesOf(values), maxBuffer: 1 << 28 };
      const bytes = execFileSync(python, ["-c", COMPRESS, compressor, dtype], options);
      const shape = [DEPTH, EDGE, EDGE];
      const metadata = parseArray({ shape, chunks: shape, dtype, compressor: { id: "blosc" } });
      const level = { path: "", scale: [], translation: [], ...metadata };
      const array = openArray(new ChunkReader({ isRemote: false, read: async () => undefined }, "", level));
      const simd = simdFold(level.encoding.dtype, "max");
      const tile = createAccumulator("max", level.encoding.dtype, EDGE, EDGE);
      for (const [method, zs] of Object.entries(PLANES)) {
        const fold = (blocks: Blocks): void => {
          const planes = zs.map((z) => ({ blocks, offset: z * EDGE * EDGE, xStride: 1, yStride: EDGE }));
          if (!simd?.chunkPlanes(tile, planes)) for (const plane of planes) foldChunkPlane(tile, plane);
        };
        const general = async () =>
          fold(await decodeChunk(array, { coordinates: [0, 0, 0], key: "", bytes }));
        const fast = async () => fold((await bloscBlocks(level, bytes)) as Blocks);
        printPair(
          `${level.encoding.dtype}${dtype[0] === ">" ? " big-endian" : ""}, ${compressor}, ${method}`,
          await processorTimes([general, fast], rounds),
        );
      }
    }
  }
}
