import { readFileSync } from "node:fs";
import { codeOf, messageOf, ZarriumError } from "../../errors.ts";
import { BUSY_HINT } from "../../storage/disk/busy-files.ts";
import { shownAs } from "./local-paths.ts";

/** Reads a file that the user named. `what` is like "config". */
export function readUserFile(path: string, what: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    const reasons: Record<string, string> = {
      ENOENT: "there is no such file",
      EISDIR: "it is a folder",
      EACCES: "permission denied",
      EPERM: "permission denied",
      EBUSY: "another program has it open",
    };
    throw new ZarriumError(
      `Cannot read the ${what} ${shownAs(path)}: ${reasons[codeOf(cause) ?? ""] ?? messageOf(cause)}.`,
      {
        hint: codeOf(cause) === "EBUSY" ? BUSY_HINT : "Check the path, which counts from the current folder.",
        cause,
      },
    );
  }
}
