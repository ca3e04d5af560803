import type { Config } from "../config/config.ts";
import type { Details } from "./details.ts";

/** The version of the files that a build writes and the page reads. Raise it when either would misread. */
export const SITE_FORMAT = 1;

export const CONFIG_FILE = "config.json";
export const TABLE_FILE = "images.csv";
/** Where a site expects local stores. */
export const DATA_FOLDER = "data/";

/** Serves a local folder, store or zip at `data/<prefix>`. The prefix may be empty. */
export interface LocalData {
  prefix: string;
  path: string;
}

/** What every page knows of its site. */
export interface SiteData {
  config: Config;
  /** Ends with a slash. */
  siteUrl?: string;
}

/** One file in details/: the images whose ids share a prefix. */
export interface DetailsPart {
  format: number;
  details: Record<string, Details>;
}

export function detailsPartPath(id: string, prefixLength: number): string {
  return `details/${id.slice(0, prefixLength)}.json`;
}

/** Every start of an id that has so many digits, in order. */
export function idPrefixes(digits: number): string[] {
  return Array.from({ length: 16 ** digits }, (_, prefix) => prefix.toString(16).padStart(digits, "0"));
}

/** Another file in details/, gzipped: the table's rows whose ids share a prefix. */
export interface RowsPart {
  format: number;
  columns: { name: string; cells: string[] }[];
}

export function rowsPartPath(id: string, prefixLength: number): string {
  return `details/rows-${id.slice(0, prefixLength)}.bin`;
}

export function pagePath(id: string): string {
  return `images/${id}.html`;
}
