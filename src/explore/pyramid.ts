/** The grid of tiles over an image's levels. Map units are pixels of the largest level, across. */
import { aspectOf } from "../imaging/survey/geometry.ts";
import type { ImageMetadata } from "../ngff/model.ts";
import type { Position, Region } from "./reader/requests.ts";

export const TILE = 256;

/** A stored level, or every `step`th pixel of one, where the store lacks a level that small. */
export interface Tier {
  level: number;
  step: number;
  /** How many pixels of the largest level one of its own spans. */
  across: number;
  down: number;
}

/** A part of the image, in pixels of the largest level. */
export type Box = Record<"x" | "y", [first: number, end: number]>;

/** A tier is used until its pixels are this much larger than the screen's. */
const MOST_ENLARGED = 1.25;

export class Pyramid {
  readonly image: ImageMetadata;
  readonly width: number;
  readonly height: number;
  /** A pixel's height over its width. */
  readonly tallness: number;
  /** The coarsest first. */
  readonly tiers: Tier[] = [];

  /** Levels after `lastLevel` are not used. */
  constructor(image: ImageMetadata, lastLevel = image.levels.length - 1) {
    const { roles, levels } = image;
    this.image = image;
    [this.width, this.height] = [image.shape[roles.x], image.shape[roles.y]];
    this.tallness = this.width / this.height / aspectOf(image);
    const stored = levels.slice(0, lastLevel + 1).map(({ shape }, level) => ({
      level,
      step: 1,
      across: this.width / shape[roles.x],
      down: this.height / shape[roles.y],
    }));
    const coarsest = Math.max(this.width, this.height * this.tallness) / TILE;
    for (const [at, tier] of stored.entries()) {
      if (!Number.isFinite(tier.across * tier.down) || tier.across <= (this.tiers[0]?.across ?? 0)) continue;
      const next = stored[at + 1]?.across ?? 1.5 * coarsest;
      for (let step = 1; step === 1 || 1.4 * step * tier.across < Math.min(next, 1.5 * coarsest); step *= 2)
        this.tiers.unshift({ ...tier, step, across: tier.across * step, down: tier.down * step });
    }
  }

  /** The index of the tier for so many pixels of the largest level to one of the screen. */
  tierFor(resolution: number): number {
    const index = this.tiers.findIndex(({ across }) => isFineEnough(across, resolution));
    return index < 0 ? this.tiers.length - 1 : index;
  }

  regionOfTile(tier: number, column: number, row: number): Region {
    const span = TILE * this.tiers[tier].step;
    return this.#clipped(tier, [column * span, (column + 1) * span], [row * span, (row + 1) * span]);
  }

  regionOfBox(tier: number, box: Box): Region {
    const { step, across, down } = this.tiers[tier];
    const scaled = ([first, end]: number[], size: number): number[] => [
      Math.floor((first * step) / size),
      Math.ceil((end * step) / size),
    ];
    return this.#clipped(tier, scaled(box.x, across), scaled(box.y, down));
  }

  /** The decoded bytes of the chunks that hold a region of some channels. */
  costOf({ level, x, y, width, height }: Region, channels: number[]): number {
    const { roles, levels, dtype } = this.image;
    const { chunks } = levels[level];
    const spanned = (first: number, length: number, size: number): number =>
      Math.ceil((first + length) / size) - Math.floor(first / size);
    const layers = new Set(channels.map((channel) => Math.floor(channel / (chunks[roles.c ?? -1] ?? 1))))
      .size;
    const bytes = chunks.reduce((all, size) => all * size, Number(/\d+/.exec(dtype)?.[0] ?? 8) / 8);
    return spanned(x, width, chunks[roles.x]) * spanned(y, height, chunks[roles.y]) * layers * bytes;
  }

  /** The axes that can be stepped through, each with its key in a position. */
  get sliders(): { key: "z" | "t" | number; axis: number; size: number }[] {
    const { roles, shape } = this.image;
    return shape.flatMap((size, axis) => {
      const key = (["z", "t"] as const).find((role) => roles[role] === axis) ?? axis;
      return size > 1 && ![roles.x, roles.y, roles.c].includes(axis) ? { key, axis, size } : [];
    });
  }

  /** One step on from `now`, in the direction that led there. None at the end of the axis. */
  stepAfter(before: Position, now: Position): Position | undefined {
    for (const { key, size } of this.sliders) {
      const way = Math.sign(indexIn(now, key) - indexIn(before, key));
      const index = indexIn(now, key) + way;
      if (way !== 0 && index >= 0 && index < size) return withIndex(now, key, index);
    }
    return undefined;
  }

  #clipped(tier: number, xs: number[], ys: number[]): Region {
    const { level, step } = this.tiers[tier];
    const { roles, levels } = this.image;
    const [[x, width], [y, height]] = [xs, ys].map(([first, end], at) => {
      const size = levels[level].shape[at === 0 ? roles.x : roles.y];
      const start = Math.max(0, Math.min(size - 1, first));
      return [start, Math.max(1, Math.min(size, end) - start)];
    });
    return { level, step, x, y, width, height };
  }
}

export function isFineEnough(tileResolution: number, resolution: number): boolean {
  return tileResolution <= MOST_ENLARGED * resolution;
}

export function indexIn(position: Position, key: "z" | "t" | number): number {
  return typeof key === "number" ? (position.at?.[key] ?? 0) : position[key];
}

export function withIndex(position: Position, key: "z" | "t" | number, index: number): Position {
  return typeof key === "number"
    ? { ...position, at: { ...position.at, [key]: index } }
    : { ...position, [key]: index };
}
