/** Keeps the most recently used values within a number of bytes, and always the latest one. */
export class ByteCache<Value extends { bytes: Uint8Array }> {
  readonly #values = new Map<string, Value>();
  readonly #capacity: number;
  #size = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get(key: string): Value | undefined {
    const value = this.#values.get(key);
    if (value) this.set(key, value);
    return value;
  }

  set(key: string, value: Value): void {
    this.#delete(key);
    for (const oldest of this.#values.keys()) {
      if (this.#size + value.bytes.length <= this.#capacity) break;
      this.#delete(oldest);
    }
    this.#values.set(key, value);
    this.#size += value.bytes.length;
  }

  #delete(key: string): void {
    this.#size -= this.#values.get(key)?.bytes.length ?? 0;
    this.#values.delete(key);
  }
}
