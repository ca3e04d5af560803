/**
 * Maxima and minima of 8- and 16-bit integers, in vector instructions, which JavaScript lacks.
 * `foldChunkPlane` gives the same values for every type.
 */
import { integerRange } from "../../ngff/data-types.ts";
import type { DataType } from "../../ngff/model.ts";
import { bytesOf, VALUES_OF, type Values } from "../../zarr/values.ts";
import { heapOf } from "../simd.ts";
import { type Accumulator, type ChunkPlane, forEachRun } from "./accumulator.ts";
import type { FoldOperation } from "./plan.ts";
import { compileKernels, type Kernels } from "./simd-kernels.ts";

/** Within one plane, folds `count` values at `from` into those at `to`. Needs `to < from` and `count > 0`. */
export type FoldRun = (to: number, from: number, count: number) => void;

/** One plane by itself, with the result of each of its columns and rows. Valid only during the visit. */
export interface FoldedPlane {
  plane: Values;
  columns: Values;
  rows: Values;
  foldRun?: FoldRun;
}

type VisitPlane = (index: number, folded: FoldedPlane) => void;
export type FoldPlanes = (target: Accumulator, chunkPlanes: ChunkPlane[], visit: VisitPlane) => boolean;

/** Each folds planes of one chunk into an accumulator, or gives false where their size or order does not suit. */
export interface SimdFold {
  chunkPlanes(target: Accumulator, chunkPlanes: ChunkPlane[]): boolean;
  planes: FoldPlanes;
}

/** WebAssembly memory never shrinks, so larger tiles are folded in JavaScript. */
const MOST_BYTES = 32 << 20;
const VECTOR = 16;
/** The last vector of a run reaches past its end, and leaves what is there as it was. */
const SLACK = 32;

const loaded = new Map<string, SimdFold | undefined>();

/** Undefined for a type or operation that has no such instruction. */
export function simdFold(dtype: DataType, operation: FoldOperation): SimdFold | undefined {
  const [, unsigned, bits] = /^(u?)int(8|16)$/.exec(dtype) ?? [];
  if (!bits || operation === "mean") return undefined;
  const key = dtype + operation;
  if (!loaded.has(key)) {
    const kernels = compileKernels(Number(bits) / 8, `${operation}_${unsigned ? "u" : "s"}`);
    loaded.set(
      key,
      kernels && {
        chunkPlanes: (target, chunkPlanes) => foldChunkPlanes(kernels, target, chunkPlanes),
        planes: (target, chunkPlanes, visit) => foldPlanes(kernels, dtype, target, chunkPlanes, visit),
      },
    );
  }
  return loaded.get(key);
}

function foldChunkPlanes(kernels: Kernels, target: Accumulator, chunkPlanes: ChunkPlane[]): boolean {
  const tile = bytesOf(target.data);
  const fold = prepare(kernels, target, chunkPlanes[0], tile.length + SLACK);
  if (!fold) return false;
  for (const chunkPlane of chunkPlanes) fold(chunkPlane, 0);
  tile.set(new Uint8Array(kernels.memory.buffer, 0, tile.length));
  return true;
}

/** The memory holds the tile, a plane, its columns, its rows, and then a block. */
function foldPlanes(
  kernels: Kernels,
  dtype: DataType,
  target: Accumulator,
  chunkPlanes: ChunkPlane[],
  visit: VisitPlane,
): boolean {
  const { width, height, operation, data } = target;
  const tile = bytesOf(data);
  const size = data.BYTES_PER_ELEMENT;
  const rowBytes = width * size;
  const after = (start: number, bytes: number): number => start + Math.ceil(bytes / VECTOR) * VECTOR + SLACK;
  const planeAt = after(0, tile.length);
  const columnsAt = after(planeAt, tile.length);
  const rowsAt = after(columnsAt, rowBytes);
  const fold = rowBytes >= VECTOR && prepare(kernels, target, chunkPlanes[0], after(rowsAt, height * size));
  if (!fold) return false;
  const valuesAt = (at: number, length: number): Values =>
    new VALUES_OF[dtype](kernels.memory.buffer, at, length);
  const [plane, columns, rows] = [
    valuesAt(planeAt, data.length),
    valuesAt(columnsAt, width),
    valuesAt(rowsAt, height),
  ];
  const foldRun: FoldRun = (to, from, count) =>
    kernels.whole(planeAt + to * size, planeAt + from * size, 0, count);
  const start = integerRange(dtype)?.[operation === "max" ? 0 : 1] ?? 0;
  for (const [index, chunkPlane] of chunkPlanes.entries()) {
    plane.fill(start);
    columns.fill(start);
    fold(chunkPlane, planeAt);
    kernels.plane(0, planeAt, columnsAt, rowsAt, rowBytes, height);
    visit(index, { plane, columns, rows, foldRun });
  }
  data.set(valuesAt(0, data.length));
  return true;
}

/** Copies the tile in, makes room for a block at `base`, and returns a function that folds a plane. */
function prepare(
  { memory, whole, split }: Kernels,
  target: Accumulator,
  { blocks, xStride }: ChunkPlane,
  base: number,
): ((chunkPlane: ChunkPlane, address: number) => void) | undefined {
  const size = target.data.BYTES_PER_ELEMENT;
  const needed = base + blocks.length * size + SLACK;
  if (xStride !== 1 || needed > MOST_BYTES) return undefined;
  const heap = heapOf(memory, needed);
  heap.set(bytesOf(target.data));
  let current = -1;
  let isSplit = false;
  return (chunkPlane, address) =>
    forEachRun(target, chunkPlane, (to, index, start, length) => {
      if (index !== current) {
        const planes = split && blocks.bytePlanesAt?.(index);
        heap.set(planes?.[0] ?? bytesOf(blocks.at(index)), base);
        if (planes) heap.set(planes[1], base + blocks.length);
        [current, isSplit] = [index, !!planes];
      }
      if (split && isSplit) split(address + to * size, base + start, base + blocks.length + start, length);
      else whole(address + to * size, base + start * size, 0, length);
    });
}
