import type { Item, ItemView } from "../../catalog/display/item.ts";
import type { RowImage } from "../../catalog/display/row-image.ts";
import { type Plotted, plottedOf, type Tool, toolsFor } from "../../catalog/display/snippets.ts";
import { type WellColumn, wellColumnsOf } from "../../catalog/display/well-colours.ts";
import { factsOf } from "../../viewers/facts.ts";
import type { ViewerFacts } from "../../viewers/viewer-input.ts";
import { captionOf } from "./picture/caption.ts";
import { type PictureSet, pictureSetOf } from "./picture/picture-set.ts";

/** A plate with more columns than this takes the page's whole width. */
const NARROW_PLATE = 24;

/** What the interactive parts of the detail view need. Each static page embeds it as JSON, so it is kept small. */
export interface DetailData extends RowImage, Pick<Item, "folders"> {
  caption?: string;
  /** With neither of these two, the thumbnail is shown. */
  pictures?: PictureSet;
  wells?: { columns: WellColumn[]; isWide: boolean };
  /** For a field. */
  plate?: { id: string; url: string; name?: string };
  viewerFacts?: ViewerFacts;
  tools: Tool[];
  plotted?: Plotted;
}

export function detailDataOf({ item, details, pageUrls, fieldColumns = [] }: ItemView): DetailData {
  const { facts: _facts, technical: _technical, ...image } = item;
  const data: DetailData = {
    ...image,
    caption: details && captionOf(details),
    viewerFacts: details && factsOf(details),
    tools: item.store ? toolsFor(item.store, details) : [],
    plotted: plottedOf(details),
  };
  if (details?.kind === "plate") {
    const isWide = details.plate.columns.length > NARROW_PLATE;
    return { ...data, wells: { columns: wellColumnsOf(details, fieldColumns), isWide } };
  }
  const id = details?.plateId;
  if (id && pageUrls[id]) data.plate = { id, url: pageUrls[id], name: details.image.plate };
  return { ...data, pictures: details && pictureSetOf(item, details) };
}
