/** The folders that a row's path names: on a disk, in a bucket or at a URL. */

export interface Folder {
  name: string;
  /** The value for `in.folder`: the names from the top down, with slashes between them. */
  folder: string;
}

/** How the name of a store ends. */
export const STORE_ENDING = /(?:[._-]ome)?\.(?:zarr(?:\.zip)?|ozx)$/i;

const SCHEME = /^[a-z][a-z\d+.-]+:\/\/(?:[^/@]*@)?/i;

/** The names along a path, however it is written. A URL's host or bucket is the first. */
export function namesAlong(path: string): string[] {
  const isWeb = /^https?:\/\//i.test(path);
  return (isWeb ? decoded(path.replace(/[?#].*/s, "")) : path)
    .replace(SCHEME, "")
    .split(/[/\\]/)
    .filter((name) => name && name !== ".");
}

/** The folder that holds the store, or "" at the top. A path may go on into the store, as `plate.zarr/A/1/0` does. */
export function folderOf(path: string): string {
  const names = namesAlong(path.trim());
  const store = names.findLastIndex((name) => STORE_ENDING.test(name));
  return names.slice(0, store).join("/");
}

/** From the top down. */
export function foldersOf(path: string): Folder[] {
  const names = folderOf(path).split("/").filter(Boolean);
  return names.map((name, depth) => ({ name, folder: names.slice(0, depth + 1).join("/") }));
}

function decoded(url: string): string {
  try {
    return decodeURI(url);
  } catch {
    return url;
  }
}
