/** The columns that describe an image. Those up to `channel_names` are Zarrcade's, in its order and wording. */
import type { ImageMetadata, Level } from "../../ngff/model.ts";
import { findUnit } from "../../ngff/units.ts";
import { VARIABLES_COLUMN, variablesCell } from "./spatial-contents.ts";

export const PLACE_COLUMNS = ["path", "name", "group_path"];

const SEPARATOR = " ✕ ";

type Cells = Record<string, (image: ImageMetadata) => string | undefined>;

const CELLS: Cells = {
  axes_order: ({ axes }) =>
    axes.map(({ name }) => name).join(axes.every(({ name }) => name.length === 1) ? "" : ","),
  dimensions: (image) => sizesOf(image, image.shape),
  dimensions_voxels: ({ shape }) => shape.join(SEPARATOR),
  voxel_sizes: (image) => sizesOf(image),
  chunk_size: ({ levels }) => levels[0].chunks.join(SEPARATOR),
  num_channels: ({ channels }) => String(channels.length),
  num_timepoints: ({ roles, shape }) => String(roles.t === undefined ? 1 : shape[roles.t]),
  dtype: ({ dtype }) => dtype,
  compression: ({ levels }) => compressionOf(levels[0]),
  channel_colors: ({ channels }) => channels.map(({ color }) => color).join(","),
  channel_names: ({ channels }) => channels.map(({ name }) => name).join(","),
  image_name: ({ title }) => title,
  ngff_version: ({ ngffVersion }) => ngffVersion,
  labels: ({ labels }) => labels.join(","),
  plate: ({ plate }) => plate,
  well: ({ well }) => well,
};

export const METADATA_COLUMNS = Object.keys(CELLS);

/** A table has each of these only where some image fills it, so that the names stay free for users' own. */
const ABOUT_CELLS: Cells = {
  dataset_name: ({ about }) => about?.name,
  description: ({ about }) => about?.description,
  license: ({ about }) => about?.license,
  organism: ({ about }) => about?.organism,
  modality: ({ about }) => about?.modality,
  acquisition_date: ({ acquisitionDate }) => acquisitionDate,
  [VARIABLES_COLUMN]: ({ spatial }) => variablesCell(spatial),
};

export const ABOUT_COLUMNS = Object.keys(ABOUT_CELLS);

/** All the columns that describe these images, and how to fill them. */
export function describingColumns(images: ImageMetadata[]) {
  const used = Object.entries(ABOUT_CELLS).filter(([, cell]) => images.some(cell));
  const all = [...Object.entries(CELLS), ...used];
  return {
    columns: all.map(([column]) => column),
    cellsOf: (image: ImageMetadata) => all.map(([, cell]) => cell(image) ?? ""),
  };
}

export function placeCells({ path, groupPath }: Pick<ImageMetadata, "path" | "groupPath">): string[] {
  return [path, path.slice(path.lastIndexOf("/", path.length - 2) + 1).replace(/\/$/, ""), groupPath];
}

/** The length of so many pixels along each axis of space, and the count itself along the others. */
function sizesOf({ axes, levels: [{ scale }] }: ImageMetadata, counts = axes.map(() => 1)): string {
  const size = ({ type, unit }: (typeof axes)[number], axis: number): string =>
    type === "space"
      ? `${decimal(counts[axis] * scale[axis])} ${findUnit(unit)?.symbol ?? ""}`.trim()
      : String(counts[axis]);
  return axes.map(size).join(SEPARATOR);
}

/** Two decimals, unless they would be more than 2% off. */
function decimal(value: number): string {
  const short = value.toFixed(2);
  return Math.abs(Number(short) - value) <= 0.02 * value ? short : String(Number(value.toPrecision(3)));
}

function compressionOf({ encoding }: Level): string {
  const names = encoding.codecs
    .map(
      ({ name, configuration: { cname } }) => name.replace(/^numcodecs\./, "") + (cname ? ` (${cname})` : ""),
    )
    .filter((name) => !["bytes", "transpose", "crc32c"].includes(name));
  return (names.join(", ") || "none") + (encoding.shards.length > 0 ? ", sharded" : "");
}
