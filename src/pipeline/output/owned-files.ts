/** The rule of ownership: a file is replaced or removed only if a record vouches for it. Any other is saved first. */
import { createHash } from "node:crypto";
import { closeSync, openSync, readSync, rmdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type Problem, unlessThrown } from "../../errors.ts";
import { getOrCompute } from "../../maps.ts";
import { type Content, piecesOf, removePath, writeAtomically } from "../../storage/disk/atomic-write.ts";
import { countOf, listSome } from "../../words.ts";
import { digest } from "../model/digest.ts";

export const STATE_FOLDER = ".zarrium";
const REPLACED_FOLDER = `${STATE_FOLDER}/replaced`;
/** A picture's name ends in the start of its digest, so it needs no record. */
const DIGEST_IN_NAME = /\/[0-9a-f]{16}-([0-9a-f]{8})\.\w+$/;

/** What is known of a file that Zarrium wrote. */
export interface FileRecord {
  /** Relative to the site's root, with `/` between names. */
  path: string;
  size: number;
  /** Absent in version 1, which vouches by path and size alone. */
  digest?: string;
  /** When it was written. A file that still has this time need not be read. */
  time?: number;
}

/** Writes and removes files in one folder, by that rule. */
export class OwnedFiles {
  readonly root: string;
  /** By path, oldest first. Only for the files that need one. */
  readonly records = new Map<string, FileRecord[]>();
  /** Where the files that were not ours have been saved. */
  readonly saved: string[] = [];

  constructor(root: string) {
    this.root = root;
  }

  learn(records: FileRecord[]): void {
    for (const record of records) {
      if (!record.digest || !DIGEST_IN_NAME.test(record.path))
        getOrCompute(this.records, record.path, () => []).push(record);
    }
  }

  /** The record of the file as it is now, if one of `known` vouches for it. */
  vouched(path: string, known = this.records.get(path) ?? []): FileRecord | undefined {
    const file = join(this.root, path);
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats?.isFile()) return undefined;
    const alike = known.filter(({ size }) => size === stats.size);
    const untouched = alike.find(({ digest, time }) => !digest || time === stats.mtimeMs);
    const named = DIGEST_IN_NAME.exec(path)?.[1];
    if (untouched || (alike.length === 0 && !named)) return untouched;
    const found = digest(blocksOf(file));
    const isOurs = alike.some((record) => record.digest === found) || named === found.slice(0, 8);
    return isOurs ? { path, size: stats.size, digest: found, time: stats.mtimeMs } : undefined;
  }

  /** Writes a file. `onReady` is called before it takes its place. */
  put(path: string, content: Content, onReady: (record: FileRecord) => void): void {
    const hash = createHash("sha256");
    function* hashed(): Generator<string | Uint8Array> {
      for (const piece of piecesOf(content)) {
        hash.update(piece);
        yield piece;
      }
    }
    writeAtomically(join(this.root, path), hashed(), (part) => {
      const { size, mtimeMs } = statSync(part);
      const record = { path, size, digest: hash.digest().toString("hex", 0, 16) };
      this.#saveUnlessOurs(path, [...(this.records.get(path) ?? []), record]);
      onReady({ ...record, time: mtimeMs });
    });
  }

  /** Removes a file, and its folder if that is left empty. */
  remove(path: string): void {
    const file = join(this.root, path);
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return;
    if (!path.endsWith(".part")) this.#saveUnlessOurs(path);
    removePath(file);
    unlessThrown(() => rmdirSync(dirname(file)));
  }

  /** Names the copies that were saved. */
  get warnings(): Problem[] {
    if (this.saved.length === 0) return [];
    const message = `Zarrium had no record of writing ${countOf(this.saved.length, "file")} under its own names. What was there is kept as ${listSome(this.saved.toSorted(byLikelihood))}.`;
    const hint = `Nothing in ${REPLACED_FOLDER}/ is published or deleted. To change a site's settings, pass a config with --config.`;
    return [{ path: "", message, hint }];
  }

  #saveUnlessOurs(path: string, known?: FileRecord[]): void {
    const file = join(this.root, path);
    if (!statSync(file, { throwIfNoEntry: false })?.isFile() || this.vouched(path, known)) return;
    // A folder for each content, so that a later copy never replaces an earlier one.
    const copy = `${REPLACED_FOLDER}/${digest(blocksOf(file), 8)}/${path}`;
    writeAtomically(join(this.root, copy), blocksOf(file));
    this.saved.push(copy);
  }
}

/** A name with a digest in it is the least likely to have been edited, so those come last. */
function byLikelihood(a: string, b: string): number {
  const isGenerated = (copy: string): number =>
    Number(/(^|[.-])[\w-]{8,16}\.\w+$|^[0-9a-f]+\./.test(basename(copy)));
  return isGenerated(a) - isGenerated(b);
}

/** A file may be larger than one buffer can be. Each block is overwritten by the next. */
function* blocksOf(file: string): Generator<Uint8Array> {
  const handle = openSync(file, "r");
  const block = Buffer.allocUnsafe(2 ** 16);
  try {
    for (let count = readSync(handle, block); count > 0; count = readSync(handle, block))
      yield block.subarray(0, count);
  } finally {
    closeSync(handle);
  }
}
