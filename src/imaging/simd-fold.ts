/**
 * Maxima and minima of 8- and 16-bit integers, in vector instructions, which JavaScript lacks.
 * `foldSheet` gives the same values for every type.
 */
import type { DataType } from "../ngff/model.ts";
import { type Accumulator, forEachRun, type Sheet } from "./accumulator.ts";
import type { FoldOperation } from "./plan.ts";
import { bytesOf } from "./values.ts";

/** The addresses are in the module's memory. `high` is used only where the values' two bytes lie apart. */
type Kernel = (target: number, source: number, high: number, count: number) => void;
type Kernels = { memory: WebAssembly.Memory; whole: Kernel; split?: Kernel };

/** Folds sheets of one chunk into an accumulator. False where they are too large for it. */
export type FoldSheets = (target: Accumulator, sheets: Sheet[]) => boolean;

/** The module's memory can never shrink again. */
const MOST_BYTES = 32 << 20;
const PAGE = 1 << 16;
/** The last vector of a run reaches past its end, and leaves what is there as it was. */
const SLACK = 32;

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

async function compileKernels(bytes: number, instruction: string): Promise<Kernels | undefined> {
  const { default: compile } = await import("watr/compile");
  const interleaved = `(i8x16.shuffle 0 16 1 17 2 18 3 19 4 20 5 21 6 22 7 23
    (v128.load (local.get $source)) (v128.load (local.get $high)))`;
  const binary = compile(`(module (memory (export "memory") 1)
    ${kernelText("whole", bytes, instruction, "(v128.load (local.get $source))", 16)}
    ${bytes === 2 ? kernelText("split", bytes, instruction, interleaved, 8) : ""})`) as Uint8Array<ArrayBuffer>;
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(binary)).exports as unknown as Kernels;
  } catch (error) {
    // WebAssembly reserves gigabytes of addresses, which a cluster's limit on virtual memory may refuse.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

const loaded = new Map<string, Promise<FoldSheets | undefined>>();

/** Undefined for a type or operation that has no such instruction. */
export function simdFold(
  dtype: DataType,
  operation: FoldOperation,
): Promise<FoldSheets | undefined> | undefined {
  const [, unsigned, bits] = /^(u?)int(8|16)$/.exec(dtype) ?? [];
  if (!bits || operation === "mean") return undefined;
  const key = dtype + operation;
  if (!loaded.has(key)) {
    const kernels = compileKernels(Number(bits) / 8, `${operation}_${unsigned ? "u" : "s"}`);
    loaded.set(
      key,
      kernels.then((ready) => ready && ((target, sheets) => foldWith(ready, target, sheets))),
    );
  }
  return loaded.get(key);
}

function foldWith({ memory, whole, split }: Kernels, target: Accumulator, sheets: Sheet[]): boolean {
  const [{ blocks, xStride }] = sheets;
  const tile = bytesOf(target.data);
  const size = target.data.BYTES_PER_ELEMENT;
  const base = tile.length + SLACK;
  const needed = base + blocks.length * size + SLACK;
  if (xStride !== 1 || needed > MOST_BYTES) return false;
  if (needed > memory.buffer.byteLength) memory.grow(Math.ceil((needed - memory.buffer.byteLength) / PAGE));
  const heap = new Uint8Array(memory.buffer);
  heap.set(tile);
  let current = -1;
  let isSplit = false;
  for (const sheet of sheets) {
    forEachRun(target, sheet, (to, index, start, length) => {
      if (index !== current) {
        const planes = split && blocks.bytePlanesAt?.(index);
        heap.set(planes?.[0] ?? bytesOf(blocks.at(index)), base);
        if (planes) heap.set(planes[1], base + blocks.length);
        [current, isSplit] = [index, !!planes];
      }
      if (split && isSplit) split(to * size, base + start, base + blocks.length + start, length);
      else whole(to * size, base + start * size, 0, length);
    });
  }
  tile.set(heap.subarray(0, tile.length));
  return true;
}
