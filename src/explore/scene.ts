/** What the live view shows, apart from where it looks. */
import { OUTLINE_COLORS } from "../catalog/display/colours.ts";
import type { ImageDetails } from "../catalog/site/details.ts";
import type { DataType, ImageMetadata } from "../ngff/model.ts";
import { positionShown } from "./position-shown.ts";
import type { Position } from "./reader/requests.ts";

export type Window = [start: number, end: number];

export interface Look {
  name: string;
  /** Six hex digits. */
  color: string;
  /** Absent until it has been measured. */
  window?: Window;
  inverted: boolean;
  isOn: boolean;
}

export interface LabelLook {
  name: string;
  title: string;
  color: string;
  mode: "off" | "outline" | "fill";
}

export interface Scene {
  position: Position;
  /** One for each of the image's channels. */
  looks: Look[];
  labels: LabelLook[];
  dtype: DataType;
  /** The first three channels are a colour picture, with one window. Undefined until that has been measured. */
  isRgb?: boolean;
}

/** The centre, in pixels of the largest level from the image's corner, and screen pixels to one of those. */
export interface Place {
  x: number;
  y: number;
  zoom: number;
}

/** A graphics card draws only so many at once. */
export const MOST_SHOWN = 32;

/** As the preview has it. With no preview, the worker measures the windows and chooses the channels. */
export function firstScene(image: ImageMetadata, picture?: ImageDetails["picture"]): Scene {
  const { rendering, extras } = picture?.status === "ok" ? picture : {};
  const { roles, shape, defaults } = image;
  const inLargest = (role: "z" | "t"): number | undefined =>
    roles[role] === undefined ? 0 : rendering && positionShown(rendering, image, role);
  return {
    position: {
      z: inLargest("z") ?? (defaults.z || shape[roles.z ?? -1] >> 1),
      t: inLargest("t") ?? defaults.t ?? 0,
      at: rendering?.at,
    },
    looks: image.channels.map(({ name, color, inverted }, index) => {
      const drawn = rendering?.channels.find((channel) => channel.index === index);
      const known = drawn ?? extras?.channels?.layers.find((channel) => channel.index === index);
      // Zarrcade's contrast is no window.
      const window =
        known && known.windowSource !== "stretch"
          ? ([known.window.start, known.window.end] as Window)
          : undefined;
      return {
        name,
        color: known?.color ?? color,
        window,
        inverted: known?.inverted ?? inverted,
        isOn: !!drawn,
      };
    }),
    labels: image.labelImages.map(({ name }, at) => ({
      name,
      title: name,
      color: OUTLINE_COLORS[at % OUTLINE_COLORS.length],
      mode: "off",
    })),
    dtype: image.dtype,
    isRgb: rendering?.rgb,
  };
}

export function shownChannels({ looks }: Scene): number[] {
  return looks.flatMap(({ isOn }, index) => (isOn ? index : [])).slice(0, MOST_SHOWN);
}

export function withLooks(scene: Scene, indices: number[], change: Partial<Look>): Scene {
  return {
    ...scene,
    looks: scene.looks.map((look, index) => (indices.includes(index) ? { ...look, ...change } : look)),
  };
}

/** With as many digits as tell the values within a window apart. */
export function roundedFor(value: number, [start, end]: Window): number {
  const digits = 5 + Math.ceil(Math.log10(Math.abs(value) / (end - start) || 1));
  return Number(value.toPrecision(Math.max(1, Math.min(17, digits))));
}
