import { randomBytes } from "node:crypto";
import { constants, promises as fs, type Stats } from "node:fs";
import { basename, dirname, join } from "node:path";
import { codeOf, messageOf, ZarriumError } from "../../errors.ts";
import { onWindows } from "../../platform.ts";
import type { EditableStore, FileChange } from "../editable-store.ts";
import type { FileBytes } from "../store.ts";
import { BUSY_HINT, mayBeBusy, whenFree } from "./busy-files.ts";
import { FileStore } from "./file-store.ts";

const READ_ONLY_HINT = "Get write access, or keep the pictures outside the store and name them in a column.";

/** A file system. Keys are real paths below its root, so a symbolic link within a key is refused. */
export class EditableDisk extends FileStore implements EditableStore {
  readonly #root: string;

  constructor(root: string) {
    super(root);
    this.#root = root;
  }

  nameOf(key: string): string {
    return join(this.#root, key);
  }

  async requireWritable(key: string): Promise<void> {
    const file = this.nameOf(key);
    try {
      const existing = await statsOf(file);
      if (existing) await requireOwnAndWritable(file, existing, "file");
      for (let folder = dirname(file); ; folder = dirname(folder)) {
        const stats = await statsOf(folder);
        if (stats) return await requireOwnAndWritable(folder, stats, "folder");
        if (folder === dirname(folder)) throw new Error("its drive or share is gone");
      }
    } catch (error) {
      throw explained(file, error);
    }
  }

  async replace({ key }: FileChange, read: FileBytes | undefined, bytes: Uint8Array): Promise<boolean> {
    const file = this.nameOf(key);
    const folder = dirname(file);
    // A random name, so that two runs never rename each other's half-written file.
    const part = join(folder, `.${basename(file)}.${randomBytes(6).toString("hex")}.part`);
    try {
      if (await fs.mkdir(folder, { recursive: true })) await flushFolder(dirname(folder));
      await removeLeftovers(file);
      await writeLike(part, bytes, await statsOf(file));
      // Each try compares again, since the program that had the file open may have changed it.
      return await whenFree(async () => {
        const now = await this.read(key);
        if (now && read ? Buffer.compare(now.bytes, read.bytes) !== 0 : now !== read) return false;
        await fs.rename(part, file);
        await flushFolder(folder);
        return true;
      });
    } catch (error) {
      // Another run deleted the temporary file as a leftover.
      if (codeOf(error) === "ENOENT") return false;
      throw explained(file, error);
    } finally {
      await fs.rm(part, { force: true }).catch(() => {});
    }
  }
}

function statsOf(path: string): Promise<Stats | undefined> {
  return fs.lstat(path).catch((error: unknown) => {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    throw error;
  });
}

async function requireOwnAndWritable(path: string, stats: Stats, kind: "file" | "folder"): Promise<void> {
  if (stats.isSymbolicLink() || (await fs.realpath(path)) !== path) {
    throw new ZarriumError(`${path} is reached by a symbolic link, which may lead out of the store.`, {
      hint: "Name the place that the link leads to as the store. In a DataLad or git-annex dataset, unlock the files.",
    });
  }
  if (kind === "file" ? !stats.isFile() : !stats.isDirectory())
    throw new ZarriumError(`${path} is in the way: it is not a ${kind}.`, { hint: "Rename it." });
  // On Windows, a folder's read-only mark means only that it has an icon or a view of its own.
  if (kind === "folder" && onWindows()) return;
  // A rename would replace a write-protected file, and the superuser may write anything.
  if ((stats.mode & 0o222) === 0) throw new ZarriumError(`${path} is read-only.`, { hint: READ_ONLY_HINT });
  await fs.access(path, constants.W_OK);
}

async function removeLeftovers(file: string): Promise<void> {
  const start = `.${basename(file)}.`;
  for (const name of await fs.readdir(dirname(file))) {
    if (name.startsWith(start) && /^[0-9a-f]{12}\.part$/.test(name.slice(start.length)))
      await fs.rm(join(dirname(file), name), { force: true });
  }
}

/** Writes a new file through to the disk, with the mode and owners of the one that it is to replace. */
async function writeLike(path: string, bytes: Uint8Array, model: Stats | undefined): Promise<void> {
  const file = await fs.open(path, "wx", model && model.mode & 0o777);
  try {
    await file.writeFile(bytes);
    if (model) {
      // Only the superuser may set the owner. Others can still set the group, if they belong to it.
      await file
        .chown(model.uid, model.gid)
        .catch(() => file.chown(-1, model.gid))
        .catch(() => {});
      // Some network shares refuse chmod, so it is called only where the mode differs.
      if ((await file.stat()).mode !== model.mode) await file.chmod(model.mode & 0o7777);
    }
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Keeps the order of the writes across a power cut. Windows and some shares cannot flush a folder. */
async function flushFolder(path: string): Promise<void> {
  const folder = await fs.open(path, "r").catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

function explained(file: string, cause: unknown): ZarriumError {
  if (cause instanceof ZarriumError) return cause;
  if (mayBeBusy(cause))
    return new ZarriumError(`Cannot write ${file}: it is in use, or protected.`, { hint: BUSY_HINT, cause });
  const code = codeOf(cause) ?? "";
  if (["EACCES", "EPERM", "EROFS"].includes(code))
    return new ZarriumError(`Cannot write ${file}: it is read-only.`, { hint: READ_ONLY_HINT, cause });
  const isFull = ["ENOSPC", "EDQUOT"].includes(code);
  return new ZarriumError(`Cannot write ${file}: ${isFull ? "there is no space left" : messageOf(cause)}.`, {
    hint: `${isFull ? "Free some space" : "Check the disk or share"}, and run the same command again.`,
    cause,
  });
}
