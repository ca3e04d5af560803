import type { Config } from "../config/config.ts";
import { DATA_FOLDER } from "./site-format.ts";
import { VARIABLES_COLUMN } from "./spatial-contents.ts";

/** The columns of a built table that hold the site's ids and links, and no metadata. */
const LINKING_COLUMNS = ["id", "thumbnail_url", "page_url", "plate_id"];

/** How the columns that Zarrium reads from a store are headed on a page. */
const BUILT_IN_LABELS = new Map([
  ["path", "Path"],
  ["name", "Store"],
  ["group_path", "Group"],
  ["uri", "URL"],
  ["axes_order", "Axes"],
  ["dimensions", "Extent"],
  ["dimensions_voxels", "Size in voxels"],
  ["voxel_sizes", "Voxel size"],
  ["chunk_size", "Chunks"],
  ["num_channels", "Number of channels"],
  ["num_timepoints", "Time points"],
  ["dtype", "Data type"],
  ["compression", "Compression"],
  ["channel_colors", "Channel colours"],
  ["channel_names", "Channels"],
  ["image_name", "Image name"],
  ["ngff_version", "NGFF version"],
  ["labels", "Labels"],
  [VARIABLES_COLUMN, "Measured"],
  ["plate", "Plate"],
  ["well", "Well"],
  ["kind", "Kind"],
  ["picture", "Picture"],
]);

/** For what the OME-XML says of the optics: each column's name, and the one that it takes where a user has that. */
export const OPTICS_COLUMNS = {
  microscope: ["microscope", "microscope (OME-XML)"],
  objective: ["objective", "objective (OME-XML)"],
};
export const OPTICS = Object.values(OPTICS_COLUMNS).flat();

/** What the columns of a table mean, and where its relative paths lead. */
export type Layout = ReturnType<typeof layoutOf>;

/** Whether these are the columns of an images.csv that `zarrium build` wrote. */
export function isBuiltTable(columns: string[]): boolean {
  return [...LINKING_COLUMNS, "path", "kind"].every((column) => columns.includes(column));
}

export function layoutOf(columns: string[], config: Config, tableUrl?: string) {
  const { data, display } = config;
  const built = isBuiltTable(columns);
  const thumbnailColumn = built ? "thumbnail_url" : data.thumbnailColumn;
  const titleTemplate =
    display.titleTemplate || (display.titleColumn ? `{${display.titleColumn}}` : undefined);
  const pathColumn =
    [built ? "path" : data.pathColumn, ...columns].find((name) => columns.includes(name)) ?? "";
  const nameColumn = titleTemplate
    ? undefined
    : columns.find(
        (name) => /^file name$/i.test(name) && name !== pathColumn && !display.hideColumns.includes(name),
      );
  return {
    /** Whether `zarrium build` wrote the table. Elsewhere a column named `id` or `kind` is the user's own. */
    built,
    /** Whether it has the columns that describe a store, as the table of `zarrium discover` does too. */
    isDescribed: built || ["axes_order", "dimensions_voxels"].every((name) => columns.includes(name)),
    pathColumn,
    /** A manifest's `File Name`, where that is the title. */
    nameColumn,
    thumbnailColumn,
    storeBase: data.baseUrl ?? (built ? DATA_FOLDER : undefined),
    thumbnailBase: built ? undefined : data.thumbnailBaseUrl,
    /** The table's absolute URL. Absent for the site's own table, whose links stay relative to the site. */
    tableUrl,
    /** Absent where images get the default title. */
    titleTemplate,
    /** The columns that make up the title, whose cells may hold markup. */
    titleColumns: columns.filter((column) => column === nameColumn || titleTemplate?.includes(`{${column}}`)),
    /** The columns that are neither shown nor searched. */
    linkingColumns: built ? LINKING_COLUMNS : columns.filter((column) => column === thumbnailColumn),
    hiddenColumns: display.hideColumns,
  };
}

export function isBuiltIn(column: string, layout: Layout): boolean {
  return layout.built && BUILT_IN_LABELS.has(column);
}

/** Whether a column holds what was read from the stores, in a built table or in another that describes them. */
export function isDescribing(column: string, layout: Layout): boolean {
  if (layout.built) return BUILT_IN_LABELS.has(column) || OPTICS.includes(column);
  return layout.isDescribed && BUILT_IN_LABELS.has(column) && !["kind", "picture"].includes(column);
}

export function isBuiltInList(column: string, layout: Layout): boolean {
  return layout.built && ["channel_names", "labels", VARIABLES_COLUMN].includes(column);
}

export function labelOf(column: string, layout: Layout): string {
  const builtIn = layout.built ? BUILT_IN_LABELS.get(column) : undefined;
  if (builtIn) return builtIn;
  const spaced = column.replaceAll("_", " ");
  // Case carries meaning in names like `pH` and `mRNA`.
  return spaced === spaced.toLowerCase() ? spaced.replace(/^[a-z]/, (first) => first.toUpperCase()) : spaced;
}
