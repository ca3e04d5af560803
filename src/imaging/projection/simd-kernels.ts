/** WebAssembly for maxima and minima of 8- and 16-bit integers. Addresses are in the module's memory. */
import { compileSimd, type Simd } from "../simd.ts";

/** `high` is used only where the values' two bytes lie apart. */
type Kernel = (target: number, source: number, high: number, count: number) => void;

export type Kernels = Simd<Functions>;

interface Functions {
  whole: Kernel;
  split?: Kernel;
  /** Folds a plane into a tile and into `columns`, and writes each row's result. A row is at least one vector. */
  plane(tile: number, plane: number, columns: number, rows: number, rowBytes: number, height: number): void;
}

function kernelText(
  name: string,
  bytes: number,
  instruction: string,
  load: string,
  sourceStep: number,
): string {
  const lanes = 16 / bytes;
  const type = `i${8 * bytes}x${lanes}`;
  return `
    (func (export "${name}") (param $target i32) (param $source i32) (param $high i32) (param $count i32)
      (local $old v128) (local $new v128)
      (loop $next
        (local.set $old (v128.load (local.get $target)))
        (local.set $new (${type}.${instruction} (local.get $old) ${load}))
        (if (i32.lt_s (local.get $count) (i32.const ${lanes})) (then
          (local.set $new (v128.bitselect (local.get $new) (local.get $old)
            (${type}.lt_s (v128.const ${type} ${[...Array(lanes).keys()].join(" ")}) (${type}.splat (local.get $count)))))))
        (v128.store (local.get $target) (local.get $new))
        (local.set $target (i32.add (local.get $target) (i32.const 16)))
        (local.set $source (i32.add (local.get $source) (i32.const ${sourceStep})))
        (local.set $high (i32.add (local.get $high) (i32.const ${sourceStep})))
        (br_if $next (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const ${lanes}))) (i32.const 0)))))`;
}

function planeKernelText(bytes: number, instruction: string): string {
  const fold = `i${8 * bytes}x${16 / bytes}.${instruction}`;
  const foldAt = (base: string): string => `
    (local.set $to (i32.add (local.get $${base}) (local.get $at)))
    (v128.store (local.get $to) (${fold} (v128.load (local.get $to)) (local.get $new)))`;
  const halve = (distance: number): string => `
    (local.set $row (${fold} (local.get $row) (i8x16.shuffle
      ${Array.from({ length: 16 }, (_, lane) => lane ^ distance).join(" ")} (local.get $row) (local.get $row))))`;
  // A row is read from its end. Its first vector overlaps the next, which changes no maximum.
  return `
    (func (export "plane") (param $tile i32) (param $plane i32) (param $columns i32) (param $rows i32)
      (param $rowBytes i32) (param $height i32)
      (local $at i32) (local $to i32) (local $last i32) (local $new v128) (local $row v128)
      (local.set $last (i32.sub (local.get $rowBytes) (i32.const 16)))
      (loop $down
        (local.set $at (local.get $last))
        (local.set $row (v128.load (local.get $plane)))
        (loop $across
          (local.set $new (v128.load (i32.add (local.get $plane) (local.get $at))))
          (local.set $row (${fold} (local.get $row) (local.get $new)))
          ${foldAt("tile")} ${foldAt("columns")}
          (br_if $across (i32.ge_s (local.tee $at (i32.sub (local.get $at) (i32.const 16))) (i32.const 0)))
          (if (i32.gt_s (local.get $at) (i32.const -16)) (then (local.set $at (i32.const 0)) (br $across))))
        ${[8, 4, 2, 1]
          .filter((distance) => distance >= bytes)
          .map(halve)
          .join("")}
        (i32.store${8 * bytes} (local.get $rows) (i32x4.extract_lane 0 (local.get $row)))
        (local.set $rows (i32.add (local.get $rows) (i32.const ${bytes})))
        (local.set $tile (i32.add (local.get $tile) (local.get $rowBytes)))
        (local.set $plane (i32.add (local.get $plane) (local.get $rowBytes)))
        (br_if $down (local.tee $height (i32.sub (local.get $height) (i32.const 1))))))`;
}

export function compileKernels(bytes: number, instruction: string): Kernels | undefined {
  const interleaved = `(i8x16.shuffle 0 16 1 17 2 18 3 19 4 20 5 21 6 22 7 23
    (v128.load (local.get $source)) (v128.load (local.get $high)))`;
  return compileSimd<Functions>(`
    ${kernelText("whole", bytes, instruction, "(v128.load (local.get $source))", 16)}
    ${planeKernelText(bytes, instruction)}
    ${bytes === 2 ? kernelText("split", bytes, instruction, interleaved, 8) : ""}`);
}
