import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { Config } from "../../catalog/config/config.ts";
import {
  CONFIG_FILE,
  DATA_FOLDER,
  pagePath,
  SITE_FORMAT,
  TABLE_FILE,
} from "../../catalog/site/site-format.ts";
import { type ColumnTable, cellAt } from "../../catalog/table/columns.ts";
import type { Problem } from "../../errors.ts";
import { Catalogue } from "../../search/engine/catalogue.ts";
import { itemAt, itemView } from "../../search/engine/item-view.ts";
import type { PageLocals, SiteData } from "../../search/page-data.ts";
import { INITIAL_STATE } from "../../search/state.ts";
import type { BuildRequest } from "../input/build-request.ts";
import { filesOfPicture, type PublicSite } from "../model/public-site.ts";
import { openBundle } from "../output/bundle.ts";
import type { SiteWriter } from "../output/site-writer.ts";
import { publishBranding } from "./branding.ts";
import { detailsPrefixFor, writeDetailsParts } from "./details-parts.ts";
import { writeIndex } from "./index-parts.ts";
import { writeRowParts } from "./row-parts.ts";
import { writeSitemap } from "./sitemap.ts";
import { writeTables } from "./tables.ts";
import { writeViewerFacts } from "./viewer-facts.ts";

/** The last step: writes all of a site but its pictures, and removes what it no longer shows. */
export async function publish(
  { table, details, thumbnails, config: given }: PublicSite,
  { options, baseUrl }: BuildRequest,
  files: SiteWriter,
): Promise<{ files: number; bytes: number; warnings: Problem[] }> {
  options.onProgress?.({ step: "publish", done: 0 });
  for (const { picture } of details.values()) for (const path of filesOfPicture(picture)) files.keep(path);
  for (const { url, copy } of thumbnails) {
    if (copy) await files.writeFrom(url, copy.stamp, () => readFile(copy.file));
    else if (url.startsWith("thumbnails/") && files.has(url)) files.keep(url);
  }
  const branded = await publishBranding(given, options.config && dirname(options.config), files);
  const bundle = await openBundle();
  const detailsPrefix = detailsPrefixFor(details.size);
  const config = publishedConfig(branded.config, baseUrl, detailsPrefix);
  const site: SiteData = { config, siteUrl: options.siteUrl?.replace(/\/*$/, "/") };
  const catalogue = new Catalogue(table, config);

  function writePage(path: string, route: string, locals: PageLocals): Promise<void> {
    return files.writeFrom(path, bundle.fingerprint + JSON.stringify(locals), () =>
      bundle.render(route, locals),
    );
  }

  await Promise.all(
    bundle.assets.map((path) => files.writeFrom(path, bundle.fingerprint, () => bundle.read(path))),
  );
  await writeDetailsParts(details, detailsPrefix, files);
  await writeViewerFacts(table, details, files);

  // One at a time, so that a page's garbage is freed while it is young.
  for (const { index, id } of rowsWithPages(table)) {
    const item = itemAt(catalogue, index);
    if (item)
      await writePage(pagePath(id), `/images/${id}`, {
        site,
        view: itemView(catalogue, item, details.get(id)),
      });
  }

  await writeTables(table, site, files);
  // The index's file names change with any row. Only index.html holds them, so other pages need no rewrite.
  const index = await writeIndex(table, files);
  const rowsPrefix = await writeRowParts(table, config.maxImagePages, files);
  const indexed: Config = { ...config, zarrium: { format: SITE_FORMAT, detailsPrefix, rowsPrefix, index } };
  await files.write(CONFIG_FILE, `${JSON.stringify(indexed, null, 2)}\n`);
  const pages = table.columns.find(({ name }) => name === "page_url")?.values ?? [];
  if (site.siteUrl) await writeSitemap(["index.html"].concat(pages), site.siteUrl, files);
  await writePage("404.html", "/404", { site });
  // Last, so that a site which is served during a build never links to a page that is not there yet.
  await writePage("index.html", "/", {
    site: { ...site, config: indexed },
    results: catalogue.search(INITIAL_STATE),
  });
  const size = files.finish();
  const warnings = branded.warnings.map((message) => ({ path: "", message }));
  return { ...size, warnings: [...warnings, ...files.warnings] };
}

/** The user's `data` settings describe their own table. The site's describe images.csv. */
function publishedConfig(config: Config, baseUrl: string | undefined, detailsPrefix: number): Config {
  return {
    ...config,
    // It names a file beside the user's config.
    $schema: undefined,
    dataUrl: TABLE_FILE,
    render: undefined,
    data: {
      delimiter: ",",
      pathColumn: "path",
      baseUrl: baseUrl ?? DATA_FOLDER,
      thumbnailColumn: "thumbnail_url",
    },
    zarrium: { format: SITE_FORMAT, detailsPrefix },
  };
}

function* rowsWithPages({ columns, rowCount }: ColumnTable): Generator<{ index: number; id: string }> {
  const [ids, pages] = ["id", "page_url"].map((name) => columns.find((column) => column.name === name));
  for (let index = 0; index < rowCount; index++) {
    const id = cellAt(ids, index);
    if (cellAt(pages, index) === pagePath(id)) yield { index, id };
  }
}
