/** One image on an OpenLayers map. */
import { defaults as defaultInteractions } from "ol/interaction/defaults.js";
import OlMap from "ol/Map.js";
import Projection from "ol/proj/Projection.js";
import { getUid } from "ol/util.js";
import View from "ol/View.js";

import { MOST_CHANNELS } from "../imaging/contrast/appearance.ts";
import { ChannelLayer, LabelLayer, type LiveLayer } from "./layers.ts";
import type { OpenImage } from "./open-image.ts";
import type { Box, Pyramid } from "./pyramid.ts";
import type { Position, Region } from "./reader/requests.ts";
import { type Place, type Scene, shownChannels } from "./scene.ts";
import { extentOf } from "./tile-source.ts";

export interface MapStatus {
  place: Place;
  /** What is on screen, which may reach beyond the image. */
  box: Box;
  /** The part of a level that this is drawn from. */
  region: Region;
  isBusy: boolean;
  /** Why a tile on screen could not be read. */
  fault?: string;
  /** Set while nothing is loaded, since the view would take this many bytes and the visitor has not agreed. */
  cost?: number;
}

const MOST_UNASKED_BYTES = 200e6;
const MOST_ZOOM = 64;
const FREE_RANGE = 1e4;
/** A canvas with more pixels than this is drawn at the page's resolution, not the screen's. */
const MOST_SHARP_PIXELS = 4e6;
const ANIMATION_MS = 200;

export class LiveMap {
  readonly #image: OpenImage;
  readonly #pyramid: Pyramid;
  readonly #map: OlMap;
  readonly #view: View;
  readonly #sharpness: number;
  readonly #onStatus: (status: MapStatus) => void;
  /** The last is the present one. Those before it show until it has its tiles. */
  #channelLayers: ChannelLayer[] = [];
  readonly #labelLayers = new Map<string, LabelLayer>();
  #scene: Scene | undefined;
  /** Where the visitor will be if they step on as they did last. */
  #next: Position | undefined;
  #fault: string | undefined;
  #isBusy = true;
  #isAgreed = false;
  #isFollowing = false;
  #attempt = 0;
  #aheadTimer: ReturnType<typeof setTimeout> | undefined;
  #told = "";

  constructor(
    target: HTMLElement,
    image: OpenImage,
    start: Partial<Place> | "free",
    onStatus: (status: MapStatus) => void,
  ) {
    const { pyramid } = image;
    const extent = extentOf(pyramid);
    const [isFree, place] = start === "free" ? [true, {}] : [false, start];
    this.#image = image;
    this.#pyramid = pyramid;
    this.#onStatus = onStatus;
    const ratio = Math.min(2, devicePixelRatio);
    this.#sharpness = innerWidth * innerHeight * ratio ** 2 > MOST_SHARP_PIXELS * 2 ? 1 : Math.max(1, ratio);
    const fit = Math.max(extent[2] / (target.clientWidth || 1), -extent[1] / (target.clientHeight || 1));
    this.#view = new View({
      projection: new Projection({ code: "pixels", units: "pixels", extent }),
      // Side by side, an image follows the others, also to where it has no pixels.
      ...(isFree ? {} : { extent, constrainOnlyCenter: true }),
      enableRotation: false,
      minResolution: isFree ? 1 / FREE_RANGE : Math.min(1 / MOST_ZOOM, fit / 4),
      maxResolution: Math.max((isFree ? FREE_RANGE : 4) * fit, 1 / (place.zoom ?? Number.POSITIVE_INFINITY)),
      zoomFactor: 2,
    });
    this.#map = new OlMap({
      target,
      view: this.#view,
      controls: [],
      interactions: defaultInteractions({ keyboard: false, altShiftDragRotate: false, pinchRotate: false }),
      maxTilesLoading: 64,
    });
    this.moveTo(place);
    this.#view.on("propertychange", () => this.#update());
    this.#map.on("change:size", () => this.#update());
    this.#map.on("postrender", ({ frameState }) => {
      const faults = this.#layers.map(({ source }) =>
        source.keepOnly(frameState?.wantedTiles[getUid(source)]),
      );
      this.#fault = faults.find(Boolean);
      this.#tell();
    });
    this.#map.on("moveend", () => this.#map.render());
    this.#map.on("rendercomplete", () => this.#settle());
  }

  /** Channels with no window yet are left out. */
  show(scene: Scene): void {
    if (this.#scene && this.#scene.position !== scene.position)
      this.#next = this.#pyramid.stepAfter(this.#scene.position, scene.position);
    this.#scene = scene;
    const wanted = shownChannels(scene).filter((index) => scene.looks[index].window);
    let layer = this.#channelLayers.at(-1);
    if (wanted.some((index) => !layer?.channels.includes(index))) {
      layer = new ChannelLayer(this.#image, wanted, scene.looks, this.#sharpness);
      this.#channelLayers.push(layer);
      this.#map.addLayer(layer.layer);
    }
    layer?.show(scene.looks, scene.position, this.#attempt);
    for (const label of scene.labels) {
      const shown = this.#labelLayers.get(label.name);
      if (label.mode === "off" && shown) {
        this.#remove(shown);
        this.#labelLayers.delete(label.name);
      } else if (label.mode !== "off") {
        const own = shown ?? new LabelLayer(this.#image);
        if (!shown) this.#map.addLayer(own.layer);
        this.#labelLayers.set(label.name, own);
        own.show(label, scene.position, this.#attempt);
      }
    }
    this.#update();
  }

  /** With nothing given, the whole image is fitted. A centre with no zoom is shown pixel for pixel. */
  moveTo({ x, y, zoom }: Partial<Place>, isAnimated = false): void {
    const { width, height, tallness } = this.#pyramid;
    const [across, down] = this.#size;
    const fit = Math.min(across / width, down / height / tallness);
    const center = [x ?? width / 2, -(y ?? height / 2) * tallness];
    const resolution = 1 / (zoom ?? ((x ?? y) === undefined ? fit : Math.max(1, fit)));
    const isCalm = !isAnimated || matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.#view.cancelAnimations();
    this.#view.animate({ center, resolution, duration: isCalm ? 0 : ANIMATION_MS });
  }

  /** Goes where another map has gone, and does not tell `onMoved` of it. */
  follow(place: Place): void {
    this.#isFollowing = true;
    this.moveTo(place);
    this.#isFollowing = false;
  }

  onMoved(listener: (place: Place) => void): void {
    this.#view.on(["change:center", "change:resolution"], () => {
      if (!this.#isFollowing) listener(this.#place);
    });
  }

  /** By a factor, and by pixels of the screen. */
  nudge(factor: number, across = 0, down = 0): void {
    this.#view.cancelAnimations();
    const { x, y, zoom } = this.#place;
    this.moveTo({ x: x + across / zoom, y: y + down / zoom / this.#pyramid.tallness, zoom: zoom * factor });
  }

  /** Loads what was too large to load unasked, and what failed. */
  insist(): void {
    this.#isAgreed ||= this.#cost !== undefined;
    if (this.#fault) this.#attempt++;
    if (this.#scene) this.show(this.#scene);
  }

  /** In pixels of the largest level. */
  pointAt(event: MouseEvent): [x: number, y: number] {
    const [x, y] = this.#map.getEventCoordinate(event) ?? [-1, 1];
    return [x, -y / this.#pyramid.tallness];
  }

  /** The part of the image that is on screen, as it is drawn. */
  snapshot(): HTMLCanvasElement {
    this.#map.renderSync();
    const { box } = this;
    const canvases = [...(this.#map.getViewport() as HTMLElement).querySelectorAll("canvas")];
    const [across, down] = this.#size.map((size) => size * devicePixelRatio);
    const [[left, right], [top, bottom]] = (["x", "y"] as const).map((axis) => {
      const [[first, end], size, pixels] =
        axis === "x" ? [box.x, this.#pyramid.width, across] : [box.y, this.#pyramid.height, down];
      return [Math.max(0, first), Math.min(size, end)].map((at) =>
        Math.round(((at - first) / (end - first)) * pixels),
      );
    });
    const picture = Object.assign(document.createElement("canvas"), {
      width: Math.max(1, right - left),
      height: Math.max(1, bottom - top),
    });
    const context = picture.getContext("2d");
    context?.fillRect(0, 0, picture.width, picture.height);
    for (const canvas of canvases) context?.drawImage(canvas, -left, -top, across, down);
    return picture;
  }

  get box(): Box {
    const { x, y, zoom } = this.#place;
    const [across, down] = this.#size.map((size) => size / zoom / 2);
    return {
      x: [x - across, x + across],
      y: [y - down / this.#pyramid.tallness, y + down / this.#pyramid.tallness],
    };
  }

  dispose(): void {
    clearTimeout(this.#aheadTimer);
    for (const layer of this.#layers) this.#remove(layer);
    this.#map.dispose();
  }

  get #layers(): LiveLayer[] {
    return [...this.#channelLayers, ...this.#labelLayers.values()];
  }

  get #size(): number[] {
    return this.#map.getSize()?.map((size) => size || 1) ?? [1, 1];
  }

  get #place(): Place {
    const [x, y] = this.#view.getCenter() ?? [0, 0];
    return { x, y: -y / this.#pyramid.tallness, zoom: 1 / (this.#view.getResolution() ?? 1) };
  }

  get #region(): Region {
    return this.#pyramid.regionOfBox(this.#pyramid.tierFor(1 / this.#place.zoom / this.#sharpness), this.box);
  }

  get #cost(): number | undefined {
    const scene = this.#scene;
    // Before any are chosen, the first few channels will be measured.
    const channels =
      scene?.isRgb === undefined
        ? [...this.#pyramid.image.channels.keys()].slice(0, MOST_CHANNELS)
        : shownChannels(scene);
    const cost = this.#isAgreed
      ? 0
      : this.#pyramid.costOf(this.#region, this.#channelLayers.at(-1)?.channels ?? channels);
    return cost > MOST_UNASKED_BYTES ? cost : undefined;
  }

  #update(): void {
    const isAllowed = this.#cost === undefined;
    for (const { layer } of this.#layers) layer.setVisible(isAllowed);
    this.#isBusy = true;
    this.#map.render();
    this.#tell();
  }

  #settle(): void {
    if (this.#view.getAnimating()) return;
    const earlier = this.#channelLayers.splice(0, this.#channelLayers.length - 1);
    for (const layer of earlier) this.#remove(layer);
    this.#isBusy = earlier.length > 0;
    this.#tell();
    clearTimeout(this.#aheadTimer);
    this.#aheadTimer = setTimeout(() => {
      if (this.#next && !this.#isBusy) this.#channelLayers.at(-1)?.readAhead(this.#next, this.#attempt);
    });
  }

  #remove({ layer, source }: LiveLayer): void {
    source.keepOnly();
    this.#map.removeLayer(layer);
    layer.dispose();
  }

  #tell(): void {
    const status = {
      place: this.#place,
      box: this.box,
      region: this.#region,
      isBusy: this.#isBusy,
      fault: this.#fault,
      cost: this.#cost,
    };
    const told = JSON.stringify(status);
    if (told !== this.#told) this.#onStatus(status);
    this.#told = told;
  }
}
