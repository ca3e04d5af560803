import { defaultColor, WHITE } from "../ngff/colors.ts";
import type { ImageMetadata } from "../ngff/model.ts";
import type { RenderedChannel } from "../ngff/rendering.ts";
import { chooseContrast, trueColorWindow } from "./contrast.ts";
import type { Profile } from "./profile.ts";

/** More channels than this add up to white. */
const MOST_CHANNELS = 6;
const PRIMARIES = ["FF0000", "00FF00", "0000FF"];
const PRIMARY_BY_NAME: Record<string, string> = { r: PRIMARIES[0], g: PRIMARIES[1], b: PRIMARIES[2] };

export interface Appearance {
  rgb: boolean;
  channels: RenderedChannel[];
}

/** The channels that the picture may need. */
export function channelsToRead(image: ImageMetadata): number[] {
  return primariesOf(image) ? image.channels.map((_, index) => index) : activeChannels(image);
}

/** Decides how to draw the channels that were read, given a profile of each. */
export function chooseAppearance(image: ImageMetadata, profiles: Map<number, Profile>): Appearance {
  const profile = (index: number): Profile => profiles.get(index) as Profile;
  const primaries = primariesOf(image);
  if (primaries && isTrueColor(image, [...profiles.values()])) {
    const window = trueColorWindow([0, 1, 2].map(profile), image.dtype);
    const drawn = { window, windowSource: "measured", inverted: false } as const;
    return { rgb: true, channels: primaries.map((color, index) => ({ index, color, ...drawn })) };
  }
  const active = activeChannels(image);
  const colors = colorsOf(image, active);
  const hasSignal = active.some((index) => !profile(index).isEmpty && !profile(index).isFlat);
  return {
    rgb: false,
    channels: active.map((index, position) => ({
      index,
      color: colors[position],
      ...chooseContrast(image.channels[index], profile(index), image.dtype, hasSignal),
      inverted: image.channels[index].inverted,
    })),
  };
}

export function activeChannels({ channels, defaults }: ImageMetadata): number[] {
  const all = channels.map((_, index) => index);
  const active = all.filter((index) => channels[index].active);
  // OMERO's greyscale model shows one channel at a time.
  return (active.length > 0 ? active : all).slice(0, defaults.greyscale ? 1 : MOST_CHANNELS);
}

export function colorsOf({ channels, defaults }: ImageMetadata, drawn: number[]): string[] {
  const colors = drawn.map((index) => channels[index].color);
  const isGrey = (color: string): boolean => /^(..)\1\1$/.test(color);
  if (defaults.greyscale && drawn.length === 1) return [WHITE];
  // Grey is the colour that writers give a channel when they know none.
  return colors.every(isGrey) ? drawn.map((_, position) => defaultColor(position, drawn.length)) : colors;
}

/** The primary that each of the first three channels would be, if the metadata allows a colour picture. */
function primariesOf(image: ImageMetadata): string[] | undefined {
  const { channels } = image;
  if (channels.length !== 3 && !(channels.length === 4 && isInterleaved(image))) return undefined;
  const first = channels.slice(0, 3);
  const named = first.map(({ name }) =>
    /^(r|red|g|green|b|blue)$/i.test(name) ? PRIMARY_BY_NAME[name[0].toLowerCase()] : "",
  );
  const stored = first.map(({ color }) => color);
  const found = [stored, named].find((colors) => PRIMARIES.every((primary) => colors.includes(primary)));
  const hasNoColors = first.every(({ color, colorIsStored }) => !colorIsStored || color === WHITE);
  return found ?? (hasNoColors ? PRIMARIES : undefined);
}

/** Channels stored last, as in a photograph. */
function isInterleaved({ roles }: ImageMetadata): boolean {
  return roles.c !== undefined && roles.c > roles.x && roles.c > roles.y;
}

function isTrueColor(image: ImageMetadata, profiles: Profile[]): boolean {
  const [alpha] = profiles.slice(3);
  // A fourth channel that is nearly all opaque is alpha; any other is data.
  if (alpha && alpha.quantile(0.5) < alpha.peak) return false;
  if (image.channels.slice(0, 3).some(({ active, inverted }) => !active || inverted)) return false;
  if (alpha || (isInterleaved(image) && image.dtype === "uint8")) return true;
  const colors = profiles.slice(0, 3);
  const { end } = trueColorWindow(colors, image.dtype);
  const medians = colors.map(({ quantile }) => quantile(0.5));
  // Light passes through in every colour. Fluorescence is dark in at least one.
  const hasOwnWindows = image.channels.some(
    ({ window }) => window && image.dtype !== "uint8" && window.end < 0.5 * end,
  );
  return (
    !hasOwnWindows && medians.every((median) => median > 0.3 * end) && colors.every(({ isEmpty }) => !isEmpty)
  );
}
