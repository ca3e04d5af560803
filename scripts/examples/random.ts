import { createHash } from "node:crypto";

export const TAU = 2 * Math.PI;

/** Xorshift, seeded by a name, so that adding one example changes no other. */
export class Random {
  #state: number;

  constructor(seed: string) {
    this.#state = createHash("sha256").update(seed).digest().readInt32LE() | 1;
  }

  bits(): number {
    let state = this.#state;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    this.#state = state;
    return state;
  }

  between(low: number, high: number): number {
    return low + (high - low) * (this.bits() / 2 ** 32 + 0.5);
  }

  below(count: number): number {
    return Math.floor(this.between(0, count));
  }

  chance(probability: number): boolean {
    return this.between(0, 1) < probability;
  }

  angle(): number {
    return this.between(0, TAU);
  }

  /** Nearly Gaussian, from the sum of four bytes: cheap enough to draw for every voxel. */
  normal(): number {
    const bits = this.bits();
    return ((bits & 255) + ((bits >>> 8) & 255) + ((bits >>> 16) & 255) + (bits >>> 24) - 510) / 147.8;
  }
}
