import type { Row } from "./columns.ts";
import type { Details } from "./details.ts";
import { isBuiltIn, type Layout, labelOf } from "./layout.ts";
import { parseRichText, type Span } from "./rich-text.ts";
import { type Title, titleOf } from "./title.ts";
import { storeUrlOf, thumbnailUrlOf } from "./urls.ts";

/** Built-in columns that the detail view shows in a better form elsewhere. */
const SHOWN_ELSEWHERE = ["name", "uri", "kind", "picture", "num_channels", "channel_colors"];

export interface Fact {
  column: string;
  label: string;
  value: Span[];
}

/** What the table says of one row. It leaves out the row's place, so that other rows never change its page. */
export interface Item {
  /** Set where this site's details/ may know more. */
  id?: string;
  title: Title;
  path: string;
  groupPath: string;
  /** Absolute, or relative to the site's root. */
  storeUrl?: string;
  thumbnailUrl?: string;
  /** From the user's own columns. */
  facts: Fact[];
  /** From the columns that Zarrium read from the store. */
  technical: Fact[];
}

/** All that the detail view needs. */
export interface ItemView {
  item: Item;
  details?: Details;
  /** By id, the pages of the rows that `details` names: a field's plate, or a plate's fields. */
  pageUrls: Record<string, string>;
}

export function itemOf(row: Row, columns: string[], layout: Layout): Item {
  const shown = columns.filter(
    (column) =>
      row(column).trim() && !layout.linkingColumns.includes(column) && !layout.hiddenColumns.includes(column),
  );
  return {
    id: layout.built && !layout.tableUrl ? row("id") : undefined,
    title: titleOf(row, layout),
    path: row(layout.pathColumn),
    groupPath: row("group_path") || "/",
    storeUrl: storeUrlOf(row, layout),
    thumbnailUrl: thumbnailUrlOf(row, layout),
    facts: shown.filter((column) => !isBuiltIn(column, layout)).map((column) => factOf(row, column, layout)),
    technical: shown
      .filter((column) => isBuiltIn(column, layout) && isInformative(column, row(column)))
      .map((column) => factOf(row, column, layout)),
  };
}

export function relatedIds(details: Details | undefined): string[] {
  if (details?.kind === "plate") return details.fields.map((field) => field.id);
  return details?.plateId ? [details.plateId] : [];
}

function isInformative(column: string, cell: string): boolean {
  if (column === "group_path") return cell !== "/";
  if (column === "num_timepoints") return cell !== "1";
  return !SHOWN_ELSEWHERE.includes(column);
}

function factOf(row: Row, column: string, layout: Layout): Fact {
  // The tables keep Zarrcade's ✕, which few text fonts have.
  const text = isBuiltIn(column, layout) ? row(column).replaceAll(" ✕ ", " × ") : row(column);
  const value = layout.titleColumns.includes(column) ? parseRichText(text) : [{ text }];
  return { column, label: labelOf(column, layout), value };
}
