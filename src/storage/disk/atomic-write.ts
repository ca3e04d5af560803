import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { codeOf, messageOf, unlessThrown, ZarriumError } from "../../errors.ts";
import { BUSY_HINT, mayBeBusy, whenFreeSync } from "./busy-files.ts";

/** The output cannot be written, so there is no point in going on to the next image. */
export class WriteError extends ZarriumError {
  override readonly name: string = "WriteError";
}

/** Where a file is until it is whole. The name is fixed, so that the next run replaces what a killed one left. */
export function partPath(path: string): string {
  return join(dirname(path), `.${basename(path).slice(-80)}.part`);
}

/** Text that is too long for one string comes in pieces. */
export type Content = string | Uint8Array | Iterable<string | Uint8Array>;

export function piecesOf(content: Content): Iterable<string | Uint8Array> {
  return typeof content === "string" || content instanceof Uint8Array ? [content] : content;
}

/**
 * Whenever the process dies, `path` holds either its old content or all of the new. `beforeReplacing` is
 * given the path of the finished file, just before that takes the old one's place.
 */
export function writeAtomically(
  path: string,
  content: Content,
  beforeReplacing?: (part: string) => void,
): void {
  const part = partPath(path);
  try {
    const file = create(part);
    try {
      for (const piece of piecesOf(content))
        writeFileSync(file, typeof piece === "string" ? Buffer.from(piece) : piece);
    } finally {
      closeSync(file);
    }
    beforeReplacing?.(part);
    whenFreeSync(() => renameSync(part, path));
  } catch (error) {
    // If the part cannot be removed either, what kept it from being written says more.
    unlessThrown(() => rmSync(part, { force: true }));
    throw error instanceof ZarriumError ? error : writeError(path, error);
  }
}

function create(path: string): number {
  try {
    return openSync(path, "w");
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
    mkdirSync(dirname(path), { recursive: true });
    return openSync(path, "w");
  }
}

/** Removes a file or a folder, if it is there. */
export function removePath(path: string): void {
  writingTo(path, () => whenFreeSync(() => rmSync(path, { recursive: true, force: true })));
}

/** Runs a write of another kind, and explains its fault in the same way. */
export function writingTo<Result>(path: string, write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    throw writeError(path, error);
  }
}

export function writeError(path: string, cause: unknown): WriteError {
  if (mayBeBusy(cause))
    return new WriteError(`Cannot write ${path}: it is in use, or protected.`, { hint: BUSY_HINT, cause });
  const code = codeOf(cause) ?? "";
  const isFull = ["ENOSPC", "EDQUOT", "EFBIG"].includes(code);
  const isDenied = ["EACCES", "EPERM", "EROFS"].includes(code);
  const other = code === "EISDIR" ? "it is a folder" : messageOf(cause);
  const reason = isFull ? "there is no space left" : isDenied ? "permission denied" : other;
  return new WriteError(`Cannot write ${path}: ${reason}.`, {
    hint: isFull ? "Free some space, and run the same command again." : "Choose another place.",
    cause,
  });
}
