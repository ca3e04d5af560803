type Detachable = ArrayBufferLike & { transfer?(length: number): unknown };

/**
 * Frees pixels that nothing will read again, and leaves every view of them empty. Left to the garbage collector,
 * each few pictures would set off a full collection. Node 20 cannot do this, and is only slower for it.
 */
export function release(...images: { data: { buffer: Detachable } }[]): void {
  for (const { data } of images) if (data.buffer.byteLength > 0) data.buffer.transfer?.(0);
}
