import { toColumns } from "../catalog/columns.ts";
import type { Config } from "../catalog/config.ts";
import { parseCsv } from "../catalog/csv.ts";
import type { Details } from "../catalog/details.ts";
import {
  CONFIG_FILE,
  type DetailsPart,
  detailsPartPath,
  SITE_FORMAT,
  TABLE_FILE,
} from "../catalog/site-format.ts";
import { absoluteUrl, toHttps } from "../catalog/urls.ts";
import { ZarriumError } from "../errors.ts";
import { Catalogue } from "./catalogue.ts";

/** Where a catalogue comes from. */
export interface Source {
  /** The site's root, absolute. */
  root: string;
  /** The config that the page was built with. */
  builtConfig: Config;
  /** From `?config=` and `?data=`. */
  config?: string;
  data?: string;
}

export interface Collection {
  catalogue: Catalogue;
  config: Config;
  tableUrl: string;
}

export async function loadCollection(source: Source): Promise<Collection> {
  const configUrl = locate(source.config ?? CONFIG_FILE, source.root);
  const ownTableUrl = locate(TABLE_FILE, source.root);
  // Nearly always the table that the config will name, so it need not wait for it. A failure is met again below.
  const early = source.config || source.data ? undefined : fetchText(ownTableUrl).catch(() => undefined);

  const loaded = await loadConfig(configUrl, source.builtConfig);
  const reference = source.data ?? loaded.dataUrl;
  if (!reference) throw new ZarriumError(`${configUrl} names no table: it has no "dataUrl".`);
  const tableUrl = locate(reference, source.data ? source.root : configUrl);
  const isOwn = tableUrl === ownTableUrl;
  // What a build says of its own table does not hold for another.
  const config: Config =
    loaded.zarrium && source.data && !isOwn
      ? { ...loaded, data: { delimiter: "auto", pathColumn: "path", thumbnailColumn: "thumbnail_url" } }
      : loaded;

  const text = (isOwn && (await early)) || (await fetchText(tableUrl));
  const table = toColumns(parseCsv(text, tableUrl, config.data.delimiter));
  return { catalogue: new Catalogue(table, config, isOwn ? undefined : tableUrl), config, tableUrl };
}

export async function loadDetails(id: string, config: Config, root: string): Promise<Details | undefined> {
  if (!config.zarrium) return undefined;
  const url = locate(detailsPartPath(id, config.zarrium.detailsPrefix), root);
  const part = JSON.parse(await fetchText(url)) as DetailsPart;
  if (part.format !== SITE_FORMAT) {
    throw new ZarriumError(`${url} was written by another release of Zarrium.`, { hint: "Reload the page." });
  }
  return part.details[id];
}

async function loadConfig(url: string, builtConfig: Config): Promise<Config> {
  const text = await fetchText(url);
  if (isSameJson(text, builtConfig)) return builtConfig;
  // The validator is large, and only a config that was edited or comes from elsewhere needs it.
  const { parseConfig } = await import("../catalog/config.ts");
  const { config, warnings } = parseConfig(text, url);
  for (const warning of warnings) console.warn(warning);
  return config;
}

function isSameJson(text: string, value: unknown): boolean {
  try {
    return JSON.stringify(JSON.parse(text)) === JSON.stringify(value);
  } catch {
    return false;
  }
}

function locate(reference: string, base: string): string {
  const url = absoluteUrl(toHttps(reference), base);
  if (!url) throw new ZarriumError(`${reference} is not a URL.`);
  return url;
}

async function fetchText(url: string): Promise<string> {
  // A rebuild changes these files under the same names.
  const response = await fetch(url, { cache: "no-cache" }).catch((cause: unknown) => {
    throw new ZarriumError(`${url} could not be reached.`, {
      hint: "Its host may be down, or may not allow other sites to read it (CORS).",
      cause,
    });
  });
  if (!response.ok)
    throw new ZarriumError(`${url} could not be loaded: its host answered ${response.status}.`);
  return response.text();
}
