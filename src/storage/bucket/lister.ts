import { ZarriumError } from "../../errors.ts";
import type { Listing } from "../store.ts";
import { failureOf } from "./answers.ts";
import type { Bucket } from "./bucket.ts";
import { parseFilePage, parseListingPage } from "./bucket-listing.ts";
import type { FilePage } from "./listed-stamps.ts";

/** A service sends a thousand names to a page, in well under a megabyte. */
const LISTING_LIMITS = { pages: 5000, names: 5_000_000, pageBytes: 32 << 20 };

/** Lists a bucket's folders, and finds out whether a host is a bucket at all. */
export class Lister {
  /** Why a listing was not had, where the host may yet be a bucket. */
  fault: Error | undefined;
  readonly #bucket: Bucket;
  #isListable: boolean | undefined;
  #holdsBuckets = false;
  #listsEtags = true;

  constructor(bucket: Bucket) {
    this.#bucket = bucket;
  }

  /** Undefined where the key's folder cannot be listed. */
  async has(key: string): Promise<boolean | undefined> {
    const slash = key.lastIndexOf("/");
    const name = key.slice(slash + 1);
    return (await this.list(key.slice(0, Math.max(0, slash)), name))?.files.includes(name);
  }

  /** With `start`, gives only the first page of the names that start so. */
  async list(folder: string, start = ""): Promise<Listing | undefined> {
    if (this.#isListable === false) return undefined;
    let listing = this.#holdsBuckets ? undefined : await this.#tryAt("", folder, start);
    // A host like `eu.s3.example.org` may be a bucket, or a service whose first folders are its buckets.
    if (!listing && folder && !this.#bucket.address.bucket && !this.#isBucket) {
      const [first, ...rest] = folder.split("/");
      listing = await this.#tryAt(first, rest.join("/"), start);
      this.#holdsBuckets ||= !!listing;
    }
    // A bucket's policy may allow listing below some prefixes only, so its refusal is not remembered.
    if (!listing && !this.#isBucket && !this.#holdsBuckets) this.#isListable = false;
    return listing;
  }

  /** A page of the files below a folder. Undefined for any fault, since each file can still be asked for. */
  async files(prefix: string, after: string, count: number): Promise<FilePage | undefined> {
    const bucket = this.#holdsBuckets ? prefix.slice(0, prefix.indexOf("/") + 1) : "";
    if (!this.#listsEtags || !(bucket || this.#isBucket)) return undefined;
    const [start, from] = [prefix, after].map((key) => encodeURIComponent(key.slice(bucket.length)));
    const page = await this.#bucket
      .send({
        method: "GET",
        key: bucket.slice(0, -1),
        query: `list-type=2&encoding-type=url&prefix=${start}&start-after=${from}&max-keys=${count}`,
        mostBytes: LISTING_LIMITS.pageBytes,
      })
      .then(({ body }) => parseFilePage(Buffer.from(body).toString()))
      .catch(() => undefined);
    if (page && (page.etags.size === 0 || [...page.etags.values()].some(Boolean)))
      return { ...page, etags: new Map([...page.etags].map(([key, etag]) => [bucket + key, etag])) };
    this.#listsEtags = false;
    return undefined;
  }

  get #isBucket(): boolean {
    return !!this.#isListable || this.#bucket.address.credentials !== undefined;
  }

  /** A web server may do anything with a request for a listing. Its files can still be read. */
  async #tryAt(bucketKey: string, folder: string, start: string): Promise<Listing | undefined> {
    try {
      return await this.#listAt(bucketKey, folder, start);
    } catch (error) {
      if (this.#isBucket) throw error;
      this.fault = error as Error;
      return undefined;
    }
  }

  async #listAt(bucketKey: string, folder: string, start: string): Promise<Listing | undefined> {
    const prefix = folder && `${folder}/`;
    const query = `list-type=2&delimiter=%2F&encoding-type=url&prefix=${encodeURIComponent(prefix + start)}`;
    const files = new Set<string>();
    const folders = new Set<string>();
    const asked = new Set<string>();
    for (let next: string | undefined = ""; next !== undefined; ) {
      if (asked.has(next)) throw new ZarriumError("The server repeats a page of its listing without end.");
      if (asked.size >= LISTING_LIMITS.pages || files.size + folders.size >= LISTING_LIMITS.names) {
        throw new ZarriumError(`The listing of ${folder}/ goes on past 5,000 pages or five million names.`, {
          hint: "Name the folders below it as sources, or list the stores in a table.",
        });
      }
      asked.add(next);
      const response = await this.#bucket.send({
        method: "GET",
        key: bucketKey,
        query: next ? `${query}&${next}` : query,
        mostBytes: LISTING_LIMITS.pageBytes,
      });
      const page = parseListingPage(Buffer.from(response.body).toString(), prefix);
      if (!page) {
        const failure = failureOf(response, `The listing of ${folder}/`, this.#bucket);
        const isRefused = response.status === 401 || response.status === 403;
        if (next !== "" || (this.#isBucket && !isRefused)) throw failure;
        if (isRefused || response.status >= 500) this.fault = failure;
        return undefined;
      }
      if (!bucketKey) this.#isListable = true;
      for (const name of page.files) files.add(name);
      for (const name of page.folders) folders.add(name);
      next = start ? undefined : page.next;
    }
    return { files: [...files], folders: [...folders] };
  }
}
