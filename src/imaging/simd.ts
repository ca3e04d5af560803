/** Vector instructions, which JavaScript lacks, through WebAssembly. Each use has a plain twin for where it is refused. */
import compile from "watr/compile";

const PAGE = 1 << 16;

export type Simd<Functions> = Functions & { memory: WebAssembly.Memory };

/** `functions` is WebAssembly text. Addresses are in the module's own memory. */
export function compileSimd<Functions>(functions: string): Simd<Functions> | undefined {
  const binary = compile(`(module (memory (export "memory") 1) ${functions})`) as Uint8Array<ArrayBuffer>;
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(binary)).exports as unknown as Simd<Functions>;
  } catch (error) {
    // WebAssembly reserves gigabytes of addresses, which a cluster's limit on virtual memory may refuse.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The memory's bytes, grown to at least `length`. Growing empties every earlier view of them. */
export function heapOf(memory: WebAssembly.Memory, length: number): Uint8Array<ArrayBuffer> {
  const missing = length - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE));
  return new Uint8Array(memory.buffer);
}

/** WebAssembly text that adds to a local, and gives the sum. */
export function advanced(local: string, step: number | string): string {
  const amount = typeof step === "number" ? `(i32.const ${step})` : step;
  return `(local.tee $${local} (i32.add (local.get $${local}) ${amount}))`;
}
