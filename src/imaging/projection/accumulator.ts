import { integerRange } from "../../ngff/data-types.ts";
import type { DataType } from "../../ngff/model.ts";
import type { Blocks } from "../../zarr/blocks.ts";
import { type Plane, VALUES_OF, type Values } from "../../zarr/values.ts";
import type { FoldOperation } from "./plan.ts";

/** A rectangle of running maxima, minima or sums. NaN counts as no value. Plain data, so it can cross threads. */
export interface Accumulator extends Plane {
  operation: FoldOperation;
  /** For a mean: how many values each sum holds. */
  counts?: Float64Array;
}

/** A rectangle within a chunk. It may span several blocks only if `xStride` is 1. */
export interface ChunkPlane {
  blocks: Blocks;
  offset: number;
  xStride: number;
  yStride: number;
}

export function createAccumulator(
  operation: FoldOperation,
  dtype: DataType,
  width: number,
  height: number,
): Accumulator {
  const size = width * height;
  if (operation === "mean") {
    return { operation, width, height, data: new Float64Array(size), counts: new Float64Array(size) };
  }
  const start = integerRange(dtype)?.[operation === "max" ? 0 : 1] ?? Number.NaN;
  const data = new VALUES_OF[dtype](size);
  return { operation, width, height, data: start === 0 ? data : data.fill(start) };
}

/** Folds in a chunk's plane of the accumulator's own size. */
export function foldChunkPlane(target: Accumulator, chunkPlane: ChunkPlane): void {
  forEachRun(target, chunkPlane, (to, block, start, length) =>
    foldRow(target, to, chunkPlane.blocks.at(block), start, chunkPlane.xStride, length),
  );
}

export function copyChunkPlane(target: Accumulator, chunkPlane: ChunkPlane): void {
  const { blocks, xStride } = chunkPlane;
  forEachRun(target, chunkPlane, (to, block, start, length) => {
    const source = blocks.at(block);
    if (xStride === 1) target.data.set(source.subarray(start, start + length), to);
    else for (let i = 0; i < length; i++) target.data[to + i] = source[start + i * xStride];
  });
}

/** Cuts a chunk's plane into runs that each lie in one block, and says where in the accumulator each goes. */
export function forEachRun(
  target: Accumulator,
  { blocks, offset, xStride, yStride }: ChunkPlane,
  visit: (to: number, block: number, start: number, length: number) => void,
): void {
  // Rows that follow on without a gap are one long row.
  const isOneRun = xStride === 1 && yStride === target.width;
  const [width, height] = isOneRun ? [target.width * target.height, 1] : [target.width, target.height];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; ) {
      const from = offset + y * yStride + x;
      const block = Math.floor(from / blocks.length);
      const start = from - block * blocks.length;
      const length = xStride === 1 ? Math.min(width - x, blocks.length - start) : width;
      visit(y * width + x, block, start, length);
      x += length;
    }
  }
}

/** Folds a smaller accumulator in, with its corner at x, y. With `isFirst`, it is just copied. */
export function mergeAt(
  target: Accumulator,
  patch: Accumulator,
  x: number,
  y: number,
  isFirst: boolean,
): void {
  for (let row = 0; row < patch.height; row++) {
    const to = (y + row) * target.width + x;
    const from = row * patch.width;
    if (isFirst && !target.counts) {
      target.data.set(patch.data.subarray(from, from + patch.width), to);
      continue;
    }
    if (!target.counts || !patch.counts) {
      foldRow(target, to, patch.data, from, 1, patch.width);
      continue;
    }
    for (let i = 0; i < patch.width; i++) {
      target.data[to + i] += patch.data[from + i];
      target.counts[to + i] += patch.counts[from + i];
    }
  }
}

/** Shrinks a tile whose corner lies at x, y. `target` holds just the bins that the tile touches. */
export function foldIntoBins(
  target: Accumulator,
  tile: Accumulator,
  [x, y]: [number, number],
  [binX, binY]: [number, number],
): void {
  const { data, counts, operation } = target;
  const columns = Int32Array.from({ length: tile.width }, (_, i) => Math.floor(((x % binX) + i) / binX));
  for (let row = 0, from = 0; row < tile.height; row++) {
    const start = Math.floor(((y % binY) + row) / binY) * target.width;
    for (let i = 0; i < tile.width; i++, from++) {
      const to = start + columns[i];
      const value = tile.data[from];
      if (counts && tile.counts) {
        data[to] += value;
        counts[to] += tile.counts[from];
      } else if (Number.isNaN(data[to]) || (operation === "max" ? value > data[to] : value < data[to])) {
        data[to] = value;
      }
    }
  }
}

export function finish({ data, counts, width, height }: Accumulator): Plane {
  if (counts) for (let i = 0; i < data.length; i++) data[i] /= counts[i];
  return { data, width, height };
}

function foldRow(
  target: Accumulator,
  start: number,
  source: Values,
  from: number,
  step: number,
  length: number,
): void {
  const { data, counts } = target;
  const end = start + length;
  if (counts) {
    for (let to = start, at = from; to < end; to++, at += step) {
      if (Number.isNaN(source[at])) continue;
      data[to] += source[at];
      counts[to]++;
    }
  } else if (target.operation === "max") {
    for (let to = start, at = from; to < end; to++, at += step) {
      if (source[at] > data[to] || Number.isNaN(data[to])) data[to] = source[at];
    }
  } else {
    for (let to = start, at = from; to < end; to++, at += step) {
      if (source[at] < data[to] || Number.isNaN(data[to])) data[to] = source[at];
    }
  }
}
