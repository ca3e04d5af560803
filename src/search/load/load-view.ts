import { type ItemView, relatedIds } from "../../catalog/display/item.ts";
import { type RowsPart, rowsPartPath, SITE_FORMAT } from "../../catalog/site/site-format.ts";
import { gatherColumns } from "../../catalog/table/columns.ts";
import { Catalogue } from "../engine/catalogue.ts";
import { itemAt } from "../engine/item-view.ts";
import { fetchFile } from "./fetch-file.ts";
import { loadDetails } from "./load-details.ts";
import type { PageContext } from "./settings.ts";

const GZIP_MARK = 0x1f;

/** One image of the site as it was built, without the index. Nothing where only the index can tell. */
export async function loadView(
  id: string,
  { builtConfig: config, root }: PageContext,
): Promise<ItemView | undefined> {
  const digits = config.zarrium?.rowsPrefix;
  if (!digits || !/^[0-9a-f]{16}$/.test(id)) return undefined;
  const [{ format, columns }, details] = await Promise.all([
    loadRows(root + rowsPartPath(id, digits), root),
    loadDetails(id, config, root),
  ]);
  if (format !== SITE_FORMAT) return undefined;
  const sources = columns.map(({ name, cells }) => ({ name, cell: (row: number) => cells[row] }));
  const catalogue = new Catalogue(gatherColumns(sources, columns[0].cells.length), config);
  const item = itemAt(catalogue, catalogue.indexOf(id));
  // The rows of a plate and its fields are in other parts, but any image opens by this link.
  const pageUrls = Object.fromEntries(
    relatedIds(details).map((other) => [other, `index.html?image=${other}`]),
  );
  return item && { item, details, pageUrls };
}

async function loadRows(url: string, root: string): Promise<RowsPart> {
  const { bytes } = await fetchFile(url, root);
  const stream = new Blob([bytes as BlobPart]).stream();
  // A host may have declared the compression, so that the browser has undone it.
  return new Response(
    bytes[0] === GZIP_MARK ? stream.pipeThrough(new DecompressionStream("gzip")) : stream,
  ).json();
}
