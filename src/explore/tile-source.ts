import DataTileSource from "ol/source/DataTile.js";
import type Tile from "ol/Tile.js";
import TileState from "ol/TileState.js";
import TileGrid from "ol/tilegrid/TileGrid.js";
import { messageOf } from "../errors.ts";
import { isFineEnough, type Pyramid, TILE, type Tier } from "./pyramid.ts";
import { striped, type Texture } from "./textures.ts";

export type LoadTile = (tier: number, column: number, row: number, signal: AbortSignal) => Promise<Texture>;

interface TileRequest {
  controller: AbortController;
  texture: Promise<Texture>;
}

interface Layout {
  pyramid: Pyramid;
  tiers: Pick<Tier, "across" | "down">[];
  /** Screen pixels to one of the page's. */
  sharpness: number;
  bands: number;
  isBytes: boolean;
  /** Its lines are one pixel wide, and would break up in a tier that is finer than the screen. */
  hasLines?: boolean;
}

/** Tiles whose content can change without a blank between, and whose requests end when they leave the screen. */
export class TileSource extends DataTileSource {
  readonly #layout: Layout;
  readonly #pending = new Map<string, AbortController>();
  /** Tiles that were asked for before the map wanted them. */
  readonly #ahead = new Map<string, TileRequest>();
  #placesWanted: string[] = [];
  /** By tile, why it failed. */
  readonly #faults = new Map<string, string>();

  constructor(layout: Layout) {
    const { pyramid, tiers, sharpness, bands } = layout;
    const tileGrid = new TileGrid({
      extent: extentOf(pyramid),
      resolutions: tiers.map(({ across }) => across * sharpness),
      tileSizes: tiers.map(({ across, down }) => [
        TILE / sharpness,
        (TILE * down * pyramid.tallness) / across / sharpness,
      ]),
    });
    super({
      tileGrid,
      // The view's own.
      projection: null as unknown as undefined,
      tileSize: TILE,
      bandCount: bands,
      transition: 0,
      interpolate: false,
      zDirection: (resolution, coarser) => (layout.hasLines || isFineEnough(coarser, resolution) ? 1 : -1),
    });
    this.#layout = layout;
    // Only a cancelled tile ends in an error. It is asked for again if it comes back on screen.
    this.on("tileloaderror", ({ tile }: { tile: Tile }) =>
      queueMicrotask(() => {
        if (tile.getState() === TileState.ERROR) tile.setState(TileState.IDLE);
      }),
    );
  }

  /** `key` names what the tiles hold. */
  show(key: string, load: LoadTile): void {
    if (key === this.getKey()) return;
    this.setLoader(async (tier, column, row) => {
      const name = `${key}/${tier},${column},${row}`;
      const { controller, texture } = this.#ahead.get(name) ?? request(load, [tier, column, row]);
      this.#ahead.delete(name);
      this.#pending.set(name, controller);
      this.#faults.delete(name);
      try {
        return await texture;
      } catch (error) {
        if (controller.signal.aborted) throw error;
        this.#faults.set(name, messageOf(error));
        return striped(this.#layout.bands, this.#layout.isBytes);
      } finally {
        if (this.#pending.get(name) === controller) this.#pending.delete(name);
      }
    });
    this.setKey(key);
  }

  /** Loads what is on screen once more, with the content that is likely to be shown next. */
  readAhead(key: string, load: LoadTile): void {
    for (const place of this.#placesWanted) {
      const name = `${key}/${place}`;
      if (this.#ahead.has(name)) continue;
      const early = request(load, place.split(",").map(Number));
      this.#ahead.set(name, early);
      // A failure is met again, and told, if the tile is ever wanted.
      early.texture.catch(() => this.#ahead.get(name) === early && this.#ahead.delete(name));
    }
    this.#dropAhead((name) => name.startsWith(`${key}/`));
  }

  /** Cancels what is not wanted. Returns why a wanted tile failed, if one did. */
  keepOnly(wanted: Record<string, boolean> = {}): string | undefined {
    for (const [name, controller] of this.#pending) if (!wanted[name]) controller.abort();
    const names = Object.keys(wanted);
    this.#placesWanted = names.map(placeOf);
    this.#dropAhead((name) => this.#placesWanted.includes(placeOf(name)));
    return names.map((name) => this.#faults.get(name)).find(Boolean);
  }

  #dropAhead(keeps: (name: string) => boolean): void {
    for (const [name, { controller }] of this.#ahead) {
      if (keeps(name)) continue;
      controller.abort();
      this.#ahead.delete(name);
    }
  }
}

/** A tile's tier, column and row, as they end its name. */
const placeOf = (name: string): string => name.slice(name.lastIndexOf("/") + 1);

function request(load: LoadTile, [tier, column, row]: number[]): TileRequest {
  const controller = new AbortController();
  return { controller, texture: load(tier, column, row, controller.signal) };
}

/** The map's y runs up, and the image's down. */
export function extentOf({ width, height, tallness }: Pyramid): number[] {
  return [0, -height * tallness, width, 0];
}
