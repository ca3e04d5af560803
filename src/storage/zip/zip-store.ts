import crc32 from "crc-32";
import { messageOf, ZarriumError } from "../../errors.ts";
import { holdTo, LIMITS } from "../../limits.ts";
import { byteCache } from "../byte-cache.ts";
import {
  type ByteRange,
  boundsOf,
  type FileBytes,
  type FileInfo,
  isUnwanted,
  type Listing,
  type Store,
  UnreadableZip,
} from "../store.ts";
import { inflateEntry } from "./inflate-entry.ts";
import { type ReadArchive, readDirectory, STORED, type ZipEntry } from "./zip-directory.ts";

const DEFLATED = 8;
const LOCAL_HEADER_SIZE = 30;
const LOCAL_HEADER_SIGNATURE = 0x04034b50;
/** Read along with a local header, whose name and extra field have no known length, to save a request. */
const HEADER_SLACK = 1024;
const TELLING_BYTES = 256;
/** At worst, Deflate spends nine bits on a byte. */
const MOST_GROWTH = 1.2;

/** Opens the zip file at `key`, reading only its directory. */
export async function openZip(parent: Store, key: string): Promise<Store> {
  const readArchive = async (range?: ByteRange, signal?: AbortSignal): Promise<FileBytes> => {
    const file = await parent.read(key, range, signal);
    if (file) return file;
    throw parent.whyEmpty?.() ?? new ZarriumError("There is no such zip file.");
  };
  let { size } = await readArchive({ suffix: 1 });
  // A server need not give the file's size along with a range.
  if (Number.isNaN(size)) size = (await parent.stat(key))?.size || (await readArchive()).size;
  // A damaged directory may point anywhere, also past what a Range header can say.
  const read: ReadArchive = async (offset, length, signal) =>
    offset >= size ? new Uint8Array() : (await readArchive({ offset, length }, signal)).bytes;
  try {
    return new ZipStore(await readDirectory(read, size), read, parent.isRemote);
  } catch (error) {
    if (error instanceof ZarriumError) throw error;
    const fault = new UnreadableZip(`Not a readable zip file: ${messageOf(error)}`, {
      hint: "If it was cut short in copying, copy it again. A zip of over 4 GB from a Mac's Finder is malformed: unpack it there.",
      cause: error,
    });
    fault.start = await read(0, Math.min(size, TELLING_BYTES));
    throw fault;
  }
}

class ZipStore implements Store {
  readonly isRemote: boolean;
  readonly #entries: Map<string, ZipEntry>;
  readonly #read: ReadArchive;
  /** A deflated shard can only be read whole, and is asked for once per chunk. */
  readonly #inflated = byteCache<{ bytes: Uint8Array }>(64 << 20, ({ bytes }) => bytes.length);
  #folders: Map<string, Listing> | undefined;

  constructor(entries: Map<string, ZipEntry>, read: ReadArchive, isRemote: boolean) {
    this.#entries = entries;
    this.#read = read;
    this.isRemote = isRemote;
  }

  async read(key: string, range?: ByteRange, signal?: AbortSignal): Promise<FileBytes | undefined> {
    const entry = this.#find(key);
    if (!entry) return undefined;
    if (entry.encrypted || (entry.method !== STORED && entry.method !== DEFLATED)) {
      const cause = entry.encrypted ? "is encrypted" : `uses zip compression method ${entry.method}`;
      throw new ZarriumError(`${key} ${cause}.`, { hint: "Unpack the zip, or repack it with `zip -0 -r`." });
    }
    if (isUnwanted(range, entry.size)) return { ...infoOf(entry), bytes: new Uint8Array() };
    const [start, end] = boundsOf(range, entry.size);
    const isPart = end - start < entry.size;
    if (isPart && entry.method === STORED) {
      return { ...infoOf(entry), bytes: await this.#readData(key, entry, start, end, signal) };
    }
    if (isPart && entry.size > (range?.mostWhole ?? entry.size))
      throw new ZarriumError(`${key} is compressed in the zip, so all of it would have to be read.`);
    const whole = this.#inflated.get(key) ?? { bytes: await this.#readWhole(key, entry, signal) };
    if (isPart) this.#inflated.set(key, whole);
    return { ...infoOf(entry), bytes: whole.bytes.subarray(start, end) };
  }

  async stat(key: string): Promise<FileInfo | undefined> {
    const entry = this.#find(key);
    return entry && infoOf(entry);
  }

  async list(folder: string): Promise<Listing> {
    this.#folders ??= foldersOf(this.#entries.keys());
    return this.#folders.get(folder) ?? { files: [], folders: [] };
  }

  /** `zip -y` keeps a link as a small file, and leaves out what it leads to. That is no absence. */
  #find(key: string): ZipEntry | undefined {
    for (let end = key.length; end > 0; end = key.lastIndexOf("/", end - 1)) {
      const name = key.slice(0, end);
      const entry = this.#entries.get(name);
      if (entry?.isLink) {
        throw new ZarriumError(`${name} is a symbolic link in the zip, and is not followed.`, {
          hint: "Pack the zip again without `-y`, so that it holds the files themselves.",
        });
      }
      if (entry && name === key) return entry;
    }
    return undefined;
  }

  async #readWhole(key: string, entry: ZipEntry, signal?: AbortSignal): Promise<Uint8Array> {
    holdTo(LIMITS.zipEntryBytes, entry.size, key);
    if (entry.compressedSize > entry.size * MOST_GROWTH + HEADER_SLACK)
      throw corrupt(key, "its sizes disagree");
    let bytes = await this.#readData(key, entry, 0, entry.compressedSize, signal);
    if (entry.method === DEFLATED) {
      try {
        bytes = await inflateEntry(bytes, entry.size);
      } catch (error) {
        throw corrupt(key, messageOf(error));
      }
    }
    if (bytes.length !== entry.size || crc32.buf(bytes) >>> 0 !== entry.crc) {
      throw corrupt(key, "its checksum does not match");
    }
    return bytes;
  }

  async #readData(
    key: string,
    entry: ZipEntry,
    start: number,
    end: number,
    signal?: AbortSignal,
  ): Promise<Uint8Array> {
    if (start === end) return new Uint8Array();
    if (entry.dataOffset === undefined) {
      const head = await this.#read(entry.headerOffset, HEADER_SLACK + (start === 0 ? end : 0), signal);
      const view = new DataView(head.buffer, head.byteOffset, head.length);
      if (head.length < LOCAL_HEADER_SIZE || view.getUint32(0, true) !== LOCAL_HEADER_SIGNATURE) {
        throw corrupt(key, "its header is missing");
      }
      const headerSize = LOCAL_HEADER_SIZE + view.getUint16(26, true) + view.getUint16(28, true);
      entry.dataOffset = entry.headerOffset + headerSize;
      if (headerSize + end <= head.length) return head.subarray(headerSize + start, headerSize + end);
    }
    return this.#read(entry.dataOffset + start, end - start, signal);
  }
}

function infoOf(entry: ZipEntry): FileInfo {
  return { size: entry.size, stamp: `${entry.size}:${entry.crc}` };
}

function corrupt(key: string, cause: string): ZarriumError {
  return new ZarriumError(`${key} is corrupt in the zip: ${cause}.`, { hint: "Copy the zip again." });
}

function foldersOf(keys: Iterable<string>): Map<string, Listing> {
  const folders = new Map<string, Listing>();
  const add = (key: string, kind: "files" | "folders"): void => {
    const slash = key.lastIndexOf("/");
    const parent = key.slice(0, Math.max(0, slash));
    let listing = folders.get(parent);
    if (!listing) {
      listing = { files: [], folders: [] };
      folders.set(parent, listing);
      if (parent) add(parent, "folders");
    }
    listing[kind].push(key.slice(slash + 1));
  };
  for (const key of keys) add(key, "files");
  return folders;
}
