import { bytesPerPixel, type Raster } from "../contrast/composite.ts";
import { advanced, compileSimd, heapOf } from "../simd.ts";

/** Shrinks a band of rows to one row. The band starts at address 0 of the `heap`, and the result at `to`. */
export interface Pooler {
  heap(length: number): Uint8Array;
  pool(to: number, rows: number, rowBytes: number, binBytes: number, parts: number): void;
}

/** A pixel is read and written as four bytes, of which the last may belong to nothing. */
const SLACK = 4;

// Red, green and blue each have a lane.
const KERNEL = `
  (func (export "pool") (param $to i32) (param $rows i32) (param $rowBytes i32) (param $binBytes i32) (param $parts i32)
    (local $left i32) (local $right i32) (local $at i32) (local $end i32) (local $count i32)
    (local $pixel v128) (local $sum v128) (local $most v128) (local $counts v128)
    (local.set $end (i32.mul (local.get $rows) (local.get $rowBytes)))
    (loop $bins
      (local.set $right (i32.add (local.get $left) (local.get $binBytes)))
      (if (i32.gt_u (local.get $right) (local.get $rowBytes)) (then (local.set $right (local.get $rowBytes))))
      (local.set $sum (local.tee $most (v128.const i32x4 0 0 0 0)))
      (local.set $count (i32.const 0))
      (loop $across
        (local.set $at (local.get $left))
        (loop $down
          (local.set $pixel (i32x4.extend_low_i16x8_u (i16x8.extend_low_i8x16_u (v128.load32_zero (local.get $at)))))
          (local.set $sum (i32x4.add (local.get $sum) (local.get $pixel)))
          (local.set $most (i32x4.max_s (local.get $most) (local.get $pixel)))
          (br_if $down (i32.lt_u ${advanced("at", "(local.get $rowBytes)")} (local.get $end))))
        (drop ${advanced("count", "(local.get $rows)")})
        (br_if $across (i32.lt_u ${advanced("left", "(local.get $parts)")} (local.get $right))))
      (local.set $counts (i32x4.splat (local.get $count)))
      (local.set $pixel (i32x4.add (local.get $sum) (i32x4.mul (local.get $counts) (i32x4.shl (local.get $most) (i32.const 1)))))
      (local.set $pixel (f32x4.add (f32x4.splat (f32.const ${2 ** 23})) (f32x4.div
        (f32x4.convert_i32x4_s (local.get $pixel))
        (f32x4.mul (f32x4.splat (f32.const 3)) (f32x4.convert_i32x4_s (local.get $counts))))))
      (i32.store (local.get $to) (i32x4.extract_lane 0
        (i8x16.shuffle 0 4 8 12 0 4 8 12 0 4 8 12 0 4 8 12 (local.get $pixel) (local.get $pixel))))
      (drop ${advanced("to", "(local.get $parts)")})
      (br_if $bins (i32.lt_u (local.get $left) (local.get $rowBytes)))))`;

export function simdPooler(): Pooler | undefined {
  const simd = compileSimd<Pick<Pooler, "pool">>(KERNEL);
  return simd && { pool: simd.pool, heap: (length) => heapOf(simd.memory, length) };
}

export function plainPooler(): Pooler {
  let bytes = new Uint8ClampedArray();
  return {
    heap(length) {
      bytes = new Uint8ClampedArray(length);
      return new Uint8Array(bytes.buffer);
    },
    pool(start, rows, rowBytes, binBytes, parts) {
      for (let left = 0, to = start; left < rowBytes; left += binBytes) {
        const right = Math.min(rowBytes, left + binBytes);
        for (let part = 0; part < parts; part++) {
          let [sum, most, count] = [0, 0, 0];
          for (let column = left + part; column < right; column += parts) {
            for (let at = column; at < rows * rowBytes; at += rowBytes, count++) {
              sum += bytes[at];
              most = Math.max(most, bytes[at]);
            }
          }
          bytes[to++] = Math.fround((sum + 2 * most * count) / (3 * count));
        }
      }
    },
  };
}

let ownPooler: Pooler | undefined;

/** Shrinks by whole factors, each new pixel two thirds of the way from its block's mean to its brightest. */
export function poolSpots(raster: Raster, xRatio: number, yRatio: number, given?: Pooler): Raster {
  const [binX, binY] = [xRatio, yRatio].map((ratio) => Math.max(1, Math.floor(ratio + 0.25)));
  if (binX === 1 && binY === 1) return raster;
  ownPooler ??= simdPooler() ?? plainPooler();
  const pooler = given ?? ownPooler;
  const width = Math.ceil(raster.width / binX);
  const height = Math.ceil(raster.height / binY);
  const parts = bytesPerPixel(raster);
  const rowBytes = raster.width * parts;
  const to = binY * rowBytes + SLACK;
  const heap = pooler.heap(to + width * parts + SLACK);
  const row = heap.subarray(to, to + width * parts);
  const data = new Uint8Array(row.length * height);
  for (let y = 0; y < height; y++) {
    const band = raster.data.subarray(y * binY * rowBytes, (y + 1) * binY * rowBytes);
    heap.set(band);
    pooler.pool(to, band.length / rowBytes, rowBytes, binX * parts, parts);
    data.set(row, y * row.length);
  }
  return { data, width, height };
}
