import { type ItemView, relatedIds } from "../../catalog/display/item.ts";
import { gzippedJson } from "../../catalog/site/gzipped-json.ts";
import { type RowsPart, rowsPartPath, SITE_FORMAT } from "../../catalog/site/site-format.ts";
import { gatherColumns } from "../../catalog/table/columns.ts";
import { Catalogue } from "../engine/catalogue.ts";
import { itemAt } from "../engine/item-view.ts";
import { fetchFile } from "./fetch-file.ts";
import { loadDetails } from "./load-details.ts";
import type { PageContext } from "./settings.ts";

/** One image of the site as it was built, without the index. Nothing where only the index can tell. */
export async function loadView(
  id: string,
  { builtConfig: config, root }: PageContext,
): Promise<ItemView | undefined> {
  const digits = config.zarrium?.rowsPrefix;
  if (!digits || !/^[0-9a-f]{16}$/.test(id)) return undefined;
  const [{ format, columns }, details] = await Promise.all([
    fetchFile(root + rowsPartPath(id, digits), root).then(({ bytes }) => gzippedJson<RowsPart>(bytes)),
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
