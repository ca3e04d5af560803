import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Content } from "../../storage/disk/atomic-write.ts";
import { joinKey } from "../../storage/store.ts";
import { digest } from "../model/digest.ts";
import { JournalWriter, type Line, readJournal, type Work, workIn } from "./journal.ts";
import { type Shard, withLock } from "./lock.ts";
import { OwnedFiles } from "./owned-files.ts";

/** The names that a build gives. A file with such a name stays in the site only while the site needs it. */
const OWN_FOLDER = /^(images|details|search|branding|(thumbnails|previews|extras)(\/[0-9a-f]{2})?)$/;
const OWN_FILES = [
  /^((index|404)\.html|config\.json|(images|bff)\.csv|sitemap(-\d+)?\.xml)$/,
  /^images\/[0-9a-f]{16}\.html$/,
  /^details\/([0-9a-f]{1,4}\.json|(viewers-\d+|rows-[0-9a-f]+)\.bin)$/,
  /^search\/\d+-[0-9a-f]+\.bin$/,
  /^(branding|\w+\/..)\/[0-9a-f]{16}(-[0-9a-f]{8})?\.\w+$/,
];

/** What the publish step needs of the writer. Paths are relative to the site's root. */
export type SiteFiles = Pick<SiteWriter, "write" | "writeFrom">;

/** What earlier runs did, for a run that only looks. */
export type SiteRecords = Pick<SiteWriter, "root" | "noteOf" | "reusable">;

export interface WriterOptions {
  /** Does all work again. */
  force?: boolean;
  shard?: Shard;
  onWait?(holder: string): void;
}

/** Runs `work` with the folder's writer, once no other run is in the way. */
export function withWriter<Result>(
  root: string,
  options: WriterOptions,
  work: (writer: SiteWriter) => Promise<Result>,
): Promise<Result> {
  return withLock(root, options, () => {
    const writer = new SiteWriter(root, options);
    return work(writer).finally(() => writer.journal.close());
  });
}

/** Owns the output folder: skips the work that would change nothing, records the rest, and cleans up. */
export class SiteWriter extends OwnedFiles {
  readonly journal: JournalWriter;
  /** Whether a published file was written or removed. */
  hasChanged = false;
  readonly #force: boolean;
  /** Every line of the journal, oldest first. */
  readonly #lines: Line[] = [];
  readonly #latest = new Map<string, Line>();
  /** The work with no files that this run has done or reused. */
  readonly #used = new Set<string>();
  /** The size of each file that the site needs. */
  readonly #needed = new Map<string, number>();
  #present: Set<string> | undefined;

  constructor(root: string, { force = false, shard }: WriterOptions) {
    super(root);
    this.#force = force;
    this.journal = new JournalWriter(root, shard);
    for (const [work, line] of readJournal(root)) this.#index(work, line);
  }

  /** Leaves a note for later runs. */
  note(name: string, note: unknown): void {
    const inputs = digest(JSON.stringify(note));
    if (!this.reusable(name, inputs)) this.record({ name, inputs, files: [], note });
  }

  noteOf<Note>(name: string): Note | undefined {
    return this.#workOf<Note>(name)?.note;
  }

  /** The last work of this name, if it had the same inputs and its files are as it left them. */
  reusable<Note>(name: string, inputs: string): Work<Note> | undefined {
    const work = this.#workOf<Note>(name);
    if (this.#force || work?.inputs !== inputs) return undefined;
    const files = work.files.flatMap((record) => this.vouched(record.path, [record]) ?? []);
    if (files.length < work.files.length) return undefined;
    if (files.length === 0) this.#used.add(name);
    // A site that was copied has new times. With those on record, its files need not be read again.
    if (files.some((record, at) => record !== work.files[at])) this.record({ ...work, files });
    return work;
  }

  record(work: Work): void {
    this.#index(work, this.journal.append(work));
    if (work.files.length === 0) this.#used.add(work.name);
  }

  write(path: string, content: string | Uint8Array): Promise<void> {
    return this.writeFrom(path, content, async () => content);
  }

  /** Like `write`, but `make` is not called where the last build wrote this path from the same inputs. */
  async writeFrom(path: string, from: string | Uint8Array, make: () => Promise<Content>): Promise<void> {
    const inputs = digest(from);
    if (!this.reusable(path, inputs)) {
      this.put(path, await make(), (record) => this.record({ name: path, inputs, files: [record] }));
      this.hasChanged = true;
    }
    this.keep(path);
  }

  /** Says that the site needs a file which is already there. */
  keep(path: string): void {
    const size = this.records.get(path)?.at(-1)?.size;
    this.#needed.set(path, size ?? statSync(join(this.root, path)).size);
  }

  /** Whether the folder has a page, a picture or another file under one of a build's names. Not before rendering ends. */
  has(path: string): boolean {
    return this.#ownFiles().has(path);
  }

  /** Removes what the site no longer needs. Gives the number and size of the rest. */
  finish(): { files: number; bytes: number } {
    for (const path of [...this.#ownFiles(), ...this.records.keys()]) {
      if (this.#needed.has(path)) continue;
      this.remove(path);
      this.hasChanged = true;
    }
    // Pictures that stand in for an image that is out of reach keep their record, so its return costs no render.
    const isLive = ({ name, files }: Work): boolean =>
      files.length > 0 ? files.some(({ path }) => this.#needed.has(path)) : this.#used.has(name);
    const live = new Map<string, Line>();
    for (const line of this.#lines) {
      const work = workIn(line);
      if (isLive(work)) live.set(work.name, line);
    }
    if (this.hasChanged || live.size < this.#lines.length)
      this.journal.rewrite([...live.keys()].sort().map((name) => live.get(name) as Line));
    return {
      files: this.#needed.size,
      bytes: [...this.#needed.values()].reduce((sum, size) => sum + size, 0),
    };
  }

  #workOf<Note>(name: string): Work<Note> | undefined {
    const line = this.#latest.get(name);
    return line && workIn<Note>(line);
  }

  #index(work: Work, line: Line): void {
    this.#lines.push(line);
    this.#latest.set(work.name, line);
    this.learn(work.files);
  }

  #ownFiles(): Set<string> {
    this.#present ??= new Set(ownFilesIn(this.root, ""));
    return this.#present;
  }
}

/** With the parts of such files that a killed run left. */
function ownFilesIn(root: string, folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = joinKey(folder, entry.name);
    if (OWN_FOLDER.test(path) && statSync(join(root, path), { throwIfNoEntry: false })?.isDirectory())
      return ownFilesIn(root, path);
    const whole = joinKey(folder, entry.name.replace(/^\.(.*)\.part$/, "$1"));
    return OWN_FILES.some((name) => name.test(whole)) ? [path] : [];
  });
}
