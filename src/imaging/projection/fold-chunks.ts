import { readAhead } from "../../read-ahead.ts";
import { ConfirmingSource, metadataKeys } from "../../zarr/absences.ts";
import type { ZarrArray } from "../../zarr/array.ts";
import { type Blocks, bloscBlocks, oneBlock } from "../../zarr/blocks.ts";
import {
  type ByteSource,
  ChunkReader,
  corruptChunk,
  type Stamps,
  type StoredChunk,
} from "../../zarr/chunk-reader.ts";
import { VALUES_OF } from "../../zarr/values.ts";
import { type Accumulator, copyChunkPlane, createAccumulator, foldChunkPlane, foldIntoBins } from "./accumulator.ts";
import { DepthTiles } from "./depth-tiles.ts";
import {
  type ChunkSpan,
  type ChunkStack,
  type ProjectionPlan,
  type ProjectionRequest,
  stackAt,
} from "./plan.ts";
import { type SimdFold, simdFold } from "./simd-fold.ts";

/** One chunk stack's share of one channel's result. */
export interface Patch {
  output: number;
  /** Set for a share of what the plan's `depth` asks for. */
  part?: "frames" | "xz" | "yz";
  x: number;
  y: number;
  values: Accumulator;
}

export interface FoldResults {
  patches: Patch[];
  /** How many of the chunks existed. */
  present: number;
  absent: number;
  stamps: Stamps;
  warnings: string[];
}

const READ_AHEAD_BYTES = 32 << 20;

/** Reads and folds the chunk stacks from `first` up to `end`. Only a few chunks are in memory at a time. */
export async function foldChunkStacks(
  source: ByteSource,
  plan: ProjectionPlan,
  first: number,
  end: number,
): Promise<FoldResults> {
  const { group, level } = plan.request;
  const confirming = new ConfirmingSource(source, metadataKeys(group, level));
  const reader = new ChunkReader(confirming, group, level);
  const stacks = Array.from({ length: end - first }, (_, index) => stackAt(plan, first + index));
  const wanted = stacks.flatMap((stack) => stack.zs.map((z) => coordinatesOf(plan, stack, z)));
  const ahead = Math.min(source.isRemote ? 32 : 2, Math.ceil(READ_AHEAD_BYTES / plan.chunkBytes));
  const chunks = readAhead(wanted, ahead, (coordinates) => reader.read(coordinates));
  const patches: Patch[] = [];
  const decode = decoderFor(reader, plan.request);
  let present = 0;
  for (const stack of stacks) {
    const tiles = new StackTiles(plan, stack);
    for (const z of stack.zs) {
      const chunk = (await chunks.next()).value as StoredChunk | undefined;
      if (!chunk) {
        tiles.addAbsent(z);
        continue;
      }
      const simd = simdFold(level.encoding.dtype, plan.operation);
      try {
        tiles.add(await decode(chunk), z, simd);
      } catch (error) {
        throw corruptChunk(chunk.key, error);
      }
      chunk.recycle?.();
      present++;
    }
    patches.push(...tiles.patches());
  }
  await confirming.confirm();
  return {
    patches,
    present,
    absent: wanted.length - present,
    stamps: reader.stamps,
    warnings: [...reader.warnings],
  };
}

function decoderFor(
  reader: ChunkReader,
  { roles, method }: ProjectionRequest,
): (chunk: StoredChunk) => Promise<Blocks> {
  const { dtype, codecs } = reader.level.encoding;
  const isZstd = codecs.some(({ configuration }) => configuration.cname === "zstd");
  // Only where `npm run bench -- decoding` shows blocks at least a fifth faster than zarrita.
  const prefersBlocks = method === "slice" || dtype.endsWith("int16") || (dtype.endsWith("int8") && isZstd);
  let array: ZarrArray | undefined;
  return async (chunk) => {
    const blocks = prefersBlocks ? await bloscBlocks(reader.level, chunk.bytes) : undefined;
    // Blocks are decoded in order, so they suit only planes whose rows follow one another.
    if (blocks?.strides[roles.x] === 1 && blocks.strides[roles.y] === reader.level.chunks[roles.x])
      return blocks;
    // Opened only now: zarrita takes time to load, and an array with no chunks may have any codec.
    const { decodeChunk, openArray } = await import("../../zarr/array.ts");
    array ??= openArray(reader);
    return decodeChunk(array, chunk);
  };
}

function coordinatesOf(
  { request: { level, roles, t, at } }: ProjectionPlan,
  stack: ChunkStack,
  z: ChunkSpan,
): number[] {
  const coordinates = level.chunks.map((size, axis) => Math.floor((at?.[axis] ?? 0) / size));
  coordinates[roles.x] = stack.x.chunk;
  coordinates[roles.y] = stack.y.chunk;
  if (roles.z !== undefined) coordinates[roles.z] = z.chunk;
  if (roles.c !== undefined) coordinates[roles.c] = stack.channels.chunk;
  if (roles.t !== undefined) coordinates[roles.t] = Math.floor(t / level.chunks[roles.t]);
  return coordinates;
}

/** The running result of one chunk stack: a tile for each of its channels. */
class StackTiles {
  readonly #plan: ProjectionPlan;
  readonly #stack: ChunkStack;
  readonly #depths: DepthTiles[] | undefined;
  #tiles: Accumulator[] | undefined;
  #absentPlanes = 0;

  constructor(plan: ProjectionPlan, stack: ChunkStack) {
    this.#plan = plan;
    this.#stack = stack;
    const { depth } = plan;
    this.#depths =
      depth && stack.channels.members.map(({ output }) => new DepthTiles(plan, depth, stack, output));
  }

  addAbsent(z: ChunkSpan): void {
    this.#absentPlanes += z.length;
    for (const depth of this.#depths ?? []) depth.addAbsent(z);
  }

  add(blocks: Blocks, z: ChunkSpan, simd: SimdFold | undefined): void {
    const { level, roles, t, at = {} } = this.#plan.request;
    const { x, y, channels } = this.#stack;
    const stride = (axis: number | undefined): number => (axis === undefined ? 0 : blocks.strides[axis]);
    const [xStride, yStride] = [stride(roles.x), stride(roles.y)];
    const time = roles.t === undefined ? 0 : (t % level.chunks[roles.t]) * stride(roles.t);
    let corner = time + x.start * xStride + y.start * yStride;
    for (const [axis, position] of Object.entries(at))
      corner += (position % level.chunks[+axis]) * stride(+axis);
    this.#tiles ??= channels.members.map(() => this.#create(x.length, y.length));
    for (const [member, tile] of this.#tiles.entries()) {
      const first = corner + channels.members[member].offset * stride(roles.c);
      const chunkPlanes = Array.from({ length: z.length }, (_, plane) => ({
        blocks,
        offset: first + (z.start + plane) * stride(roles.z),
        xStride,
        yStride,
      }));
      if (this.#depths) this.#depths[member].add(tile, chunkPlanes, z, simd?.planes);
      else if (simd?.chunkPlanes(tile, chunkPlanes)) continue;
      else if (this.#plan.planes === 1 && !tile.counts) copyChunkPlane(tile, chunkPlanes[0]);
      else for (const chunkPlane of chunkPlanes) foldChunkPlane(tile, chunkPlane);
    }
  }

  patches(): Patch[] {
    const { x, y, channels } = this.#stack;
    const { bin } = this.#plan;
    const [left, top] = [Math.floor(x.target / bin[0]), Math.floor(y.target / bin[1])];
    const width = Math.ceil((x.target + x.length) / bin[0]) - left;
    const height = Math.ceil((y.target + y.length) / bin[1]) - top;
    const patches = channels.members.map(({ output }, member) => {
      const tile = this.#tiles?.[member];
      const needsBinning = tile && (bin[0] > 1 || bin[1] > 1);
      const values = tile && !needsBinning ? tile : this.#create(width, height);
      if (needsBinning) foldIntoBins(values, tile, [x.target, y.target], bin);
      if (this.#absentPlanes > 0) this.#foldFillValue(values, this.#absentPlanes * bin[0] * bin[1]);
      return { output, x: left, y: top, values };
    });
    return [...patches, ...(this.#depths ?? []).flatMap((depth) => depth.patches())];
  }

  #create(width: number, height: number): Accumulator {
    return createAccumulator(this.#plan.operation, this.#plan.request.level.encoding.dtype, width, height);
  }

  #foldFillValue(target: Accumulator, weight: number): void {
    const { dtype, fillValue } = this.#plan.request.level.encoding;
    const data = new VALUES_OF[dtype](1).fill(Number(fillValue));
    if (!target.counts) {
      foldChunkPlane(target, { blocks: oneBlock(data, []), offset: 0, xStride: 0, yStride: 0 });
    } else if (!Number.isNaN(data[0])) {
      for (let i = 0; i < target.data.length; i++) {
        target.data[i] += data[0] * weight;
        target.counts[i] += weight;
      }
    }
  }
}
