/** Takes many files' ETags from a bucket's listing, in place of a HEAD for each. */

/** Some of the files below a folder, at any depth. */
export interface FilePage {
  /** By key, in the server's order. Undefined where it gives no ETag. */
  etags: Map<string, string | undefined>;
  isLast: boolean;
}

/** Lists at most `count` files whose keys start with `prefix` and come after `after`. */
export type ListFiles = (prefix: string, after: string, count: number) => Promise<FilePage | undefined>;

/** A listing is priced like a dozen HEADs, so it has to settle more keys than that. */
const LEAST_KEYS = 16;
const FILES_PER_KEY = 10;
const PAGE_SIZE = 1000;

/** The stamps of those keys that are worth listing. That of an absent file is empty. */
export async function listedStamps(keys: string[], list: ListFiles): Promise<Map<string, string>> {
  const stamps = new Map<string, string>();
  const sorted = keys.toSorted(byBytes);
  let skipped = LEAST_KEYS;
  for (let at = 0; sorted.length - at >= LEAST_KEYS; ) {
    const first = at;
    const prefix = folderOfBoth(sorted[at], sorted[sorted.length - 1]);
    const count = Math.min(PAGE_SIZE, FILES_PER_KEY * (sorted.length - at));
    const page = await list(prefix, sorted[at].replace(/.$/su, ""), count);
    if (!page) break;
    const listed = [...page.etags.keys()];
    // Only their order tells that a key which is not among them will not come on a later page.
    const isOrdered = listed.every((key, nth) => nth === 0 || byBytes(listed[nth - 1], key) < 0);
    if (!page.isLast && !isOrdered) break;
    // A cache that ignores the query may send another folder's listing.
    if (listed.some((key) => !key.startsWith(prefix))) break;
    const end = listed.at(-1) ?? "";
    for (; at < sorted.length && (page.isLast || byBytes(sorted[at], end) <= 0); at++) {
      const stamp = page.etags.has(sorted[at]) ? page.etags.get(sorted[at]) : "";
      if (stamp !== undefined) stamps.set(sorted[at], stamp);
    }
    if (at - first >= LEAST_KEYS) continue;
    // Here the keys lie far apart, in a level of which little was read. Further on they may not.
    at += skipped;
    skipped *= 2;
  }
  return stamps;
}

/** A bucket's order. */
function byBytes(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

function folderOfBoth(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return a.slice(0, a.slice(0, length).lastIndexOf("/") + 1);
}
