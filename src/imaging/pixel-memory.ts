/**
 * Reuses the memory of pictures, which in one collection mostly have one size. Left to the garbage collector,
 * each few pictures would set off a full collection, and the system would have to clear fresh pages.
 */
type Movable = ArrayBufferLike & { transfer?(): ArrayBuffer };

const LEAST_BYTES = 64 << 10;
const MOST_SPARE_BYTES = 48 << 20;

/** The oldest first. */
const spare: ArrayBuffer[] = [];
let spareBytes = 0;

/** It may hold an earlier picture's bytes. */
export function pixelMemory(length: number): ArrayBuffer {
  const at = spare.findLastIndex(({ byteLength }) => byteLength === length);
  if (at < 0) return new ArrayBuffer(length);
  spareBytes -= length;
  return spare.splice(at, 1)[0];
}

/** For pixels that nothing will read again. Every view of them becomes empty, so none can show another picture. */
export function release(...images: { data: { buffer: Movable } }[]): void {
  for (const { data } of images) {
    // Node 20 cannot move a buffer, and is only slower for it.
    const moved = data.buffer.byteLength >= LEAST_BYTES && data.buffer.transfer?.();
    if (!moved || moved.byteLength > MOST_SPARE_BYTES) continue;
    spare.push(moved);
    spareBytes += moved.byteLength;
    while (spareBytes > MOST_SPARE_BYTES) spareBytes -= (spare.shift() as ArrayBuffer).byteLength;
  }
}
