import { countOf } from "../../words.ts";
import type { Layout } from "../site/layout.ts";
import { safeUrl } from "../site/urls.ts";
import { type Row, splitList } from "../table/columns.ts";
import { folderOf } from "./folders.ts";
import { type RowImage, rowImageOf } from "./row-image.ts";

const MAX_SWATCHES = 5;
/** Every row whose store a build has read fills this column. */
export const DESCRIBED_BY = "axes_order";

/** What the gallery shows of one row. */
export interface Card extends RowImage {
  /** The row's place in the whole table. */
  index: number;
  /** Relative to the site's root. Absent where the row has no page but `?detail=`. */
  pageUrl?: string;
  /** What sets the image apart: the user's main columns, else where it lies. */
  context: string;
  /** Like `512 × 512 × 40 · 12 frames`. */
  size: string;
  /** Six hex digits each. */
  channelColors: string[];
  /** Set for a plate. */
  fieldCount?: number;
  /** Where the search matched, if the title does not show it. `text` is an excerpt. */
  match?: { label: string; text: string };
  /** In the table view alone: a plain cell for each of the results' columns, empty for hidden ones. */
  cells?: string[];
}

/** `keyValues` are its cells in the user's columns that best describe an image. */
export function cardOf(row: Row, index: number, layout: Layout, keyValues: string[]): Card {
  const image = rowImageOf(row, layout);
  return {
    ...image,
    // Only a row whose store was read has facts for its viewer links.
    id: row(DESCRIBED_BY) ? image.id : undefined,
    index,
    pageUrl: pageUrlOf(row, layout),
    context: keyValues.filter(Boolean).slice(0, 2).join(" · ") || (layout.built ? folderOf(row("path")) : ""),
    size: sizeOf(row),
    channelColors: splitList(row("channel_colors"))
      .filter((color) => /^[0-9a-f]{6}$/i.test(color))
      .slice(0, MAX_SWATCHES),
  };
}

/** The pages of a table from elsewhere are not this site's, so its rows have none. */
export function pageUrlOf(row: Row, layout: Layout): string | undefined {
  return layout.built && !layout.tableUrl ? safeUrl(row("page_url")) : undefined;
}

export function sizeOf(row: Row): string {
  const axes = row("axes_order");
  const lengths = row("dimensions_voxels").split("✕").map(Number);
  if (axes.length !== lengths.length) return "";
  const [x, y, z = 1, t = 1] = ["x", "y", "z", "t"].map((axis) => lengths[axes.indexOf(axis)]);
  if (!x || !y) return "";
  const space = (z > 1 ? [x, y, z] : [x, y]).join(" × ");
  return t > 1 ? `${space} · ${countOf(t, "frame")}` : space;
}
