import { toColumns } from "../catalog/columns.ts";
import type { Config } from "../catalog/config.ts";
import type { Details } from "../catalog/details.ts";
import { fitConfig } from "../catalog/fit-config.ts";
import { readTable } from "../catalog/read-table.ts";
import { type DetailsPart, detailsPartPath, SITE_FORMAT, TABLE_FILE } from "../catalog/site-format.ts";
import { absoluteUrl, toHttps } from "../catalog/urls.ts";
import { ZarriumError } from "../errors.ts";
import { Catalogue } from "./catalogue.ts";
import { type FetchedFile, fetchFile, locate, nameOf } from "./fetch-file.ts";
import { type Link, type Settings, type Site, tableUrlsOf } from "./settings.ts";

export interface Collection {
  catalogue: Catalogue;
  config: Config;
  /** Absolute, after any redirect. */
  tableUrl: string;
  /** Whether the file holds columns that the config omits. */
  hasOmissions: boolean;
  warnings: string[];
}

type EarlyTable = Promise<FetchedFile | undefined> | undefined;

/** A built site's own table need not wait for its config. A failure is met again later. */
export function fetchEarly({ builtConfig, root }: Site, link: Link): EarlyTable {
  if (!builtConfig.zarrium || link.config || link.data) return undefined;
  return fetchFile(locate(TABLE_FILE, root), root).catch(() => undefined);
}

/** Nothing where neither the config nor the link names a table. */
export async function loadCollection(
  settings: Settings,
  site: Site,
  early: EarlyTable,
): Promise<Collection | undefined> {
  const { root, builtConfig } = site;
  const urls = tableUrlsOf(settings, site);
  if (urls.length === 0) return undefined;
  const builtUrl = builtConfig.zarrium && locate(TABLE_FILE, root);
  const { bytes, url, asked } = await fetchFirst(
    urls,
    async (candidate) => (candidate === builtUrl && (await early)) || fetchFile(candidate, root),
  );
  const isOwn = asked === builtUrl;
  // What a build says of its own table does not hold for another, and is no fault of that one's.
  const isStandIn = Boolean(settings.config.zarrium && settings.link.data) && !isOwn;
  const given = isStandIn ? forAnyTable(settings.config) : settings.config;

  const { table, warnings } = readTable(bytes, nameOf(asked, root), {
    delimiter: given.data.delimiter,
    expectedColumns: columnsNamedBy(given),
    exact: isOwn && given === builtConfig,
  });
  const fitted = fitConfig(given, table.columns, nameOf(settings.configUrl, root));
  const config = isOwn ? fitted.config : withAbsoluteBases(fitted.config, root);
  const { rowCount, columns } = toColumns(table);
  const kept = columns.filter(({ name }) => !config.data.omitColumns?.includes(name));
  // The command that built a site has already given its warnings.
  const isChecked = isStandIn || (isOwn && given === builtConfig);
  return {
    catalogue: new Catalogue({ rowCount, columns: kept }, config, isOwn ? undefined : url),
    config,
    tableUrl: url,
    hasOmissions: kept.length < columns.length,
    warnings: isChecked ? warnings : [...fitted.warnings, ...warnings],
  };
}

export async function loadDetails(id: string, config: Config, root: string): Promise<Details | undefined> {
  if (!config.zarrium) return undefined;
  const url = locate(detailsPartPath(id, config.zarrium.detailsPrefix), root);
  const { bytes } = await fetchFile(url, root);
  const part = JSON.parse(new TextDecoder().decode(bytes)) as DetailsPart;
  if (part.format !== SITE_FORMAT) {
    throw new ZarriumError(`${url} was written by another release of Zarrium.`, { hint: "Reload the page." });
  }
  return part.details[id];
}

/** Where every URL fails, the error is that of the first. */
async function fetchFirst(
  urls: string[],
  load: (url: string) => Promise<FetchedFile>,
): Promise<FetchedFile & { asked: string }> {
  const errors: unknown[] = [];
  for (const asked of urls) {
    try {
      return { ...(await load(asked)), asked };
    } catch (error) {
      errors.push(error);
    }
  }
  throw errors[0];
}

function forAnyTable(config: Config): Config {
  return {
    ...config,
    data: { delimiter: "auto", pathColumn: "path", thumbnailColumn: "thumbnail_url" },
    filters: undefined,
  };
}

/** As in Zarrcade, a relative base URL starts from the page, and not from the table. */
function withAbsoluteBases(config: Config, root: string): Config {
  const place = (url: string | undefined): string | undefined => url && absoluteUrl(toHttps(url), root);
  const { data } = config;
  return {
    ...config,
    data: { ...data, baseUrl: place(data.baseUrl), thumbnailBaseUrl: place(data.thumbnailBaseUrl) },
  };
}

function columnsNamedBy({ data, display, filters = [] }: Config): string[] {
  return [
    data.pathColumn,
    data.thumbnailColumn,
    display.titleColumn,
    ...filters.map(({ column }) => column),
  ].filter((name): name is string => Boolean(name));
}
