/** The one model that metadata of every NGFF version and writer is turned into. All plain data. */

import type { DataType } from "./data-types.ts";
import type { Flaw } from "./flaws.ts";
import type { SpatialContents } from "./spatial.ts";

export type { DataType };

export interface Axis {
  /** Lower case. */
  name: string;
  /** `time`, `channel`, `space`, or a writer's own type. */
  type: string;
  /** The UDUNITS name, such as `micrometer`. Absent where the axis is not calibrated. */
  unit?: string;
  /** The name as stored, where it differs from `name`. */
  storedName?: string;
  /** The unit as stored, where it differs from `unit`. Some viewers refuse such a store. */
  storedUnit?: string;
}

/** Which array dimension plays which part. Any other dimension is read at index 0. */
export interface AxisRoles {
  x: number;
  y: number;
  z?: number;
  c?: number;
  t?: number;
}

export interface Codec {
  name: string;
  configuration: Record<string, unknown>;
}

/** One layer of sharding: a file, or an outer shard's entry, that holds a grid of smaller blocks. */
export interface ShardLayout {
  /** In pixels. */
  shape: number[];
  /** The axes in the order that the index runs through them, where that is not their own. */
  order?: number[];
  indexAtStart: boolean;
  indexHasChecksum: boolean;
  indexIsBigEndian: boolean;
}

/** How a level's pixels are stored, in Zarr v3's terms whatever the store's version. */
export interface ArrayEncoding {
  dtype: DataType;
  /** The type as stored, such as `>u2` or `uint16`. */
  storedDtype: string;
  /** A number written as text, so that NaN and 64-bit integers survive JSON. */
  fillValue: string;
  /** Applied to one chunk, in the order of encoding. Zarr v2's filters are named `numcodecs.ID`. */
  codecs: Codec[];
  /** Outermost first. Empty where each chunk is a file. */
  shards: ShardLayout[];
  /** `c` in Zarr v3's default encoding, else empty. */
  keyPrefix: string;
  /** Absent where a Zarr v2 array does not declare it. */
  separator?: "." | "/";
}

export interface Level {
  /** Relative to the image's group. */
  path: string;
  shape: number[];
  /** For a sharded array, the inner chunks. */
  chunks: number[];
  /** The size of a pixel along each axis, in the axis's unit. */
  scale: number[];
  translation: number[];
  encoding: ArrayEncoding;
}

export interface Channel {
  /** As stored, else `Ch0`, `Ch1`, and so on. */
  name: string;
  /** Six upper-case hex digits: as stored, else a default. */
  color: string;
  colorIsStored: boolean;
  active: boolean;
  inverted: boolean;
  /** The stored display range. */
  window?: { start: number; end: number };
}

export interface Pyramid {
  axes: Axis[];
  roles: AxisRoles;
  /** Largest first. */
  levels: Level[];
}

/** A segmentation that belongs to an image. */
export interface LabelImage extends Pyramid {
  name: string;
  /** From the store's root, like `/labels/nuclei`. */
  groupPath: string;
}

/** What a store's RO-Crate says of its images. */
export type About = Partial<Record<"name" | "description" | "license" | "organism" | "modality", string>>;

/** What is known of an image without reading pixels. It holds nothing private to this machine. */
export interface ImageMetadata extends Pyramid {
  /** The store, relative to its source. */
  path: string;
  /** `/` for the store's root, else like `/0` or `/A/1/0`. */
  groupPath: string;
  /** The name that the metadata gives the image, if any. */
  title?: string;
  /** The version as written. */
  ngffVersion?: string;
  zarrFormat: 2 | 3;
  /** What the image is part of. */
  container: "none" | "bioformats2raw" | "plate" | "well" | "spatialdata" | "scene";
  /** Set where `path` is a zip file: the folder within it that is the store's root, often empty. */
  zipRoot?: string;
  /** Of the largest level. */
  shape: number[];
  dtype: DataType;
  /** One per index of the channel axis; one where there is no such axis. */
  channels: Channel[];
  /** Whether the store has an `omero` block, which some viewers need. */
  hasOmero: boolean;
  /** Absent where there are none, and in what an earlier release wrote. */
  flaws?: Flaw[];
  /** The stored default view. */
  defaults: { z?: number; t?: number; greyscale: boolean };
  /** The names of `labelImages`. */
  labels: string[];
  labelImages: LabelImage[];
  /** For a field: the plate's name, else its store's. */
  plate?: string;
  /** For a field: the well's row and column names joined, like `B03`. */
  well?: string;
  /** For a field: one of its plate's `acquisitions`. */
  acquisition?: string;
  /** From the OME-XML, as written there. */
  acquisitionDate?: string;
  microscope?: string;
  objective?: string;
  about?: About;
  /** For an image of a SpatialData store. Absent in what an earlier release wrote. */
  spatial?: SpatialContents;
  /** What was repaired or left out in reading. */
  warnings: string[];
}

export interface Well {
  /** Like `B03`. */
  name: string;
  /** Indices into the plate's `rows` and `columns`. */
  row: number;
  column: number;
  /** The `groupPath` of each field that is present. */
  fields: string[];
}

export interface PlateMetadata {
  path: string;
  groupPath: string;
  name: string;
  ngffVersion?: string;
  zarrFormat: 2 | 3;
  zipRoot?: string;
  rows: string[];
  columns: string[];
  /** Only those that hold a field. */
  wells: Well[];
  /** Their names, where the plate has several or names its one. The plate's picture shows the first. */
  acquisitions?: string[];
  /** Those of its first field, by which viewers set up the whole plate. */
  flaws?: Flaw[];
  warnings: string[];
}
