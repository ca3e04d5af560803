/** The journal: lines of JSON that are appended as work is done, so that a killed run loses at most one. */
import {
  appendFileSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { CONFIG_FILE } from "../../catalog/site/site-format.ts";
import { messageOf, unlessThrown, ZarriumError } from "../../errors.ts";
import { asList, asRecord } from "../../ngff/json.ts";
import { removePath, writeAtomically, writingTo } from "../../storage/disk/atomic-write.ts";
import type { Shard } from "./lock.ts";
import { type FileRecord, STATE_FOLDER } from "./owned-files.ts";

/** The version of the files in `.zarrium/`. A line that states it comes before those that it applies to. */
export const STATE_FORMAT = 2;
const HEADER = JSON.stringify({ format: STATE_FORMAT });
const MAIN_FILE = `${STATE_FOLDER}/files.jsonl`;
const SHARDS_FOLDER = `${STATE_FOLDER}/shards`;
/** Version 1 had a journal of its own for pictures. */
const OLD_PICTURES_FILE = `${STATE_FOLDER}/pictures.jsonl`;
const LINES_PER_WRITE = 256;

/** A piece of work that was done, such as a page, or the pictures of one image. */
export interface Work<Note = unknown> {
  /** A file's path, or an image's id. */
  name: string;
  /** A digest of what it was made from. Empty where it has to be done again. */
  inputs: string;
  files: FileRecord[];
  /** What a later run needs to know of it. */
  note?: Note;
}

/** A work as the journal has it, with its line break. That takes far less memory than its objects. */
export type Line = Buffer;

export function workIn<Note>(line: Line): Work<Note> {
  return JSON.parse(line.toString());
}

function lineOf(work: Work): Line {
  const text = `${JSON.stringify(work)}\n`;
  // Buffer.from would cut it from Node's pool, and keep the pages beside it in memory.
  return Buffer.alloc(Buffer.byteLength(text), text);
}

/** The journal's files that exist, oldest first. */
export function journalFiles(root: string): string[] {
  const shards = existsSync(join(root, SHARDS_FOLDER)) ? readdirSync(join(root, SHARDS_FOLDER)) : [];
  return [OLD_PICTURES_FILE, MAIN_FILE, ...shards.map((name) => `${SHARDS_FOLDER}/${name}`)]
    .map((path) => join(root, path))
    .filter(existsSync);
}

/** A line that was cut short is left out, and its work is done again. */
export function* readJournal(root: string): Generator<[Work, Line]> {
  for (const file of journalFiles(root)) {
    let format = 1;
    for (const line of linesIn(file)) {
      const value: unknown = unlessThrown(() => workIn(line));
      format = Number(asRecord(value).format ?? format);
      if (format > STATE_FORMAT) {
        throw new ZarriumError(`${file} was written by a newer release of Zarrium.`, {
          hint: "Upgrade Zarrium, or build into another folder.",
        });
      }
      const work = (format === 1 ? fromVersion1(value) : value) as Partial<Work> | null;
      if (typeof work?.name === "string" && Array.isArray(work.files) && work.files.every(isInside))
        yield [work as Work, format === 1 ? lineOf(work as Work) : line];
    }
  }
}

export class JournalWriter {
  readonly #root: string;
  readonly #path: string;
  #file: number | undefined;

  /** A shard has a file of its own, since appends from two machines to one file can be lost. */
  constructor(root: string, shard?: Shard) {
    this.#root = root;
    this.#path = join(root, shard ? `${SHARDS_FOLDER}/${shard.index}-of-${shard.count}.jsonl` : MAIN_FILE);
  }

  /** From here on, the folder is known to be a site. */
  open(): number {
    return writingTo(this.#path, () => {
      if (this.#file !== undefined) return this.#file;
      mkdirSync(dirname(this.#path), { recursive: true });
      this.#file = openSync(this.#path, "a");
      // The first line break ends whatever a killed run left.
      appendFileSync(this.#file, `\n${HEADER}\n`);
      return this.#file;
    });
  }

  append(work: Work): Line {
    const [file, line] = [this.open(), lineOf(work)];
    writingTo(this.#path, () => appendFileSync(file, line));
    return line;
  }

  /** Replaces all the journal's files with one that holds just these. */
  rewrite(lines: Line[]): void {
    this.close();
    function* pieces(): Generator<string | Buffer> {
      yield `${HEADER}\n`;
      for (let first = 0; first < lines.length; first += LINES_PER_WRITE)
        yield Buffer.concat(lines.slice(first, first + LINES_PER_WRITE));
    }
    writeAtomically(this.#path, pieces());
    for (const path of [OLD_PICTURES_FILE, SHARDS_FOLDER]) removePath(join(this.#root, path));
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
  }
}

/** A file was `[path, inputs, size]`, and an image's pictures were an object with its id. */
function fromVersion1(value: unknown): unknown {
  if (Array.isArray(value)) {
    const [path, inputs, size = -1] = value;
    // The config invites editing, and its inputs were the digest of its content.
    return { name: path, inputs, files: [{ path, size, digest: path === CONFIG_FILE ? inputs : undefined }] };
  }
  const { id, recipe, result } = asRecord(value);
  const { pictures, ...rest } = asRecord(result);
  const written = asList(pictures).map(asRecord);
  const [thumbnail, preview] = written.map(({ path, width, height }) => ({ url: path, width, height }));
  const picture = result ? { status: "ok", thumbnail, preview, ...rest } : { status: "empty" };
  const files = written.map(({ path, bytes }) => ({ path, size: bytes }));
  return { name: id, inputs: recipe, files, note: { picture } };
}

function isInside(record: FileRecord | null): boolean {
  return (
    typeof record?.path === "string" &&
    record.path.split(/[\\/]/).every((name) => name !== "" && name !== "..")
  );
}

/** Cut from bytes, since a large site's journal is longer than a string may be. */
function* linesIn(file: string): Generator<Line> {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (cause) {
    throw new ZarriumError(`Cannot read ${file}: ${messageOf(cause)}`, { cause });
  }
  for (let start = 0, end = bytes.indexOf(10); end >= 0; start = end + 1, end = bytes.indexOf(10, start)) {
    if (end > start) yield bytes.subarray(start, end + 1);
  }
}
