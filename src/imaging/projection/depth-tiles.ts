import { type Plane, VALUES_OF, type Values } from "../../zarr/values.ts";
import {
  type Accumulator,
  type ChunkPlane,
  copyChunkPlane,
  createAccumulator,
  foldIntoBins,
} from "./accumulator.ts";
import type { DepthPlan } from "./depth-plan.ts";
import type { Patch } from "./fold-chunks.ts";
import type { ChunkSpan, ChunkStack, ProjectionPlan } from "./plan.ts";
import type { FoldedPlane, FoldPlanes, FoldRun } from "./simd-fold.ts";

/** One chunk stack's share of one channel's frames and side views, gathered as its maximum is. */
export class DepthTiles {
  readonly #plan: ProjectionPlan;
  readonly #depth: DepthPlan;
  readonly #stack: ChunkStack;
  readonly #output: number;
  readonly #frames: Patch[] = [];
  /** A row for each of the chunk stack's planes. */
  readonly #xz: Accumulator;
  readonly #yz: Accumulator;

  constructor(plan: ProjectionPlan, depth: DepthPlan, stack: ChunkStack, output: number) {
    this.#plan = plan;
    this.#depth = depth;
    this.#stack = stack;
    this.#output = output;
    const planes = stack.zs.reduce((sum, { length }) => sum + length, 0);
    this.#xz = this.#create(stack.x.length, planes);
    this.#yz = this.#create(stack.y.length, planes);
  }

  /** Folds the planes of one chunk into the tile too. */
  add(tile: Accumulator, chunkPlanes: ChunkPlane[], z: ChunkSpan, foldBySimd: FoldPlanes | undefined): void {
    const first = z.target - this.#stack.zs[0].target;
    const visit = (index: number, folded: FoldedPlane): void => {
      this.#xz.data.set(folded.columns, (first + index) * tile.width);
      this.#yz.data.set(folded.rows, (first + index) * tile.height);
      this.#addFrame(z.target + index, (frame) => this.#pool(frame, folded));
    };
    if (foldBySimd?.(tile, chunkPlanes, visit)) return;
    const plane = { ...tile, data: tile.data.slice() };
    for (const [index, chunkPlane] of chunkPlanes.entries()) {
      const [columns, rows] = [tile.width, tile.height].map((length) => this.#create(length, 1).data);
      copyChunkPlane(plane, chunkPlane);
      foldPlane(plane.data, tile.data, columns, rows);
      visit(index, { plane: plane.data, columns, rows });
    }
  }

  addAbsent(z: ChunkSpan): void {
    const { dtype, fillValue } = this.#plan.request.level.encoding;
    const [fill] = new VALUES_OF[dtype](1).fill(Number(fillValue));
    const first = z.target - this.#stack.zs[0].target;
    for (const { data, width } of [this.#xz, this.#yz])
      data.fill(fill, first * width, (first + z.length) * width);
    for (let index = 0; index < z.length; index++)
      this.#addFrame(z.target + index, ({ data }) => data.fill(fill));
  }

  patches(): Patch[] {
    const { sideBin } = this.#depth;
    if (sideBin === undefined) return this.#frames;
    const { x, y, zs } = this.#stack;
    const sides = (["xz", "yz"] as const).map((part, axis): Patch => {
      const tile = [this.#xz, this.#yz][axis];
      const corner: [number, number] = [[x, y][axis].target, zs[0].target];
      const bin: [number, number] = [this.#plan.bin[axis], sideBin];
      const patch = this.#patchFor(corner, tile.width, tile.height, bin);
      if (bin[0] * bin[1] === 1) return { ...patch, part, values: tile };
      foldIntoBins(patch.values, tile, corner, bin);
      return { ...patch, part };
    });
    return [...this.#frames, ...sides];
  }

  #addFrame(z: number, draw: (frame: Accumulator) => void): void {
    const { frames, frameBin, frameHeight } = this.#depth;
    const index = frames.indexOf(z);
    if (index < 0) return;
    const { x, y } = this.#stack;
    const patch = this.#patchFor([x.target, y.target], x.length, y.length, frameBin);
    draw(patch.values);
    this.#frames.push({ ...patch, part: "frames", y: patch.y + index * frameHeight });
  }

  /** It may overwrite the plane. */
  #pool(frame: Accumulator, { plane, foldRun }: FoldedPlane): void {
    const { x, y } = this.#stack;
    const bin = this.#depth.frameBin;
    const tile = { operation: "max", data: plane, width: x.length, height: y.length } as const;
    if (bin[0] * bin[1] === 1) frame.data.set(plane);
    else if (foldRun) poolInPlace(frame, tile, [x.target, y.target], bin, foldRun);
    else foldIntoBins(frame, tile, [x.target, y.target], bin);
  }

  /** The bins that a rectangle touches. */
  #patchFor([x, y]: number[], width: number, height: number, [binX, binY]: number[]): Patch {
    const [left, top] = [Math.floor(x / binX), Math.floor(y / binY)];
    const values = this.#create(Math.ceil((x + width) / binX) - left, Math.ceil((y + height) / binY) - top);
    return { output: this.#output, x: left, y: top, values };
  }

  #create(width: number, height: number): Accumulator {
    return createAccumulator("max", this.#plan.request.level.encoding.dtype, width, height);
  }
}

/** Updates the maxima of the tile, and of each column and row. NaN counts as no value. */
function foldPlane(plane: Values, tile: Values, columns: Values, rows: Values): void {
  for (let y = 0, at = 0; y < rows.length; y++) {
    let most = rows[y];
    for (let x = 0; x < columns.length; x++, at++) {
      const value = plane[at];
      if (value > tile[at] || Number.isNaN(tile[at])) tile[at] = value;
      if (value > columns[x] || Number.isNaN(columns[x])) columns[x] = value;
      if (value > most || Number.isNaN(most)) most = value;
    }
    rows[y] = most;
  }
}

/** Like `foldIntoBins`, but most of the work is done in vectors, and the plane is overwritten. */
function poolInPlace(
  target: Accumulator,
  { data, width, height }: Plane,
  [x, y]: [number, number],
  [binX, binY]: [number, number],
  foldRun: FoldRun,
): void {
  const firstBin = Math.min(width, binX - (x % binX));
  const bins = target.data;
  for (let row = 0, top = 0, to = 0; top < height; row++) {
    const bottom = Math.min(height, (row + 1) * binY - (y % binY));
    const start = top * width;
    for (let below = top + 1; below < bottom; below++) foldRun(start, below * width, width);
    let most = data[start];
    for (let at = start + 1; at < start + firstBin; at++) most = Math.max(most, data[at]);
    bins[to++] = most;
    // After n passes, each value is the maximum of itself and the next n.
    for (let pass = 1; pass < binX; pass++) foldRun(start, start + 1, width - 1);
    for (let at = start + firstBin, end = start + width; at < end; at += binX) bins[to++] = data[at];
    top = bottom;
  }
}
