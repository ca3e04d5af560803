/** Works out where a store that is out of reach would be, so that a path of `--exclude` can still name it. */
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { LocalData } from "../../catalog/site/site-format.ts";
import { withoutSecrets } from "../../secrets.ts";
import { realPath } from "../../storage/disk/real-path.ts";
import { isUrl } from "../../storage/http/remote-address.ts";
import { joinKey } from "../../storage/store.ts";
import { homeOf } from "../input/store-table.ts";
import { digest } from "../model/digest.ts";
import type { SearchedSource } from "../model/entry.ts";
import { isWithin } from "../model/images.ts";

/** The prefix of each folder that held stores, by a digest of its path. The path itself is not written down. */
export type FolderPrefixes = Record<string, string>;

export function prefixesOf(data: LocalData[]): FolderPrefixes {
  const present = data.filter(({ path }) => existsSync(path));
  return Object.fromEntries(
    present.flatMap(({ prefix, path }) =>
      [path, realPath(path)].map((folder) => [digest(folder, 16), prefix]),
    ),
  );
}

/** The folders on record that these paths lie in. */
export function foldersAbove(paths: string[], prefixes: FolderPrefixes): LocalData[] {
  const folders: LocalData[] = [];
  for (const typed of paths) {
    for (let path = resolve(typed); path !== dirname(path); path = dirname(path)) {
      const prefix = prefixes[digest(path, 16)];
      if (prefix !== undefined) folders.push({ prefix, path });
    }
  }
  return folders;
}

/** Below its source or table, in one of `others`, or the source itself. */
export function addressesOf(path: string, source: SearchedSource, others: LocalData[]): string[] {
  if (isUrl(path)) return [path];
  const { prefix, name, location, kind } = source;
  const address = withoutSecrets(location.source);
  const own = source.data ?? [
    { prefix, path: kind === "table" ? homeOf({ file: address }) : address },
    { prefix: joinKey(prefix, name), path: address },
  ];
  return [...own, ...(source.fault ? others : [])]
    .filter((folder) => !folder.prefix || isWithin(path, folder.prefix))
    .map((folder) => joinKey(folder.path, path.slice(folder.prefix.length).replace(/^\//, "")));
}
