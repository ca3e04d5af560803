import { ZarriumError } from "../../errors.ts";
import type { Stretch } from "../../imaging/contrast/stretch.ts";
import type { DrawSettings } from "../../imaging/draw.ts";
import { isUrl } from "../../storage/http/remote-address.ts";
import type { StoreLocation } from "../../storage/location.ts";

const EXTRA_KEYS = ["channelSwitches", "labelOutlines", "slider", "sideViews"] as const;

/** What `build` makes for an image's page, besides its preview. */
export type ExtraChoices = Record<(typeof EXTRA_KEYS)[number], boolean>;

export interface RenderOptions extends Partial<Stretch>, Partial<ExtraChoices> {
  /** How the planes along z become one. `auto` takes a slice of bright volumes and the maximum of dark ones. */
  projection?: DrawSettings["projection"];
  /** The most decoded bytes to read for one image. Default: 16 GiB from a disk, 1 GiB over a network. */
  budget?: number;
  /** `stretch` is Zarrcade's contrast. It is the default where any of its settings is given. */
  contrast?: "faithful" | "stretch";
  /** How many threads render. Default: one per processor that the process may use. */
  workers?: number;
}

export interface RenderSettings extends DrawSettings {
  stretch?: Stretch;
}

const BUDGET = { local: 16 * 2 ** 30, remote: 2 ** 30 };
const STRETCH: Stretch = {
  pLower: 0.1,
  pUpper: 99.5,
  maxGain: 8,
  targetMax: 65535,
  ignoreZeros: false,
  kBg: undefined,
  minDynamic: 1e-6,
  claheLimit: 0.02,
};
const STRETCH_KEYS = Object.keys(STRETCH) as (keyof Stretch)[];

/** The options, with the config's settings where they give none. */
export function withConfigured<Options extends RenderOptions>(
  options: Options,
  configured: RenderOptions = {},
): Options {
  const keys = ["projection", "budget", "contrast", ...STRETCH_KEYS, ...EXTRA_KEYS] as const;
  const contrast = options.contrast ?? (hasStretchSetting(options) ? "stretch" : configured.contrast);
  return {
    ...options,
    ...Object.fromEntries(keys.map((key) => [key, options[key] ?? configured[key]])),
    contrast,
  };
}

function hasStretchSetting(options: RenderOptions): boolean {
  return STRETCH_KEYS.some((key) => options[key] !== undefined);
}

/** Undefined for the faithful rendering. Throws where the settings contradict each other. */
export function stretchOf(options: RenderOptions): Stretch | undefined {
  if (options.contrast ? options.contrast === "faithful" : !hasStretchSetting(options)) return undefined;
  const stretch = {
    ...STRETCH,
    ...Object.fromEntries(STRETCH_KEYS.map((key) => [key, options[key] ?? STRETCH[key]])),
  };
  if (stretch.pLower < stretch.pUpper)
    return Number.isFinite(stretch.kBg) ? stretch : { ...stretch, kBg: undefined };
  throw new ZarriumError(
    `The lower percentile (${stretch.pLower}) is not below the upper one (${stretch.pUpper}).`,
    {
      hint: "Change --p-lower or --p-upper.",
    },
  );
}

/** Each is on by default, but for the channel sheets of a plate's fields, which would double a screen's site. */
export function extraChoices(options: RenderOptions, isField: boolean): ExtraChoices {
  const isUsual = (key: keyof ExtraChoices): boolean => !isField || key !== "channelSwitches";
  return Object.fromEntries(EXTRA_KEYS.map((key) => [key, options[key] ?? isUsual(key)])) as ExtraChoices;
}

export function renderSettings(
  options: RenderOptions,
  edge: number,
  { source }: StoreLocation,
): RenderSettings {
  return {
    projection: options.projection ?? "auto",
    edge,
    budget: options.budget ?? (isUrl(source) ? BUDGET.remote : BUDGET.local),
    stretch: stretchOf(options),
  };
}
