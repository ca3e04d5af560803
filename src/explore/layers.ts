/** The map's layers: one that mixes the channels, and one for each label image. */

import { getIntersection } from "ol/extent.js";
import WebGLTileLayer from "ol/layer/WebGLTile.js";
import type { FrameState } from "ol/Map.js";
import { newTileRepresentationLookup } from "ol/renderer/webgl/TileLayerBase.js";
import { rgbOf } from "../catalog/display/colours.ts";
import type { OpenImage } from "./open-image.ts";
import { TILE } from "./pyramid.ts";
import type { Position } from "./reader/requests.ts";
import type { LabelLook, Look } from "./scene.ts";
import type { Texture } from "./textures.ts";
import { type LoadTile, TileSource } from "./tile-source.ts";

export interface LiveLayer {
  layer: WebGLTileLayer;
  source: TileSource;
}

const PRIMARIES = ["r", "g", "b"];
/** Outlines stay thin down to this many pixels of the image to one of the screen. */
const FINEST_OUTLINE = 1 / 64;
/** How long the last picture may stay, in milliseconds, before another plane is drawn tile by tile. */
const MOST_HELD_MS = 250;

/** Draws another plane in one frame. Frames between would show parts of both, and delay the last tiles. */
class SteadyLayer extends WebGLTileLayer {
  #drawn: { canvas: HTMLElement; view: string; key: string } | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  override renderSources(frame: FrameState, sources: TileSource[]): HTMLElement {
    const [view, key] = [String([frame.extent, frame.size]), sources[0]?.getKey()];
    const drawn = this.#drawn;
    if (drawn?.view === view && key && drawn.key !== key && !this.#askForTiles(frame, sources[0])) {
      this.#timer ??= setTimeout(() => {
        this.#drawn = undefined;
        this.changed();
      }, MOST_HELD_MS);
      return drawn.canvas;
    }
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const canvas = super.renderSources(frame, sources);
    this.#drawn = canvas && { canvas, view, key };
    return canvas;
  }

  /** Returns whether all are there. */
  #askForTiles(frame: FrameState, source: TileSource): boolean {
    const grid = source.getTileGridForProjection(frame.viewState.projection);
    const tier = grid.getZForResolution(frame.viewState.resolution, source.zDirection);
    const extent = getIntersection(frame.extent ?? [], grid.getExtent() ?? []);
    const lookup = newTileRepresentationLookup();
    this.getRenderer()?.enqueueTiles(frame, extent, tier, lookup, 0);
    return [...(lookup.representationsByZ[tier] ?? [])].every(({ ready }) => ready);
  }
}

/** Windows, colours and switches are variables of its shader, so changing them reads nothing. */
export class ChannelLayer implements LiveLayer {
  readonly channels: number[];
  readonly layer: WebGLTileLayer;
  readonly source: TileSource;
  readonly #image: OpenImage;
  readonly #isBytes: boolean;
  /** The card has only 32-bit floats, so wider values reach it as their distance from the window. */
  readonly #origins: number[];

  constructor(image: OpenImage, channels: number[], looks: Look[], sharpness: number) {
    const { pyramid } = image;
    const bands = channels.length + 1;
    this.channels = channels;
    this.#image = image;
    this.#isBytes = pyramid.image.dtype === "uint8";
    const isWide = /int32|64/.test(pyramid.image.dtype);
    this.#origins = channels.map((index) => (isWide && looks[index].window?.[0]) || 0);
    this.source = new TileSource({ pyramid, tiers: pyramid.tiers, sharpness, bands, isBytes: this.#isBytes });
    const levels = channels.map((_, at) => [
      "clamp",
      ["*", ["-", ["band", at + 1], ["var", `from${at}`]], ["var", `gain${at}`]],
      0,
      1,
    ]);
    const mixed = PRIMARIES.map((part) => [
      "+",
      ["band", bands],
      0,
      ...levels.map((level, at) => ["*", level, ["var", part + at]]),
    ]);
    this.layer = new SteadyLayer({
      source: this.source,
      cacheSize: cacheSizeFor(image.tileBytes / bands / (this.#isBytes ? 1 : 4), sharpness),
      style: {
        variables: this.#variablesOf(looks),
        color: [
          "case",
          [">", ["band", bands], 0],
          ["array", ...PRIMARIES.map(() => ["band", bands]), 1],
          ["array", ...mixed, 1],
        ],
      },
    });
  }

  show(looks: Look[], position: Position, attempt: number): void {
    this.layer.updateStyleVariables(this.#variablesOf(looks));
    this.source.show(...this.#tilesAt(position, attempt));
  }

  readAhead(position: Position, attempt: number): void {
    this.source.readAhead(...this.#tilesAt(position, attempt));
  }

  #tilesAt(position: Position, attempt: number): [key: string, load: LoadTile] {
    const { ask, pyramid } = this.#image;
    return [
      JSON.stringify([position, attempt]),
      (tier, column, row, signal) =>
        ask<Texture>(signal, (worker, ticket) =>
          worker.tile(
            ticket,
            pyramid.regionOfTile(tier, column, row),
            this.channels,
            position,
            this.#origins,
          ),
        ),
    ];
  }

  #variablesOf(looks: Look[]): Record<string, number> {
    // The card scales bytes to between 0 and 1.
    const unit = this.#isBytes ? 255 : 1;
    const entries = this.channels.flatMap((index, at) => {
      const { window = [0, 1], color, inverted, isOn } = looks[index];
      const [black, full] = inverted ? window.toReversed() : window;
      const parts = rgbOf(color).map((value, part) => [PRIMARIES[part] + at, isOn ? value / 255 : 0]);
      return [
        [`from${at}`, (black - this.#origins[at]) / unit],
        [`gain${at}`, unit / (full - black || 1)],
        ...parts,
      ];
    });
    return Object.fromEntries(entries);
  }
}

/** The worker lays the label on the image's own grid, so its transform needs nothing of the map. */
export class LabelLayer implements LiveLayer {
  readonly layer: WebGLTileLayer;
  readonly source: TileSource;
  readonly #image: OpenImage;
  readonly #tiers: { across: number; down: number }[] = [];

  constructor(image: OpenImage) {
    const { pyramid } = image;
    this.#image = image;
    for (
      let across = 2 ** Math.ceil(Math.log2(pyramid.tiers[0].across));
      across >= FINEST_OUTLINE;
      across /= 2
    )
      this.#tiers.push({ across, down: across / pyramid.tallness });
    this.source = new TileSource({
      pyramid,
      tiers: this.#tiers,
      sharpness: 1,
      bands: 4,
      isBytes: true,
      hasLines: true,
    });
    this.layer = new WebGLTileLayer({
      source: this.source,
      zIndex: 1,
      cacheSize: cacheSizeFor(0, 1),
      className: "labels",
    });
  }

  show(label: LabelLook, position: Position, attempt: number): void {
    this.source.show(JSON.stringify([label.mode, position, attempt]), (tier, column, row, signal) => {
      const { across, down } = this.#tiers[tier];
      const lattice = {
        x: (column * TILE - 1) * across,
        y: (row * TILE - 1) * down,
        width: TILE + 2,
        height: TILE + 2,
        across,
        down,
      };
      return this.#image.ask(signal, (worker, ticket) => worker.labelTile(ticket, label, lattice, position));
    });
  }
}

/** As many tiles as there is room for, but always enough to fill the screen. */
function cacheSizeFor(pixels: number, sharpness: number): number {
  const along = (size: number): number => Math.ceil((2 * sharpness * size) / TILE) + 1;
  return Math.max(
    Math.floor(pixels / TILE ** 2),
    along(Math.max(screen.width, innerWidth)) * along(Math.max(screen.height, innerHeight)),
  );
}
