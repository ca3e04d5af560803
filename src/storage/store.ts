import { ZarriumError } from "../errors.ts";

/**
 * With `wholeOnly`, a file that is longer than the range is of no use, and a store may give just its size.
 * With `mostWhole`, a store that can give a part only by reading the whole file throws for a longer one.
 */
export type ByteRange = ({ offset: number; length: number; wholeOnly?: true } | { suffix: number }) & {
  mostWhole?: number;
};

export interface FileInfo {
  /** Of the whole file. NaN where a server does not say. */
  size: number;
  /** Changes when the content does: size and time, an ETag or a checksum. */
  stamp: string;
}

export interface FileBytes extends FileInfo {
  /** Shorter than the range that was asked for only where the file ends first. Not to be changed. */
  bytes: Uint8Array;
  /** Says that the bytes are no longer needed, so that their memory can be used again. */
  recycle?(): void;
}

export interface Listing {
  files: string[];
  folders: string[];
  /** The symbolic links among the entries, each with its real path; none where the link is broken. */
  links?: Map<string, string | undefined>;
  /** It comes from a record that may be out of date, and names no files. */
  isPartial?: boolean;
}

/** Bytes by key. Keys are plain text with `/` between names, and the root's key is empty. */
export interface Store {
  /** Whether requests are slow enough that many should be in flight at once. */
  readonly isRemote: boolean;
  /** Undefined where there is no such file. Any other fault throws. Only a browser heeds `signal`. */
  read(key: string, range?: ByteRange, signal?: AbortSignal): Promise<FileBytes | undefined>;
  stat(key: string): Promise<FileInfo | undefined>;
  /** The stamps of those keys that it can tell more cheaply than by `stat`. That of an absent file is empty. */
  stamps?(keys: string[]): Promise<Map<string, string>>;
  /** Undefined where the store cannot be listed, as on most web servers. */
  list(folder: string): Promise<Listing | undefined>;
  /** Set once an absence was only guessed, as from a refusal: what may really be wrong. */
  whyEmpty?(): Error | undefined;
}

export class UnreadableZip extends ZarriumError {
  /** The file's first bytes, which may show what it is instead. */
  start: Uint8Array = new Uint8Array();
}

/** The end of a key that says which chunk it is. */
export const CHUNK_PART = /(\/c?[\d.]*)+$/;

export function joinKey(folder: string, name: string): string {
  return folder && name ? `${folder}/${name}` : folder || name;
}

/** The start and end of a range within a file of a known size. */
export function boundsOf(range: ByteRange | undefined, size: number): [start: number, end: number] {
  if (!range) return [0, size];
  if ("suffix" in range) return [Math.max(0, size - range.suffix), size];
  return [Math.min(range.offset, size), Math.min(range.offset + range.length, size)];
}

export function isUnwanted(range: ByteRange | undefined, size: number): boolean {
  return !!range && "wholeOnly" in range && size > range.length;
}

/** Backslashes count, since Windows takes them for slashes. A lone surrogate cannot be put in a URL. */
const LEAVES_FOLDER = /^\/|(^|[\\/])\.\.($|[\\/])|[\0\p{Cs}]/u;

/** The part of a store below one folder. No key leads out of it, whatever metadata it was made from. */
export function subStore(store: Store, folder: string): Store {
  const inside = (key: string): string => {
    if (!LEAVES_FOLDER.test(key)) return joinKey(folder, key);
    throw new ZarriumError(`The path ${JSON.stringify(key)} names no place inside the store.`, {
      hint: "Correct the path in the store's metadata.",
    });
  };
  return {
    isRemote: store.isRemote,
    read: async (key, range, signal) => store.read(inside(key), range, signal),
    stat: async (key) => store.stat(inside(key)),
    async stamps(keys) {
      const known = (await store.stamps?.(keys.map(inside))) ?? [];
      return new Map([...known].map(([key, stamp]) => [key.slice(folder ? folder.length + 1 : 0), stamp]));
    },
    list: async (key) => store.list(inside(key)),
    whyEmpty: () => store.whyEmpty?.(),
  };
}
