/** Writes one image of the benchmark, as NGFF 0.4: blurred spots at several depths, over camera noise. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Plane } from "../examples/plane.ts";
import { Random } from "../examples/random.ts";
import { writeGroup } from "../examples/zarr.ts";
import { bloscFrame, type Compressor } from "./blosc.ts";

export interface Stack {
  channels: number;
  depth: number;
  edge: number;
  levels: number;
  /** Its depth divides the stack's. */
  chunk: { depth: number; edge: number };
  compressor: Compressor;
}

const CHANNELS = [
  { label: "DAPI", color: "0000FF" },
  { label: "GFP", color: "00FF00" },
  { label: "Cy5", color: "FF00FF" },
];
const CAMERA = { dark: 110, noise: 9, bright: 3000 };
/** The depths at which spots are in focus, as shares of the stack's. */
const FOCI = [1 / 8, 3 / 8, 5 / 8, 7 / 8];

export async function writeStack(folder: string, seed: string, stack: Stack): Promise<void> {
  const random = new Random(seed);
  const levels = [...Array(stack.levels).keys()];
  for (let channel = 0; channel < stack.channels; channel++) {
    const layers = FOCI.map(() => spots(random, stack.edge));
    for (let z = 0; z < stack.depth; z += stack.chunk.depth) {
      const planes = Array.from({ length: stack.chunk.depth }, (_, within) =>
        expose(random, layers, (z + within + 0.5) / stack.depth),
      );
      for (const level of levels) {
        const slab = join(folder, `${level}/0/${channel}/${z / stack.chunk.depth}`);
        await writeSlab(slab, planes, level, stack);
      }
    }
  }
  for (const level of levels)
    writeFileSync(join(folder, `${level}/.zarray`), JSON.stringify(arrayMetadata(level, stack)));
  await writeGroup(folder, "v2", imageMetadata(levels, stack));
}

/** The brightest has an intensity of 1. */
function spots(random: Random, edge: number): Float32Array {
  const plane = new Plane(edge);
  for (let spot = 0; spot < Math.floor(edge / 12); spot++)
    plane.spot(random.below(edge), random.below(edge), Math.max(2, edge / 130), random.between(0.3, 1));
  const peak = plane.data.reduce((most, value) => Math.max(most, value));
  return plane.fill((_, value) => value / peak).data;
}

function expose(random: Random, layers: Float32Array[], depth: number): Uint16Array {
  const gains = FOCI.map((focus) => CAMERA.bright * Math.exp(-100 * (depth - focus) ** 2));
  const pixels = new Uint16Array(layers[0].length);
  for (let at = 0; at < pixels.length; at++) {
    let counts = CAMERA.dark + CAMERA.noise * random.normal();
    for (let layer = 0; layer < layers.length; layer++) counts += gains[layer] * layers[layer][at];
    pixels[at] = counts;
  }
  return pixels;
}

function edgesOf(level: number, { edge, chunk }: Stack): { whole: number; tile: number } {
  return { whole: edge >> level, tile: Math.min(chunk.edge, edge >> level) };
}

/** The chunks of one level that hold `planes`. A level has every second pixel of the one before. */
async function writeSlab(folder: string, planes: Uint16Array[], level: number, stack: Stack): Promise<void> {
  const { whole, tile } = edgesOf(level, stack);
  for (let top = 0; top < whole; top += tile) {
    const row = join(folder, String(top / tile));
    mkdirSync(row, { recursive: true });
    for (let left = 0; left < whole; left += tile) {
      const chunk = new Uint16Array(planes.length * tile * tile);
      const [height, width] = [Math.min(tile, whole - top), Math.min(tile, whole - left)];
      for (const [z, plane] of planes.entries()) {
        for (let y = 0; y < height; y++) {
          const [from, to] = [(top + y) * stack.edge + left, (z * tile + y) * tile];
          for (let x = 0; x < width; x++) chunk[to + x] = plane[(from + x) << level];
        }
      }
      writeFileSync(join(row, String(left / tile)), await bloscFrame(chunk, stack.compressor));
    }
  }
}

function arrayMetadata(level: number, stack: Stack): object {
  const { whole, tile } = edgesOf(level, stack);
  return {
    zarr_format: 2,
    shape: [1, stack.channels, stack.depth, whole, whole],
    chunks: [1, 1, stack.chunk.depth, tile, tile],
    dtype: "<u2",
    compressor: { id: "blosc", cname: stack.compressor, clevel: 5, shuffle: 1, blocksize: 0 },
    fill_value: 0,
    filters: null,
    order: "C",
    dimension_separator: "/",
  };
}

function imageMetadata(levels: number[], { channels }: Stack): object {
  const axes = [
    { name: "t", type: "time" },
    { name: "c", type: "channel" },
    ...["z", "y", "x"].map((name) => ({ name, type: "space", unit: "micrometer" })),
  ];
  const datasets = levels.map((level) => ({
    path: String(level),
    coordinateTransformations: [{ type: "scale", scale: [1, 1, 1, 2 ** level / 4, 2 ** level / 4] }],
  }));
  const window = { min: 0, max: 65535, start: 100, end: 2500 };
  return {
    multiscales: [{ version: "0.4", axes, datasets }],
    omero: { channels: CHANNELS.slice(0, channels).map((channel) => ({ ...channel, window })) },
  };
}
