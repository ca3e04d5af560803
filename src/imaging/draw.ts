import type { ImageMetadata } from "../ngff/model.ts";
import type { Rendering } from "../ngff/rendering.ts";
import type { Plane } from "../zarr/values.ts";
import { type Appearance, chooseAppearance } from "./contrast/appearance.ts";
import { composite } from "./contrast/composite.ts";
import { withoutGlare } from "./contrast/exposure.ts";
import type { Drawing } from "./encode/encode.ts";
import type { Projector } from "./projection/projector.ts";
import type { Choice } from "./survey/choose.ts";
import { aspectOf, withLineUnrolled } from "./survey/geometry.ts";
import { hasSpecks, type Profile, profileOf } from "./survey/profile.ts";
import { type Stated, Survey, usualChoice } from "./survey/survey.ts";
import { planView, type View, ViewReader, type ViewSize } from "./survey/view.ts";

export interface DrawSettings extends Stated, ViewSize {
  /** Whether what is not stated is chosen from the data. `auto` always is. */
  surveys?: boolean;
  /** For a field of a plate: what all the fields of its acquisition are drawn with. */
  shared?: SharedStyle;
}

export interface SharedStyle {
  /** With no plane where it is the usual one, since fields may differ in depth. */
  choice: Omit<Choice, "z"> & { z?: number };
  appearance: Appearance;
  isDark: boolean;
}

export interface Drawn {
  drawing: Drawing;
  rendering: Rendering;
  view: View;
}

/** There is nothing to draw. Where it is not certain, chunks were sought, but not in every place. */
export interface NoPixels {
  isCertain: boolean;
}

/** `image` has the axes in the roles that they have in the picture. */
export interface ChosenView {
  image: ImageMetadata;
  choice: Choice;
  view: View;
}

const GLANCED_ROWS = 32;
/** Well above the structure that noise or uneven light can have. */
const CLEAR_STRUCTURE = 0.4;

export async function drawImage(
  image: ImageMetadata,
  settings: DrawSettings,
  projector: Projector,
): Promise<Drawn | NoPixels> {
  const chosen = await readChosen(image, settings, projector);
  if (!("view" in chosen)) return chosen;
  const { view, choice } = chosen;
  const style = view.caption.isShared ? settings.shared : undefined;
  return drawView(
    image,
    view,
    aspectOf(chosen.image, choice.box),
    style ?? styleOf(image, view.values, !!settings.channels),
  );
}

/** Chooses what to show of an image, and reads that. */
export async function readChosen(
  stored: ImageMetadata,
  settings: DrawSettings,
  projector: Projector,
): Promise<ChosenView | NoPixels> {
  if (stored.shape.includes(0)) return { isCertain: true };
  const surveys = settings.surveys || settings.projection === "auto";
  const image = surveys ? withLineUnrolled(stored) : stored;
  const down = (["t", "z"] as const).find((role) => stored.roles[role] === image.roles.y);
  const reader = new ViewReader(image, settings, projector);
  const tried = async (choice: Choice, isShared?: true): Promise<ChosenView | undefined> => {
    const view = await reader.view(choice);
    return view && { image, choice, view: { ...view, caption: { ...view.caption, down, isShared } } };
  };
  const usual = usualChoice(image, settings);
  const { shared } = settings;
  const asShared = shared && (await tried({ ...shared.choice, z: shared.choice.z ?? usual.z }, true));
  if (asShared) return asShared;

  // A field that lacks the shared choice, as where its frame was dropped, still takes the shared windows.
  const survey = new Survey(reader, shared ? { ...settings, channels: shared.choice.channels } : settings);
  if (surveys) {
    const found = await survey.run();
    if (!found) return { isCertain: survey.isEmpty };
    return {
      image,
      choice: found.choice,
      view: { ...found.view, caption: { ...found.view.caption, down, isShared: shared && true } },
    };
  }
  const { planes, bin, sampled } = planView(image, usual, settings);
  const choice = planes === 1 && bin[0] * bin[1] > 1 ? await survey.glance() : usual;
  // Chunks that hold only the fill value are often not written, so an absent slice says little of the rest.
  const fallbacks = [
    choice.t > 0 && { t: 0 },
    choice.method === "slice" && ({ t: 0, method: "max" } as const),
  ];
  for (const change of [{}, ...fallbacks]) {
    const chosen = change && (await tried({ ...choice, ...change }));
    if (chosen) return chosen;
  }
  const { roles, shape } = image;
  const readAll = sampled === undefined && choice.channels.length === image.channels.length;
  return {
    isCertain:
      readAll &&
      shape.every((size, axis) => size === 1 || [roles.x, roles.y, roles.z, roles.c].includes(axis)),
  };
}

/** The colours and windows that suit some planes. */
export function styleOf(
  image: ImageMetadata,
  values: View["values"],
  hasStatedChannels = false,
): Omit<SharedStyle, "choice"> {
  const profiles = new Map([...values].map(([index, plane]) => [index, profileOf(plane, image.dtype)]));
  const { rgb, channels } = chooseAppearance(image, profiles, hasStatedChannels);
  const planes = channels.map(({ index }) => values.get(index) as Plane);
  const isDark = !rgb && channels.every(({ index, inverted }) => !inverted && !profiles.get(index)?.isBright);
  return { appearance: { rgb, channels: withoutGlare(channels, planes) }, isDark };
}

export function drawView(
  image: ImageMetadata,
  view: View,
  aspect: number,
  { appearance, isDark }: Omit<SharedStyle, "choice">,
): Drawn {
  const layers = appearance.channels.map((channel) => ({
    ...channel,
    plane: view.values.get(channel.index) as Plane,
  }));
  const blank = blankOf(
    layers.map(({ plane }) => plane),
    (plane) => profileOf(plane, image.dtype),
  );
  return {
    drawing: { raster: composite(layers, "sum"), aspect, isDark },
    rendering: { ...view.caption, ...appearance, blank },
    view,
  };
}

function blankOf(planes: Plane[], profile: (plane: Plane) => Profile): Rendering["blank"] {
  const showsNothing = (one: Profile): boolean => (one.isNoise || one.isFlat) && !hasSpecks(one);
  // A few rows settle it for most pictures. The fields of a plate have no other use for a whole profile.
  if (planes.some((plane) => profile(middleRows(plane)).structure > CLEAR_STRUCTURE)) return undefined;
  if (!planes.every((plane) => showsNothing(profile(plane)))) return undefined;
  // The eye finds a dim specimen in noise by averaging, and so does this.
  const showsFaintly = (plane: Plane): boolean => profileOf(averaged(plane), "float32").structure > 0;
  const noisy = planes.filter((plane) => profile(plane).isNoise);
  if (noisy.length > 0) return noisy.some(showsFaintly) ? undefined : "noise";
  // A profile rests on samples, and this claim is about every pixel.
  return planes.some((plane) => hasValueBelow(plane, profile(plane).greatest)) ? undefined : "constant";
}

function middleRows(plane: Plane): Plane {
  const { data, width, height } = plane;
  if (height < 8 * GLANCED_ROWS) return plane;
  const start = (height >> 1) * width;
  return { data: data.subarray(start, start + GLANCED_ROWS * width), width, height: GLANCED_ROWS };
}

function hasValueBelow({ data }: Plane, limit: number): boolean {
  return data.some((value) => value < limit);
}

/** The sum of each block of four by four pixels. */
function averaged({ data, width, height }: Plane): Plane {
  const [across, down] = [width >> 2, height >> 2];
  const sums = new Float32Array(across * down);
  for (let y = 0; y < 4 * down; y++)
    for (let x = 0; x < 4 * across; x++) sums[(y >> 2) * across + (x >> 2)] += data[y * width + x];
  return { data: sums, width: across, height: down };
}
