import type { Plane } from "./plane.ts";
import type { Random } from "./random.ts";

export const SIZE = 512;

export interface Channel {
  name: string;
  color: string;
  /** One per time point or depth. */
  planes: Plane[];
}

/** What a microscope would see, before its camera adds noise. */
export interface Specimen {
  channels: Channel[];
  /** In micrometres. */
  pixelSize: number;
  /** What a channel's planes are: depths in micrometres, or time points in minutes. */
  series?: { axis: "z" | "t"; step: number };
  dtype: "uint8" | "uint16";
  /** How many photons an intensity of 1 stands for: fewer give more shot noise. */
  photons: number;
  /** The number of the nucleus at each pixel. */
  nuclei?: Uint16Array;
}

export type Recipe = (random: Random) => Specimen;

export const COLORS = {
  blue: "3366FF",
  azure: "1E9BFF",
  cyan: "00E5FF",
  green: "22FF55",
  yellow: "FFE030",
  orange: "FF8A14",
  red: "FF3030",
  magenta: "FF30D8",
  white: "FFFFFF",
};
