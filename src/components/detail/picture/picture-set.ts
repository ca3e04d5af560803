import { OUTLINE_COLORS, rgbOf } from "../../../catalog/display/colours.ts";
import type { Item } from "../../../catalog/display/item.ts";
import { durationText, extentOf, isLattice, lengthText, stepOf } from "../../../catalog/display/scale-bar.ts";
import type { ImageDetails, PictureFile } from "../../../catalog/site/details.ts";
import { positionShown } from "../../../explore/position-shown.ts";
import type { ImageMetadata } from "../../../ngff/model.ts";

/** What there is to see of an image. */
export interface PictureSet {
  previewUrl: string;
  /** In its own pixels. */
  previewWidth: number;
  /** False where the labels' names are kept off the page. */
  namesLabels: boolean;
  /** Physical width over height. */
  aspect: number;
  /** In metres. Absent where no scale bar would be true. */
  width?: number;
  channels: ShownChannel[];
  channelSprite?: { url: string; count: number };
  labels: { name: string; title: string; url: string; color: string }[];
  /** `start` is the frame nearest to what the preview shows. */
  strip?: { url: string; axis: "z" | "t"; positions: number[]; frames: string[]; start: number };
  /** `depth` is in widths of the picture. */
  sides?: { xzUrl: string; zyUrl: string; depth: number; caption: string };
}

export interface ShownChannel {
  name: string;
  color: string;
  isDrawn: boolean;
  /** Its index in the sprite. Without one, it has no switch. */
  layer?: number;
}

const SIDE_METHODS = { max: "maximum", min: "minimum", mean: "mean", slice: "one plane" };

/** Nothing where the build drew no picture. */
export function pictureSetOf(item: Item, { image, picture }: ImageDetails): PictureSet | undefined {
  if (picture.status !== "ok") return undefined;
  const { preview, rendering, extras = {} } = picture;
  const { channels, labels = [], strip, sides } = extras;
  const isWhole = !isLattice(rendering, image);
  const { x, y, z } = image.roles;
  const { box, down } = rendering;
  const [width, height, depth] = [x, down ? undefined : y, z].map((axis, at) => {
    const extent = isWhole ? extentOf(image, axis) : undefined;
    const shown = [box?.x, box?.y][at];
    return extent && shown ? (extent * (shown[1] - shown[0])) / image.shape[axis as number] : extent;
  });
  const contrastOf = (outline: string): number =>
    Math.min(...rendering.channels.map(({ color }) => distanceOf(outline, color)));
  const outlineColors = [...OUTLINE_COLORS].sort((a, b) => contrastOf(b) - contrastOf(a));
  // The names in a hidden column stay off the page.
  const isNamed = (column: string): boolean => item.technical.some((fact) => fact.column === column);
  return {
    previewUrl: preview.url,
    previewWidth: preview.width,
    namesLabels: isNamed("labels"),
    // Physical sizes are preferred, since a thin picture's size in pixels is rounded too coarsely.
    aspect: width && height ? width / height : aspectOf(preview),
    width,
    channels: image.channels.map(({ name, color }, index) => {
      const drawn = rendering.channels.find((channel) => channel.index === index);
      const layer = channels?.layers.findIndex((channel) => channel.index === index) ?? -1;
      return {
        name: isNamed("channel_names") ? name : `Ch${index}`,
        color: (channels?.layers[layer] ?? drawn)?.color ?? color,
        isDrawn: Boolean(drawn),
        layer: layer < 0 ? undefined : layer,
      };
    }),
    channelSprite: channels && { url: channels.sheet.url, count: channels.layers.length },
    labels: labels.map(({ name, file }, index) => ({
      name,
      title: isNamed("labels") ? name : `Labels ${index + 1}`,
      url: file.url,
      color: outlineColors[index % outlineColors.length],
    })),
    strip: strip && {
      url: strip.sheet.url,
      axis: strip.axis,
      positions: strip.positions,
      frames: strip.positions.map((position) => frameText(image, strip.axis, position)),
      start: nearest(strip.positions, positionShown(rendering, image, strip.axis)),
    },
    sides: sides && {
      xzUrl: sides.xz.url,
      zyUrl: sides.zy.url,
      depth: width && depth ? depth / width : 1 / aspectOf(sides.xz),
      caption: `Side views (${SIDE_METHODS[sides.method]}): xz below and zy to the right, ${
        width && depth ? `${lengthText(depth)} deep` : "with no calibrated depth"
      }`,
    },
  };
}

/** The middle one, for a projection along the whole axis. */
function nearest(positions: number[], wanted: number | undefined): number {
  if (wanted === undefined) return Math.floor(positions.length / 2);
  const distances = positions.map((position) => Math.abs(position - wanted));
  return distances.indexOf(Math.min(...distances));
}

function distanceOf(one: string, other: string): number {
  return Math.hypot(...rgbOf(one).map((value, at) => value - rgbOf(other)[at]));
}

function aspectOf({ width, height }: PictureFile): number {
  return width / height;
}

/** Like `z = 12 (6 μm)`. */
export function frameText(image: ImageMetadata, axis: "z" | "t", position: number): string {
  const step = stepOf(image, image.roles[axis], axis === "z" ? "space" : "time");
  const offset = step && position ? ` (${(axis === "z" ? lengthText : durationText)(step * position)})` : "";
  return `${axis} = ${position}${offset}`;
}
