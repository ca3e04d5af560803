import { isZipName } from "../../store-names.ts";
import type { Config } from "../config/config.ts";
import type { Row } from "../table/columns.ts";
import type { Layout } from "./layout.ts";

const SCHEME = /^[a-z][a-z0-9+.-]*:\/\//i;
/** Stands in for the page's address where a relative URL only has to be parsed. */
const ANY_BASE = "https://site.invalid/";

/** Turns a plain path into a URL's path, so that `#`, `?` and `%` in a name stay part of it. */
export function escapePath(path: string): string {
  if (/^[\w./-]*$/.test(path)) return path;
  // Half a surrogate pair, which JSON can hold, has no escape.
  return path
    .replace(/\p{Surrogate}/gu, "\uFFFD")
    .split("/")
    .map(encodeURIComponent)
    .join("/");
}

/** Text that is not a valid escape stays as it is. */
export function unescapePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

export function joinUrl(base: string, escapedPath: string): string {
  const rest = escapedPath.replace(/^\/+/, "");
  return rest ? `${base.replace(/\/+$/, "")}/${rest}` : base;
}

/** The absolute form of `url`, or nothing where it has none. */
export function absoluteUrl(url: string, base?: string): string | undefined {
  // Most pages are built with no base, and an exception is slow.
  if (!base && !url.includes(":")) return undefined;
  try {
    return new URL(url, base).href;
  } catch {
    return undefined;
  }
}

/** `url` if it is fit to be a link: relative, or of a scheme that runs no script. */
export function safeUrl(url: string | undefined): string | undefined {
  return url && /^(https?|mailto):/.test(absoluteUrl(url, ANY_BASE) ?? "") ? url : undefined;
}

/** `url` if it is fit to be a picture. A browser runs no script in an SVG that it shows as one. */
export function safePictureUrl(url: string | undefined): string | undefined {
  return url && /^(https?:|data:image\/)/.test(absoluteUrl(url, ANY_BASE) ?? "") ? url : undefined;
}

export function isLoopback(url: string): boolean {
  return /^(localhost|.*\.localhost|127\.[\d.]+|\[::1\])$/.test(new URL(url).hostname);
}

/** Browsers let an https page read plain http from the visitor's own machine alone. Both are absolute. */
export function isMixed(url: string, page: string): boolean {
  return page.startsWith("https:") && url.startsWith("http:") && !isLoopback(url);
}

/** As in Zarrcade, a relative base URL starts from the page, and not from the table. */
export function withAbsoluteBases(config: Config, root: string): Config {
  const place = (url: string | undefined): string | undefined => url && absoluteUrl(toHttps(url), root);
  const { data } = config;
  return {
    ...config,
    data: { ...data, baseUrl: place(data.baseUrl), thumbnailBaseUrl: place(data.thumbnailBaseUrl) },
  };
}

/** The address at which a browser reaches an object of a public bucket. */
export function toHttps(url: string): string {
  if (!url.startsWith("://", 2)) return url;
  return url
    .replace(/^s3:\/\/([^/]+\.[^/]+)/, "https://s3.amazonaws.com/$1")
    .replace(/^s3:\/\/([^/]+)/, "https://$1.s3.amazonaws.com")
    .replace(/^gs:\/\//, "https://storage.googleapis.com/");
}

/** Absolute, or relative to the site's root. */
export function storeUrlOf(row: Row, layout: Layout): string | undefined {
  const path = row(layout.pathColumn);
  const isUrl = SCHEME.test(path);
  // In a user's own table, `uri` may mean anything: it is used only where `path` is relative and has no base URL.
  const trustsUri = layout.built || (layout.pathColumn === "path" && !isUrl && !layout.storeBase);
  if (trustsUri && row("uri")) return safeUrl(resolve(row("uri"), undefined, layout));
  const reference = isUrl ? path : layout.built ? escapePath(path) : escapeTypedPath(path);
  return safeUrl(resolve(reference, layout.storeBase, layout));
}

export function thumbnailUrlOf(row: Row, layout: Layout): string | undefined {
  const cell = layout.thumbnailColumn ? row(layout.thumbnailColumn) : "";
  if (/^data:/i.test(cell)) return safePictureUrl(cell);
  const reference = SCHEME.test(cell) ? cell : cell.replace(/#|%(?![0-9a-f]{2})/gi, encodeURIComponent);
  return safePictureUrl(resolve(reference, layout.thumbnailBase, layout));
}

/** For a row with no picture: the groups that may hold an embedded thumbnail, its own first. */
export function thumbnailGroupsOf(row: Row, layout: Layout): string[] | undefined {
  if (thumbnailUrlOf(row, layout) || (layout.built && row("picture"))) return undefined;
  const storeUrl = storeUrlOf(row, layout);
  if (!storeUrl || isZipName(storeUrl)) return undefined;
  return [...new Set([imageUrl(storeUrl, row("group_path")), storeUrl])];
}

export function imageUrl(storeUrl: string, groupPath: string): string {
  return joinUrl(storeUrl, escapePath(groupPath));
}

/** Zarrcade reads a path as a URL, so escapes in it hold, and a backslash is a slash. */
function escapeTypedPath(path: string): string {
  return escapePath(path.replaceAll("\\", "/")).replace(/%25([0-9a-f]{2})/gi, "%$1");
}

function resolve(reference: string, base: string | undefined, layout: Layout): string | undefined {
  if (!reference) return undefined;
  const url = toHttps(base && !SCHEME.test(reference) ? joinUrl(base, reference) : reference);
  return layout.tableUrl ? absoluteUrl(url, layout.tableUrl) : url;
}
