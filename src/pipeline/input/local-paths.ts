/** Tells the paths of this machine from those that mean something to a visitor. */

import { existsSync } from "node:fs";
import { isAbsolute, join, parse } from "node:path";
import { fileURLToPath } from "node:url";
import { unescapePath } from "../../catalog/site/urls.ts";
import { unlessThrown } from "../../errors.ts";
import { onWindows } from "../../platform.ts";
import { withoutSecrets } from "../../secrets.ts";
import { isUrl } from "../../storage/http/remote-address.ts";
import { isZipName, STORE_MARKERS } from "../../store-names.ts";

/** Whether a path is absolute or leads upwards, so that it cannot stand below a site's folder as it is. */
export function leadsAway(path: string): boolean {
  return !isUrl(path) && /^([\\/]|[a-z]:[\\/])|(^|[\\/])\.\.([\\/]|$)/i.test(path);
}

/**
 * Whether a path is one of this machine, and not one on a web host. Only its first two names have to
 * exist, so that the answer stays the same while a share is not mounted.
 */
export function isLocalPath(path: string): boolean {
  if (!isAbsolute(path) || /^[\\/]{2}/.test(path)) return false;
  const { root } = parse(path);
  const names = path.slice(root.length).split(/[\\/]/, 2);
  return names[0] !== "" && existsSync(join(root, ...names));
}

/** Whether a path names a drive or a share, connected or not. No browser would follow it. */
export function isOnDrive(path: string): boolean {
  return onWindows() && /^([a-z]:[\\/]|\\\\)/i.test(path);
}

export function isLocalStore(path: string): boolean {
  return isZipName(path) ? existsSync(path) : STORE_MARKERS.some((name) => existsSync(join(path, name)));
}

/** A `file:` URL is only another way to write a local path. */
export function withoutFileScheme(text: string): string {
  const hasNoHost = /^file:\/\/(localhost)?\//i.test(text);
  if (!onWindows()) return hasNoHost ? fileURLToPath(text) : text;
  if (!/^file:\/\//i.test(text)) return text;
  // A host is a share's. One with no drive was written on another system.
  return (
    unlessThrown(() => fileURLToPath(text, { windows: true })) ??
    unescapePath(text.replace(/^file:\/\/[^/]*/i, ""))
  );
}

/** A path or URL as it may be shown or published. What looks like a token stays only in the name of a real file. */
export function shownAs(address: string, local = address): string {
  if (isUrl(address)) return withoutSecrets(address);
  // A table's row has been joined to its folder, so a login may stand at the start of any name.
  const bare = withoutSecrets(address).replace(/(?<=[/\\])[^/\\:@]+:[^/\\@]+@(?=[\w.-]+[:/\\])/g, "");
  return bare !== address && existsSync(local) ? address : bare;
}
