import type { Row } from "./columns.ts";
import type { Layout } from "./layout.ts";

const SCHEME = /^[a-z][a-z0-9+.-]*:\/\//i;
/** Stands in for the page's address where a relative URL only has to be parsed. */
const ANY_BASE = "https://site.invalid/";

/** Turns a plain path into a URL's path, so that `#`, `?` and `%` in a name stay part of it. */
export function escapePath(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}

export function joinUrl(base: string, escapedPath: string): string {
  const rest = escapedPath.replace(/^\/+/, "");
  return rest ? `${base.replace(/\/+$/, "")}/${rest}` : base;
}

/** The absolute form of `url`, or nothing where it has none. */
export function absoluteUrl(url: string, base?: string): string | undefined {
  try {
    return new URL(url, base).href;
  } catch {
    return undefined;
  }
}

/** `url` if it is fit to be a link or a picture: relative, or of a scheme that runs no script. */
export function safeUrl(url: string | undefined): string | undefined {
  return url && /^(https?|mailto):/.test(absoluteUrl(url, ANY_BASE) ?? "") ? url : undefined;
}

/** The address at which a browser reaches an object of a public bucket. */
export function toHttps(url: string): string {
  return url
    .replace(/^s3:\/\/([^/]+\.[^/]+)/, "https://s3.amazonaws.com/$1")
    .replace(/^s3:\/\/([^/]+)/, "https://$1.s3.amazonaws.com")
    .replace(/^gs:\/\//, "https://storage.googleapis.com/");
}

/** Absolute, or relative to the site's root. */
export function storeUrlOf(row: Row, layout: Layout): string | undefined {
  const uri = row("uri");
  const path = row(layout.pathColumn);
  if (uri && (layout.built || layout.pathColumn === "path")) return resolve(uri, undefined, layout);
  return resolve(SCHEME.test(path) ? path : escapePath(path), layout.storeBase, layout);
}

export function thumbnailUrlOf(row: Row, layout: Layout): string | undefined {
  return layout.thumbnailColumn
    ? resolve(row(layout.thumbnailColumn), layout.thumbnailBase, layout)
    : undefined;
}

export function imageUrl(storeUrl: string, groupPath: string): string {
  return joinUrl(storeUrl, escapePath(groupPath));
}

function resolve(reference: string, base: string | undefined, layout: Layout): string | undefined {
  if (!reference) return undefined;
  const url = toHttps(base && !SCHEME.test(reference) ? joinUrl(base, reference) : reference);
  return safeUrl(layout.tableUrl ? absoluteUrl(url, layout.tableUrl) : url);
}
